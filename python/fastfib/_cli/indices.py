"""The indices to print: from arguments and ranges, or a line at a time from standard input."""

from __future__ import annotations

import codecs
import io
import re
import sys
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from fastfib._cli.arguments import UsageError, integer, quoted

__all__ = ["Run", "from_arguments", "from_standard_input"]

_LONGEST_LINE = 10_000
_PADDING = " \t\r\n\u00a0\u200b\ufeff\x1a"
_QUOTES = "\"'“”‘’"
_ENCODINGS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


class Run(NamedTuple):
    """The indices that one word stands for, and where it stands, for messages."""

    indices: range
    place: str


def from_arguments(words: Sequence[str]) -> list[Run]:
    if "-" in words:
        raise UsageError("- reads the indices from standard input, so it must be the only N")
    for before, word in pairwise(words):
        if re.fullmatch(r"0\d\d", word) and re.fullmatch(r"[-+−]?\d{1,3},?", before):
            raise UsageError(
                f"N: {quoted(f'{before} {word}')} is ambiguous: it may be one number or two; "
                "write one without spaces, or two without leading zeros"
            )
    return [_run(word.removesuffix(",") if len(words) > 1 else word, "N") for word in words]


def from_standard_input() -> Iterator[Run]:
    skipped = found = False
    for number, line in enumerate(_lines(), 1):
        place = f"line {number}"
        if len(line.rstrip("\n")) > _LONGEST_LINE:
            raise UsageError(f"{place} is longer than {_LONGEST_LINE:,} characters")
        text = line.strip(_PADDING).rstrip(",;|" + _PADDING)
        if not text.strip(_QUOTES):
            continue
        if not (skipped or found) and _is_header(text):
            _note(f"{place}: skipped {quoted(text)} as a header")
            skipped = True
            continue
        found = True
        yield _run(_only_field(text, place), place)
    if skipped and not found:
        raise UsageError("standard input has no index after its header")


def _lines() -> Iterator[str]:
    if sys.stdin is None:
        raise UsageError("there is no standard input to read")
    try:
        stream = sys.stdin.buffer
        start = stream.peek(4)[:4] if isinstance(stream, io.BufferedReader) else b""
        text = io.TextIOWrapper(stream, _encoding(start), errors="replace")
        try:
            while line := text.readline(_LONGEST_LINE + 2):
                yield line
        finally:
            text.detach()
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


def _is_header(text: str) -> bool:
    """It has a letter, or starts as a comment; the e of 1e6 does not count."""
    return text.startswith("#") or any(
        map(str.isalpha, re.sub(r"(?<=\d)[eE](?=[-+]?\d)", "", text))
    )


def _only_field(text: str, place: str) -> str:
    field = text.strip(_QUOTES + _PADDING)
    # Unquoted, a comma parts columns, unless a group such as 000 shows that it does not.
    has_columns = text[0] not in _QUOTES and "," in field and not re.search(r",0\d\d", field)
    if has_columns or re.search(rf"[;|\t{_QUOTES}]|[\d.]\s+[-+−]?\d", field):
        raise UsageError(
            f"{place}: {quoted(text)} is ambiguous: it may be several columns; "
            "give one index a line, without separators between its digits"
        )
    return field


def _run(text: str, place: str) -> Run:
    ends = (
        [integer(end, place) for end in text.split("..", 1)]
        if _is_range(text)
        else [integer(text, place)]
    )
    if difference := re.fullmatch(r"(\d+)[-–−](\d+)", text):
        meant = "..".join(difference.groups())
        _note(f"{place}: {quoted(text)} is read as a subtraction; for a range, write {meant}")
    first, last = ends[0], ends[-1]
    step = 1 if first <= last else -1
    return Run(range(first, last + step, step), place)


def _is_range(text: str) -> bool:
    return re.fullmatch(r".*[^.]\.\.[^.].*", text) is not None and text.count("..") == 1


def _note(message: str) -> None:
    print(f"fastfib: {message}", file=sys.stderr)
