"""Race fastfib against pure Python, other libraries and your own functions."""

from fastfib.bench._comparison import Comparison
from fastfib.bench._race import compare

__all__ = ["Comparison", "compare"]

Comparison.__module__ = compare.__module__ = __name__
