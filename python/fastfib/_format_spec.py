"""Python's format specifications for floats, on a number that can be rounded exactly."""

from __future__ import annotations

import re
from collections.abc import Callable

from fastfib._core import to_str

__all__ = ["format_real"]

_SPEC = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+ ]?)(?P<z>z?)(?P<alternate>#?)"
    r"(?P<zero>0(?=\d))?(?P<width>\d*)(?P<separator>[,_]?)(?:\.(?P<precision>\d+))?(?P<kind>[eEfFgG%]?)",
    re.DOTALL,
)


def format_real(spec: str, negative: bool, rounded: Callable[[int], int], exponent: int) -> str:
    """For a size x, `rounded(k)` is the integer nearest to 10^k x. `exponent` is floor(log10 x)."""
    if (parts := _SPEC.fullmatch(spec)) is None:
        raise ValueError(f"invalid format specifier {spec!r} for a ZPhi")
    kind, precision = parts["kind"] or "g", int(parts["precision"] or 6)
    if kind in "fF%":
        digits, places = to_str(rounded(precision + 2 * (kind == "%"))), precision
        suffix = "%" * (kind == "%")
    else:
        figures = precision + 1 if kind in "eE" else max(precision, 1)
        digits = to_str(rounded(figures - 1 - exponent))
        # Rounding up may have reached the next power of ten.
        digits, exponent = digits[:figures], exponent + (len(digits) > figures)
        if kind in "eE" or not -4 <= exponent < figures:
            places, suffix = figures - 1, f"{'E' if kind.isupper() else 'e'}{exponent:+03d}"
        else:
            places, suffix = figures - 1 - exponent, ""
    digits = digits.zfill(places + 1)
    whole, fraction = digits[: len(digits) - places], digits[len(digits) - places :]
    if kind in "gG" and not parts["alternate"]:
        fraction = fraction.rstrip("0")
    tail = "." * bool(fraction or parts["alternate"]) + fraction + suffix
    is_minus = negative and not (parts["z"] and not digits.strip("0"))
    sign = "-" if is_minus else parts["sign"].strip("-")
    fill, align = (
        parts["fill"] or parts["zero"] or " ",
        parts["align"] or ("=" if parts["zero"] else ">"),
    )
    width, separator = int(parts["width"] or 0), parts["separator"]
    if (fill, align) == ("0", "="):
        room = width - len(sign + tail)
        whole = whole.zfill(room - (room - 1) // 4 if separator else room)
    head = (len(whole) - 1) % 3 + 1
    body = separator.join([whole[:head], *re.findall("...", whole[head:])]) + tail
    if align == "=":
        return sign + body.rjust(width - len(sign), fill)
    return format(sign + body, f"{fill}{align}{width or ''}")
