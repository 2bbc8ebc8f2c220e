"""The build backend: maturin's, with the four tools added to the wheel."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    build_editable,
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_wheel",
]

# A Rust that maturin fetched for itself would not be there for make.
os.environ["MATURIN_NO_INSTALL_RUST"] = "1"

# maturin puts what a folder of this name holds into the wheel.
DATA = Path("optpart._native.data")
# `optpart run` looks for it in the installation's lib folder.
ZLIB_LAYER = "lib/liboptpart-zlib.so.1"


def library_root() -> Path:
    """An sdist has this project at the library's root, and a checkout two folders down."""
    return Path.cwd() if Path("Makefile").exists() else Path.cwd().parents[1]


def gather_tools(prefix: Path) -> None:
    root = library_root()
    # The wheel must run where zlib and libbz2 are missing or older.
    environment = {**os.environ, "LIBZ_SYS_STATIC": "1", "BZIP2_NO_PKG_CONFIG": "1"}
    install = ["make", "install-tools", f"PREFIX={prefix}", "DESTDIR=", "LIBDIR=lib"]
    subprocess.run(install, cwd=root, env=environment, check=True)
    with (prefix / "share/doc/optpart/NOTICES").open("ab") as notices:
        listing = ["make", "--silent", "notices", "PACKAGE=optpart-python"]
        subprocess.run(listing, cwd=root, stdout=notices, check=True)
    shutil.copytree(prefix / "bin", DATA / "scripts")
    shutil.copytree(prefix / "share", DATA / "data/share")
    programs = list((DATA / "scripts").iterdir())
    if sys.platform == "linux":
        (DATA / "data/lib").mkdir()
        programs.append(Path(shutil.copy(prefix / ZLIB_LAYER, DATA / "data" / ZLIB_LAYER)))
    subprocess.run([os.environ.get("STRIP", "strip"), "-x", *programs], check=True)


def build_wheel(
    wheel_directory: str,
    config_settings: Mapping[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    needed = ["cargo", "make"] if os.name == "posix" else ["cargo"]
    if missing := [program for program in needed if not shutil.which(program)]:
        sys.exit(f"Building optpart from source needs {' and '.join(missing)}.")
    shutil.rmtree(DATA, ignore_errors=True)
    try:
        # The tools are written for POSIX.
        if os.name == "posix":
            with tempfile.TemporaryDirectory() as prefix:
                gather_tools(Path(prefix))
        return str(maturin.build_wheel(wheel_directory, config_settings, metadata_directory))
    finally:
        shutil.rmtree(DATA, ignore_errors=True)
