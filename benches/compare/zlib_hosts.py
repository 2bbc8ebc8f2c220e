"""Unchanged programs that call zlib, with and without our encoder preloaded."""

import math
import shutil
import subprocess
import tarfile
from pathlib import Path

from running import children_cpu

ROUNDS = 7
ZIPFILE = """import pathlib, sys, zipfile
with zipfile.ZipFile(sys.stdout.buffer, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
    for path in sorted(pathlib.Path().rglob("*")):
        archive.write(path)"""
# Each runs in the unpacked tar's folder, and writes to standard output.
ON_TARS = {
    "git": ["git", "--git-dir=../git", "pack-objects", "-q", "--all", "--no-reuse-object", "--threads=1", "--stdout"],
    "bsdtar": ["bsdtar", "-cz", "--options=!timestamp", "-b1", "-f-", "."],
    "zipfile": ["python3", "-Ic", ZIPFILE],
    "pigz": ["pigz", "-nc", "-p2", "../tar"],
}
Job = tuple[list[str], Path]


def measure(command: list[str], folder: Path) -> tuple[int, float]:
    before = children_cpu()
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=True)
    return len(done.stdout), children_cpu() - before


def report(name: str, jobs: list[Job]) -> None:
    if not jobs or not shutil.which(jobs[0][0][0]):
        return
    ratios, seconds = [], [0.0, 0.0]
    for command, folder in jobs:
        # `env` costs the baseline the extra program start that `optpart run` has.
        rounds = [[measure([*way, *command], folder) for way in (["env"], ["optpart", "run"])] for _ in range(ROUNDS)]
        ratios.append(rounds[0][1][0] / rounds[0][0][0])
        for side in range(2):
            seconds[side] += sorted(pair[side][1] for pair in rounds)[ROUNDS // 2]
    saving = 100 * (1 - math.exp(sum(map(math.log, ratios)) / len(ratios)))
    print(f"  {name:<16}{saving:>7.2f}%{100 * (1 - max(ratios)):>8.2f}%{seconds[1] / seconds[0]:>8.2f}x", flush=True)


def unpack(tar: Path, folder: Path) -> Path:
    tree = folder / "tree"
    tree.mkdir(parents=True)
    shutil.copy(tar, folder / "tar")
    subprocess.run(["tar", "xf", tar], cwd=tree, check=True)
    if shutil.which("git"):
        git = ["git", "--git-dir=../git", "--work-tree=.", "-c", "user.name=bench", "-c", "user.email=bench"]
        for step in (["init", "-q"], ["add", "-f", "."], ["-c", "gc.auto=0", "commit", "-qm", "all"]):
            subprocess.run([*git, *step], cwd=tree, check=True)
    return tree


def compare_hosts(files: list[Path], scratch: Path) -> None:
    print(f"\n{'zlib-hosts':<18}{'saving':>8}{'worst':>9}{'CPU':>9}")
    trees = [unpack(file, scratch / "hosts" / file.name) for file in files if tarfile.is_tarfile(file)]
    for name, command in ON_TARS.items():
        report(name, [(command, tree) for tree in trees])
    images = []
    for file in files:
        if file.suffix == ".png" and shutil.which("pngtopnm"):
            images.append(scratch / f"{file.name}.pnm")
            images[-1].write_bytes(subprocess.run(["pngtopnm", file], capture_output=True, check=True).stdout)
    report("libpng", [(["pnmtopng", str(image)], scratch) for image in images])
