"""How kernels are compiled, and the scalar bit instructions that they share."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.core import event
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def instruction(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Numba's ``intrinsic``, with a type."""
    return cast(Callable[..., Any], intrinsic(definition))


@instruction
def popcount(_typing: Any, word: Any) -> Any:
    """The number of set bits of a uint64, as an int64. Loops over it vectorise."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), emit


@instruction
def trailing_zeros(_typing: Any, word: Any) -> Any:
    """The index of the lowest set bit of a uint64, or 64 for zero, as an int64."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, False))

    return types.int64(types.uint64), emit


class _CompileListener(event.Listener):  # type: ignore[misc]  # Numba is untyped.
    def __init__(self, callback: Callable[[], None]) -> None:
        self._callback = callback

    def on_start(self, _event: Any) -> None:
        self._callback()

    def on_end(self, _event: Any) -> None:
        pass


def on_compile(callback: Callable[[], None]) -> AbstractContextManager[Any]:
    """Within this context, call back whenever a kernel is compiled rather than loaded from the cache."""
    return cast(
        AbstractContextManager[Any], event.install_listener("numba:compile", _CompileListener(callback))
    )
