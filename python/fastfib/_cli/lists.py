"""Indices as people save them: one a line, in a column of a table, or as Python prints a list."""

from __future__ import annotations

import csv
import re
import shlex
from collections.abc import Iterator, Sequence

from fastfib._cli.arguments import UsageError, quoted
from fastfib._cli.indices import Run, from_word, note
from fastfib._cli.lines import LONGEST_LINE, batches

__all__ = ["from_standard_input"]

_PADDING = " \t\r\n\u00a0\u200b\ufeff\x1a"
_QUOTES = "\"'“”‘’"
_SEPARATORS = "\t;|,"
_MOST_HEADINGS = 20
# No integer this short is beyond any limit.
_SHORT = 11
_NO_VALUE = re.compile(r"(?i:-?inf(inity)?|n/?a|nan|null|none)|#N/A|#[A-Z/0]+[!?]")
_COMMENT = re.compile(r"(#(?!N/A|[A-Z/0]+[!?])|//|^```).*")
_DATE = re.compile(r"\d{4}-(0\d|\d\d?-\d\d?)|\d\d?-\d\d?-\d{2,4}|\d+([./])\d\d?\2\d+")
# Without a comma, (6) may be an accountant's -6.
_LIST = re.compile(r"(array\()?\[\s*([-+\d\]]|$)|\(\s*([-+]?\d+,\s|$)")


def from_standard_input(column: str | None, arguments: Sequence[str]) -> Iterator[Run]:
    """`arguments` are those of the command, for the advice."""
    reader = _Reader(column, arguments)
    for first, lines in batches():
        yield from reader.read(first, lines)
    reader.finish()


class _Reader:
    def __init__(self, column: str | None, arguments: Sequence[str]) -> None:
        self._column, self._arguments = column, arguments
        self._position = int(column) - 1 if column and column.isdecimal() else None
        if self._position == -1:
            raise UsageError("--column counts from 1")
        # A space stands for any run of them.
        self._separator: str | None = None
        # The fields in a row, once the first has been read.
        self._width = 0
        self._headings: list[str] = []
        self._in_list = self._has_begun = False
        # The lines so far of a row that has a line break inside quotes.
        self._unfinished = ""
        self._found_separator = " "

    def read(self, first: int, lines: list[str]) -> Iterator[Run]:
        short: list[int] = []
        for number, line in enumerate(lines, first):
            # Most lines are short integers, and skip the patterns below.
            word = line if self._has_begun and not self._unfinished else ""
            if self._column and word:
                fields = line.split(None if self._separator == " " else self._separator)
                is_simple = len(fields) == self._width and '"' not in line and line[0] not in "#/Tt"
                word = fields[self._position or 0] if is_simple else ""
            if 0 < len(word) < _SHORT and not self._in_list:
                try:
                    short.append(int(word))
                    continue
                except ValueError:
                    pass
            if short:
                yield Run(short, "")
                short = []
            place = f"line {number}"
            for word in self._words(line, place):
                self._has_begun = True
                yield _run(word, place)
        if short:
            yield Run(short, "")

    def finish(self) -> None:
        if self._in_list:
            raise UsageError("the list on standard input is cut short: it has no closing bracket")
        if self._unfinished:
            raise UsageError("the table on standard input is cut short: it has no closing quote")
        if self._headings and self._column and self._position is None:
            raise self._no_such_column()
        if (self._headings or self._width) and not self._has_begun:
            raise UsageError("standard input has no index in it, just a header or an empty list")

    def _words(self, line: str, place: str) -> list[str]:
        line, self._unfinished = self._unfinished + line, ""
        text = _COMMENT.sub("", line).strip(_PADDING)
        if self._in_list or (not (self._column or self._width) and _LIST.match(text)):
            return self._items(text, place)
        if len(line) > LONGEST_LINE:
            raise UsageError(f"{place} is longer than {LONGEST_LINE:,} characters")
        if not self._width and (declared := re.fullmatch(r'"?sep=(.)"?', line.strip("\ufeff"))):
            self._separator = declared[1]
            return []
        if (
            self._column
            and self._width
            and re.search(r'(^|[\t;|,])"([^"]|"")*$', line)
            and line.count('"') % 2
        ):
            self._unfinished = line + " "
        elif self._position is None and self._column:
            self._find_column(line, place)
        elif not text.strip(_PADDING + _QUOTES + _SEPARATORS):
            pass
        elif self._column:
            return self._cell(line, place)
        elif not self._width and self._is_heading(text):
            self._skip(line, place)
        else:
            self._width = 1
            return [self._only_field(text.rstrip(_SEPARATORS + _PADDING), line, place)]
        return []

    def _items(self, text: str, place: str) -> list[str]:
        inner = text if self._in_list else text.removeprefix("array(")[1:]
        inner, closing, rest = re.sub(r"\)", "]", inner).partition("]")
        if re.search(r"[\[(]", inner) or rest.strip("],; "):
            raise UsageError(f"{place}: {quoted(text)} is not one flat list of integers")
        self._in_list, self._width = not closing, 1
        items = inner.replace(",", " ").split()
        if any(re.fullmatch(r"0\d\d", item) for item in items):
            raise UsageError(
                f"{place}: {quoted(text)} is ambiguous: a comma in a list cannot group digits"
            )
        return items

    def _fields(self, line: str) -> list[str]:
        line = line.strip("\ufeff\x1a")
        unquoted = re.sub('"[^"]*"', "", line.strip(_PADDING))
        separator = self._separator or next((c for c in _SEPARATORS if c in unquoted), " ")
        line = " ".join(line.split()) if separator == " " else line
        try:
            fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except (csv.Error, ValueError):
            fields = [line]
        self._found_separator = separator
        return [field.strip(_QUOTES + _PADDING) for field in fields]

    def _is_heading(self, text: str) -> bool:
        """It has words and no field that is a number, or its first column is nameless."""
        first, *others = re.split(f"[{_SEPARATORS}]", text)
        if not first.strip(_QUOTES):
            return True
        is_row = any(_is_number(field.strip(_QUOTES + _PADDING)) for field in [first, *others])
        return self._is_label(text) and not is_row

    def _is_label(self, text: str) -> bool:
        """Below a header, what has a digit or stands for no value is a spoilt index."""
        is_spoilt = _NO_VALUE.fullmatch(text) or (
            self._headings and re.search(r"(?<![^\W\d_])\d", text)
        )
        return _has_words(text) and not is_spoilt

    def _skip(self, line: str, place: str) -> None:
        if len(self._headings) == _MOST_HEADINGS:
            is_by_name = self._column and self._position is None
            raise (
                self._no_such_column()
                if is_by_name
                else UsageError(f"{place}: no index has come yet")
            )
        self._headings.append(line)
        if not self._column or self._position is not None:
            note(f"{place}: skipped {quoted(line.strip(_PADDING))} as a header")

    def _find_column(self, line: str, place: str) -> None:
        names = [field.casefold() for field in self._fields(line)]
        wanted = str(self._column).casefold()
        if names.count(wanted) > 1:
            raise UsageError(
                f"{place}: several columns are named {quoted(wanted)}; give its number"
            )
        if wanted in names and not line.startswith(("# ", "//")):
            self._position, self._separator = names.index(wanted), self._found_separator
            self._width = len(names)
        elif _COMMENT.sub("", line).strip(_PADDING):
            self._skip(line, place)

    def _cell(self, line: str, place: str) -> list[str]:
        fields, position = self._fields(line), self._position or 0
        if len(fields) != self._width:
            fields = self._fields(_COMMENT.sub("", line))
        cell = (
            _COMMENT.sub("", fields[position]).strip(_PADDING) if position < len(fields) else None
        )
        if not self._width:
            is_nameless = not fields[0] and not self._headings
            if is_nameless or self._is_label(cell or line):
                self._skip(line, place)
                return []
            self._width, self._separator = len(fields), self._found_separator
        if any(fields[self._width :]):
            raise UsageError(
                f"{place} has {len(fields)} columns, and not {self._width}; "
                "quote a field that has a separator in it"
            )
        if not cell:
            raise UsageError(f"{place} has nothing in column {self._column}")
        if fields[0].casefold() in ("total", "totals"):
            note(f"{place}: {quoted(cell)} is read as an index, though it may be a total")
        return [cell]

    def _only_field(self, text: str, line: str, place: str) -> str:
        field = text.strip(_QUOTES + _PADDING)
        # Unquoted, a comma parts columns, unless a group such as 000 shows that it does not.
        has_columns = (
            text[0] not in _QUOTES
            and "," in field
            and not re.fullmatch(r"[^,]*(,\d{3})*,0\d\d(,\d{3})*(\.0*)?", field)
        )
        if not has_columns and not re.search(rf"[;|\t{_QUOTES}]|[\d.]\s+[-+−]?\d", field):
            return field
        fields = self._fields(_COMMENT.sub("", line))
        names = self._fields(self._headings[-1]) if self._headings else []
        names = names if len(names) == len(fields) else [""] * len(fields)
        named = [
            name
            for name, field in zip(names, fields, strict=True)
            if _is_number(field) and name and not name.isdecimal() and names.count(name) == 1
        ]
        numbered = [
            str(i + 1)
            for i, field in enumerate(fields)
            if _is_number(field) and names[i] not in named
        ]
        commands = [
            shlex.join(["fastfib", *self._arguments, "--column", choice])
            for choice in [*named, *numbered][:3]
        ]
        raise UsageError(
            f"{place}: {quoted(text)} is ambiguous: it may be several columns; "
            "write one index a line, without separators between its digits"
            + "".join(f", or run: {command}" for command in commands)
        )

    def _no_such_column(self) -> UsageError:
        widest = max(map(self._fields, self._headings), key=len)
        names = quoted(", ".join(widest))
        return UsageError(f"no column is named {quoted(str(self._column))}; the header has {names}")


def _run(word: str, place: str) -> Run:
    if _DATE.match(word):
        raise UsageError(f"{place}: {quoted(word)} is a date, and not an index")
    return from_word(word, place)


def _has_words(text: str) -> bool:
    """The e of 1e6 does not count."""
    return any(map(str.isalpha, re.sub(r"(?<=\d)[eE](?=[-+]?\d)", "", text)))


def _is_number(field: str) -> bool:
    return any(map(str.isdigit, field)) and not _has_words(field) and not _DATE.match(field)
