"""Prints size and CPU time on a folder of files, beside the peers that are installed."""

import argparse
import shutil
import subprocess
import tempfile
from pathlib import Path

from contenders import GROUPS, SHAPES_TABLE, Contender, Group
from contents import all_bytes
from plot import Point, draw
from running import Run, take_turns
from shapes import write_all
from zlib_hosts import compare_hosts


class Bench:
    def __init__(self, files: list[Path], scratch: Path, slow: bool, repeat: int) -> None:
        self.files, self.scratch, self.slow, self.repeat = files, scratch, slow, repeat

    def can_run(self, contender: Contender) -> bool:
        return shutil.which(contender.command.split()[0]) is not None and (self.slow or not contender.slow)

    def race(self, contender: Contender, inputs: list[Path], first: Contender, baseline: Run) -> tuple[float, Run]:
        """The median ratio of the contender's CPU time to the baseline's, and the run that had it."""
        rounds = []
        for _ in range(1 if contender.slow or first.slow else self.repeat):
            run = Run(contender.command, inputs, self.scratch / "contender")
            if first.slow:
                pace = baseline
                take_turns(run)
            else:
                pace = Run(first.command, self.files, self.scratch / "pace")
                take_turns(run, pace)
            rounds.append((run.cpu_seconds / max(pace.cpu_seconds, 1e-6), run))
        return sorted(rounds, key=lambda result: result[0])[len(rounds) // 2]

    def report(self, group: Group, contender: Contender, run: Run, baseline: Run, cpu: float) -> Point:
        saving, sizes = run.saving(baseline), " " * 29
        if group.decoder:
            run.verify(group.decoder, self.files, self.scratch / "decoded", group.contents)
            sizes = f"{sum(run.sizes()):>11}{saving:>8.2f}%{100 * (1 - max(run.ratios(baseline))):>8.2f}%"
        line = f"  {contender.name:<32}{sizes}{run.cpu_seconds:>9.2f}{cpu:>8.2f}x"
        if run.measured_bytes:
            total = sum(file.stat().st_size for file in self.files)
            line += f"  measured {run.measured_bytes / total:.1f}x the input"
        print(line, flush=True)
        return Point(contender.name, saving, cpu, contender.ours)

    def compare(self, group: Group, per_file: bool) -> list[Point]:
        first, *others = group.contenders
        if not self.can_run(first):
            print(f"\n{group.name}: left out, since {first.name} is slow or not installed")
            return []
        print(f"\n{group.name:<34}{'bytes':>11}{'saving':>9}{'worst':>9}{'CPU s':>9}{'CPU':>9}")
        baseline = Run(first.command, self.files, self.scratch / "baseline")
        take_turns(baseline)
        points = [self.report(group, first, baseline, baseline, 1)]
        for contender in filter(self.can_run, others):
            cpu, run = self.race(contender, baseline.outputs if group.chained else self.files, first, baseline)
            points.append(self.report(group, contender, run, baseline, cpu))
            if per_file and group.decoder:
                ratios = zip(self.files, run.ratios(baseline), strict=True)
                print("    " + ", ".join(f"{file.name} {100 * (1 - ratio):.2f}%" for file, ratio in ratios))
        return points

    def shapes_table(self) -> None:
        """A row for each kind of data on which match finders go wrong."""
        contenders = list(filter(self.can_run, SHAPES_TABLE))
        shapes = write_all(self.scratch / "shapes")
        print(f"\n{'shapes: bytes':<18}" + "".join(f"{contender.name:>13}" for contender in contenders), flush=True)
        for shape in shapes:
            runs = [Run(contender.command, [shape], self.scratch / str(at)) for at, contender in enumerate(contenders)]
            take_turns(*runs)
            for run in runs:
                run.verify("gzip -d", [shape], self.scratch / "decoded", all_bytes)
            print(f"  {shape.name:<16}" + "".join(f"{run.sizes()[0]:>13}" for run in runs), flush=True)


def cargo_bench(name: str, *arguments: str | Path) -> None:
    print(flush=True)
    command = ["cargo", "bench", "--quiet", "--bench", name, "--", *arguments]
    subprocess.run(command, cwd=Path(__file__).parent, check=True)


def main() -> None:
    others = ("shapes", "families", "small", "messages")
    names = [*(group.name for group in GROUPS), *others, "zlib-hosts"]
    usual = [*(group.name for group in GROUPS if group.contents is all_bytes), *others]
    parser = argparse.ArgumentParser(prog="compare", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--group", action="append", choices=names, help="run only these; order-*, shrink and zlib-hosts only when named"
    )
    parser.add_argument("--slow", action="store_true", help="include zopfli, 7-Zip and the highest efforts")
    parser.add_argument("--repeat", type=int, default=1, help="take the median of this many timings, unless slow")
    parser.add_argument("--per-file", action="store_true", help="print each file's saving")
    parser.add_argument("--plot", type=Path, help="draw the gzip group to this SVG file")
    arguments = parser.parse_args()
    files = sorted(path.resolve() for path in arguments.folder.glob("*") if path.is_file())
    if not files:
        parser.error(f"no files in {arguments.folder}")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(files, Path(scratch), arguments.slow, max(arguments.repeat, 1))
        for group in GROUPS:
            if group.name in (arguments.group or usual):
                points = bench.compare(group, arguments.per_file)
                if arguments.plot and group.name == "gzip" and points:
                    arguments.plot.write_text(draw(points, group.contenders[0].name), encoding="utf-8")
        if "shapes" in (arguments.group or usual):
            bench.shapes_table()
        if "zlib-hosts" in (arguments.group or usual):
            compare_hosts(files, Path(scratch))
    if "families" in (arguments.group or usual):
        cargo_bench("families")
    for job in ("small", "messages"):
        if job in (arguments.group or usual):
            cargo_bench("streams", job, *files)


main()
