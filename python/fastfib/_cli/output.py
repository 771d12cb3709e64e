"""Where results go: standard output, or a file that appears whole or not at all."""

from __future__ import annotations

import codecs
import errno
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain
from typing import BinaryIO

from fastfib._ends import respell

__all__ = ["Destination", "standard_output"]

_CHUNK = 1 << 20  # characters encoded at a time, so that a huge text is never copied whole
_BATCH = 1 << 13  # characters of short lines that are encoded together


@contextmanager
def standard_output() -> Iterator[None]:
    """Raise a failed write here, and not as the interpreter's complaint at exit."""
    try:
        yield
    finally:
        try:
            if sys.stdout is not None:
                sys.stdout.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise


class Destination:
    """A path, or standard output for None and "-".

    Making one checks that it can be written, so make it before the long work.
    """

    def __init__(self, path: str | None) -> None:
        self._path = None if path is None or path == "-" or _is_stdout(path) else path
        if self._path is not None:
            with _blaming(self._path):
                _check_writable(self._path)
        elif sys.stdout is None:
            raise _error(errno.EBADF)

    def write_lines(self, lines: Iterable[str | None]) -> None:
        """None marks a pause, before which a reader should have all that came so far."""
        self.write(_encoded(lines, sys.stdout.encoding if self._path is None else "utf-8"))

    def write(self, chunks: Iterable[bytes]) -> None:
        """An empty chunk flushes."""
        if self._path is None and sys.stdout.isatty():
            # On Windows this stream alone turns UTF-8 into what a console takes.
            _stream(chunks, sys.stdout.buffer)
            return
        if self._path is None:
            # Buffered even under `python -u`, whose raw writes may stop short.
            with open(sys.stdout.fileno(), "wb", closefd=False) as file:
                _stream(chunks, file)
            return
        with _blaming(self._path):
            existing = _status(self._path)
            if existing is None or stat.S_ISREG(existing.st_mode):
                _replace(os.path.realpath(self._path), existing, chunks)
            else:  # renaming over a device or a pipe would destroy it
                with open(self._path, "wb") as file:
                    _stream(chunks, file)


def _encoded(lines: Iterable[str | None], encoding: str) -> Iterator[bytes]:
    encode = codecs.getincrementalencoder(encoding)("replace").encode
    waiting: list[str] = []
    size = 0
    try:
        for line in chain(lines, [None]):
            if line is not None:
                waiting += line, "\n"
                size += len(line)
            if line is None or size > _BATCH:
                texts, waiting, size = waiting if size > _CHUNK else ["".join(waiting)], [], 0
                for text in (respell(text, encoding) for text in texts):
                    for start in range(0, len(text), _CHUNK):
                        yield encode(text[start : start + _CHUNK])
            if line is None:
                yield b""
    except (Exception, KeyboardInterrupt):
        # The results before a failure still come out.
        yield encode(respell("".join(waiting), encoding))
        raise


def _stream(chunks: Iterable[bytes], file: BinaryIO) -> None:
    for chunk in chunks:
        if chunk:
            file.write(chunk)
        else:
            file.flush()


def _check_writable(path: str) -> None:
    existing = _status(path)
    if existing is None and not os.path.basename(path):
        raise _error(errno.ENOENT)
    if existing is not None and stat.S_ISDIR(existing.st_mode):
        raise _error(errno.EISDIR)
    if existing is not None and not os.access(path, os.W_OK):
        raise _error(errno.EACCES)
    if existing is None or stat.S_ISREG(existing.st_mode):
        with _scratch_beside(os.path.realpath(path)) as scratch:
            open(scratch, "xb").close()
    if existing is None and sys.platform == "win32":
        # There a name that cannot be used only seems absent. The trial vanishes as it is closed.
        os.close(os.open(os.path.realpath(path), os.O_CREAT | os.O_EXCL | os.O_TEMPORARY))


def _replace(path: str, existing: os.stat_result | None, chunks: Iterable[bytes]) -> None:
    with _scratch_beside(path) as scratch:
        with open(scratch, "xb") as file:
            if existing is not None:
                if sys.platform != "win32":
                    with suppress(OSError):  # only root may give a file away
                        os.chown(scratch, existing.st_uid, existing.st_gid)
                with suppress(OSError):  # some file systems have no modes
                    os.chmod(scratch, stat.S_IMODE(existing.st_mode))
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        os.replace(scratch, path)


@contextmanager
def _scratch_beside(path: str) -> Iterator[str]:
    scratch = os.path.join(os.path.dirname(path), f".fastfib-{os.urandom(8).hex()}.tmp")
    try:
        yield scratch
    finally:
        with suppress(OSError):
            os.unlink(scratch)


@contextmanager
def _blaming(path: str) -> Iterator[None]:
    """Make an OSError name the path that the user gave, and not our scratch file."""
    try:
        yield
    except OSError as error:
        error.filename = repr(path)
        raise


def _is_stdout(path: str) -> bool:
    """True for /dev/stdout and the like, which may lead to a file open for appending."""
    # On macOS that name has a device number of its own.
    if os.path.realpath(path) == "/dev/fd/1":
        return True
    try:
        # On Windows, every device and pipe is file number zero.
        return os.path.samestat(status := os.stat(path), os.fstat(1)) and status.st_ino != 0
    except OSError:
        return False


def _status(path: str) -> os.stat_result | None:
    try:
        return os.stat(path)
    except FileNotFoundError:
        return None


def _error(code: int) -> OSError:
    return OSError(code, os.strerror(code))
