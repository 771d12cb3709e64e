"""The `fastfib` command: choose the job, and turn each failure into one line and a status."""

from __future__ import annotations

import errno
import signal
import sys
from collections.abc import Sequence

from fastfib._cli import number
from fastfib._cli.arguments import UsageError
from fastfib._cli.output import standard_output

__all__ = ["main"]

_FAILED = 1
_BAD_USAGE = 2
_SIGNALLED = 128  # plus the signal's number, as shells report it
_SIGPIPE = 13  # Windows has no such signal


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    try:
        with standard_output():
            if arguments[:1] == ["bench"]:
                from fastfib._cli import race  # slow to import, and rarely wanted

                race.run(arguments[1:])
            else:
                number.run(arguments)
    except KeyboardInterrupt:
        return _SIGNALLED + signal.SIGINT
    except (UsageError, OverflowError) as error:
        return _complain(str(error), _BAD_USAGE)
    except OSError as error:
        # Windows calls a write to a closed pipe invalid.
        is_closed = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
        if is_closed or isinstance(error, BrokenPipeError):
            return _SIGNALLED + _SIGPIPE
        target = error.filename or "the output"
        return _complain(f"cannot write {target}: {error.strerror}", _FAILED)
    except MemoryError as error:
        return _complain(str(error) or "out of memory", _FAILED)
    except ImportError as error:
        return _complain(str(error), _FAILED)
    return 0


def _complain(message: str, status: int) -> int:
    print(f"fastfib: {message}", file=sys.stderr)
    return status
