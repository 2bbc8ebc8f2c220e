"""What is compared with what. The first contender of each group is its baseline."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from contents import all_bytes, entries_or_pixels, members_in_any_order


@dataclass(frozen=True)
class Contender:
    name: str
    # Reads standard input and writes standard output, unless it names {file}.
    command: str
    ours: bool = False
    # Too slow to run unless asked for.
    slow: bool = False


@dataclass(frozen=True)
class Group:
    name: str
    # None if the commands only plan, and write no compressed data.
    decoder: str | None
    contenders: tuple[Contender, ...]
    # Whether the others are given the baseline's output in place of the file.
    chained: bool = False
    contents: Callable[[Path], list[str]] = all_bytes


def ours(command: str, name: str | None = None, slow: bool = False) -> Contender:
    threads = " -p1" if command.startswith(("optgzip", "optbzip2", "optshrink")) else ""
    no_name = " -n" if command.startswith("optgzip") else ""
    return Contender(name or command, command + threads + no_name, ours=True, slow=slow)


def plan(arguments: str) -> Contender:
    return ours(f"optpart plan --format json --model {arguments} {{file}}", arguments)


def libdeflate(level: int) -> Contender:
    return Contender(f"libdeflate -{level}", f"libdeflate-gzip -c -{level}")


def script(name: str, text: str, slow: bool = False) -> Contender:
    """In the shell's language, with the file as $0."""
    return Contender(name, f"sh -ec '{text}' {{file}}", ours="opt" in text, slow=slow)


def ordered(options: str, then: str, name: str | None = None) -> Contender:
    return script(f"order {options} | {name or then}", f'optpart order -p1 {options} "$0" | {then}')


XZ = "xz -6 -T1 --block-size=1MiB"
XZ_PLANNED = XZ + ' --block-list="$(optpart plan -m lz --max-block 1M --format sizes "$0")"'
ADVANCECOMP = (
    'copy=$(mktemp); cat >"$copy"; case $0 in *.png) advdef -qz4 "$copy";; *) advzip -qz4 "$copy";; esac;'
    ' cat "$copy"; rm "$copy"'
)
GZIP_1 = Contender("gzip -1", "gzip -1 -n")
GZIP_6 = Contender("gzip -6", "gzip -6 -n")
GZIP_9 = Contender("gzip -9", "gzip -9 -n")
ZOPFLI = Contender("zopfli", "zopfli -c {file}", slow=True)
BZIP2_9 = Contender("bzip2 -9", "bzip2 -9")

GROUPS = (
    Group(
        "gzip",
        "gzip -d",
        (
            GZIP_9,
            GZIP_1,
            Contender("gzip -3", "gzip -3 -n"),
            GZIP_6,
            *(Contender(f"zlib-ng -{level}", f"zlib_ng_alone {level} 8") for level in (2, 3, 6, 9)),
            *map(libdeflate, (1, 3, 6, 7, 9, 10, 12)),
            Contender("7-Zip -mx9", "7zz a -tgzip -mx9 -mmt1 -si -so -an", slow=True),
            ZOPFLI,
            ours("patched-gzip -9 -n", "patched gzip -9"),
            *(ours(f"optgzip -{level}") for level in range(1, 13)),
            ours("optgzip -12 --effort=9", slow=True),
        ),
    ),
    Group("gzip-1", "gzip -d", (GZIP_1, libdeflate(1), ours("optgzip -1"))),
    Group("gzip-6", "gzip -d", (GZIP_6, ours("optgzip -6"))),
    *(
        Group(f"libdeflate-{level}", "gzip -d", (libdeflate(level), ours(f"optgzip --host=libdeflate -{level}")))
        for level in (6, 9, 12)
    ),
    Group(
        "zlib",
        "gzip -d",
        (
            Contender("zlib -9", "zlib_alone 9 8"),
            Contender("zlib -9, memLevel 9", "zlib_alone 9 9"),
            ours("zlib_host", "zlib_host.c (memLevel 8)"),
            ours("optgzip --host=zlib -9"),
        ),
    ),
    Group("recut", "gzip -d", (GZIP_9, ours("optgzip --recut"), ours("optgzip --recut --effort=9")), chained=True),
    Group("recut-zopfli", "gzip -d", (ZOPFLI, ours("optgzip --recut --effort=9")), chained=True),
    Group(
        "bzip2",
        "bzip2 -d",
        (
            BZIP2_9,
            Contender("lbzip2 -9", "lbzip2 -9 -n1"),
            Contender("7-Zip -mx9", "7zz a -tbzip2 -mx9 -mmt1 -si -so -an", slow=True),
            ours("optbzip2 -9 --effort=1"),
            ours("optbzip2 -9"),
            ours("optbzip2 -9 --effort=9", slow=True),
        ),
    ),
    Group(
        "bzip2-models",
        "bzip2 -d",
        (
            BZIP2_9,
            ours("bzip2_host filtered", "BZIP2 model alone"),
            ours("bzip2_host adaptive", "ADAPTIVE order 3"),
            ours("bzip2_host static", "ARITHMETIC order 3"),
        ),
    ),
    Group(
        "bzip2-host",
        "bzip2 -d",
        (Contender("equal blocks", "bzip2_host equal"), ours("bzip2_host host", "HOST")),
    ),
    *(
        Group(
            f"zstd-{mode}-{level}",
            "zstd -d",
            (
                Contender(f"zstd -{level} alone", f"zstd_alone {mode} {level}", slow=level > 9),
                ours(f"zstd_host {mode} {level}"),
            ),
        )
        for mode, level in (("flush", 9), ("frames", 9), ("flush", 19))
    ),
    *(
        Group(
            f"zstd-seekable-{largest >> 10}K",
            "zstd -d",
            (
                Contender("equal frames", f"zstd_alone frames 9 {largest}"),
                ours(f"zstd_host seekable 9 {largest}"),
            ),
        )
        for largest in (1 << 20, 128 << 10)
    ),
    Group("xz", "xz -d", (Contender("equal blocks", XZ), script("LZ", XZ_PLANNED))),
    Group(
        "order-gzip",
        "gzip -d",
        (
            GZIP_9,
            ordered("", "gzip -9 -n"),
            ordered("--effort 9", "gzip -9 -n"),
            script("gzip -9 | recut", "gzip -9 -n | optgzip -p1 --recut"),
            ours("optgzip -12"),
            ordered("", "gzip -9 -n | optgzip -p1 --recut", "gzip -9 | recut"),
            ordered("", "optgzip -p1 -12"),
        ),
        contents=members_in_any_order,
    ),
    Group(
        "order-bzip2",
        "bzip2 -d",
        (BZIP2_9, ordered("-m bzip2", "bzip2 -9"), ours("optbzip2 -9"), ordered("-m bzip2", "optbzip2 -p1")),
        contents=members_in_any_order,
    ),
    *(
        Group(
            name,
            decoder,
            (Contender(command.removesuffix(" -T1"), command), ordered(options, command)),
            contents=members_in_any_order,
        )
        for name, decoder, command, options in (
            ("order-zstd", "zstd -d", "zstd -3", "-m zstd"),
            ("order-zstd-19", "zstd -d", "zstd -19", "-m zstd --level 19"),
            ("order-xz", "xz -d", "xz -6 -T1", "-m xz"),
            ("order-xz-9", "xz -d", "xz -9 -T1", "-m xz --level 9"),
        )
    ),
    Group(
        "order-frames",
        "zstd -d",
        (
            Contender("equal frames", "zstd_alone frames 9"),
            ordered("-m lz --window 1M", "zstd_alone frames 9", "equal"),
            ours("zstd_host seekable 9"),
            ordered("-m lz --window 1M", "zstd_host seekable 9", "LZ"),
        ),
        contents=members_in_any_order,
    ),
    Group(
        "shrink",
        "cat",
        (
            Contender("as they are", "cat"),
            script("advzip -z4, advdef -z4", ADVANCECOMP, slow=True),
            ours("optshrink -qc --recut"),
            ours("optshrink -qc"),
        ),
        contents=entries_or_pixels,
    ),
    Group("entropy", None, (GZIP_9, plan("arithmetic"), plan("adaptive"), plan("arithmetic --order 2"))),
    Group("entropy-grid", None, (GZIP_6, plan("arithmetic --granularity 1024"))),
)

SHAPES_TABLE = (
    GZIP_1,
    ours("optgzip -1"),
    GZIP_6,
    ours("optgzip -6"),
    GZIP_9,
    *(ours(f"optgzip -{level}") for level in (9, 10, 12)),
    ZOPFLI,
)
