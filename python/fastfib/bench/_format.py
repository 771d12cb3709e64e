"""Indices and durations as people read them."""

__all__ = ["format_index", "format_seconds"]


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
