"""What must be equal in a file and in what was made of it."""

import hashlib
import tarfile
import zipfile
import zlib
from pathlib import Path


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def all_bytes(path: Path) -> list[str]:
    return [digest(path.read_bytes())]


def members_in_any_order(path: Path) -> list[str]:
    with tarfile.open(path) as tar:
        bodies = ((member, tar.extractfile(member) if member.isfile() else None) for member in tar)
        return sorted(member.name + digest(body.read() if body else b"") for member, body in bodies)


def entries_or_pixels(path: Path) -> list[str]:
    data = path.read_bytes()
    if not data.startswith(b"\x89PNG"):
        with zipfile.ZipFile(path) as archive:
            return [entry.filename + digest(archive.read(entry)) for entry in archive.infolist() if not entry.is_dir()]
    at, stream = 8, b""
    while at < len(data):
        length = int.from_bytes(data[at : at + 4], "big")
        if data[at + 4 : at + 8] == b"IDAT":
            stream += data[at + 8 : at + 8 + length]
        at += length + 12
    return [digest(zlib.decompress(stream))]
