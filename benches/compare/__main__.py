"""Prints size and CPU time on a folder of files, beside the peers that are installed."""

import argparse
import shutil
import tempfile
from pathlib import Path

from contenders import GROUPS, Contender, Group
from plot import Point, draw
from running import Run, run, verify


class Bench:
    def __init__(self, files: list[Path], scratch: Path, slow: bool) -> None:
        self.files, self.scratch, self.slow = files, scratch, slow
        self.runs: dict[tuple[str, Path], Run] = {}

    def can_run(self, contender: Contender) -> bool:
        return shutil.which(contender.command.split()[0]) is not None and (self.slow or not contender.slow)

    def result(self, contender: Contender, inputs: list[Path], decoder: str | None) -> Run:
        key = (contender.command, inputs[0])
        if key not in self.runs:
            self.runs[key] = run(contender.command, inputs, self.scratch / str(len(self.runs)))
            if decoder:
                verify(self.runs[key], decoder, self.files, self.scratch / "decoded")
        return self.runs[key]

    def compare(self, group: Group, per_file: bool) -> list[Point]:
        first = group.contenders[0]
        if not self.can_run(first):
            print(f"\n{group.name}: left out, since {first.name} is slow or not installed")
            return []
        baseline = self.result(first, self.files, group.decoder)
        print(f"\n{group.name:<34}{'bytes':>11}{'saving':>9}{'worst':>9}{'CPU s':>9}{'CPU':>9}")
        points = []
        for contender in filter(self.can_run, group.contenders):
            inputs = baseline.outputs if group.chained and contender is not first else self.files
            result = self.result(contender, inputs, group.decoder)
            cpu, saving = result.cpu_seconds / max(baseline.cpu_seconds, 1e-6), result.saving(baseline)
            savings = [100 * (1 - ratio) for ratio in result.ratios(baseline)]
            sizes = f"{sum(result.sizes()):>11}{saving:>8.2f}%{min(savings):>8.2f}%" if group.decoder else " " * 29
            line = f"  {contender.name:<32}{sizes}{result.cpu_seconds:>9.2f}{cpu:>8.2f}x"
            if result.measured_bytes:
                total = sum(file.stat().st_size for file in self.files)
                line += f"  measured {result.measured_bytes / total:.1f}x the input"
            print(line, flush=True)
            if per_file and group.decoder and contender is not first:
                print("    " + ", ".join(f"{f.name} {s:.2f}%" for f, s in zip(self.files, savings, strict=True)))
            points.append(Point(contender.name, saving, cpu, contender.ours))
        return points


def main() -> None:
    names = [group.name for group in GROUPS]
    parser = argparse.ArgumentParser(prog="compare", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--group", action="append", choices=names, help="run only these groups")
    parser.add_argument("--slow", action="store_true", help="include zopfli, 7-Zip and the highest efforts")
    parser.add_argument("--per-file", action="store_true", help="print each file's saving")
    parser.add_argument("--plot", type=Path, help="draw the gzip group to this SVG file")
    arguments = parser.parse_args()
    files = sorted(path.resolve() for path in arguments.folder.glob("*") if path.is_file())
    if not files:
        parser.error(f"no files in {arguments.folder}")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(files, Path(scratch), arguments.slow)
        for group in GROUPS:
            if group.name in (arguments.group or names):
                points = bench.compare(group, arguments.per_file)
                if arguments.plot and group.name == "gzip" and points:
                    arguments.plot.write_text(draw(points, group.contenders[0].name), encoding="utf-8")


main()
