"""The standard `gzip` module, with smaller output. Levels go on to 12."""

from __future__ import annotations

import gzip as _standard
import io
import os
import time
from gzip import BadGzipFile, decompress
from typing import IO, TYPE_CHECKING, Any, Literal, overload

from . import zlib

if TYPE_CHECKING:
    from typing_extensions import Buffer

__all__ = ["BadGzipFile", "GzipFile", "compress", "decompress", "open"]

# The values of GzipFile.mode, and the flags in a header. The standard module leaves them out of
# its __all__ too.
READ, WRITE = _standard.READ, _standard.WRITE
FTEXT, FHCRC, FEXTRA = _standard.FTEXT, _standard.FHCRC, _standard.FEXTRA
FNAME, FCOMMENT = _standard.FNAME, _standard.FCOMMENT

_File = str | bytes | os.PathLike[str] | os.PathLike[bytes] | IO[bytes] | io.IOBase
_BinaryMode = Literal["r", "rb", "a", "ab", "w", "wb", "x", "xb"]
_TextMode = Literal["rt", "at", "wt", "xt"]
_MTIME = slice(4, 8)
# The most memory, so that the most input is parsed and cut at a time.
_MEMORY_LEVEL = 9


def _timestamp(mtime: float | None) -> int:
    seconds = int(time.time() if mtime is None else mtime)
    if not 0 <= seconds < 1 << 32:
        raise ValueError(f"mtime must be from 0 to 2**32 - 1, not {mtime}")
    return seconds


class GzipFile(_standard.GzipFile):
    """The standard class, which writes through our encoder."""

    def __init__(
        self,
        filename: str | bytes | os.PathLike[str] | os.PathLike[bytes] | None = None,
        mode: str | None = None,
        compresslevel: int = 9,
        fileobj: Any = None,
        mtime: float | None = None,
        *,
        threads: int = 1,
        effort: int = 5,
    ) -> None:
        # Closing needs this, and a refused object is closed too.
        self.fileobj = None  # type: ignore[assignment]
        meant = mode if mode is not None else getattr(fileobj, "mode", "rb")
        if not isinstance(meant, str) or not meant.startswith(("w", "a", "x")):
            super().__init__(filename, mode, 9, fileobj, mtime)
            return
        # All is checked before the file is opened, since that empties it.
        compressor = zlib.compressobj(
            compresslevel,
            zlib.DEFLATED,
            -zlib.MAX_WBITS,
            _MEMORY_LEVEL,
            threads=threads,
            effort=effort,
        )
        seconds = _timestamp(mtime)
        super().__init__(filename, mode, min(compresslevel, 9), fileobj, seconds)
        # The standard class writes the header and the trailer, and has not used its compressor yet.
        self.compress = compressor  # type: ignore[assignment]


def compress(
    data: Buffer,
    compresslevel: int = 9,
    *,
    mtime: float | None = 0,
    threads: int = 1,
    effort: int = 5,
) -> bytes:
    """Return `data` as a gzip file. It holds no time by default, and the present for None."""
    seconds = _timestamp(mtime)
    member = zlib._compress(
        data, compresslevel, 16 + zlib.MAX_WBITS, _MEMORY_LEVEL, threads, effort
    )
    if seconds == 0:
        return member
    return member[: _MTIME.start] + seconds.to_bytes(4, "little") + member[_MTIME.stop :]


@overload
def open(
    filename: _File,
    mode: _BinaryMode = "rb",
    compresslevel: int = 9,
    encoding: None = None,
    errors: None = None,
    newline: None = None,
    *,
    mtime: float | None = None,
    threads: int = 1,
    effort: int = 5,
) -> GzipFile: ...
@overload
def open(
    filename: _File,
    mode: _TextMode,
    compresslevel: int = 9,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    mtime: float | None = None,
    threads: int = 1,
    effort: int = 5,
) -> io.TextIOWrapper: ...
@overload
def open(
    filename: _File,
    mode: str,
    compresslevel: int = 9,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    mtime: float | None = None,
    threads: int = 1,
    effort: int = 5,
) -> GzipFile | io.TextIOWrapper: ...
def open(
    filename: Any,
    mode: str = "rb",
    compresslevel: int = 9,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    mtime: float | None = None,
    threads: int = 1,
    effort: int = 5,
) -> GzipFile | io.TextIOWrapper:
    """Open a gzip file, given its path or a file object, as `gzip.open` does.

    The header holds the present time, unless `mtime` gives another.
    """
    if "t" in mode:
        if "b" in mode:
            raise ValueError(f"Invalid mode: {mode!r}")
        encoding = io.text_encoding(encoding)
        # This checks them before the file is opened, since that empties it.
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    elif (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline are not supported in binary mode")
    if isinstance(filename, str | bytes | os.PathLike):
        path, stream = filename, None
    elif hasattr(filename, "read") or hasattr(filename, "write"):
        path, stream = None, filename
    else:
        raise TypeError("filename must be a str or bytes object, or a file")
    file = GzipFile(
        path, mode.replace("t", ""), compresslevel, stream, mtime, threads=threads, effort=effort
    )
    return io.TextIOWrapper(file, encoding, errors, newline) if "t" in mode else file
