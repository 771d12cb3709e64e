"""What a user would write without fastfib, where no library has the call."""

from collections.abc import Iterator

import gmpy2


def generator(count: int) -> Iterator[int]:
    a, b = 0, 1
    for _ in range(count):
        yield a
        a, b = b, a + b


def residue_generator(count: int, mod: int) -> Iterator[int]:
    a, b = 0, 1
    for _ in range(count):
        yield a
        a, b = b, (a + b) % mod


def filled_list(count: int) -> list[int]:
    terms, a, b = [], 0, 1
    for _ in range(count):
        terms.append(a)
        a, b = b, a + b
    return terms


def ints(pair: tuple[gmpy2.mpz, gmpy2.mpz]) -> tuple[int, int]:
    return int(pair[0]), int(pair[1])


def matrix(pair: tuple[gmpy2.mpz, gmpy2.mpz]) -> tuple[tuple[int, int], tuple[int, int]]:
    term, below = pair
    return (int(term + below), middle := int(term)), (middle, int(below))


def residues(indices: list[int], mod: int) -> list[gmpy2.mpz]:
    return [gmpy2.lucasu_mod(1, -1, n, mod) for n in indices]


def stepped_tribonacci(n: int) -> int:
    a, b, c = 0, 0, 1
    for _ in range(n):
        a, b, c = b, c, a + b + c
    return a


def tribonacci(n: int) -> int:
    """T(n) from 0, 0, 1: the a in x^n = a x² + b x + c, where x³ = x² + x + 1."""
    a, b, c = gmpy2.mpz(0), gmpy2.mpz(0), gmpy2.mpz(1)
    for bit in f"{n:b}":
        x4, x3 = a * a, 2 * (a * b)
        x3 += x4
        a, b, c = b * b + 2 * (a * c) + x4 + x3, 2 * (b * c) + x4 + x3, c * c + x3
        if bit == "1":
            a, b, c = a + b, a + c, a
    return int(a)


def golden_power(c: int, d: int, n: int) -> tuple[int, int]:
    """The coefficients of (cφ + d)^n."""
    a, b = gmpy2.mpz(0), gmpy2.mpz(1)
    for bit in f"{n:b}":
        a, b = a * (a + 2 * b), a * a + b * b
        if bit == "1":
            a, b = a * (c + d) + b * c, a * c + b * d
    return int(a), int(b)


def power(n, one, mul_x, square):
    for bit in f"{n:b}":
        one = mul_x(square(one)) if bit == "1" else square(one)
    return one


def outer_digits(n: int) -> tuple[int, int, str, str]:
    """By floating point, unproved, once the number is long."""
    if n < 10**4:
        text = gmpy2.fib(n).digits()
        return 1, len(text), text[:20], text[-20:]
    with gmpy2.context(precision=n.bit_length() + 140):
        root = gmpy2.sqrt(5)
        logarithm = n * gmpy2.log10((1 + root) / 2) - gmpy2.log10(root)
        leading = gmpy2.floor(gmpy2.exp10(gmpy2.frac(logarithm) + 19))
        length = int(gmpy2.floor(logarithm)) + 1
    trailing = gmpy2.lucasu_mod(1, -1, n, 10**20).digits().zfill(20)
    return 1, length, str(int(leading)), trailing
