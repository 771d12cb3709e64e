"""Who runs in the race, and how each is kept from remembering its answers."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import fastfib
from fastfib import reference
from fastfib.bench._growth import REFERENCES
from fastfib.bench._timing import Call

__all__ = ["Contender", "line_up"]

Contender = Callable[[int], Call]  # from an index to the call that computes F there


def line_up(extra: Mapping[str, Callable[[int], object]]) -> dict[str, Contender]:
    """fastfib, the libraries that are installed, the references, and `extra`."""
    contenders = {"fastfib": _function(fastfib.fib), **dict(_libraries())}
    contenders |= {name: _function(getattr(reference, name)) for name in REFERENCES}
    for name, own in extra.items():
        if not isinstance(name, str) or not callable(own):
            raise TypeError("extra must map names to functions of n")
        if name in contenders:
            raise ValueError(f"extra: the name {name!r} is taken")
        contenders[name] = _function(own)
    return contenders


def _function(fib: Callable[[int], object]) -> Contender:
    return partial(Call, fib, reset=getattr(fib, "cache_clear", None))


def _libraries() -> Iterator[tuple[str, Contender]]:
    if gmpy2 := _installed("gmpy2"):
        yield "gmpy2", partial(_unsigned_call, gmpy2.fib)
    if fmpz := getattr(_installed("flint"), "fmpz", None):  # other packages use the name too
        yield "python-flint", partial(_unsigned_call, fmpz.fib_ui)
    if sympy := _installed("sympy"):
        reset = partial(_clear_sympy, sympy, _installed("mpmath.libmp").ifib)
        yield "sympy", partial(Call, sympy.fibonacci, then=int, reset=reset)


def _installed(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        return None


def _unsigned_call(fib: Callable[[int], Any], n: int) -> Call:
    """For libraries that refuse a negative index: F(-n) = (-1)**(n+1) F(n)."""
    if n < 0 and n % 2 == 0:
        return Call(fib, -n, then=lambda value: -int(value))
    return Call(fib, abs(n), then=int)


def _clear_sympy(sympy: Any, ifib: Any) -> None:
    sympy.core.cache.clear_cache()
    # Underneath, mpmath's ifib keeps small answers in a default argument.
    for default in getattr(ifib, "__defaults__", None) or ():
        if isinstance(default, dict):
            default.clear()
