from collections.abc import Callable, Iterator
from typing import final

__all__ = [
    "VERSION",
    "LeftAloneError",
    "Stream",
    "order",
    "partition",
    "partition_compiled",
    "plan",
    "shrink",
]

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
    cost: Callable[..., float | None],
    scale: float | None,
    limits: tuple[list[int], list[int], dict[str, int | None]],
) -> list[int]: ...
def partition_compiled(
    count: int,
    slots: int | None,
    function: tuple[int, int, bool],
    scale: float | None,
    limits: tuple[list[int], list[int], dict[str, int | None]],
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
