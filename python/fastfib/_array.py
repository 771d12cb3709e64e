"""A NumPy array of Fibonacci numbers."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from fastfib import _core
from fastfib._core import CONVERTED_INDICES, FEW_INDICES, fib_range, require_memory

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

__all__ = ["fib_array"]

# F(n) has |n| log2(φ) bits, and CPython keeps 30 bits in 4 bytes.
_BYTES_PER_INDEX = math.log2((1 + math.sqrt(5)) / 2) * 4 / 30
# An element of an exact array: its slot, an int's header, and its share of the sort.
_BYTES_PER_EXACT_ELEMENT = 80


def _check_exact_index(n: int) -> None:
    if abs(n) > _core.MAX_INDEX:
        raise OverflowError(
            f"|n| must be at most MAX_INDEX = {_core.MAX_INDEX:,}; "
            "use mod= for residues, or up to 10**1000 fib_digits for the length and outer digits"
        )


def fib_array(n: ArrayLike, *, mod: ArrayLike | None = None) -> NDArray[Any]:
    """Return a NumPy array of F(i) for each i in `n`, an array-like of integers of any shape.

    Without `mod`, the array holds exact ints and has dtype object. With `mod`, which broadcasts
    against `n` and whose elements run from 1 to 2**63 - 1, it holds the residues as int64,
    computed on all cores.

    >>> fib_array([10, -10, 100])
    array([55, -55, 354224848179261915075], dtype=object)
    >>> fib_array([10, 100, 10**18], mod=[[7], [1000]])
    array([[  6,   3,   0],
           [ 55,  75, 875]])
    """
    numpy: Any = sys.modules.get("numpy")
    few: Any = n
    if type(few) is getattr(numpy, "ndarray", None) and few.size <= FEW_INDICES:
        # The commonest small calls, which the checks below would take longer than.
        out: NDArray[Any] = numpy.empty(few.shape, object if mod is None else numpy.int64)
        if mod is None and _core.fill_short_terms(few, out):
            return out
        if type(mod) is int and 0 < mod < 2**63 and few.dtype == out.dtype and few.flags.carray:
            _core.fib_mod_array(few.ravel(), numpy.array([mod], out.dtype), out.ravel())
            return out
    try:
        import numpy
    except ImportError as error:
        raise ImportError("fib_array needs NumPy: pip install numpy", name="numpy") from error
    indices = _integer_array(n, "n")
    if mod is None:
        return _exact_array(indices)
    return _residue_array(indices, _integer_array(mod, "mod"))


def _integer_array(values: ArrayLike, name: str) -> NDArray[Any]:
    """Convert to a boolean or integer dtype, or to Python ints if 64 bits are too few."""
    import numpy as np

    _check_inner_arrays(values, name)
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must be a rectangular array of integers") from error
    if array.dtype.kind in "biu":
        return array
    if not isinstance(values, np.ndarray | np.generic):
        # NumPy rounds a list such as [-1, 2**63] to floats.
        array = np.asarray(values, dtype=object)
    integers = [_core.index(value, name) for value in array.flat]
    try:
        return np.array(integers, dtype=np.int64).reshape(array.shape)
    except OverflowError:
        return np.array(integers, dtype=object).reshape(array.shape)


def _check_inner_arrays(values: object, name: str) -> None:
    """Refuse, at any depth, what NumPy would misread: a mask, a unit, keys, or an iterator."""
    import numpy as np

    pending, seen = [values], {}
    while pending:
        value = pending.pop()
        if id(value) in seen:
            continue
        seen[id(value)] = value
        if hasattr(value, "__array__"):
            array = np.asanyarray(value)
            if isinstance(array, np.ma.MaskedArray) and np.any(array.mask):
                raise ValueError(f"{name} has masked elements; fill or drop them first")
            if array.dtype.kind not in "biuO" and array.size:
                raise TypeError(f"{name} must hold integers, not {array.dtype}")
            value = list(array.flat) if array.dtype == object else ()
        elif hasattr(value, "keys") or (
            isinstance(value, Iterable) and not hasattr(value, "__getitem__")
        ):
            advice = "its values, in order" if hasattr(value, "keys") else "its elements"
            raise TypeError(
                f"{name} must be an array or a sequence of integers, not {type(value).__name__}; "
                f"pass a list of {advice}"
            )
        if isinstance(value, Sequence) and not isinstance(value, str | bytes | range):
            kinds = {kind for kind in set(map(type, value)) if not _is_integer_scalar(kind)}
            pending += (element for element in value if type(element) in kinds) if kinds else ()


def _is_integer_scalar(kind: type) -> bool:
    import numpy as np

    return kind is not np.timedelta64 and issubclass(kind, int | np.integer)


def _exact_array(indices: NDArray[Any]) -> NDArray[Any]:
    import numpy as np

    if indices.size <= FEW_INDICES and indices.dtype.kind == "i":
        few = np.empty(indices.shape, object)
        if _core.fill_short_terms(np.require(indices, np.int64, "C"), few):
            return few
    overhead = indices.size * _BYTES_PER_EXACT_ELEMENT
    require_memory(overhead)
    distinct, places = indices.ravel(), None
    if (distinct[1:] <= distinct[:-1]).any():
        distinct, places = np.unique(distinct, return_inverse=True)
    if not distinct.size:
        return np.empty(indices.shape, object)
    _check_exact_index(int(distinct[0]))
    _check_exact_index(int(distinct[-1]))
    distinct = distinct.astype(np.int64)
    require_memory(overhead + np.abs(distinct).sum(dtype=float) * _BYTES_PER_INDEX)

    terms: list[int] = []
    breaks = np.diff(distinct) != 1
    firsts, lasts = distinct[np.r_[True, breaks]], distinct[np.r_[breaks, True]]
    for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True):
        terms += fib_range(first, last + 1) if first < last else [_core.fib(first)]
    distinct_terms = np.empty(len(terms), object)
    distinct_terms[:] = terms
    return (distinct_terms if places is None else distinct_terms[places]).reshape(indices.shape)


def _residue_array(indices: NDArray[Any], moduli: NDArray[Any]) -> NDArray[Any]:
    import numpy as np

    try:
        pairs = np.broadcast(indices, moduli)
    except ValueError:
        raise ValueError(
            f"n and mod must broadcast together, but have shapes {indices.shape} and {moduli.shape}"
        ) from None
    require_memory(pairs.size * 8)
    if moduli.size and not 0 < int(moduli.min()) <= int(moduli.max()) < 2**63:
        raise ValueError(
            "mod must be positive and below 2**63; fib(n, mod=m) takes any other but zero"
        )
    if indices.dtype == object:
        residues = (_core.fib(n, mod=int(m)) for n, m in pairs)
        return np.fromiter(residues, np.int64, pairs.size).reshape(pairs.shape)

    out = np.empty(pairs.size, np.int64)
    chunks = np.nditer(
        [indices, moduli],
        flags=["buffered", "external_loop", "zerosize_ok"],
        op_dtypes=[np.uint64 if indices.dtype.kind == "u" else np.int64, np.int64],
        casting="same_kind",
        order="C",
        buffersize=CONVERTED_INDICES,
    )
    done = 0
    for n, mod in chunks:
        _core.fib_mod_array(
            np.require(n, requirements=["C", "A"]),
            np.require(mod[:1] if moduli.size == 1 else mod, requirements=["C", "A"]),
            out[done : done + n.size],
        )
        done += n.size
    return out.reshape(pairs.shape)


fib_array.__module__ = "fastfib"
