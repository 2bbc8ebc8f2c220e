"""Measures optshrink on GIFs, after gifsicle -O3 and after giflib, and checks each result with gifdiff.

python3 benches/gifs.py target/release/optshrink FILE...
"""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

RUNS = 3
# Each writes the files that optshrink is then given. giflib never keeps a full table, and gifsicle often does.
WRITERS = {"gifsicle -O3": ["gifsicle", "--no-warnings", "-O3"], "giflib": ["giftool"]}
OPTIONS = ["--recut", "", "--deferred-clear --recut", "--deferred-clear", "--deferred-clear --effort=9"]


def convert(command: list[str], source: Path, target: Path) -> float:
    """Returns the least CPU seconds of a few runs."""
    seconds = []
    for _ in range(RUNS):
        with source.open("rb") as read, target.open("wb") as written:
            _, status, usage = os.wait4(subprocess.Popen(command, stdin=read, stdout=written).pid, 0)
        if status != 0:
            sys.exit(f"{' '.join(command)} failed on {source}")
        seconds.append(usage.ru_utime + usage.ru_stime)
    return min(seconds)


def main(optshrink: str, files: list[Path], scratch: Path) -> None:
    written, shrunk = scratch / "written.gif", scratch / "shrunk.gif"
    gifsicle = sum(convert(WRITERS["gifsicle -O3"], file, written) for file in files)
    print("| written by | options | saving | of the total bytes | worst | CPU against gifsicle -O3 |")
    for name, writer in WRITERS.items():
        sizes: dict[str, list[tuple[int, int]]] = {options: [] for options in OPTIONS}
        seconds = dict.fromkeys(OPTIONS, 0.0)
        for file in files:
            convert(writer, file, written)
            for options in OPTIONS:
                seconds[options] += convert([optshrink, "-c", "-p1", *options.split()], written, shrunk)
                subprocess.run(["gifdiff", written, shrunk], check=True)
                sizes[options].append((written.stat().st_size, shrunk.stat().st_size))
        for options, pairs in sizes.items():
            ratios = [after / before for before, after in pairs]
            total = sum(after for _, after in pairs) / sum(before for before, _ in pairs)
            savings = (f"{100 * (1 - ratio):.2f}%" for ratio in (statistics.geometric_mean(ratios), total, max(ratios)))
            print(f"| {name} | {options} | {' | '.join(savings)} | {seconds[options] / gifsicle:.2f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(sys.argv[1], [Path(name) for name in sys.argv[2:]], Path(folder))
