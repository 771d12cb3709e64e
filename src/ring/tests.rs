//! In tests, every call into GMP also checks that its scratch sufficed.

use num_bigint::BigUint;
use std::collections::BTreeMap;

use rug::Integer;
use rug::ops::{Pow, RemRounding};

use super::*;
use crate::multiply::{Backend, Magnitude, PieceModulus, Reduction};
use crate::natural::{Binary, Radix, mpn, mpz, trimmed};
use crate::runtime::{Error, Job, Result, Unattended};
use crate::testing::{Random, affordable, in_every_setting, kernels, lengths, value};
use crate::tuning::{BARRETT_LIMBS, FUSED_SUM_LIMBS, MONTGOMERY_LIMBS, REPACKING_CHUNK};

#[test]
fn small_products_on_each_side_of_the_threshold() {
    let big = |x: &Integer| BigUint::from_bytes_le(&x.to_digits(rug::integer::Order::Lsf));
    let mut random = Random(1);
    in_every_setting(|integers| {
        let edge =
            integers.backend.kernel().map_or(100, |kernel| kernel.crossovers().product_limbs);
        let sizes = [0, 1, edge - 1, edge, 2000];
        for (a, b) in sizes.iter().flat_map(|&a| sizes.map(|b| (a, b))) {
            let (x, y) = (random.integer(a), -random.integer(b));
            let product = integers.mul(&x, &y).unwrap();
            assert!(
                product == Integer::from(&x * &y) && big(&product) == big(&x) * big(&y),
                "{a} by {b}"
            );
            assert!(integers.mul(&y, &y).unwrap() == y.square(), "{b}");
        }
    });
}

fn check_gmp_at_every_shape(limit: usize) {
    let job = &Job::new(&Unattended, 1);
    let integers = Integers::new(Backend::Gmp, job);
    let mut random = Random(2);
    for len in lengths(limit) {
        let x = random.integer(len);
        assert!(integers.mul(&x, &x).unwrap() == Integer::from(x.square_ref()));
        assert!(mpz::sqrt(&x, integers.job).unwrap() == Integer::from(x.sqrt_ref()));
        for percent in [0, 3, 12, 26, 35, 50, 70, 97, 100] {
            let y = random.integer((len * percent / 100).max(1));
            assert!(integers.mul(&x, &y).unwrap() == Integer::from(&x * &y));
            let (quotient, rest) = (-x.clone()).div_rem_floor(y.clone());
            assert!(integers.div_rem(&x.as_neg(), &y).unwrap() == [quotient, rest]);
            if len <= limit / 20 {
                assert!(mpz::gcd(&x, &y, integers.job).unwrap() == Integer::from(x.gcd_ref(&y)));
                assert!(mpz::invert(&y, &x, integers.job).unwrap() == y.invert(&x).ok());
            }
        }
    }
}

#[test]
fn small_gmp_calls_fit_their_scratch() {
    check_gmp_at_every_shape(1500);
}

#[test]
fn gmp_calls_fit_their_scratch() {
    check_gmp_at_every_shape(60_000);
}

#[test]
#[ignore = "takes minutes"]
fn large_gmp_calls_fit_their_scratch() {
    check_gmp_at_every_shape(2_000_000);
}

#[test]
fn small_repacking_goes_both_ways() {
    let mut random = Random(3);
    in_every_setting(|Integers { job, .. }| {
        for len in (0..70).chain([REPACKING_CHUNK - 1, REPACKING_CHUNK, 5 * REPACKING_CHUNK + 1]) {
            let digits = random.digits::<Binary>(len);
            let x = mpz::from_digits(false, &digits, job).unwrap();
            assert!(x == value::<Binary>(&digits), "{len}");
            assert!(
                *Magnitude::<Binary>::Limbs(x.as_limbs()).to_digits(job).unwrap()
                    == *trimmed(&digits)
            );
        }
    });
}

fn check_residues<N: Ring>(ring: &N, modulus: &Integer, random: &mut Random) {
    let least = |x: Integer| x.rem_euc(modulus);
    let check = |value: Result<N::Value>, expected| {
        let value = ring.into_int(value.unwrap()).unwrap();
        assert!(*value.get() == least(expected), "modulo {modulus}");
    };
    let len = mpz::len(modulus);
    let samples =
        [Integer::new(), Integer::from(-1), random.integer(len), -random.integer(3 * len)];
    for (x, y) in samples.iter().flat_map(|x| samples.iter().map(move |y| (x, y))) {
        let (a, b) = (ring.import(x).unwrap(), ring.import(y).unwrap());
        check(ring.add(&a, &b), Integer::from(x + y));
        check(ring.sub(&a, &b), Integer::from(x - y));
        check(ring.mul(&a, &b), Integer::from(x * y));
        let [square, product] = ring.mul_both([[&a, &a], [&a, &b]]).unwrap();
        let times = 1 - (1 << N::TINY_BITS);
        let sum = ring.add_multiple(square, times, &product).unwrap();
        check(ring.mul(&sum, &sum), ((y.clone() * times + x) * x).square());
    }
    for x in [i64::MIN, -4, -3, 0, 1, 2, 3, 4, i64::MAX] {
        check(ring.small(x), x.into());
    }
    if let Some(fifth) = ring.fifth() {
        check(ring.mul(&fifth, &ring.small(5).unwrap()), 1.into());
    }
}

#[test]
fn small_word_moduli_of_every_width() {
    let mut random = Random(5);
    for shift in 0..64 {
        let (ones, word) = (u64::MAX >> shift, (random.word() | 1 << 63) >> shift);
        for modulus in [ones, ones - 1, 1 << shift, word, word | 1, word << (shift / 2)] {
            let Some(word) = std::num::NonZero::new(modulus) else { continue };
            check_residues(&WordModulus::<false>::new(word), &modulus.into(), &mut random);
            if is_coprime_to_ten(word) {
                check_residues(&WordModulus::<true>::new(word), &modulus.into(), &mut random);
            }
        }
    }
}

#[test]
fn long_moduli_on_each_side_of_barrett() {
    let mut random = Random(6);
    in_every_setting(|integers| {
        for len in [2, BARRETT_LIMBS - 1, BARRETT_LIMBS, BARRETT_LIMBS + 1, 5 * BARRETT_LIMBS] {
            let power = Integer::from(1) << (64 * len);
            for modulus in [random.integer(len), Integer::from(&power - 1), power] {
                check_residues(&LongModulus::new(integers, &modulus), &modulus, &mut random);
            }
        }
    });
}

#[test]
fn small_moduli_of_every_length_with_every_power_of_two() {
    let job = &Job::new(&Unattended, 1);
    let integers = Integers::new(Backend::Gmp, job);
    let mut random = Random(7);
    for len in 1..MONTGOMERY_LIMBS + 2 {
        let power: Integer = Integer::from(1) << (64 * len);
        let near = [-2i32, -1, 0, 1, 2].map(|step| Integer::from(&power + step));
        let shifts = [1, 63, 64, 65, 128, 129, 192, 193, 256, 257, 64 * len];
        let even = shifts.map(|shift: usize| (random.integer(len) | 1u32) << shift);
        for modulus in near.iter().chain(&even) {
            let given = Modulus::new(modulus.clone().into()).unwrap();
            let run = Run { steps: 0, has_free_invariant: true };
            let outcome = residues!(run, integers, &given, |ring| {
                check_residues(ring, modulus, &mut Random(len as u64));
                ring.small(-1).map(|x| [x])
            });
            assert!(*outcome.unwrap()[0].get() == modulus.clone() - 1);
        }
    }
}

#[test]
fn moduli_in_pieces_at_every_length_and_of_every_special_form() {
    let mut random = Random(10);
    in_every_setting(|integers| {
        let Some(kernel) = integers.backend.kernel() else { return };
        for len in lengths(1200).filter(|&len| len >= 20) {
            let (power, e) = (Integer::from(1) << (64 * len), 64 * len + len % 64);
            let general = [random.integer(len), Integer::from(&power - 1), power]
                .map(|modulus| (Reduction::general(kernel, mpz::bits(&modulus)), modulus));
            let special = [(1, -1), (3, 1), (1_000_003, -97)].map(|(k, c)| {
                (Reduction::special(kernel, k, e as u64, c), (Integer::from(k) << e) + c)
            });
            for (reduction, modulus) in general.into_iter().chain(special) {
                let ring = TransformModulus::new(integers, &modulus, kernel, reduction.unwrap());
                check_residues(&ring.unwrap(), &modulus, &mut random);
            }
        }
    });
}

/// Pieces of one size strain the transforms most. Up to the bound they must need no way round, and
/// beyond it they must be refused.
#[test]
fn products_in_pieces_are_exact_or_refused_at_their_worst() {
    let (job, mut random) = (&Job::new(&Unattended, 1), Random(11));
    for (kernel, len) in
        kernels().flat_map(|kernel| lengths(3000).skip(25).map(move |len| (kernel, len)))
    {
        let reduction = Reduction::general(kernel, 64 * len as u64).unwrap();
        let [bits, exponent] = reduction.barrett_bits().unwrap().map(|bits| bits as usize);
        let piece_bits = (exponent + 6 - 2 * bits) / 8;
        let modulus =
            random.integer(2 * len).keep_bits(bits as u32) | Integer::from(1) << (bits - 1);
        let reciprocal = (Integer::from(1) << exponent) / &modulus;
        let pieces = PieceModulus::new(kernel, reduction, [&reciprocal, &modulus], job).unwrap();
        let (mut scratch, mut outcomes) = ([(); 2].map(|()| pieces.scratch().unwrap()), Vec::new());
        // These reach as high as a slim value can.
        let count = (bits - 3) / piece_bits + 3;
        for (size, sign) in
            [0.1, 0.25, 0.28, 0.3, 0.35, 0.5].into_iter().flat_map(|size| [(size, 1), (size, -1)])
        {
            let piece = (size * f64::from(1 << piece_bits)) as i32 - 1;
            let x = (0..count).fold(Integer::new(), |high, _| (high << piece_bits) * sign + piece);
            let value = pieces.import(&x).unwrap();
            let square = pieces.mul([&value; 2], &mut scratch[0], job).unwrap();
            let shared = pieces.square_and_mul([&value; 2], &mut scratch, false, job).unwrap();
            outcomes.push(square.is_some());
            for square in shared.into_iter().chain([square]).flatten() {
                assert!(
                    pieces.export(&square).unwrap().is_congruent(&x.clone().square(), &modulus),
                    "{len}"
                );
            }
        }
        assert!(outcomes[..4] == [true; 4] && outcomes.is_sorted_by_key(|exact| !exact), "{len}");
    }
}

#[test]
fn small_weighted_sums_on_each_side_of_fusing() {
    let mut random = Random(9);
    for len in [1, 2, FUSED_SUM_LIMBS - 1, FUSED_SUM_LIMBS] {
        let ones = vec![u64::MAX; len];
        let words = Vec::from_iter((0..len).map(|_| random.word()));
        for [x, y] in [[&ones, &ones], [&ones, &words], [&ones, &vec![0; len]]] {
            for [u, v] in [[1, 1], [3, -3], [7, -1], [0, 5], [4, 6]] {
                let expected = Integer::from(&*mpz::view(false, x) * u) + &*mpz::view(false, y) * v;
                for (weights, operands) in [([u, v], [&x[..], y]), ([v, u], [y, x])] {
                    let mut sum = vec![7; len + 1];
                    mpn::weighted_sum(weights, operands, &mut sum);
                    assert_eq!(*mpz::view(false, &sum), expected);
                }
            }
        }
    }
}

#[test]
fn small_sums_of_digits_ripple_when_they_must() {
    let mut random = Random(8);
    for (long, short) in (1..40).flat_map(|long| (1..=long).map(move |short| (long, short))) {
        let ones = vec![Binary::BASE - 1; long];
        let one = [vec![1], vec![0; short - 1]].concat();
        for (a, b) in [(random.digits::<Binary>(long), random.digits::<Binary>(short)), (ones, one)]
        {
            let mut sum = vec![7; long + 1];
            Binary::add(&a, &b, &mut sum);
            assert_eq!(value::<Binary>(&sum), value::<Binary>(&a) + value::<Binary>(&b));
        }
    }
}

#[test]
fn factors_of_every_size_and_power() {
    let power = |base: u32, exponent| Integer::from(Integer::u_pow_u(base, exponent));
    let mersenne = |exponent| power(2, exponent) - 1u32;
    let cases = [
        vec![],
        vec![(2.into(), 70), (3.into(), 1), (65_521.into(), 3), (65_537.into(), 2)],
        vec![(1_000_000_007.into(), 1), (mersenne(89), 4)],
        vec![(65_537.into(), 5), (mersenne(61), 3)],
        vec![(257.into(), 2), (263.into(), 3), (269.into(), 1)],
        vec![(4_294_967_291u32.into(), 2)],
        vec![(mersenne(61), 1), (mersenne(89), 1)],
        vec![(power(2, 24) - 3u32, 1), (mersenne(3217), 1)],
    ];
    Integers::briefly(|integers| {
        for expected in cases {
            let powers = expected.iter().map(|(prime, times)| prime.clone().pow(*times as u32));
            let found = Factoring::new(integers).of(&powers.product()).unwrap();
            assert_eq!(Vec::from_iter(found), expected);
        }
        let hard = mersenne(4253);
        assert_eq!(Factoring::new(integers).of(&hard), Err(Error::Unfactored(4253)));
    });
}

#[test]
fn factors_by_the_sieve_and_by_curves_in_each_ring() {
    let mut random = Random(1);
    let mut prime = |bits: u32| {
        let words = [(); 16].map(|()| random.word());
        (Integer::from(&*mpz::view(false, &words)).keep_bits(bits) | Integer::from(1) << (bits - 1))
            .next_prime()
    };
    let of_the_sieve = (33..70).map(|bits| vec![(bits, 1), (bits, 1)]);
    let of_each_ring =
        [110, 180, 230, 600, 1000].map(|bits| vec![(20, 2), (affordable(44, 28), 1), (bits, 1)]);
    let others =
        [vec![(17, 7), (17, 6)], vec![(17, 1); 100], vec![(70, 6)], vec![(40, 2), (50, 1)]];
    for shape in of_the_sieve.chain(of_each_ring).chain(others) {
        let (mut n, mut factors) = (Integer::from(1), BTreeMap::new());
        for (bits, times) in shape {
            let prime = prime(bits);
            (0..times).for_each(|_| n *= &prime);
            *factors.entry(prime).or_default() += times;
        }
        assert_eq!(Integers::briefly(|integers| Factoring::new(integers).of(&n)), Ok(factors));
    }
}

#[test]
fn a_failed_check_gets_one_more_try_on_gmp() {
    for failures in 0..3 {
        let (first, mut tries) = (Backend::available().next().unwrap(), Vec::new());
        let outcome = Integers::attempt(first, 1, &Unattended, |integers| {
            tries.push((integers.backend.name(), integers.if_checked(|| Ok(()))?.is_some()));
            if tries.len() <= failures { Err(Error::Mismatch) } else { Ok(()) }
        });
        assert_eq!(tries, [(first.name(), false), ("gmp", true)][..=failures.min(1)]);
        assert_eq!(outcome.is_ok(), failures < 2);
    }
}
