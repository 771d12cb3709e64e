"""Many Fibonacci numbers at once: a lazy range of them, or a NumPy array."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, SupportsIndex

from fastfib import _core

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

__all__ = ["fib_array", "fib_range"]

# Enough elements to keep every core busy, yet few enough that converted copies stay small.
_CHUNK = 1 << 18
# F(n) has |n| log2(φ) bits, and CPython keeps 30 bits in 4 bytes.
_BYTES_PER_INDEX = math.log2((1 + math.sqrt(5)) / 2) * 4 / 30
# An element of an exact array: its slot, an int's header, and its share of the sort.
_BYTES_PER_EXACT_ELEMENT = 80


def fib_range(
    start: SupportsIndex,
    stop: SupportsIndex | None = None,
    step: SupportsIndex = 1,
    *,
    mod: SupportsIndex | None = None,
) -> Iterator[int]:
    """Return an iterator over F(n) for each n in `range(start, stop, step)`, or `F(n) % mod`.

    The arguments are checked at once, and each term is computed when it is asked for. After the
    jump to `start`, a term costs one addition if `step` is ±1, and one product otherwise.

    >>> list(fib_range(8))
    [0, 1, 1, 2, 3, 5, 8, 13]
    >>> list(fib_range(10, -11, -5))
    [55, 5, 0, 5, -55]
    >>> next(fib_range(10**100, 10**200, mod=1000))
    875
    """
    if stop is None:
        start, stop = 0, _core.index(start, "stop")
    start = _core.index(start, "start")
    stop = _core.index(stop, "stop")
    step = _core.index(step, "step")
    modulus = None if mod is None else _core.index(mod, "mod")
    if step == 0:
        raise ValueError("step must not be zero")
    if modulus == 0:
        raise ValueError("mod must not be zero")
    indices = range(start, stop, step)
    if not indices:
        return iter(())
    if modulus is None:
        _check_exact_index(start, "start")
    return _adjacent_terms(indices, modulus) if abs(step) == 1 else _spaced_terms(indices, modulus)


def _adjacent_terms(indices: range, mod: int | None) -> Iterator[int]:
    term, below = _core.fib2(indices.start, mod=mod)
    yield term
    for _ in indices[1:]:
        if indices.step == 1:
            term, below = _reduce(term + below, mod), term
        else:
            term, below = below, _reduce(term - below, mod)
        yield term


def _spaced_terms(indices: range, mod: int | None) -> Iterator[int]:
    """Step by F(n + s) = L(s) F(n) - (-1)^s F(n - s)."""
    previous = term = 0
    for n in indices[:2]:
        previous, term = term, _core.fib(n, mod=mod)
        yield term
    if not indices[2:]:
        return
    lucas = _core.lucas(indices.step, mod=mod)
    for _ in indices[2:]:
        product = _core.multiply(lucas, term)
        following = product + previous if indices.step % 2 else product - previous
        previous, term = term, _reduce(following, mod)
        yield term


def _reduce(x: int, mod: int | None) -> int:
    return x if mod is None else x % mod


def _check_exact_index(n: int, name: str) -> None:
    if abs(n) > _core.MAX_INDEX:
        raise OverflowError(
            f"|{name}| must be at most MAX_INDEX = {_core.MAX_INDEX:,}; "
            "use mod= for a residue, or fib_digits for the length and outer digits"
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
    try:
        import numpy  # noqa: F401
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
    """Refuse, at any depth, an array whose mask or unit a conversion would drop."""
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
        if isinstance(value, Sequence) and not isinstance(value, str | bytes | range):
            kinds = {kind for kind in set(map(type, value)) if not _is_integer_scalar(kind)}
            pending += (element for element in value if type(element) in kinds) if kinds else ()


def _is_integer_scalar(kind: type) -> bool:
    import numpy as np

    return issubclass(kind, int | np.integer) and kind is not np.timedelta64


def _exact_array(indices: NDArray[Any]) -> NDArray[Any]:
    import numpy as np

    overhead = indices.size * _BYTES_PER_EXACT_ELEMENT
    _require_memory(overhead)
    distinct, places = np.unique(indices.ravel(), return_inverse=True)
    if distinct.size:
        _check_exact_index(int(distinct[0]), "n")
        _check_exact_index(int(distinct[-1]), "n")
    distinct = distinct.astype(np.int64)
    _require_memory(overhead + np.abs(distinct).sum(dtype=float) * _BYTES_PER_INDEX)

    terms: list[int] = []
    ascending = distinct.tolist()
    for i, n in enumerate(ascending):
        follows_two = i >= 2 and ascending[i - 2] == n - 2
        terms.append(terms[-1] + terms[-2] if follows_two else _core.fib(n))
    return np.array(terms, dtype=object)[places].reshape(indices.shape)


def _residue_array(indices: NDArray[Any], moduli: NDArray[Any]) -> NDArray[Any]:
    import numpy as np

    try:
        pairs = np.broadcast(indices, moduli)
    except ValueError:
        raise ValueError(
            f"n and mod must broadcast together, but have shapes {indices.shape} and {moduli.shape}"
        ) from None
    _require_memory(pairs.size * 8)
    if moduli.size and not 0 < int(moduli.min()) <= int(moduli.max()) < 2**63:
        raise ValueError("mod must be positive and below 2**63; fib(n, mod=m) takes any other")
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
        buffersize=_CHUNK,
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


def _require_memory(size: float) -> None:
    _core.require_memory(min(int(size), 2**63 - 1))
