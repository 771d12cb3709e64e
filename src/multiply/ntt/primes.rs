//! The primes and their roots of unity, all worked out at compile time.
//!
//! A transform splits x^2m - w[j]² into x^m - w[j] and x^m + w[j], over and over. Numbering the
//! two halves of block j as 2j and 2j + 1 makes one sequence w serve every length and layer:
//!
//! ```text
//!                    x⁴ - 1                 block 0     w[0] = 1
//!          x² - 1              x² + 1       blocks 0, 1     w[2j]² = w[j]
//!      x - 1    x + 1      x - i    x + i   blocks 0 to 3   w[2j + 1]² = -w[j]
//! ```
//!
//! Bit b of j contributes a factor that is a root of order 2^(b + 2), so w[j + k] = w[j] w[k]
//! whenever j and k share no bit. Three short tables therefore give every w[j].

pub const MAX_PRIMES: usize = 4;

/// The largest primes below 2^49 that are 1 modulo 2^32, and whose reciprocals a double holds to
/// 58 bits.
pub const PRIMES: [u64; MAX_PRIMES] =
    [0x1_fffe_0000_0001, 0x1_fffc_0000_0001, 0x1_ffcf_0000_0001, 0x1_fe00_0000_0001];

pub const NEAR: usize = 1 << 12;
pub const FAR: usize = 1 << 9;

/// The sequence w, or its inverses, modulo one prime. Entries are at most p/2 in size.
#[repr(align(64))]
pub struct Roots {
    /// w[j]
    pub near: [f64; NEAR],
    /// w[j · NEAR]
    pub middle: [f64; FAR],
    /// w[j · NEAR · FAR]
    pub far: [f64; FAR],
}

/// For each prime, w and its inverses.
pub static ROOTS: [[Roots; 2]; MAX_PRIMES] =
    [roots(PRIMES[0]), roots(PRIMES[1]), roots(PRIMES[2]), roots(PRIMES[3])];

const fn roots(p: u64) -> [Roots; 2] {
    let mut non_square = 2;
    while pow_mod(non_square, p / 2, p) == 1 {
        non_square += 1;
    }
    [Roots::new(non_square, p), Roots::new(inverse_mod(non_square, p), p)]
}

impl Roots {
    const fn new(non_square: u64, p: u64) -> Self {
        Self {
            near: table(1, non_square, p),
            middle: table(NEAR, non_square, p),
            far: table(NEAR * FAR, non_square, p),
        }
    }
}

/// w[j · step] for each j below `LEN`.
const fn table<const LEN: usize>(step: usize, non_square: u64, p: u64) -> [f64; LEN] {
    let (mut exact, mut table) = ([1; LEN], [1.0; LEN]);
    let (mut j, mut top_bit, mut factor) = (1, 1, 1);
    while j < LEN {
        if j.is_power_of_two() {
            top_bit = j;
            factor = pow_mod(non_square, (p - 1) / (4 * j * step) as u64, p);
        }
        exact[j] = mul_mod(exact[j - top_bit], factor, p);
        table[j] = balanced(exact[j], p);
        j += 1;
    }
    table
}

/// The residue of `x < p` that is nearest to zero.
pub const fn balanced(x: u64, p: u64) -> f64 {
    if x > p / 2 { -((p - x) as f64) } else { x as f64 }
}

pub const fn mul_mod(a: u64, b: u64, p: u64) -> u64 {
    (a as u128 * b as u128 % p as u128) as u64
}

pub const fn inverse_mod(x: u64, p: u64) -> u64 {
    pow_mod(x, p - 2, p)
}

const fn pow_mod(x: u64, exponent: u64, p: u64) -> u64 {
    match exponent {
        0 => 1,
        _ => mul_mod(
            pow_mod(mul_mod(x, x, p), exponent / 2, p),
            if exponent % 2 == 1 { x } else { 1 },
            p,
        ),
    }
}
