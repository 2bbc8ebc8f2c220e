"""Finds the addresses of a compiled cost and of its data, from ctypes or from Numba."""

from __future__ import annotations

import contextlib
import mmap
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeAlias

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


class Compiled(NamedTuple):
    address: int
    returns_double: bool
    # The ctypes type of what its pointer is declared to point to, or None for `void *`.
    pointee: Any


def find(function: object, name: str, is_needed: bool) -> Compiled | None:
    """Check that a compiled `cost` or `grow` can be called safely, and describe it.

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
    pointer = compiled.argtypes[0]
    pointee = pointer._type_ if issubclass(pointer, ctypes._Pointer) else None
    return Compiled(address, returns_double, pointee)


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


def _number_type(view: memoryview) -> str | None:
    """Name a buffer's numbers, such as "float64", whatever their sign. Give None for others."""
    foreign = ">" if sys.byteorder == "little" else "<"
    order = "byte-swapped " if view.format.startswith(foreign) else ""
    code = view.format.lstrip("@=<>")
    for kind, codes in ("float", "efd"), ("int", "bBhHiIlLqQ"):
        if code in tuple(codes):
            return f"{order}{kind}{8 * view.itemsize}"
    return None


@contextlib.contextmanager
def pointer_to(user: Any, pointee: Any) -> Iterator[int]:
    """Give the address that a compiled function gets as `user`. A buffer cannot move meanwhile."""
    import ctypes

    if user is None and pointee is not None:
        raise TypeError(f"the function takes a pointer to {pointee.__name__}, so it needs user=")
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
        # Plain bytes may hold anything.
        if pointee is not None and not isinstance(view.obj, (bytes, bytearray, mmap.mmap)):
            wanted, given = _number_type(memoryview(pointee())), _number_type(view)
            if wanted and given and wanted != given:
                raise TypeError(f"the function takes a pointer to {wanted}, but user has {given}")
        # Python has no other way to the address of a buffer that is read-only. This is room for a
        # Py_buffer, whose first field is that address.
        fields = (ctypes.c_void_p * 16)()
        ctypes.pythonapi["PyObject_GetBuffer"](ctypes.py_object(view), fields, 0)
        try:
            yield fields[0] or 0
        finally:
            ctypes.pythonapi["PyBuffer_Release"](fields)
