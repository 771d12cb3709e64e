"""Exact Fibonacci numbers and their relatives: from n = 10**5 up, several times faster than GMP.

>>> import fastfib
>>> fastfib.fib(100)
354224848179261915075
>>> fastfib.fib(-6)
-8
>>> fastfib.fib(10**18, mod=10**9 + 7)
209783453

A prompt or a notebook shows a long int by its ends. But `print(x)`, `str(x)` and f-strings raise
ValueError beyond Python's limit of 4,300 digits, which F(n) passes at n = 20,578. There, use
`abbreviate` for the short form, or `to_str` for every digit:

>>> print(fastfib.abbreviate(fastfib.fib(10**6)))
19532821287077577316…68996526838242546875 (208,988 digits)
"""

import sys as _sys

from fastfib import _display
from fastfib._core import (
    MAX_INDEX,
    UnconfirmedRecurrenceWarning,
    __version__,
    entry_point,
    fib,
    fib2,
    fib_index,
    fib_matrix,
    fib_range,
    fib_str,
    find_recurrence,
    from_str,
    genpow,
    get_num_threads,
    info,
    is_fib,
    linear_recurrence,
    lucas,
    lucas2,
    lucas_u,
    lucas_uv,
    lucas_v,
    multiply,
    pisano_period,
    recurrence_period,
    recurrence_terms,
    set_num_threads,
    to_str,
    zeckendorf,
)
from fastfib._display import abbreviate

__all__ = [
    "MAX_INDEX",
    "PHI",
    "Digits",
    "UnconfirmedRecurrenceWarning",
    "ZPhi",
    "__version__",
    "abbreviate",
    "bench",
    "entry_point",
    "fib",
    "fib2",
    "fib_array",
    "fib_digits",
    "fib_index",
    "fib_matrix",
    "fib_range",
    "fib_str",
    "find_recurrence",
    "from_str",
    "genpow",
    "get_num_threads",
    "info",
    "is_fib",
    "linear_recurrence",
    "lucas",
    "lucas2",
    "lucas_digits",
    "lucas_u",
    "lucas_uv",
    "lucas_v",
    "multiply",
    "pisano_period",
    "recurrence_period",
    "recurrence_terms",
    "reference",
    "set_num_threads",
    "to_str",
    "zeckendorf",
]

# Importing `typing` alone takes longer than importing fastfib may, so whatever is
# written in Python loads on first use.
_HOME_OF = {
    "PHI": "_zphi",
    "ZPhi": "_zphi",
    "Digits": "_digits",
    "fib_digits": "_digits",
    "lucas_digits": "_digits",
    "fib_array": "_array",
    "bench": "bench",
    "reference": "reference",
}

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fastfib import bench, reference
    from fastfib._array import fib_array
    from fastfib._digits import Digits, fib_digits, lucas_digits
    from fastfib._zphi import PHI, ZPhi
else:

    def __getattr__(name: str) -> object:
        if name not in _HOME_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib import import_module

        module = import_module(f"{__name__}.{_HOME_OF[name]}")
        return globals().setdefault(name, getattr(module, name, module))


del TYPE_CHECKING


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


# `help` and new pickles name no private module.
for _name in __all__:
    if callable(_value := globals().get(_name)):
        _value.__module__ = __name__

# Released pickles look for public functions in these modules, which are gone.
for _name in ["_find", "_period", "_recurrences", "_terms"]:
    _sys.modules[f"{__name__}.{_name}"] = _sys.modules[__name__]

_display.install()
