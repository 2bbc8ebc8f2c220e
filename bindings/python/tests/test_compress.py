import array
import gzip as standard_gzip
import inspect
import io
import mmap
import random
import zlib as standard

import numpy
import pytest

from optpart import gzip, zlib


def test_names_and_signatures_are_the_standard_ones():
    assert all(hasattr(zlib, name) for name in [*dir(standard), *zlib.__all__])
    assert zlib.error is standard.error
    for name in ["READ", "WRITE", "FTEXT", "FHCRC", "FEXTRA", "FNAME", "FCOMMENT"]:
        assert getattr(gzip, name) == getattr(standard_gzip, name)
    for ours, theirs in [
        (zlib.compress, standard.compress),
        (gzip.open, standard_gzip.open),
        (gzip.GzipFile, standard_gzip.GzipFile),
    ]:
        expected = list(inspect.signature(theirs).parameters.values())
        found = list(inspect.signature(ours).parameters.values())[: len(expected)]
        assert [(p.name, p.kind, p.default) for p in found] == [
            (p.name, p.kind, p.default) for p in expected
        ]


def test_levels(text):
    sizes = [len(zlib.compress(text, level)) for level in range(13)]
    assert sizes[0] > len(text) and sizes[12] < sizes[6] < sizes[1]
    assert all(sizes[level] < len(standard.compress(text, level)) for level in range(1, 10))
    assert zlib.compress(text) == zlib.compress(text, 6)


def test_random_streams_decode_at_each_flush(text):
    rng = random.Random(1)
    flushes = [zlib.Z_SYNC_FLUSH, zlib.Z_FULL_FLUSH, zlib.Z_PARTIAL_FLUSH, zlib.Z_BLOCK]
    for _ in range(150):
        wbits = rng.choice([9, 15, -9, -15, 25, 31])
        zdict = {"zdict": text[-3000:]} if wbits < 16 and rng.random() < 0.5 else {}
        stream = zlib.compressobj(rng.randint(-1, 12), 8, wbits, 8, rng.randint(0, 4), **zdict)
        decoder, fed, decoded = standard.decompressobj(wbits, **zdict), 0, b""
        for _ in range(rng.randrange(5)):
            piece, flush = text[fed : fed + rng.randrange(2000)], rng.choice(flushes)
            fed += len(piece)
            stream = stream.copy() if rng.random() < 0.3 else stream
            decoded += decoder.decompress(stream.compress(piece) + stream.flush(flush))
            assert flush == zlib.Z_BLOCK or decoded == text[:fed]
        assert decoded + decoder.decompress(stream.flush()) == text[:fed] and decoder.eof


def test_random_calls_give_markers_where_the_standard_module_does(text):
    flushes = [zlib.Z_NO_FLUSH, zlib.Z_PARTIAL_FLUSH, zlib.Z_SYNC_FLUSH, zlib.Z_FULL_FLUSH]
    for seed in range(300):
        rng = random.Random(seed)
        settings = (rng.randint(-1, 9), 8, rng.choice([15, -9, -15, 31]), rng.randint(1, 9))
        streams = [module.compressobj(*settings) for module in (zlib, standard)]
        decoder, fed, decoded, ours = standard.decompressobj(settings[2]), 0, b"", b""
        for _ in range(12):
            if rng.random() < 0.1:
                streams = [stream.copy() for stream in streams]
            elif rng.random() < 0.5:
                piece = text[fed : fed + rng.choice([0, 0, 1, 300])]
                fed += len(piece)
                decoded += decoder.decompress(streams[0].compress(piece))
                streams[1].compress(piece)
            else:
                flush = rng.choice(flushes)
                ours, theirs = (stream.flush(flush) for stream in streams)
                decoded += decoder.decompress(ours)
                assert (ours == b"") == (theirs == b""), seed
                assert ours.endswith(b"\0\0\xff\xff") == theirs.endswith(b"\0\0\xff\xff"), seed
                assert flush == zlib.Z_NO_FLUSH or decoded == text[:fed]
        assert decoded + decoder.decompress(streams[0].flush()) == text[:fed] and decoder.eof


def test_an_empty_message_has_its_marker():
    for flush in [zlib.Z_SYNC_FLUSH, zlib.Z_FULL_FLUSH]:
        stream = zlib.compressobj(wbits=-15)
        assert stream.compress(b"one") + stream.flush(flush) and stream.flush(flush) == b""
        assert stream.compress(b"") + stream.flush(flush) == b"\0\0\0\xff\xff"


def test_effort(text):
    for compress in [zlib.compress, gzip.compress]:
        assert len(compress(text, 12, effort=9)) < len(compress(text, 12, effort=1))
    stream = zlib.compressobj(12, effort=1)
    assert stream.compress(text) + stream.flush() == zlib.compress(text, 12, effort=1)


def test_threads_and_pieces_do_not_change_the_bytes(long_text):
    stream = zlib.compressobj(3, threads=3)
    pieces = stream.compress(long_text[:7]) + stream.compress(long_text[7:]) + stream.flush()
    assert pieces == zlib.compress(long_text, 3) == zlib.compress(long_text, 3, threads=2)
    assert standard.decompress(pieces) == long_text


def test_a_smaller_memory_level_gives_output_sooner(long_text):
    for wbits, level, most in [(15, 8, 200_000), (15, 1, 100_000), (9, 1, 7000)]:
        assert len(zlib.compressobj(6, 8, wbits, level).compress(long_text[:most])) > 100
    assert len(zlib.compressobj(6, 8, 15, 8).compress(long_text[:100_000])) == 2


def test_any_buffer(text):
    with mmap.mmap(-1, len(text)) as mapped:
        mapped.write(text)
        square = memoryview(text).cast("I", (100, 150))
        for buffer in [bytearray(text), array.array("d", text), square, mapped]:
            assert zlib.compress(buffer) == zlib.compress(text)
    dates = numpy.frombuffer(text, "datetime64[s]")
    assert zlib.compress(dates) == zlib.compress(text)
    assert zlib.compress(memoryview(text)[::-3]) == zlib.compress(text[::-3])
    assert zlib.compress(array.array("d")) == zlib.compress(b"")


@pytest.mark.parametrize(
    ("call", "kind", "cause"),
    [
        (lambda: zlib.compress("text"), TypeError, "bytes-like object is required, not 'str'"),
        (lambda: zlib.compress(b"", 13), zlib.error, "from -1 to 12, not 13"),
        (lambda: zlib.compress(b"", 1.0), TypeError, "float"),
        (lambda: zlib.compress(b"", 1, 16), zlib.error, "wbits"),
        (lambda: zlib.compressobj(threads=0), ValueError, "threads must be from 1 to 256, not 0"),
        (lambda: zlib.compressobj(threads=1 << 70), ValueError, "threads must be from"),
        (lambda: zlib.compressobj(threads="2"), TypeError, "threads must be an integer, not str"),
        (lambda: zlib.compressobj(wbits=31, zdict=b"a"), ValueError, "dictionary"),
        (lambda: zlib.compressobj(strategy=5), ValueError, "strategy"),
        (lambda: zlib.compressobj(memLevel=10), ValueError, "memLevel"),
        (lambda: zlib.compressobj(method=7), ValueError, "method"),
        (lambda: zlib.compressobj().flush(6), zlib.error, "flush mode"),
        (lambda: zlib.compressobj(effort=10), ValueError, "effort must be from 1 to 9"),
        (lambda: gzip.compress(b"", mtime=-1), ValueError, "mtime"),
        (lambda: gzip.open(7, "wb"), TypeError, "filename"),
    ],
)
def test_bad_input_is_named(call, kind, cause):
    with pytest.raises(kind, match=cause):
        call()


def test_gzip_compress_holds_a_time_only_if_asked(text):
    for mtime in [0, 1_700_000_000]:
        with gzip.open(io.BytesIO(gzip.compress(text, mtime=mtime))) as file:
            assert file.read() == text and file.mtime == mtime
    assert gzip.compress(text) == gzip.compress(text, mtime=0) != gzip.compress(text, mtime=None)


def test_gzip_open_writes_and_appends(tmp_path, text):
    path = tmp_path / "text.gz"
    with gzip.open(path, "wb", 12, mtime=5) as file:
        file.write(text)
    assert path.read_bytes().endswith(gzip.compress(text, 12)[10:])
    with gzip.open(str(path), "at", encoding="utf-16-le") as file:
        file.write("é")
        file.flush()
        assert standard.decompressobj(31).decompress(path.read_bytes()) == text
    assert standard_gzip.decompress(path.read_bytes()) == text + b"\xe9\0"


def test_every_way_to_write_a_file_uses_our_encoder(tmp_path, text):
    path, expected = tmp_path / "text.gz", gzip.compress(text, 12, effort=2)[10:]
    for mode in ["wt", "tw"]:
        with gzip.open(path, mode, 12, "ascii", effort=2) as file:
            file.write(text.decode())
        assert expected[:1000] in path.read_bytes() and gzip.decompress(path.read_bytes()) == text
    with gzip.GzipFile(path, "w", 12, effort=2) as file:
        file.write(text)
    assert path.read_bytes().endswith(expected)
    with gzip.GzipFile(path) as file:
        assert isinstance(file, standard_gzip.GzipFile) and file.read() == text


@pytest.mark.parametrize(
    "arguments",
    [("wb", 13), ("wtb",), ("wb", 9, "utf-8"), ("wt", 9, "none"), ("wt", 9, "ascii", None, "?")],
)
def test_a_refused_open_leaves_the_file(tmp_path, arguments):
    path = tmp_path / "kept"
    path.write_bytes(b"kept")
    with pytest.raises((ValueError, LookupError)):
        gzip.open(path, *arguments)
    assert path.read_bytes() == b"kept"
