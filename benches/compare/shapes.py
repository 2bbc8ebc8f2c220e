"""Seeded data in shapes that trouble a deflate encoder: long repeats, short periods, small alphabets."""

import itertools
import math
import struct
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

LENGTH = 1_500_000
Pieces = Iterator[bytes]


def nested_xml(rng: Random) -> Pieces:
    for number in itertools.count():
        fields = {"serial": number, "unit": rng.choice(("kg", "m", "s")), "checked": rng.random() < 0.9}
        lines = "".join(f"{' ' * 12}<{name}>{value}</{name}>\n" for name, value in fields.items())
        yield f'{" " * 8}<measurement source="station" revision="3">\n{lines}{" " * 8}</measurement>\n'.encode()


def one_hot_tsv(rng: Random) -> Pieces:
    while True:
        hot = {rng.randrange(300) for _ in range(4)}
        yield "\t".join("1.0" if column in hot else "0.0" for column in range(300)).encode() + b"\n"


def survey_answers(rng: Random) -> Pieces:
    answers = ("agree", "disagree", "neutral", "strongly agree", "no answer")
    while True:
        yield ";".join(rng.choices(answers, (5, 3, 3, 2, 1), k=9)).encode() + b"\n"


def bases(rng: Random) -> Pieces:
    while True:
        yield bytes(rng.choices(b"ACGT", k=70)) + b"\n"


def timestamps_u64(rng: Random) -> Pieces:
    for tick in itertools.count(1_700_000_000_000, 250):
        yield struct.pack(">Q", tick + rng.randrange(3))


def hex_counter(_: Random) -> Pieces:
    for number in itertools.count(0, 16):
        yield b"%08x\n" % number


def tone_i16(rng: Random) -> Pieces:
    for step in itertools.count():
        yield struct.pack("<h", round(3000 * math.sin(step / 7.3)) + rng.randrange(2))


def blobs(_: Random) -> Pieces:
    for row in itertools.count():
        yield bytes(200 * (math.sin(x / 90) + math.cos(row / 40 + x / 300) > 0.4) for x in range(1280))


def padded_records(rng: Random) -> Pieces:
    while True:
        yield rng.randbytes(rng.randrange(4, 40)).hex().encode().ljust(512)


def edited_period(rng: Random) -> Pieces:
    period = bytearray(rng.randbytes(700))
    while True:
        period[rng.randrange(700)] = rng.randrange(256)
        yield bytes(period)


def zeros(_: Random) -> Pieces:
    return itertools.repeat(bytes(4096))


def random_bytes(rng: Random) -> Pieces:
    while True:
        yield rng.randbytes(4096)


SHAPES: tuple[Callable[[Random], Pieces], ...] = (
    nested_xml,
    one_hot_tsv,
    survey_answers,
    bases,
    timestamps_u64,
    hex_counter,
    tone_i16,
    blobs,
    padded_records,
    edited_period,
    zeros,
    random_bytes,
)


def write_all(folder: Path) -> list[Path]:
    folder.mkdir(exist_ok=True)
    for shape in SHAPES:
        data, pieces = bytearray(), shape(Random(7))
        while len(data) < LENGTH:
            data += next(pieces)
        (folder / shape.__name__).write_bytes(data)
    return [folder / shape.__name__ for shape in SHAPES]
