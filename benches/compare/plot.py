"""Draws size against CPU as SVG."""

import math
from dataclasses import dataclass
from html import escape
from itertools import groupby

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 760, 500, 64, 24, 44, 52
LETTER_WIDTH = 6.8
OURS, PEERS, INK, GRID = "#0b62c4", "#777777", "#222222", "#e4e4e4"
CURVES = {"libdeflate": "#c2570c", "zlib-ng": "#1a7f4b"}
SAVINGS = (-20, -10, -5, -2, 0, 1, 2, 3, 4, 5, 6, 8, 10, 20)


@dataclass(frozen=True)
class Point:
    name: str
    saving: float
    cpu: float
    ours: bool

    @property
    def program(self) -> str:
        return self.name.partition(" -")[0]

    @property
    def options(self) -> str:
        return self.name.removeprefix(self.program).strip()


@dataclass(frozen=True)
class Box:
    """A rectangle, by its centre."""

    x: float
    y: float
    width: float
    height: float

    def overlaps(self, other: "Box") -> bool:
        return (
            2 * abs(self.x - other.x) < self.width + other.width
            and 2 * abs(self.y - other.y) < self.height + other.height
        )


def place_label(name: str, x: float, y: float, taken: list[Box]) -> Box:
    """Below, above, right or left of the point, whichever is first free."""
    width = LETTER_WIDTH * len(name)
    aside = width / 2 + 9
    places = [Box(x + right, y + down, width, 14) for right, down in ((0, 15), (0, -15), (aside, 0), (-aside, 0))]
    return min(places, key=lambda place: sum(map(place.overlaps, taken)))


def text(x: float, y: float, content: str, anchor: str = "middle", colour: str = INK) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{escape(content)}</text>'


def draw(points: list[Point], baseline: str) -> str:
    lowest = math.floor(1.2 * min(point.saving for point in points) - 0.3)
    highest = math.ceil(max(point.saving for point in points) + 0.2)
    first = math.log10(min(point.cpu for point in points)) - 0.45
    last = math.log10(max(point.cpu for point in points)) + 0.3

    def x(cpu: float) -> float:
        return LEFT + (math.log10(cpu) - first) / (last - first) * (WIDTH - LEFT - RIGHT)

    def y(saving: float) -> float:
        # Finer towards the top, where the slow levels lie close together.
        share = math.log1p((highest - saving) / 2) / math.log1p((highest - lowest) / 2)
        return TOP + share * (HEIGHT - TOP - BOTTOM)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}"'
        ' font-family="sans-serif" font-size="13">',
        f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
        text(LEFT, 24, f"Size saved against {baseline}; up and left is better", "start"),
        text((WIDTH + LEFT) / 2, HEIGHT - 10, f"CPU time against {baseline}"),
    ]
    for saving in (saving for saving in SAVINGS if lowest <= saving <= highest):
        parts.append(f'<path d="M{LEFT} {y(saving):.0f}H{WIDTH - RIGHT}" stroke="{GRID}"/>')
        parts.append(text(LEFT - 8, y(saving) + 4, f"{saving}%", "end"))
    for cpu in (0.03, 0.1, 0.3, 1, 3, 10, 30, 100):
        if first <= math.log10(cpu) <= last:
            parts.append(f'<path d="M{x(cpu):.0f} {TOP}V{HEIGHT - BOTTOM}" stroke="{GRID}"/>')
            parts.append(text(x(cpu), HEIGHT - BOTTOM + 18, f"{cpu}\N{MULTIPLICATION SIGN}"))
    taken = [Box(x(point.cpu), y(point.saving), 10, 10) for point in points]
    for program, levels in groupby(points, key=lambda point: point.program):
        curve = sorted(levels, key=lambda point: point.saving)
        colour = OURS if curve[0].ours else CURVES.get(program, PEERS)
        corners = " ".join(f"{x(point.cpu):.0f},{y(point.saving):.0f}" for point in curve)
        parts.append(f'<polyline points="{corners}" fill="none" stroke="{colour}"/>')
        for point in curve:
            at_x, at_y, name = x(point.cpu), y(point.saving), point.name if point is curve[0] else point.options
            label = place_label(name, at_x, at_y, taken)
            taken.append(label)
            parts.append(f'<circle cx="{at_x:.0f}" cy="{at_y:.0f}" r="4" fill="{colour}"/>')
            parts.append(text(label.x, label.y + 4, name, "middle", colour))
    return "\n".join([*parts, "</svg>\n"])
