"""Indices and durations as people read them."""

import math

__all__ = ["format_index", "format_log_seconds", "format_ratio", "format_seconds"]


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


def format_log_seconds(logarithm: float) -> str:
    """A rough duration, from its decimal logarithm: it may be too long for a float."""
    if logarithm < 2:
        return (
            format_seconds(float(f"{10**logarithm:.2g}")).replace(".00 ", " ").replace(".0 ", " ")
        )
    for unit, seconds in (("years", 31_557_600), ("days", 86_400), ("h", 3600), ("min", 60)):
        if (size := logarithm - math.log10(seconds)) > 0.2:
            return f"{_two_digits(size)} {unit}"
    raise AssertionError("100 seconds are more than a minute")


def format_ratio(logarithm: float) -> str:
    """Such as '4.2×' or '10^9×', from its decimal logarithm."""
    return f"{_two_digits(logarithm)}×"


def _two_digits(logarithm: float) -> str:
    if logarithm >= 6:
        return f"10^{round(logarithm):,}"
    value = float(f"{10**logarithm:.2g}")
    return f"{value:,.0f}" if value >= 10 else f"{value:#.2g}"
