"""Indices and durations as people read them."""

import math

__all__ = ["format_estimate", "format_index", "format_ratio", "format_seconds"]

_UNITS = {
    "years": 31_557_600,
    "days": 86_400,
    "h": 3600,
    "min": 60,
    "s": 1,
    "ms": 1e-3,
    "µs": 1e-6,
    "ns": 1e-9,
}


def format_index(n: int) -> str:
    """'10^6' for the larger powers of ten, and '1,234' for the rest."""
    digits = str(abs(n))
    if len(digits) > 3 and digits.rstrip("0") == "1":
        return f"{'-' if n < 0 else ''}10^{len(digits) - 1}"
    return f"{n:,}"


def format_seconds(seconds: float) -> str:
    """Three significant digits and a unit, such as '1.20 ms'."""
    for unit, scale in (("ns", 1e9), ("µs", 1e6), ("ms", 1e3), ("s", 1.0)):
        if seconds * scale < 999.5:
            return f"{seconds * scale:#.3g}".rstrip(".") + f" {unit}"
    return f"{seconds:,.0f} s"


def format_estimate(logarithm: float) -> str | None:
    """A duration to one digit, from its decimal logarithm. Past a century there is none."""
    if logarithm > math.log10(100 * _UNITS["years"]):
        return None
    unit = next((unit for unit, size in _UNITS.items() if 10**logarithm >= 1.5 * size), "ns")
    return f"{float(f'{10**logarithm / _UNITS[unit]:.1g}'):,g} {unit}"


def format_ratio(logarithm: float, digits: int = 2) -> str:
    """Such as '4.2×' or '10^9×', from its decimal logarithm."""
    if logarithm >= 6:
        return f"10^{round(logarithm):,}×"
    value = float(f"{10**logarithm:.{digits}g}")
    return f"{value:,.0f}×" if value >= 10 ** (digits - 1) else f"{value:#.{digits}g}×"
