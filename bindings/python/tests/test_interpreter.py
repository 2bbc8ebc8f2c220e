"""Long work lets other threads run, and signals end it."""

import gzip
import io
import os
import signal
import sys
import threading

import numba
import pytest

import optpart


@numba.cfunc("int64(voidptr, int64, int64)")
def by_tens(_, start, end):
    return 5 if start // 10 == (end - 1) // 10 else 500


@pytest.fixture(scope="module")
def jobs(long_text):
    """Each takes minutes."""
    huge = long_text * 200
    member = gzip.compress(long_text, 1)
    return {
        "compress": lambda: optpart.zlib.compress(huge, 12),
        "threads": lambda: optpart.zlib.compress(huge, 12, threads=2),
        "plan": lambda: optpart.plan(huge, "adaptive", order=3, epsilon_ppm=10_000),
        "measure": lambda: optpart.plan(huge, measure=gzip.compress, threads=2),
        "order": lambda: optpart.order(huge[at : at + 3000] for at in range(0, len(huge), 999)),
        "shrink": lambda: optpart.shrink(member * 200),
        "partition": lambda: optpart.partition(1_000_000, by_tens, "exact"),
    }


def interrupt_soon():
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()


@pytest.fixture(autouse=True)
def usual_handler():
    """A shell has its background jobs ignore the signal."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize(
    "name", ["compress", "threads", "plan", "measure", "order", "shrink", "partition"]
)
def test_ctrl_c(jobs, name):
    interrupt_soon()
    with pytest.raises(KeyboardInterrupt):
        jobs[name]()


def test_an_interrupted_write_leaves_a_sound_file(long_text):
    huge, file = long_text * 200, io.BytesIO()
    with pytest.raises(KeyboardInterrupt), optpart.gzip.open(file, "wb", 12) as stream:
        stream.write(b"kept")
        stream.flush()
        interrupt_soon()
        stream.write(huge)
    assert gzip.decompress(file.getvalue()) == b"kept"


@pytest.mark.parametrize(
    "job",
    [
        optpart.zlib.compress,
        optpart.plan,
        optpart.shrink,
        lambda data: optpart.order([data]),
        lambda data: optpart.partition(len(data), by_tens),
    ],
)
def test_the_gil_is_released(job, long_text):
    data, go, ran = gzip.compress(long_text, 1), threading.Event(), []
    thread = threading.Thread(target=lambda: ran.append(go.wait()))
    usual = sys.getswitchinterval()
    # The interpreter itself then never hands the GIL over.
    sys.setswitchinterval(1000)
    try:
        thread.start()
        go.set()
        for _ in range(200):
            if not ran:
                job(data)
        assert ran
    finally:
        sys.setswitchinterval(usual)
        thread.join()
