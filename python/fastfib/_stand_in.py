"""A stand-in for a value that Python cannot print, in which each long int prints abbreviated.

Only a type whose repr is known to print its parts as they are is taken apart. No other object is
copied or changed: it shows as itself, or else as one line that says why it cannot.
"""

from __future__ import annotations

import gc
import sys
from collections import Counter, OrderedDict, UserDict, UserList, defaultdict, deque, namedtuple
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from types import MappingProxyType, SimpleNamespace
from typing import Any

from fastfib._ends import ends, is_digit_limit, is_long, prints_in_full

__all__ = ["Text", "room_in_tables", "stand_in", "text_of", "why_not"]

_PLAIN = (int, bool, float, complex, str, bytes, type(None))
_DICTS: list[dict[int, int]] = [{}, OrderedDict()]
_VIEWS = [type(view) for each in _DICTS for view in (each.keys(), each.values(), each.items())]
_CYCLES: dict[type, str] = {list: "[...]", tuple: "(...)", dict: "{...}"}
_TUPLE_REPR = namedtuple("_Any", "").__repr__.__code__


class Text:
    """An object whose repr is made when it is asked for: most parts of a long value never are."""

    def __init__(self, make: Callable[[], str]) -> None:
        self._make = make

    def __repr__(self) -> str:
        return self._make()


def stand_in(value: object) -> Any:
    """None for a value of a type that cannot be taken apart."""
    try:
        return _Copier().known(value)
    except RecursionError:
        return None


def text_of(value: object, shown: object | None) -> str:
    """The repr of the stand-in `shown`, or else the line about `value`."""
    if shown is not None:
        with room_in_tables():
            return _guarded(lambda: repr(shown), value)
    return why_not(value)


def why_not(value: object) -> str:
    """One true line about a value whose own repr has failed."""
    long_ints = [
        f"{name}={ends(x)}"
        for name, x in _attributes(value)
        if is_long(x) and not prints_in_full(x)
    ]
    holding = f" with {', '.join(long_ints[:3])}" if long_ints else ""
    return (
        f"<{type(value).__qualname__}{holding}: its repr meets Python's limit on the digits of an "
        "int; call fastfib.abbreviate or fastfib.to_str on that int>"
    )


def room_in_tables() -> AbstractContextManager[object]:
    """pandas would cut an abbreviation short."""
    pandas = sys.modules.get("pandas")
    if pandas and (pandas.get_option("display.max_colwidth") or 80) < 80:
        return pandas.option_context("display.max_colwidth", 80)  # type: ignore[no-any-return]
    return nullcontext()


def _guarded(show: Callable[[], str], value: object) -> str:
    try:
        return show()
    except ValueError as error:
        if not is_digit_limit(error):
            raise
        return why_not(value)


def _attributes(value: object) -> Iterable[tuple[str, Any]]:
    try:
        return list(object.__getattribute__(value, "__dict__").items())
    except AttributeError:
        return []


class _Copier:
    def __init__(self) -> None:
        # Each original is kept beside its copy, so that no other object gets its id.
        self._done: dict[int, tuple[object, object]] = {}

    def __call__(self, value: Any) -> object:
        if type(value) in _PLAIN and not is_long(value):
            return value
        if id(value) not in self._done:
            copy = self.known(value)
            self._done[id(value)] = value, _foreign(value) if copy is None else copy
        return self._done[id(value)][1]

    def known(self, value: Any) -> Any:
        """None for a value of a type that cannot be taken apart."""
        kind = type(value)
        owner: Any = next(base for base in kind.__mro__ if "__repr__" in vars(base))
        name, library = kind.__name__, str(owner.__module__).partition(".")[0]
        # Until its copy is made, a value that holds itself finds this.
        self._done[id(value)] = value, Text(lambda: _CYCLES.get(owner, "..."))

        def twin() -> Any:
            """A class that prints as the value's does, but has none of a user's code."""
            return owner if kind is owner else type(name, (owner,), {})

        if owner is int:
            return Text(lambda: int.__repr__(value) if prints_in_full(value) else ends(value))
        if owner in (list, tuple, set, frozenset):
            return twin()(map(self, owner.__iter__(value)))
        if owner is deque:
            return twin()(map(self, deque.__iter__(value)), value.maxlen)
        if owner in (dict, OrderedDict):
            return twin()(self._items(owner.items(value)))
        if owner is Counter:
            return self._call(name, [dict(Counter.most_common(value))] if value else [])
        if owner is defaultdict:
            return twin()(value.default_factory, self._items(dict.items(value)))
        if owner is SimpleNamespace:
            return twin()(**{key: self(part) for key, part in vars(value).items()})
        if owner in (UserDict, UserList):
            return self(value.data)
        if kind in _VIEWS:
            return self._call(name, [list(value)])
        if kind is MappingProxyType:
            return self._call(name, gc.get_referents(value))
        if kind in (range, slice):
            is_short = kind is range and value.step == 1
            return self._call(name, [value.start, value.stop, value.step][: 3 - is_short])
        if (owner.__module__, owner.__name__) == ("fractions", "Fraction"):
            return self._call(name, value.as_integer_ratio())
        if getattr(owner.__repr__, "__code__", None) is _TUPLE_REPR:
            return self._call(
                name, [], dict(zip(owner._fields, tuple.__iter__(value), strict=True))
            )
        if _has_generated_repr(owner):
            fields = (
                field.name for field in sys.modules["dataclasses"].fields(owner) if field.repr
            )
            return self._call(kind.__qualname__, [], {key: getattr(value, key) for key in fields})
        rules = {"numpy": self._of_numpy, "pandas": self._of_pandas, "sympy": self._of_sympy}
        return rules[library](value, sys.modules[library]) if library in rules else None

    def _items(self, items: Iterable[tuple[object, object]]) -> dict[object, object]:
        return {self(key): self(part) for key, part in items}

    def _call(self, name: str, parts: Iterable[object], named: Mapping[str, object] = {}) -> Text:
        copies = [("", self(x)) for x in parts] + [(f"{key}=", self(x)) for key, x in named.items()]
        return Text(lambda: f"{name}({', '.join(f'{key}{x!r}' for key, x in copies)})")

    def _of_numpy(self, value: Any, numpy: Any) -> object | None:
        def show() -> str:
            formats = numpy.get_printoptions()["formatter"] or {}
            with numpy.printoptions(formatter={**formats, "object": lambda x: repr(self(x))}):
                return repr(value)

        is_ours = isinstance(value, numpy.ndarray) and value.dtype.hasobject
        return Text(lambda: _guarded(show, value)) if is_ours else None

    def _of_pandas(self, value: Any, pandas: Any) -> object | None:
        def copied(part: Any, kind: Any, **options: Any) -> Any:
            if part.dtype != object or isinstance(part, pandas.MultiIndex):
                return part
            # A cell shows the `str` of what it holds, so any but these is left as it is.
            cells = [
                self(x) if is_long(x) or type(x) in (list, tuple, set, dict) else x for x in part
            ]
            return kind(cells, dtype=object, name=part.name, **options)

        if isinstance(value, pandas.Index):
            return copied(value, pandas.Index, tupleize_cols=False)  # type: ignore[no-any-return]
        if isinstance(value, pandas.Series):
            copy = copied(value, pandas.Series)
        elif isinstance(value, pandas.DataFrame):
            columns = (
                copied(column, pandas.Series, index=value.index) for _, column in value.items()
            )
            labels = self._of_pandas(value.columns, pandas)
            copy = (
                pandas.concat(columns, axis=1).set_axis(labels, axis=1) if value.shape[1] else value
            )
        else:
            return None
        return copy.set_axis(self._of_pandas(value.index, pandas))  # type: ignore[no-any-return]

    def _of_sympy(self, value: Any, sympy: Any) -> object | None:
        if isinstance(value, sympy.MatrixBase):
            return self._call("Matrix", [value.tolist()])
        if isinstance(value, sympy.Rational):
            parts = [self(value.p), self(value.q)][: 1 if value.q == 1 else 2]
            return Text(lambda: "/".join(map(repr, parts)))
        return None


def _has_generated_repr(kind: type) -> bool:
    code = getattr(getattr(kind.__repr__, "__wrapped__", None), "__code__", None)
    return "__dataclass_fields__" in vars(kind) and getattr(code, "co_filename", "") == "<string>"


def _foreign(value: object) -> Text:
    # Its repr may have run already, in the attempt that failed, and have used up an iterator.
    parts = [value, *gc.get_referents(value), *(part for _, part in _attributes(value))]
    if any(issubclass(type(part), Iterator) for part in parts):
        return Text(lambda: object.__repr__(value))
    return Text(lambda: _guarded(lambda: repr(value), value))
