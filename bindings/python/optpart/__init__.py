"""Smaller files that stock decoders read.

`optpart.zlib` and `optpart.gzip` stand in for the standard modules. `shrink` makes finished files
smaller, and `partition`, `partition_growing`, `plan` and `order` help any compressor.
"""

from __future__ import annotations

import contextlib
import math
import operator
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Literal, get_args

from . import _buffers, _compiled, _native, gzip, zlib
from ._native import LeftAloneError

if TYPE_CHECKING:
    from typing_extensions import Buffer

__all__ = [
    "DOES_NOT_FIT",
    "LeftAloneError",
    "gzip",
    "order",
    "partition",
    "partition_growing",
    "plan",
    "shrink",
    "zlib",
]
__version__ = _native.VERSION

# What a compiled cost returns in place of None.
DOES_NOT_FIT = (1 << 63) - 1

_Family = Literal["deflate", "bzip2", "lz"]
_Model = Literal[_Family, "huffman", "arithmetic", "adaptive", "bwt-pages", "host"]
_Method = Literal["bounded", "fast", "exact"]
# Far above any real size, and within what the library takes.
_MOST_BITS = 1 << 62


def partition(
    count: int,
    cost: Callable[[int, int], float | None] | _compiled.Function,
    method: _Method = "bounded",
    *,
    scale: float | None = None,
    user: object = None,
    present: Iterable[int] = (),
    lengths: Iterable[int] = (),
    min_block: int | None = None,
    max_block: int | None = None,
    granularity: int | None = None,
    epsilon_ppm: int | None = None,
    effort: int | None = None,
) -> list[int]:
    """Cut `count` items into the blocks that cost the least, and return where they end.

    `cost(start, end)` returns what the items `start` to `end - 1` cost as one block, as an integer
    in any unit, or None if they do not fit in one.

    With `scale` it may return a fraction, and infinity does not fit. Each cost is then multiplied
    by that and rounded. Choose it so that the cheapest block comes to about a million.

    `cost` may also be compiled, which is tens of times as quick and releases the GIL. That is a
    `numba.cfunc`, or a ctypes function with its `argtypes` and `restype` set, of the C type
    `int64_t (void *user, uint64_t start, uint64_t end)`, or returning `double` with a `scale`. It
    returns `DOES_NOT_FIT` in place of None, and a negative number to stop with a `ValueError`. Its
    pointer is to the data of `user`: an array or other buffer, a ctypes pointer, or an address.

    "bounded" is within 1.3 times the best plan, or as `epsilon_ppm` says, if the cost never falls
    as a block grows; with 0 it is the best. "fast" makes the fewest calls. "exact" finds the best
    plan for any cost by pricing every block of up to `max_block` items, and the other two do the
    same if they see the cost fall and `max_block` is at most 1024.

    If `present` has the ends of the blocks that you would otherwise use, the result costs no more
    than those. If `lengths` has the only lengths that a block may have, the plan is the best of
    those under any method.
    """
    settings = {
        "method": _method_number(method),
        "min_block": min_block,
        "max_block": max_block,
        "granularity": granularity,
        "epsilon_ppm": epsilon_ppm,
        "effort": effort,
    }
    return _partition(count, None, cost, scale, user, present, lengths, settings)


def partition_growing(
    count: int,
    grow: Callable[[int, int, int, int], float | None] | _compiled.Function,
    method: _Method = "bounded",
    *,
    slots: int = 8,
    scale: float | None = None,
    user: object = None,
    present: Iterable[int] = (),
    lengths: Iterable[int] = (),
    min_block: int | None = None,
    max_block: int | None = None,
    granularity: int | None = None,
) -> list[int]:
    """Like `partition`, for a compressor that can only be fed, such as LZW or PPM.

    `slots` is how many coders you can keep at once. `grow(slot, start, done, end)` feeds the items
    `done` to `end - 1` to the coder in that slot, and returns what the items from `start` would
    cost if the block ended there, or None if they do not fit. If `done` equals `start`, a new
    block starts, and whatever the slot held is dropped.

    Each slot takes one pass over the items, and more slots give a better plan. "bounded" and "fast"
    are the same here, and have no bound. "exact" finds the best plan in slot 0 alone, but takes a
    pass for each place to cut in `max_block`.

    `scale` and `user` are as for `partition`. A compiled `grow` has the C type
    `int64_t (void *user, size_t slot, uint64_t start, uint64_t done, uint64_t end)`.
    """
    if operator.index(slots) < 1:
        raise ValueError(f"slots must be at least 1, not {slots}")
    settings = {
        "method": _method_number(method),
        "min_block": min_block,
        "max_block": max_block,
        "granularity": granularity,
    }
    return _partition(count, slots, grow, scale, user, present, lengths, settings)


def _partition(
    count: int,
    slots: int | None,
    cost: Callable[..., float | None] | _compiled.Function,
    scale: float | None,
    user: object,
    present: Iterable[int],
    lengths: Iterable[int],
    settings: dict[str, int | None],
) -> list[int]:
    name = "cost" if slots is None else "grow"
    if scale is not None and not 0 < scale < math.inf:
        raise ValueError(f"scale must be a positive number, not {scale}")
    ends, menu = list(present), list(lengths)
    if operator.index(count) < 0 or min(ends, default=0) < 0:
        raise ValueError("count and the present ends must not be negative")
    if min(menu, default=1) < 1:
        raise ValueError("each of the lengths must be at least 1")
    limits = (ends, menu, settings)
    if found := _compiled.find(cost, name, is_needed=user is not None):
        if found.returns_double and scale is None:
            raise TypeError(f"{name} returns a double, and so needs a scale, such as scale=1e6")
        with _compiled.pointer_to(user, found.pointee) as pointer:
            function = (found.address, pointer, found.returns_double)
            return _native.partition_compiled(count, slots, function, scale, limits)
    if not callable(cost):
        raise TypeError(f"{name} must be a function, not {type(cost).__name__!r}")
    return _native.partition(count, slots, cost, scale, limits)


def _method_number(method: _Method) -> int:
    names = get_args(_Method)
    if method not in names:
        raise ValueError(f"method must be one of {', '.join(names)}, not {method!r}")
    return names.index(method)


def plan(
    data: Buffer,
    model: _Model | None = None,
    measure: Callable[[bytes], int | Buffer | None] | None = None,
    *,
    method: _Method = "bounded",
    min_block: int | None = None,
    max_block: int | None = None,
    usual_block: int | None = None,
    granularity: int | None = None,
    block_overhead: int | None = None,
    lookahead: int | None = None,
    order: int | None = None,
    epsilon_ppm: int | None = None,
    max_tokens: int | None = None,
    bzip2_level: int | None = None,
    effort: int | None = None,
    threads: int = 1,
) -> list[int]:
    """Return the offsets at which blocks should end. The last is the length of `data`.

    `measure` is the real compressor: given a block, it returns it compressed, or that size in
    bytes, or None if it does not fit in one block. `model` then only proposes cuts. By default
    it is "host" with a `measure`, and otherwise "deflate". With several `threads`, `measure` is
    called from all of them. The result is never larger than with blocks of `usual_block` bytes.

    For the entropy models, `method="fast"` is many times as quick, and gives up the bound.

    The other keywords are the C library's parameters, with the same defaults. `max_block` is 1 MiB,
    or 44 MiB for "bzip2", and `block_overhead` is in bits.
    """
    if model is None:
        model = "deflate" if measure is None else "host"
    if measure is None and model == "host":
        raise ValueError('the model "host" needs a measure function')
    settings = {
        "min_block": min_block,
        "max_block": max_block,
        "usual_block": usual_block,
        "method": _method_number(method),
        "granularity": granularity,
        "block_overhead": block_overhead,
        "lookahead": lookahead,
        "order": order,
        "epsilon_ppm": epsilon_ppm,
        "max_tokens": max_tokens,
        "bzip2_level": bzip2_level,
        "effort": effort,
        "threads": threads,
    }
    bits = None if measure is None else _in_bits(measure)
    with _buffers.view(data) as view:
        return _native.plan(_buffers.pieces(view), model, bits, settings)


def _in_bits(measure: Callable[[bytes], int | Buffer | None]) -> Callable[[bytes], int | None]:
    if not callable(measure):
        raise TypeError(f"measure must be a function, not {type(measure).__name__!r}")

    def bits(block: bytes) -> int | None:
        result = measure(block)
        if result is None:
            return None
        size = _size(result)
        if size < 0:
            raise ValueError(f"measure returned a negative size: {size}")
        return min(8 * size, _MOST_BITS)

    return bits


def _size(result: Any) -> int:
    # NumPy's integers are buffers too, and its arrays refuse to be an index.
    with contextlib.suppress(TypeError):
        return operator.index(result)
    with contextlib.suppress(TypeError):
        if (view := memoryview(result)).ndim > 0:
            return view.nbytes
    kind = type(result).__name__
    raise TypeError(f"measure must return bytes, an integer or None, not {kind!r}")


def order(
    items: Iterable[Buffer],
    model: _Family = "deflate",
    *,
    measure: Callable[[list[int]], int] | None = None,
    window: int | None = None,
    effort: int | None = None,
    threads: int = 1,
) -> list[int]:
    """Return the items' indices, in an order in which they compress better one after another.

    `model` is the kind of compressor, "lz" for zstd and xz, and `window` how many bytes it
    remembers. The items are read once and not kept. There may be 2,000,000.

    The order is only predicted to be better, unless you give `measure`. That takes a list of
    indices and returns the compressed size of the items in that order. It is called at most twice,
    and a new order is then returned only if it is smaller than the given one.
    """

    def pieces() -> Iterator[bytes]:
        for item in items:
            with _buffers.view(item) as view:
                yield from _buffers.pieces(view)
            yield b""

    settings = {"window": window, "effort": effort, "threads": threads}
    return _native.order(pieces(), model, measure, settings)


def shrink(
    data: Buffer,
    *,
    level: int = 12,
    effort: int = 5,
    repack: bool = False,
    deferred_clear: bool = False,
    force: bool = False,
    threads: int = 1,
) -> bytes:
    """Return a zip, PNG, GIF, gzip or zlib file with the same content, and never longer.

    `repack` also deflates a zip's stored entries, and drops its data descriptors.
    `deferred_clear` lets a GIF keep a full LZW table in use even if it does not yet. That is legal
    and gains the most, but some decoders fail on it.

    Raises `LeftAloneError` where something depends on the file's bytes, such as a signature, and
    `ValueError` for a damaged file or another format. `force` goes ahead where something only may
    depend on them.
    """
    settings: dict[str, int | None] = {
        "level": level,
        "effort": effort,
        "repack": bool(repack),
        "deferred_clear": bool(deferred_clear),
        "force": bool(force),
        "threads": threads,
    }
    return _native.shrink(_buffers.whole(data), settings)
