"""What both commands need from argparse: negative numbers, and errors of one line."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from typing import NoReturn

import fastfib
from fastfib._cli.integers import parse_integer

__all__ = ["Parser", "UsageError", "integer", "quoted"]

_FILE_OPTIONS = ("-o", "--output", "--plot")


class UsageError(Exception):
    """The command line is wrong; the message says how."""


class Parser(argparse.ArgumentParser):
    """A parser with `--threads`, which `read` also puts into effect."""

    def __init__(self, prog: str, usage: str, description: str, epilog: str = "") -> None:
        super().__init__(
            prog=prog,
            usage=usage,
            description=description,
            epilog=epilog,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # an abbreviation that works today would be a promise
        )
        self.add_argument("--threads", metavar="K", help="use K threads (default: every core)")

    def read(self, arguments: Sequence[str]) -> argparse.Namespace:
        options = self.parse_intermixed_args(_shield_negatives(arguments))
        if options.threads is not None:
            try:
                fastfib.set_num_threads(integer(options.threads, "--threads"))
            except (ValueError, OverflowError) as error:
                raise UsageError(f"--threads: {error}") from None
        return options

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message.replace('−', '-')} (see {self.prog} --help)")


def integer(text: str, name: str) -> int:
    try:
        return parse_integer(text)
    except ValueError as error:
        raise UsageError(f"{name}: {quoted(text)} {error}") from None


def quoted(text: str) -> str:
    shown = text if len(text) <= 40 else f"{text[:37]}..."
    return repr(shown.replace("−", "-"))


def _shield_negatives(arguments: Sequence[str]) -> list[str]:
    """argparse takes -10**6 for an option, but not with a Unicode minus."""
    return [
        argument if before in _FILE_OPTIONS else re.sub(r"^-(?=[\d.])", "−", argument)
        for before, argument in zip(["", *arguments], arguments, strict=False)
    ]
