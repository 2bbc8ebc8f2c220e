"""Finds the addresses of a compiled cost and of its data, from ctypes or from Numba."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

# ctypes is imported only once a caller has used it, since some builds of Python lack it.
if TYPE_CHECKING:
    from _ctypes import CFuncPtr


class _NumbaFunction(Protocol):
    @property
    def ctypes(self) -> Any: ...


Function: TypeAlias = "CFuncPtr | _NumbaFunction"

_PARAMETERS = {
    "cost": ["void *user", "uint64_t start", "uint64_t end"],
    "grow": ["void *user", "size_t slot", "uint64_t start", "uint64_t done", "uint64_t end"],
}


def find(function: object, name: str, is_needed: bool) -> tuple[int, bool] | None:
    """Return the address of a compiled `cost` or `grow`, and whether it returns a double.

    It gives None for a function that is to be called from Python, unless one `is_needed`. A compiled
    function that does not take `user` first is of that kind too.
    """
    parameters = _PARAMETERS[name]
    wanted = f"int64_t ({', '.join(parameters)})"
    compiled = _as_ctypes(function)
    if compiled is None or len(compiled.argtypes or ()) != len(parameters):
        if is_needed:
            raise TypeError(
                f"user is for a compiled {name}: a numba.cfunc, or a ctypes function with its "
                f"argtypes set, of the type {wanted}"
            )
        return None

    import ctypes

    returns_double = compiled.restype is ctypes.c_double
    kinds = zip(compiled.argtypes, parameters, strict=True)
    if not all(_suits(kind, parameter) for kind, parameter in kinds) or not (
        returns_double or _suits(compiled.restype, "int64_t")
    ):
        result, *arguments = (
            getattr(kind, "__name__", "void") for kind in [compiled.restype, *compiled.argtypes]
        )
        raise TypeError(
            f"a compiled {name} must have the type {wanted}, not {result} ({', '.join(arguments)})"
        )
    if compiled._flags_ & ctypes.PyDLL._func_flags_ != ctypes.CDLL._func_flags_:
        raise TypeError(f"{name} is called as C and without the GIL, so load it with ctypes.CDLL")
    if not (address := ctypes.cast(compiled, ctypes.c_void_p).value):
        raise ValueError(f"{name} is a null pointer")
    return address, returns_double


def _as_ctypes(function: object) -> Any:
    if module := sys.modules.get("ctypes"):
        for candidate in function, getattr(function, "ctypes", None):
            if isinstance(candidate, module._CFuncPtr):
                return candidate
    return None


def _suits(kind: Any, declaration: str) -> bool:
    """Whether this ctypes type is passed as the C one is. An integer may have either sign."""
    import ctypes

    if "*" in declaration:
        is_pointer = isinstance(kind, type) and issubclass(kind, ctypes._Pointer)
        return is_pointer or kind in (ctypes.c_void_p, ctypes.c_char_p)
    size = ctypes.sizeof(ctypes.c_size_t) if declaration.startswith("size_t") else 8
    return getattr(kind, "_type_", None) in tuple("iIlLqQ") and ctypes.sizeof(kind) == size


@contextlib.contextmanager
def pointer_to(user: Any) -> Iterator[int]:
    """Give the address that a compiled function gets as `user`. A buffer cannot move meanwhile."""
    import ctypes

    by_reference = type(ctypes.byref(ctypes.c_int()))
    if user is None or isinstance(
        user, (ctypes.c_void_p, ctypes.c_char_p, ctypes._Pointer, by_reference)
    ):
        yield ctypes.cast(0 if user is None else user, ctypes.c_void_p).value or 0
        return
    if isinstance(user, int):
        yield user
        return
    try:
        view = memoryview(user)
    except TypeError:
        kind = type(user).__name__
        raise TypeError(f"user must be a buffer, a pointer or an address, not {kind!r}") from None
    with view:
        if not view.c_contiguous:
            raise ValueError("user must be contiguous: pass numpy.ascontiguousarray(user)")
        # Python has no other way to the address of a buffer that is read-only. This is room for a
        # Py_buffer, whose first field is that address.
        fields = (ctypes.c_void_p * 16)()
        ctypes.pythonapi["PyObject_GetBuffer"](ctypes.py_object(view), fields, 0)
        try:
            yield fields[0] or 0
        finally:
            ctypes.pythonapi["PyBuffer_Release"](fields)
