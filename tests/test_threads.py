"""Python threads, forks, process pools, and the interpreter's start and end."""

import multiprocessing
import os
import pickle
import random
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

import fastfib
import oracles
import workloads
from isolation import cpu_seconds_while_asleep, in_fork, isolated, run_python, thread_count

PRIME = 2**61 - 1


@isolated
def test_other_threads_run_during_a_long_call(backend):
    # Now the GIL changes hands only when its holder gives it up.
    sys.setswitchinterval(1000)
    ticks = []

    def tick():
        while True:
            ticks.append(None)
            time.sleep(0.0005)

    threading.Thread(target=tick, daemon=True).start()
    for name in workloads.WORKLOADS:
        workloads.run(name, 100)  # an import would give it up too
        ticks.clear()
        assert any(workloads.run(name, 10**7) and ticks for _ in range(20)), name


@isolated
def test_eight_threads_at_once_while_the_thread_count_changes(backend):
    cases = [(name, n) for name in workloads.WORKLOADS for n in [1001, 200_000, 1_500_001]]
    expected = {(name, n): workloads.WORKLOADS[name][1](n) for name, n in cases}

    def wrong_answers(seed):
        shuffled = random.Random(seed).sample(cases, len(cases))
        return [case for case in shuffled if workloads.run(*case) != expected[case]]

    generator = random.Random(0)
    with ThreadPoolExecutor(8) as pool:
        callers = [pool.submit(wrong_answers, seed) for seed in range(8)]
        while not all(caller.done() for caller in callers):
            fastfib.set_num_threads(generator.randint(1, 6))
            time.sleep(0.001)
    assert [caller.result() for caller in callers] == [[]] * 8


@isolated
def test_idle_workers_use_no_cpu(backend):
    fastfib.set_num_threads(4)
    fastfib.fib2(10**7)
    assert thread_count() > 1
    assert cpu_seconds_while_asleep() < 0.02


def computes_on_workers():
    return workloads.is_right("fib2", 3 * 10**6) and thread_count() > 1


@isolated
def test_fork_after_the_workers_were_used(backend):
    fastfib.set_num_threads(3)
    assert computes_on_workers()
    assert in_fork(lambda: computes_on_workers() and in_fork(computes_on_workers))
    assert computes_on_workers()


@isolated
def test_fork_while_another_thread_is_inside_a_call(backend):
    fastfib.set_num_threads(3)
    expected, enough = oracles.fib(10**7), threading.Event()

    def compute():
        while fastfib.fib(10**7) == expected:
            if enough.is_set():
                return True
        return False

    with ThreadPoolExecutor(1) as pool:
        busy = pool.submit(compute)
        try:
            assert all(in_fork(computes_on_workers) for _ in range(12))
        finally:
            enough.set()
    assert busy.result()


@isolated
def test_both_sides_of_a_fork_inside_a_callback_finish_the_call(backend):
    fastfib.set_num_threads(2)
    n, forks = 2 * 10**8, []

    def fork_once(fraction):
        if not forks:
            forks.append((os.fork(), fraction))

    right = fastfib.fib(n, progress=fork_once) % PRIME == oracles.fib_mod(n, PRIME)
    [(pid, fraction)] = forks
    if pid == 0:
        os._exit(0 if right else 1)
    assert right and fraction < 1
    assert os.waitpid(pid, 0)[1] == 0


def test_public_functions_pickle_by_name():
    functions = [value for name in fastfib.__all__ if callable(value := getattr(fastfib, name))]
    assert fastfib.fib in functions
    for function in [*functions, fastfib.reference.tail_fib, fastfib.bench.compare]:
        assert pickle.loads(pickle.dumps(function)) is function


def test_stored_pickles_still_load():
    assert pickle.loads(b"cfastfib\nZPhi\n(I55\nI34\ntR.") == fastfib.ZPhi(55, 34)
    digits = pickle.loads(b"\x80\x02cfastfib\nDigits\n(I1\nI2\nV55\nV55\nt\x81.")
    assert (type(digits), digits) == (fastfib.Digits, (1, 2, "55", "55"))
    for value in [fastfib.PHI, digits]:
        assert b"fastfib._" not in pickle.dumps(value)


@pytest.mark.parametrize("method", ["fork", "spawn"])
@isolated
def test_process_pools(method):
    indices = [-7, 10**5, 3 * 10**6, -(10**6)]
    expected = [oracles.fib(n) for n in indices]
    assert [fastfib.fib(n) for n in indices] == expected
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map(fastfib.fib, indices) == expected
        assert pool.map(partial(fastfib.fib, mod=97), indices) == [x % 97 for x in expected]
        assert pool.apply(pow, (fastfib.PHI, 10)) == fastfib.ZPhi(55, 34)


def test_import_is_silent_and_starts_no_thread():
    child = run_python(
        "import fastfib, psutil; print(psutil.Process().num_threads())", PYTHONWARNINGS="error"
    )
    assert (child.stdout, child.stderr) == ("1\n", "")


def test_import_loads_next_to_nothing():
    child = run_python(
        "import os, sys; before = {*sys.modules, '__future__'}\n"
        "import fastfib; print(*sorted({*sys.modules} - before))"
    )
    assert child.stdout.split() == ["fastfib", "fastfib._core", "fastfib._display"]


EXIT_DURING = """
import itertools, sys, threading, time, types
import fastfib

def nap(value=1, sleep=time.sleep):
    sleep(0.002)
    return value

class SlowIndex:
    __index__ = staticmethod(nap)

class SlowExit:
    # Runs once shutdown has begun, and gives the thread time to ask for the GIL.
    def __del__(self, sleep=time.sleep):
        sleep(0.2)

def work():
    while True:
        {call}

sys.modules["slow_exit"] = types.ModuleType("slow_exit")
sys.modules["slow_exit"].guard = SlowExit()
threading.Thread(target=work, daemon=True).start()
time.sleep(0.1)
sys.exit(7)
"""


@pytest.mark.parametrize(
    "call",
    [
        "fastfib.fib(10**6)",
        "fastfib.fib(10**9)",
        "fastfib.fib_str(10**7)",
        "fastfib.fib(10, progress=nap)",
        "fastfib.fib(10**9, progress=lambda done: time.sleep(0.15))",
        "fastfib.genpow(2**1000, 1, nap, nap)",
        "fastfib.fib(SlowIndex())",
        "fastfib.linear_recurrence(map(nap, range(1000)), range(1000), 5)",
    ],
)
def test_a_clean_exit_while_a_daemon_thread_is_inside(call):
    child = run_python(EXIT_DURING.format(call=call))
    assert (child.returncode, child.stderr) == (7, "")
