"""The SymPy forms of bounds. SymPy is imported only when one is asked for."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

from kwise.common.errors import InputError

__all__ = ["symbolic"]

Bound = TypeVar("Bound", bound=Callable[..., Any])

_FORMULAS: dict[Callable[..., Any], str] = {}


def formula(text: str) -> Callable[[Bound], Bound]:
    """Record a bound's formula, in SymPy's syntax and the names of the function's parameters."""

    def record(bound: Bound) -> Bound:
        _FORMULAS[bound] = text
        return bound

    return record


def has_formula(bound: Callable[..., Any]) -> bool:
    return bound in _FORMULAS


def symbolic(bound: Callable[..., Any]) -> Any:
    """A bound as a SymPy expression in plain symbols named after its parameters.

    The expression is the theorem's formula alone: it checks no precondition, and neither rounds nor caps.

    >>> from kwise import bounds
    >>> symbolic(bounds.advantage_from_independence).subs({"levels": 2, "k": 3})
    4*epsilon
    """
    if not callable(bound):
        raise InputError(f"symbolic takes a function of kwise.bounds, not a {type(bound).__name__}")
    if not has_formula(bound):
        raise InputError(f"{getattr(bound, '__name__', 'this function')} has no symbolic form")
    import sympy

    symbols = {name: sympy.Symbol(name) for name in inspect.signature(bound).parameters}
    return sympy.sympify(_FORMULAS[bound], symbols)
