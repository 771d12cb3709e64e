"""Running code in a process of its own, and watching that process."""

import contextlib
import functools
import os
import signal
import subprocess
import sys
import time
import traceback
from pathlib import Path

import psutil
import pytest

MIB = 1 << 20

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits and /proc")
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="Windows has no fork")
needs_terminal = pytest.mark.skipif(os.name != "posix", reason="Windows has no pseudo-terminals")
posix_files = pytest.mark.skipif(os.name != "posix", reason="needs POSIX's files or limits")

# `make test-arm` sets this.
EMULATED = "EMULATED" in os.environ
OTHER_THREADS = psutil.Process().num_threads() - 1 if EMULATED or os.name == "nt" else 0
heavy = pytest.mark.skipif(EMULATED, reason="too slow under emulation")
watches_memory = pytest.mark.skipif(EMULATED, reason="qemu has its own memory, and ignores limits")


def run_python(code, *, timeout=120, **variables):
    """Run `code` in a new interpreter, whose only FASTFIB_ settings are those in `variables`."""
    inherited = {name: value for name, value in os.environ.items() if "FASTFIB_" not in name}
    with subprocess.Popen(
        [sys.executable, "-X", "faulthandler", "-W", "error:a result of the", "-c", code],
        # OpenBLAS would start threads and map memory as NumPy is imported.
        env={**inherited, "OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1", **variables},
        cwd=Path(__file__).parent,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        start_new_session=True,
    ) as child:
        try:
            stdout, stderr = child.communicate(timeout=timeout * (10 if EMULATED else 1))
        except BaseException:
            for process in [*psutil.Process(child.pid).children(recursive=True), child]:
                process.kill()
            raise
    return subprocess.CompletedProcess(child.args, child.returncode, stdout, stderr)


def isolated(test=None, *, timeout=120):
    """Run the test in a new interpreter, on the backend named by its `backend` argument, if any."""
    if test is None:
        return functools.partial(isolated, timeout=timeout)

    @functools.wraps(test)
    def run(**arguments):
        child = run_python(
            f"from {test.__module__} import {test.__name__} as test\n"
            f"test.__wrapped__(**{arguments!r})",
            timeout=timeout,
            FASTFIB_BACKEND=arguments.get("backend", ""),
        )
        if child.returncode:
            pytest.fail(f"exit status {child.returncode}\n{child.stderr}", pytrace=False)

    return run


def in_fork(function, *arguments):
    """Return whether `function` returns true in a forked child. A crash or a hang fails."""
    false, true, raised = 10, 11, 12
    pid = os.fork()
    if pid == 0:
        try:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(60)
            os._exit(true if function(*arguments) else false)
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(raised)
    status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    assert status in (false, true), f"the child for {arguments} ended with status {status}"
    return status == true


@contextlib.contextmanager
def memory_cap(headroom, kind="RLIMIT_AS"):
    """Let the process map only `headroom` more bytes, inside the block."""
    import resource

    limit, usage = getattr(resource, kind), psutil.Process().memory_info()
    used = usage.vms if limit == resource.RLIMIT_AS else usage.data
    before = resource.getrlimit(limit)
    resource.setrlimit(limit, (used + headroom, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(limit, before)


def resident_bytes():
    return psutil.Process().memory_info().rss


def thread_count():
    """Count native threads too, but not those of an emulator or of Windows's loader."""
    return psutil.Process().num_threads() - OTHER_THREADS


def cpu_seconds_while_asleep():
    """Return the CPU time that all threads together use while this one sleeps for 0.2 s."""
    time.sleep(0.05)
    before = time.process_time()
    time.sleep(0.2)
    return time.process_time() - before
