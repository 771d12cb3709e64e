"""Search for a Wall-Sun-Sun prime, in chunks of `fib_array` on Dask.

Every prime p divides F(p - (p|5)), where (p|5) is the Legendre symbol. Nobody knows a p whose
square does. So the search also reports near misses: F(p - (p|5)) ≡ A p (mod p²) with a small |A|.

    pip install numpy "dask[distributed]"
    python examples/wall_sun_sun.py 100_000_000
    python examples/wall_sun_sun.py 3_000_000_000 --scheduler tcp://HOST:8786

Each worker of a cluster needs fastfib and NumPy installed.
"""

import argparse
from math import isqrt

import numpy as np
from dask.distributed import Client
from numpy.typing import NDArray

import fastfib

MAX_STOP = isqrt(2**63)  # `fib_array` takes moduli below 2**63
LEGENDRE = np.array([0, 1, -1, -1, 1])  # (p|5), by p % 5


def primes_in(start: int, stop: int) -> NDArray[np.int64]:
    """Sieve the primes in `range(start, stop)`."""
    start = max(start, 2)
    is_prime = np.ones(max(stop - start, 0), dtype=bool)
    if stop > 4:
        for p in primes_in(2, isqrt(stop - 1) + 1).tolist():
            is_prime[max(p * p - start, -start % p) :: p] = False
    return start + np.flatnonzero(is_prime)


def near_misses(start: int, stop: int, within: int) -> list[tuple[int, int]]:
    """Return each (p, A) with p in `range(start, stop)` and |A| <= `within`."""
    p = primes_in(start, stop)
    quotient = fastfib.fib_array(p - LEGENDRE[p % 5], mod=p * p) // p
    quotient = np.where(2 * quotient > p, quotient - p, quotient)
    near = np.abs(quotient) <= within
    return list(zip(p[near].tolist(), quotient[near].tolist(), strict=True))


def search(client: Client, stop: int, within: int, chunk: int) -> list[tuple[int, int]]:
    """Return the near misses below `stop`, from one task for each `chunk` integers."""
    # Dask already runs a task on each core.
    client.run(fastfib.set_num_threads, 1)
    starts = range(0, stop, chunk)
    stops = [min(start + chunk, stop) for start in starts]
    tasks = client.map(near_misses, starts, stops, within=within)
    return [miss for misses in client.gather(tasks) for miss in misses]


def main() -> None:
    parser = argparse.ArgumentParser(description="Search for a Wall-Sun-Sun prime.")
    parser.add_argument("stop", type=int, help="search the primes below this")
    parser.add_argument("--within", type=int, default=1, help="the largest |A| to report")
    parser.add_argument("--chunk", type=int, default=10**7, help="the integers in one task")
    parser.add_argument("--scheduler", help="a Dask scheduler's address (default: this machine)")
    options = parser.parse_args()
    if not 0 < options.stop <= MAX_STOP:
        parser.error(f"stop must be from 1 to {MAX_STOP:,}")
    if options.chunk < 1:
        parser.error("--chunk must be positive")

    local = {} if options.scheduler else {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with Client(options.scheduler, **local) as client:
        misses = search(client, options.stop, options.within, options.chunk)
    for p, quotient in misses:
        print(f"p = {p}, A = {quotient}")
    found = [p for p, quotient in misses if quotient == 0]
    print(f"Wall-Sun-Sun primes below {options.stop:,}: {found or 'none'}")


if __name__ == "__main__":
    main()
