import bz2
import gzip
import io
import itertools
import random
import zipfile
import zlib

import pytest

import optpart


def blocks(data, ends):
    return [data[start:end] for start, end in itertools.pairwise([0, *ends])]


@pytest.fixture(scope="module")
def parts(words):
    return [words(1, 41_000), random.Random(1).randbytes(23_000), words(3, 52_000)]


@pytest.mark.parametrize("model", [None, "huffman", "arithmetic", "adaptive", "bzip2"])
def test_a_model_finds_the_changes(parts, model):
    ends = optpart.plan(b"".join(parts), model=model)
    assert ends[-1] == 116_000
    assert all(min(abs(end - change) for end in ends) < 1500 for change in [41_000, 64_000])


def test_a_real_compressor_decides(parts):
    data = b"".join(parts)
    ends = optpart.plan(data, measure=bz2.compress)
    size = sum(len(bz2.compress(block)) for block in blocks(data, ends))
    assert size < 1.003 * sum(len(bz2.compress(part)) for part in parts)
    assert ends == optpart.plan(data, measure=lambda block: len(bz2.compress(block)), threads=3)


def test_coders_that_can_only_be_fed_find_the_changes(parts):
    data, coders = b"".join(parts), {}

    def grow(slot, start, done, end):
        if done == start:
            coders[slot] = [zlib.compressobj(strategy=zlib.Z_HUFFMAN_ONLY, memLevel=9), 0]
        coder = coders[slot]
        coder[1] += len(coder[0].compress(data[done:end]))
        return coder[1] + len(coder[0].copy().flush())

    ends = optpart.partition_growing(len(data), grow, slots=6, granularity=1000)
    assert {41_000, 64_000, 116_000} <= set(ends) and sorted(coders) == list(range(6))
    with pytest.raises(ValueError, match="slots must be at least 1"):
        optpart.partition_growing(9, grow, slots=0)
    with pytest.raises(ValueError, match=r"grow\(0, 0, 0, 1\) is out of range"):
        optpart.partition_growing(9, lambda *_: -1)


def test_a_gif_is_shrunk(text):
    # Every pixel follows a clear code, so that each code has 9 bits.
    codes = [code for pixel in text[:40_000] for code in (256, pixel)] + [257]
    bits = "".join(f"{code:09b}" for code in reversed(codes))
    data = int(bits, 2).to_bytes((len(bits) + 7) // 8, "little")
    parts = (data[start : start + 255] for start in range(0, len(data), 255))
    head = b"GIF89a\xc8\0\xc8\0\0\0\0,\0\0\0\0\xc8\0\xc8\0\0\x08"
    gif = head + b"".join(bytes([len(part)]) + part for part in parts) + b"\0;"
    plain, deferred = optpart.shrink(gif), optpart.shrink(gif, deferred_clear=True)
    assert plain.startswith(head) and len(deferred) < len(plain) < len(gif) / 2


def test_limits_hold(long_text):
    ends = optpart.plan(long_text, "lz", max_block=100_000, granularity=1000)
    assert all(
        len(block) <= 100_000 and len(block) % 1000 == 0 for block in blocks(long_text, ends)
    )
    data = long_text[:50_000]
    ends = optpart.plan(data, measure=lambda block: 99 if len(block) <= 9000 else None)
    assert max(map(len, blocks(data, ends))) <= 9000
    assert optpart.plan(b"") == [0]


@pytest.mark.parametrize("threads", [1, 3])
def test_an_exception_from_measure_comes_through(text, threads):
    raised = KeyError("mine")

    def measure(block):
        raise raised

    with pytest.raises(KeyError) as caught:
        optpart.plan(text, measure=measure, threads=threads)
    assert caught.value is raised and caught.traceback[-1].name == "measure"


@pytest.mark.parametrize("method", ["bounded", "fast", "exact"])
def test_partition_finds_the_blocks_of_a_column(method):
    values = [3] * 100 + [900] * 50 + [3] * 100

    def bits(start, end):
        return 16 + (end - start) * max(values[start:end]).bit_length()

    assert optpart.partition(len(values), bits, method) == [100, 150, 250]
    assert optpart.partition(len(values), bits, method, epsilon_ppm=0) == [100, 150, 250]
    assert optpart.partition(9, lambda a, b: 1, method, lengths={5, 3}) == [3, 6, 9]
    assert optpart.partition(0, bits, method) == []
    assert optpart.partition(10, lambda a, b: 1 if b - a <= 5 else None, method) == [5, 10]
    needles = {(0, 617): 1, (617, 1000): 1}
    found = optpart.partition(1000, lambda *b: needles.get(b, 99), method, present=[617, 1000])
    assert found == [617, 1000]


@pytest.mark.parametrize(
    ("cost", "keywords", "error", "message"),
    [
        (lambda a, b: 1 // 0, {}, ZeroDivisionError, "by zero"),
        (lambda a, b: -1, {}, ValueError, "out of range: -1"),
        (lambda a, b: 1.5, {}, TypeError, "float"),
        (lambda a, b: None, {}, ValueError, "all fit"),
        (lambda a, b: 1 << 62, {}, ValueError, "add up"),
        (max, {"method": "quick"}, ValueError, "bounded, fast, exact"),
        (max, {"present": [3, 5]}, ValueError, "present cuts"),
        (max, {"min_block": 5, "max_block": 4}, ValueError, "no legal block"),
        (max, {"lengths": [3, 0]}, ValueError, "at least 1"),
        (max, {"lengths": [2, 4]}, ValueError, "all fit"),
        (3, {}, TypeError, "must be a function"),
    ],
)
def test_partition_says_what_is_wrong(cost, keywords, error, message):
    with pytest.raises(error, match=message):
        optpart.partition(9, cost, **keywords)


def test_plan_takes_a_method_and_the_usual_block():
    data = b"ab" * 5000 + b"xyz" * 4000
    assert optpart.plan(data, "arithmetic", method="fast") == [10000, 22000]
    ends = optpart.plan(data, measure=lambda b: 1 if len(b) == 2000 else 99, usual_block=2000)
    assert ends == list(range(2000, 22001, 2000))


def test_order_brings_like_items_together(words):
    items = [words(seed % 10, 20_000) for seed in range(30)] + [b""]
    order = optpart.order(iter(items))
    assert sorted(order) == list(range(31))
    ordered = b"".join(items[index] for index in order)
    assert len(zlib.compress(ordered)) < 0.6 * len(zlib.compress(b"".join(items)))

    def size(indices):
        return len(zlib.compress(b"".join(items[index] for index in indices)))

    assert optpart.order(items, measure=size, threads=2) == order
    assert optpart.order(items, measure=lambda indices: 10**6 - size(indices)) == list(range(31))
    with pytest.raises(ZeroDivisionError):
        optpart.order(items, measure=lambda _: 1 // 0)
    assert optpart.order([]) == [] and optpart.order([b""], "lz") == [0]
    with pytest.raises(ZeroDivisionError):
        optpart.order(bytes(1 // count) for count in [1, 0])


def test_shrink(text):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("deflated", text, zipfile.ZIP_DEFLATED)
        archive.writestr("stored", text)
    smaller, smallest = (optpart.shrink(file.getbuffer(), repack=repack) for repack in [0, 1])
    assert len(smallest) + 30_000 < len(smaller) < len(file.getvalue())
    assert zipfile.ZipFile(io.BytesIO(smallest)).read("stored") == text

    followed = gzip.compress(text) + b"more"
    with pytest.raises(optpart.LeftAloneError, match="other data follows"):
        optpart.shrink(followed)
    assert len(optpart.shrink(followed, force=True, level=9)) < len(followed)


@pytest.mark.parametrize(
    ("call", "kind", "cause"),
    [
        (lambda: optpart.plan("text"), TypeError, "bytes-like"),
        (lambda: optpart.plan(b"a", "zip"), ValueError, "one of deflate, bzip2"),
        (lambda: optpart.plan(b"a", "host"), ValueError, "needs a measure"),
        (lambda: optpart.plan(b"a", measure=1), TypeError, "must be a function"),
        (lambda: optpart.plan(b"a", measure=lambda _: 1.5), TypeError, "not 'float'"),
        (lambda: optpart.plan(b"a", measure=lambda _: -1), ValueError, "negative"),
        (lambda: optpart.plan(b"a", measure=lambda _: None), ValueError, "returned None"),
        (lambda: optpart.plan(b"a", effort=10), ValueError, "effort must be from 1 to 9"),
        (lambda: optpart.plan(b"a", min_block=9, max_block=8), ValueError, "no legal block"),
        (lambda: optpart.order(b"items"), TypeError, "not 'int'"),
        (lambda: optpart.order([], "host"), ValueError, 'deflate, bzip2, lz, not "host"'),
        (lambda: optpart.shrink(b"text"), ValueError, "not a zip, PNG"),
        (lambda: optpart.shrink(gzip.compress(b"text")[:-3]), ValueError, "end of file"),
    ],
)
def test_bad_input_is_named(call, kind, cause):
    with pytest.raises(kind, match=cause):
        call()
