from collections.abc import Callable, Iterator
from typing import final

__all__ = ["VERSION", "LeftAloneError", "Stream", "order", "partition", "plan", "shrink"]

VERSION: str

class LeftAloneError(ValueError): ...

@final
class Stream:
    def __new__(
        cls, settings: dict[str, int | None], memory_level: int, dictionary: bytes
    ) -> Stream: ...
    def deflate(self, data: bytes, mode: str) -> bytes: ...
    def copy(self) -> Stream: ...

def partition(
    count: int,
    slots: int | None,
    cost: Callable[..., int | None],
    present: list[int],
    lengths: list[int],
    settings: dict[str, int | None],
) -> list[int]: ...
def plan(
    pieces: Iterator[bytes],
    model: str,
    measure: Callable[[bytes], int | None] | None,
    settings: dict[str, int | None],
) -> list[int]: ...
def order(
    pieces: Iterator[bytes],
    model: str,
    measure: Callable[[list[int]], int] | None,
    settings: dict[str, int | None],
) -> list[int]: ...
def shrink(file: bytes, settings: dict[str, int | None]) -> bytes: ...
