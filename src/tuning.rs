//! Every threshold. Each names the benchmark that judges it: a section of `benches/run.py`, or
//! `benches/phases.py`. They were tuned on AVX2.
//!
//! None affects a result. Work is in rough nanoseconds of one core.

use std::time::Duration;

// ---- Memory ----

/// Reading the limits takes about 0.1 ms: too long for work that needs less than this. (`speed`)
pub const BUDGET_CHECK_BYTES: u64 = 16 << 20;

/// From here on, `malloc` would return a buffer's pages to the system after each call. (`speed`)
pub const MAPPED_BUFFER_BYTES: usize = 64 << 10;

/// The largest block kept between calls, and how many of each size: under 48 MiB in all. (`speed`)
pub const SPARE_BLOCK_BYTES: usize = 8 << 20;
pub const SPARES_OF_A_SIZE: usize = 3;

/// The kernel's work in clearing a huge page. (`phases`)
pub const HUGE_PAGE_WORK: u64 = 100_000;

// ---- Threads and signals ----

/// A quarter of the time within which Ctrl-C must work. (`interrupt`)
pub const POLL_INTERVAL: Duration = Duration::from_millis(25);

/// A call that does less keeps the GIL, which can take 5 ms to get back. (`speed`)
pub const SHORT_CALL_WORK: u64 = 100_000;

/// The least work in a loop that is worth sharing with a worker that is awake. (`threads`)
pub const SHARED_LOOP_WORK: u64 = 4_000;

/// The least work that is worth waking a worker for, even on a distant core. (`threads`)
pub const WAKING_WORK: u64 = 50_000;

/// How long an idle worker stays awake: longer than the gaps within a call. (`threads`)
pub const WORKER_SPIN: Duration = Duration::from_micros(150);

// ---- The choice of algorithm ----

/// Below this index a call is short, and pyo3's handling of it would show. (`speed`)
#[cfg(feature = "python")]
pub const DIRECT_INDICES: u64 = 40_000;

/// The transform beats GMP on a pair of numbers of this many limbs. (`speed`)
pub const PAIR_TRANSFORM_LIMBS: usize = 200;

/// And on a lone product, which must be repacked both ways, from this many. (`family`)
pub const PRODUCT_TRANSFORM_LIMBS: usize = 300;

/// A pair turns decimal this early, while conversion costs next to nothing. (`text`)
pub const DECIMAL_PAIR_LIMBS: usize = 40;

/// GMP converts numbers of up to this many 30-bit digits to decimal in one piece. (`text`)
pub const DECIMAL_LEAF_DIGITS: usize = 800;

/// Without the transform the pieces are larger, and cut only so as to notice signals. (`text`)
pub const DIVIDED_LEAF_LIMBS: usize = 10_000;

/// Barrett's reduction on the transform beats GMP's division from this modulus size. (`family`)
pub const BARRETT_LIMBS: usize = 350;

/// Polynomials of this many coefficients are multiplied as packed integers. (`family`)
pub const PACKED_POLYNOMIAL_LEN: usize = 24;

/// The work of GMP's product of numbers of these lengths in limbs. (`speed` on the GMP backend)
pub fn gmp_product_work(a: usize, b: usize) -> u64 {
    a.max(b) as u64 * u64::from((a.min(b) | 2).ilog2().pow(2))
}

/// The digits that one task repacks or prints, and their work. (`threads`)
pub const REPACKING_CHUNK: usize = 1 << 12;
pub const REPACKING_WORK: u64 = 2_000;

// ---- The shape of a transform, in vectors of eight coefficients ----

/// Planes up to this long go through each pass together, for fewer and longer loops. (`threads`)
pub const BATCHED_PLANE_VECTORS: usize = 1 << 13;

/// The most rows in a plane: enough for a smooth cost, and for rows that fit the cache.
///
/// It is not a power of two, or rows would double in length just where the transform gains a layer.
/// (`cliffs`)
pub fn most_rows(vectors: usize) -> usize {
    match vectors {
        ..=BATCHED_PLANE_VECTORS => 22,
        _ if vectors <= 1 << 17 => 40,
        _ if vectors <= 1 << 20 => 80,
        _ => 160,
    }
}

/// Wide enough for long inner loops, and narrow enough for the cache. (`speed`)
pub fn strip_width(row_len: usize) -> usize {
    if row_len < 1024 { (row_len / 2).clamp(8, 32) } else { 64 }
}

/// The work of one layer of butterflies. (`phases`)
pub fn layer_work(vectors: usize) -> u64 {
    vectors as u64 * 3 / 2
}

/// The vectors that one task recombines. (`threads`)
pub fn recombination_chunk(vectors: usize) -> usize {
    (vectors / 64).clamp(64, 1 << 14)
}

/// (`phases`)
pub fn recombination_work(vectors: usize) -> u64 {
    vectors as u64 * 30
}
