"""Compile loops with Numba, and keep the machine code on disk."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
from numba.extending import register_jitable

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Inside compiled code Numba checks the types, and mypy cannot follow its integer rules.
Array: TypeAlias = Any
# An unsigned index spares a loop the check for a negative one.
unsigned: Any = numba.uint64
signed: Any = numba.int64


def compiled(function: _Function, **options: Any) -> _Function:
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return cast(_Function, numba.njit(**options)(function))


def vectorised(function: _Function) -> _Function:
    """Sums may be regrouped for vector instructions, the same way on every run."""
    return compiled(function, fastmath={"reassoc"})


def inlined(function: _Function) -> _Function:
    """For a part of a hot loop, where a call would count references to each array."""
    return compiled(function, inline="always")


def allocating(function: _Function) -> _Function:
    """Compiled when compiled code calls it, and else left to Python.

    NumPy asks the system for huge pages, and Numba does not. They are quicker to fill and to reach.
    """
    return register_jitable(function)
