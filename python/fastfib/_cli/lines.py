"""Standard input as lines of text, as many at a time as have arrived."""

from __future__ import annotations

import codecs
import io
import re
import sys
from collections.abc import Iterator

from fastfib._cli.arguments import UsageError

__all__ = ["LONGEST_LINE", "batches"]

LONGEST_LINE = 10_000
_READ_BYTES = 1 << 16
_ENCODINGS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def batches() -> Iterator[tuple[int, list[str]]]:
    """The number of a line, and some lines from that one on.

    A line that is too long comes in parts, cut at a comma or a space. The first is too long too.
    """
    number, unfinished = 1, ""
    for text in _texts():
        *lines, unfinished = (unfinished + text).split("\n")
        whole = len(lines)
        if len(unfinished) > 2 * LONGEST_LINE:
            gap = re.compile(r".*[, ]", re.DOTALL).match(unfinished, LONGEST_LINE)
            end = gap.end() if gap else len(unfinished)
            lines, unfinished = [*lines, unfinished[:end]], unfinished[end:]
        yield number, lines
        number += whole
    yield number, [unfinished]


def _texts() -> Iterator[str]:
    if sys.stdin is None:
        raise UsageError("there is no standard input to read")
    try:
        read = getattr(sys.stdin.buffer, "read1", sys.stdin.buffer.read)
        data = read(_READ_BYTES)
        decoder = codecs.getincrementaldecoder(_encoding(data))("replace")
        decode = io.IncrementalNewlineDecoder(decoder, translate=True).decode
        while data:
            yield decode(data)
            data = read(_READ_BYTES)
        yield decode(b"", final=True)
    except OSError as error:
        raise UsageError(f"cannot read standard input: {error.strerror or error}") from None


def _encoding(start: bytes) -> str:
    """By the byte-order mark, or by the zero bytes that UTF-16 has without one."""
    for mark, encoding in _ENCODINGS:
        if start.startswith(mark):
            return encoding
    if 0 in start[:2] and any(start[:2]):
        return "utf-16-le" if start[0] else "utf-16-be"
    return "utf-8"
