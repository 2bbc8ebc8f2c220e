"""The tests run against an installed package."""

import random

import pytest


def words(seed, length):
    rng = random.Random(seed)
    letters = bytes(range(40 + seed % 5 * 15, 55 + seed % 5 * 15))
    vocabulary = [bytes(rng.choices(letters, k=rng.randint(2, 8))) for _ in range(900)]
    return b" ".join(rng.choices(vocabulary, k=length // 3))[:length]


@pytest.fixture(name="words", scope="session")
def words_fixture():
    return words


@pytest.fixture(scope="session")
def text():
    return words(1, 60_000)


@pytest.fixture(scope="session")
def long_text():
    """Several of the encoder's chunks."""
    return words(2, 1_300_000)
