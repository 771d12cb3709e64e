"""A copy of any value, for display alone, in which each long int prints abbreviated.

The value itself is never changed. What holds no long int is shared with the copy, not copied.
"""

from __future__ import annotations

import gc
import io
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from types import FrameType, FunctionType, MemberDescriptorType, MethodType, ModuleType
from typing import Any

from fastfib._ends import SLOW_BITS, digit_limit, ends, prints_in_full

__all__ = ["abbreviated_repr", "for_notebook"]

# Python can always print this many bits, and by default 4,300 digits, which is about the second.
_SHORT_BITS, _USUAL_BITS = 2000, 14_285
# A notebook shows only the ends of a long container, and should not wait for a search of the rest.
_ENDS, _MOST_OBJECTS = 2000, 200_000
_CONTAINERS = (tuple, list, dict, set, frozenset)
_OPAQUE = (type, ModuleType, FunctionType, MethodType, FrameType, str, bytes, float)


class _Abbreviated(int):
    def __repr__(self) -> str:
        return ends(self)

    def __format__(self, specification: str) -> str:
        is_binary = specification.endswith(("x", "X", "o", "b"))
        return format(int(self), specification) if is_binary else ends(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        # IPython would pass over a printer that somebody has set for ints.
        printer.type_pprinters[int](self, printer, cycle)


@contextmanager
def for_notebook(value: object) -> Iterator[object]:
    """The value if it can be displayed as it is, and otherwise a stand-in."""
    long_ints = _long_ints(value, sample=True)
    is_slow = _is_slow(long_ints)
    if is_slow or (long_ints and _fails_to_show(value)):
        with _room_in_tables():
            yield _stand_in(value, is_slow)
    else:
        yield value


def abbreviated_repr(value: object, *, only_if_slow: bool) -> str | None:
    """The repr of a stand-in, unless the value needs none or that is no help."""
    long_ints = _long_ints(value, sample=False)
    is_slow = _is_slow(long_ints)
    if is_slow or (long_ints and not only_if_slow and _fails_to_show(value)):
        with _room_in_tables(), suppress(ValueError, OverflowError, RecursionError):
            return repr(_stand_in(value, is_slow))
    return None


def _is_slow(long_ints: list[int]) -> bool:
    """Whether Python would take long over those that its limit allows."""
    most_bits = 4 * digit_limit()
    sizes = [x.bit_length() for x in long_ints]
    allowed = (size for size in sizes if size > _USUAL_BITS and not 0 < most_bits < size)
    return not 0 < most_bits <= 4 * 4300 and sum(size**2 for size in allowed) > SLOW_BITS**2


def _fails_to_show(value: Any) -> bool:
    try:
        repr(value)
        if hasattr(type(value), "_repr_html_"):
            value._repr_html_()
    except (ValueError, OverflowError):
        return True
    except Exception:  # The display will meet it again, and report it.
        return False
    return False


@contextmanager
def _room_in_tables() -> Iterator[None]:
    """pandas would cut an abbreviation short."""
    with ExitStack() as stack:
        pandas = sys.modules.get("pandas")
        if pandas and (pandas.get_option("display.max_colwidth") or 80) < 80:
            stack.enter_context(pandas.option_context("display.max_colwidth", 80))
        yield


def _is_long(value: object) -> bool:
    is_plain = issubclass(type(value), int) and type(value).__repr__ is int.__repr__
    return is_plain and int.bit_length(value) > _SHORT_BITS  # type: ignore[arg-type]


def _long_ints(value: object, *, sample: bool) -> list[int]:
    """Those that the value holds, at any depth. A `sample` leaves out the middle of long parts."""
    found: list[Any] = []
    pending = [value]
    seen: dict[int, object] = {}
    for item in pending:
        if _is_long(item):
            found.append(item)
        elif type(item) is not int and id(item) not in seen and len(seen) < _MOST_OBJECTS:
            seen[id(item)] = item
            pending += _parts(item, _ENDS if sample else sys.maxsize // 4)
            if sample and len(pending) > _MOST_OBJECTS:
                break
    return found


def _parts(value: Any, each_end: int) -> list[Any]:
    kind: Any = type(value)
    if issubclass(kind, _OPAQUE) or kind.__repr__ is object.__repr__:
        return []
    numpy = sys.modules.get("numpy")
    if numpy and issubclass(kind, numpy.ndarray):
        # The collector cannot see into an array.
        array = numpy.asarray(value)
        if not array.dtype.hasobject:
            return []
        edge = each_end if array.ndim == 1 else max(each_end // 20, 1)
        for axis, size in enumerate(array.shape):
            if size > 2 * edge:
                array = array.take([*range(edge), *range(-edge, 0)], axis)
        return list(array.ravel().tolist())
    parts = value if kind in (list, tuple) else gc.get_referents(value)
    return [*parts[:each_end], *parts[-each_end:]] if len(parts) > 2 * each_end else [*parts]


def _stand_in(value: object, is_slow: bool) -> object:
    """Pickling takes any object apart and builds it again, and lets us choose what to share."""
    shared: list[object] = []

    class Taker(pickle.Pickler):
        def persistent_id(self, part: object) -> int | None:
            if _is_long(part):
                part = _as_shown(part, is_slow)
            elif type(part) in _CONTAINERS or _long_ints(part, sample=True):
                return None
            shared.append(part)
            return len(shared) - 1

        def reducer_override(self, part: object) -> Any:
            return _by_attributes(part)

    class Builder(pickle.Unpickler):
        persistent_load: Callable[[int], object] = staticmethod(shared.__getitem__)

    try:
        Taker(stream := io.BytesIO(), protocol=4).dump(value)
        return Builder(io.BytesIO(stream.getvalue())).load()
    except Exception:  # Then the value's own failure is the one to report.
        return value


def _as_shown(x: Any, is_slow: bool) -> object:
    needs_it = x.bit_length() > (_USUAL_BITS if is_slow else SLOW_BITS) or not prints_in_full(x)
    return _Abbreviated(x) if needs_it else x


def _by_attributes(value: object) -> Any:
    """For a class written in Python, run none of its code: it might turn our ints back."""
    kind = type(value)
    if hasattr(kind, "__del__"):
        raise pickle.PicklingError("a copy would clean up after the original")
    try:
        object.__new__(kind)
    except TypeError:
        return NotImplemented
    slots = []
    for base in kind.__mro__:
        for name, slot in vars(base).items():
            if isinstance(slot, MemberDescriptorType) and name != "__weakref__":
                with suppress(AttributeError):
                    slots.append((slot, slot.__get__(value)))
    state = dict(getattr(value, "__dict__", {})), slots
    return object.__new__, (kind,), state, None, None, _set_attributes


def _set_attributes(
    value: object, state: tuple[dict[str, object], list[tuple[Any, object]]]
) -> None:
    attributes, slots = state
    if attributes:
        vars(value).update(attributes)
    for slot, content in slots:
        slot.__set__(value, content)
