"""The indices that a word stands for: an integer or a range."""

from __future__ import annotations

import re
import sys
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from fastfib._cli.arguments import UsageError, integer, quoted

__all__ = ["Run", "from_arguments", "from_word", "note"]


class Run(NamedTuple):
    """Some indices, and where they stand, for messages."""

    indices: Sequence[int]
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
    return [from_word(word.removesuffix(",") if len(words) > 1 else word, "N") for word in words]


def from_word(text: str, place: str) -> Run:
    ends = (
        [integer(end, place) for end in text.split("..", 1)]
        if _is_range(text)
        else [integer(text, place)]
    )
    if difference := re.fullmatch(r"(\d+)[-–−](\d+)", text):
        meant = "..".join(difference.groups())
        note(f"{place}: {quoted(text)} is read as a subtraction; for a range, write {meant}")
    first, last = ends[0], ends[-1]
    step = 1 if first <= last else -1
    return Run(range(first, last + step, step), place)


def _is_range(text: str) -> bool:
    return re.fullmatch(r".*[^.]\.\.[^.].*", text) is not None and text.count("..") == 1


def note(message: str) -> None:
    print(f"fastfib: {message}", file=sys.stderr)
