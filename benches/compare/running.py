"""Runs one command over the files, and checks what it wrote."""

import math
import resource
import shlex
import subprocess
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Run:
    command: str
    inputs: list[Path]
    folder: Path
    outputs: list[Path] = field(default_factory=list)
    cpu_seconds: float = 0
    # What the command said it handed to a measure callback.
    measured_bytes: int = 0

    def next_file(self) -> None:
        source = self.inputs[len(self.outputs)]
        self.outputs.append(self.folder / source.name)
        before = children_cpu()
        message = execute(self.command, source, self.outputs[-1])
        self.cpu_seconds += children_cpu() - before
        if message.startswith("measured "):
            self.measured_bytes += int(message.split()[1])

    def sizes(self) -> list[int]:
        return [output.stat().st_size for output in self.outputs]

    def ratios(self, baseline: "Run") -> list[float]:
        return [size / other for size, other in zip(self.sizes(), baseline.sizes(), strict=True)]

    def saving(self, baseline: "Run") -> float:
        """In percent: 1 less the geometric mean of the ratios of size."""
        ratios = self.ratios(baseline)
        return 100 * (1 - math.exp(sum(map(math.log, ratios)) / len(ratios)))

    def verify(self, decoder: str, originals: list[Path], scratch: Path, contents: Callable[[Path], list[str]]) -> None:
        for output, original in zip(self.outputs, originals, strict=True):
            execute(decoder, output, scratch)
            if contents(scratch) != contents(original):
                raise SystemExit(f"{self.command} wrote something that does not decode to {original}")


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


def take_turns(*runs: Run) -> None:
    """Goes file by file, because a shared machine's speed drifts by more than the differences sought."""
    for run in runs:
        run.folder.mkdir(exist_ok=True)
    for _ in runs[0].inputs:
        for run in runs:
            run.next_file()
