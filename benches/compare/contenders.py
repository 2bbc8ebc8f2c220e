"""What is compared with what. The first contender of each group is its baseline."""

from dataclasses import dataclass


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


def ours(command: str, name: str | None = None, slow: bool = False) -> Contender:
    threads = " -p1" if command.startswith(("optgzip", "optbzip2")) else ""
    no_name = " -n" if command.startswith("optgzip") else ""
    return Contender(name or command, command + threads + no_name, ours=True, slow=slow)


def plan(arguments: str) -> Contender:
    return ours(f"optpart plan --format json --model {arguments} {{file}}", arguments)


def libdeflate(level: int) -> Contender:
    return Contender(f"libdeflate -{level}", f"libdeflate-gzip -c -{level}")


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
            Contender("gzip -1", "gzip -1 -n"),
            GZIP_6,
            *map(libdeflate, (6, 9, 12)),
            Contender("7-Zip -mx9", "7zz a -tgzip -mx9 -mmt1 -si -so -an", slow=True),
            ZOPFLI,
            ours("patched-gzip -9 -n", "patched gzip -9"),
            *(ours(f"optgzip -{level}") for level in (1, 6, 9, 10, 12)),
        ),
    ),
    Group("gzip-6", "gzip -d", (GZIP_6, ours("optgzip -6"))),
    *(Group(f"libdeflate-{level}", "gzip -d", (libdeflate(level), ours(f"optgzip -{level}"))) for level in (6, 9, 12)),
    Group(
        "zlib",
        "gzip -d",
        (
            Contender("zlib -9", "zlib_alone 8"),
            Contender("zlib -9, memLevel 9", "zlib_alone 9"),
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
    Group("entropy", None, (GZIP_9, plan("arithmetic"), plan("adaptive"), plan("arithmetic --order 2"))),
    Group("entropy-grid", None, (GZIP_6, plan("arithmetic --granularity 1024"))),
)
