"""Compares orc_host's files with pyarrow's: python3 benches/orc.py ORC_HOST COLUMN...

Each column is a file of little-endian 32-bit integers. `make hosts` builds orc_host.
"""

import io
import statistics
import subprocess
import sys
import time
from pathlib import Path

import pyarrow  # type: ignore[import-untyped]
import pyarrow.orc  # type: ignore[import-untyped]


def stock_size(table: pyarrow.Table, compression: str) -> int:
    """The host writes no row index, so pyarrow's gets only one entry."""
    file = io.BytesIO()
    pyarrow.orc.write_table(
        table,
        file,
        compression=compression,
        compression_strategy="compression",
        row_index_stride=1 << 30,
    )
    return len(file.getvalue())


def host_size(command: list[str], column: bytes, table: pyarrow.Table) -> int:
    file = subprocess.run(command, input=column, stdout=subprocess.PIPE, check=True).stdout
    if not pyarrow.orc.read_table(io.BytesIO(file)).equals(table):
        sys.exit(f"{' '.join(command)} has changed a column")
    return len(file)


def print_savings(name: str, stock: float, usual: float, planned: float) -> None:
    savings = (1 - usual / stock, 1 - planned / usual, 1 - planned / stock)
    print(f"| {name} | {stock:.0f} |", *(f"{saving:.1%} |" for saving in savings))


def main(host: str, paths: list[Path]) -> None:
    for compression, flags in (("uncompressed", []), ("zstd", ["-z"])):
        print(f"| {compression} | pyarrow's bytes | encodings alone | cuts alone | both |")
        rows, seconds, values = [], [0.0, 0.0], 0
        for path in paths:
            column = path.read_bytes()
            count = len(column) // 4
            array = pyarrow.Array.from_buffers(pyarrow.int32(), count, [None, pyarrow.py_buffer(column)])
            table = pyarrow.table({"value": array})
            usual = host_size([host, "-u", *flags], column, table)
            start = time.perf_counter()
            stock = stock_size(table, compression)
            middle = time.perf_counter()
            planned = host_size([host, *flags], column, table)
            seconds = [seconds[0] + middle - start, seconds[1] + time.perf_counter() - middle]
            values += count
            rows.append((stock, usual, planned))
            print_savings(path.name, *rows[-1])
        print_savings("geometric mean", *map(statistics.geometric_mean, zip(*rows, strict=True)))
        print_savings("total", *map(sum, zip(*rows, strict=True)))
        stock_ns, host_ns = (1e9 * part / values for part in seconds)
        print(f"ns for a value: pyarrow {stock_ns:.0f}, orc_host {host_ns:.0f}\n")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(sys.argv[1], [Path(path) for path in sys.argv[2:]])
