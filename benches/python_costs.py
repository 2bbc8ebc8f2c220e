"""Times one cost from Python, in each form that the package takes, beside a program in C.

    python3 benches/python_costs.py target/release/dist/liboptpart-partition.a COLUMN...

A column is a file of 32-bit integers, with the lowest byte first. The cost is squared error, which
is quick, so that the package's own time shows. It needs the package, NumPy and Numba.
"""

import ctypes
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
import optpart

# The columns are brought to a variance of 1.
PENALTY, SCALE = 10.0, 1e5

SOURCE = """
#include <optpart_cost.h>

double cost(void *user, uint64_t start, uint64_t end) {
    const double *sums = user, total = sums[2 * end] - sums[2 * start];
    return PENALTY + sums[2 * end + 1] - sums[2 * start + 1] - total * total / (double)(end - start);
}

static int64_t scaled(void *user, uint64_t start, uint64_t end) {
    return optpart_scaled(cost(user, start, end), SCALE);
}

size_t count_blocks(void *sums, uint64_t count) {
    optpart_partitioner *partitioner = NULL;
    const uint64_t *ends;
    size_t blocks = 0;
    optpart_partition_new(&partitioner);
    optpart_partition(partitioner, count, scaled, sums, &ends, &blocks);
    optpart_partition_free(partitioner);
    return blocks;
}
"""


def squared_error(sums: Any, start: int, end: int) -> Any:
    total = sums[2 * end] - sums[2 * start]
    return PENALTY + sums[2 * end + 1] - sums[2 * start + 1] - total * total / (end - start)


def compile_c(archive: str, folder: str) -> ctypes.CDLL:
    path, headers = f"{folder}/cost.so", Path(__file__).parents[1] / "include"
    flags = ["-O2", "-shared", "-fPIC", "-fno-semantic-interposition", f"-I{headers}"]
    constants = [f"-DPENALTY={PENALTY}", f"-DSCALE={SCALE}"]
    command = ["cc", *flags, *constants, "-xc", "-", "-xnone", archive, "-o", path]
    subprocess.run(command, input=SOURCE, text=True, check=True)
    library = ctypes.CDLL(path)
    library.cost.argtypes = [ctypes.c_void_p, ctypes.c_uint64, ctypes.c_uint64]
    library.cost.restype = ctypes.c_double
    library.count_blocks.argtypes = [ctypes.c_void_p, ctypes.c_uint64]
    library.count_blocks.restype = ctypes.c_size_t
    return library


def measure(path: Path, library: ctypes.CDLL, from_numba: Any) -> None:
    column = np.fromfile(path, "<i4").astype(float)
    column = (column - column.mean()) / column.std()
    sums = np.cumsum(np.column_stack([np.r_[0, column], np.r_[0, column**2]]), axis=0).ravel()

    def blocks(cost: Any, user: object = None) -> int:
        return len(optpart.partition(len(column), cost, scale=SCALE, user=user))

    forms: list[Callable[[], int]] = [
        lambda: int(library.count_blocks(sums.ctypes.data, len(column))),
        lambda: blocks(library.cost, sums),
        lambda: blocks(from_numba, sums),
        lambda: blocks(lambda start, end: squared_error(sums, start, end)),
    ]
    if len({form() for form in forms}) > 1:
        sys.exit(f"{path}: the plans differ")
    # The forms take turns, so that a slow spell of the machine falls on all of them.
    in_c, *others = np.min([[timeit.timeit(f, number=1) for f in forms] for _ in range(5)], axis=0)
    ratios = " | ".join(f"{seconds / in_c:.2f}" for seconds in others)
    print(f"| {path.name} | {1e9 * in_c / len(column):.0f} | {ratios} |")


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    from_numba = numba.cfunc("float64(CPointer(float64), int64, int64)")(squared_error)
    print("| column | C: ns for an item | ctypes: time over C's | Numba | NumPy |")
    with tempfile.TemporaryDirectory() as folder:
        library = compile_c(sys.argv[1], folder)
        for name in sys.argv[2:]:
            measure(Path(name), library, from_numba)


if __name__ == "__main__":
    main()
