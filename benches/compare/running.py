"""Runs one command over the files, and checks what it wrote."""

import filecmp
import math
import resource
import shlex
import subprocess
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Run:
    outputs: list[Path]
    cpu_seconds: float
    # What the command said it handed to a measure callback.
    measured_bytes: int

    def sizes(self) -> list[int]:
        return [output.stat().st_size for output in self.outputs]

    def ratios(self, baseline: "Run") -> list[float]:
        return [size / other for size, other in zip(self.sizes(), baseline.sizes(), strict=True)]

    def saving(self, baseline: "Run") -> float:
        """In percent: 1 less the geometric mean of the ratios of size."""
        ratios = self.ratios(baseline)
        return 100 * (1 - math.exp(sum(map(math.log, ratios)) / len(ratios)))


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def execute(command: str, source: Path, target: Path) -> str:
    """Returns what the command wrote to standard error."""
    words = [str(source) if word == "{file}" else word for word in shlex.split(command)]
    with source.open("rb") as stdin, target.open("wb") as stdout:
        done = subprocess.run(words, stdin=stdin, stdout=stdout, stderr=subprocess.PIPE, check=False)
    message = done.stderr.decode(errors="replace")
    if done.returncode != 0:
        raise SystemExit(f"{command} failed on {source}: {message}")
    return message


def run(command: str, inputs: list[Path], folder: Path) -> Run:
    folder.mkdir()
    outputs = [folder / source.name for source in inputs]
    before = children_cpu()
    messages = [execute(command, source, target) for source, target in zip(inputs, outputs, strict=True)]
    measured = sum(int(text.split()[1]) for text in messages if text.startswith("measured "))
    return Run(outputs, children_cpu() - before, measured)


def verify(result: Run, decoder: str, originals: list[Path], scratch: Path) -> None:
    for output, original in zip(result.outputs, originals, strict=True):
        execute(decoder, output, scratch)
        filecmp.clear_cache()
        if not filecmp.cmp(scratch, original, shallow=False):
            raise SystemExit(f"{output} does not decode to {original}")
