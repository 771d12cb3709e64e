use rug::Integer;
use rug::ops::Pow;

use super::field::Field;
use super::field::bounds::{FORWARD, INVERSE, ROOT, product};
use super::plan::{MAX_LEN, THREE_PRIME_TERMS};
use super::primes::{MAX_PRIMES, PRIMES};
use super::*;
use crate::multiply::{Backend, Magnitude};
use crate::natural::{Binary, Decimal, trimmed};
use crate::runtime::{Error, Unattended};
use crate::simd::{Isa, LANES, Vector};
use crate::testing::{Random, in_every_setting, value, written};

fn with_every_kernel(mut test: impl FnMut(Kernel, &Job)) {
    in_every_setting(|integers| {
        if let Backend::Transform(kernel) = integers.backend {
            test(kernel, integers.job);
        }
    });
}

fn empty<R: Radix>(kernel: Kernel) -> Product<R> {
    Product::with_capacity(kernel, 0).unwrap()
}

/// The lengths up to `limit` on both sides of each change in the plan for a square.
fn plan_edges(limit: usize) -> impl Iterator<Item = usize> {
    let plan = |digits| Plan::new([digits; 2], 1).unwrap();
    (2..limit)
        .step_by(2)
        .filter(move |&len| plan(len) != plan(len + 1))
        .flat_map(|len| [len, len + 1])
}

fn check_product<R: Radix>(a: &[u32], b: &[u32]) {
    let expected = value::<R>(a) * value::<R>(b);
    let mut first = None;
    with_every_kernel(|kernel, job| {
        let product = Product::<R>::of(kernel, [a, b], job).unwrap();
        let digits = Magnitude::Product(&product).to_digits(job).unwrap();
        let first = first.get_or_insert_with(|| {
            assert!(value::<R>(&digits) == expected, "{} by {} digits", a.len(), b.len());
            digits.to_vec()
        });
        assert!(**first == *digits, "{} by {} digits", a.len(), b.len());
    });
}

/// The square of all ones is BASE^2n - 2 BASE^n + 1, whose digits need no oracle.
fn check_all_ones<R: Radix>(kernel: Kernel, len: usize, job: &Job) {
    let (top, ones) = (R::BASE - 1, vec![R::BASE - 1; len]);
    let square = Product::<R>::of(kernel, [&ones, &ones], job).unwrap();
    let digits = Magnitude::Product(&square).to_digits(job).unwrap();
    let run = |digit, len| std::iter::repeat_n(digit, len);
    let expected = run(1, 1).chain(run(0, len - 1)).chain(run(top - 1, 1)).chain(run(top, len - 1));
    assert!(digits.iter().copied().eq(expected), "{len} digits");
}

fn check_plan_edges<R: Radix>(limit: usize) {
    let mut random = Random(1);
    for len in plan_edges(limit) {
        check_product::<R>(&random.digits::<R>(len), &random.digits::<R>(len));
        with_every_kernel(|kernel, job| check_all_ones::<R>(kernel, len, job));
    }
}

#[test]
fn small_products_at_every_change_of_plan() {
    check_plan_edges::<Binary>(2500);
    check_plan_edges::<Decimal>(2500);
}

#[test]
fn products_at_every_change_of_plan() {
    check_plan_edges::<Binary>(300_000);
    check_plan_edges::<Decimal>(20_000);
}

#[test]
#[ignore = "takes minutes"]
fn large_products_at_every_change_of_plan() {
    for (kernel, len) in
        Kernel::available().flat_map(|kernel| plan_edges(1 << 24).map(move |len| (kernel, len)))
    {
        check_all_ones::<Binary>(kernel, len, &Job::new(&Unattended, 2));
    }
}

#[test]
#[ignore = "needs 7 GiB"]
fn all_ones_on_each_side_of_the_fourth_prime() {
    for (len, primes) in [(2 * THREE_PRIME_TERMS, 3), (2 * THREE_PRIME_TERMS + 1, 4)] {
        assert_eq!(Plan::new([len; 2], 1).unwrap().primes, primes);
        for kernel in Kernel::available() {
            check_all_ones::<Binary>(kernel, len, &Job::new(&Unattended, 2));
        }
    }
}

#[test]
fn small_lopsided_products() {
    let mut random = Random(2);
    for long in [0, 1, 15, 16, 17, 130, 1000, 4097] {
        for short in [0, 1, 2, 33, long / 3] {
            check_product::<Binary>(
                &random.digits::<Binary>(long),
                &random.digits::<Binary>(short),
            );
            check_product::<Decimal>(
                &random.digits::<Decimal>(short),
                &random.digits::<Decimal>(long),
            );
        }
    }
}

#[test]
fn a_product_beyond_the_roots_is_refused() {
    assert!(Plan::new([MAX_LEN - 2, MAX_LEN], 1).is_ok());
    assert_eq!(Plan::new([MAX_LEN; 2], 1), Err(Error::TooLarge));
}

fn check_square_sums<R: Radix>(a: &[u32], b: &[u32], sums: [SquareSum; 2]) {
    let squares = [a, b].map(|x| value::<R>(x).square());
    with_every_kernel(|kernel, job| {
        let mut outputs = [empty::<R>(kernel), empty(kernel)];
        Product::set_square_sums(outputs.each_mut(), [a, b], sums, job).unwrap();
        for (output, SquareSum { weights: [u, v], constant }) in outputs.iter().zip(sums) {
            let expected = Integer::from(&squares[0] * u) + &squares[1] * v + constant;
            assert!(written(Magnitude::Product(output), job) == expected, "{sums:?}");
        }
    });
}

#[test]
fn small_square_sums_with_the_largest_weights() {
    fn check<R: Radix>(len: usize) {
        let sum = |u, v, constant| SquareSum { weights: [u, v], constant };
        let (ones, mut power) = (vec![R::BASE - 1; len], vec![0; len + 1]);
        power[len] = 1;
        check_square_sums::<R>(&ones, &ones, [sum(5, 5, 4), sum(-5, 5, 0)]);
        // Here all but the top coefficient are as negative as can be, and carries run far.
        check_square_sums::<R>(&ones, &power, [sum(-5, 5, -4), sum(0, 1, -1)]);
        check_square_sums::<R>(&Random(3).digits::<R>(len), &power, [sum(-2, 3, 2), sum(1, 1, 0)]);
    }
    for len in [1, 8, 63, 64, 1023, 3000] {
        check::<Binary>(len);
        check::<Decimal>(len);
    }
}

#[test]
fn small_modular_products_are_exact_at_their_bounds() {
    fn check<S: Isa>(isa: S, prime: usize, [a_size, b_size]: [f64; 2], random: &mut Random) {
        let p = PRIMES[prime];
        let [a, b]: [[f64; LANES]; 2] = [a_size, b_size].map(|size| {
            std::array::from_fn(|_| {
                let word = random.word();
                ((size * p as f64).floor() - (word >> 30) as f64).copysign(word as i8 as f64)
            })
        });
        let mut results = [0.0; LANES];
        Field::new(isa, prime).mul(isa.load(&a), isa.load(&b)).store(&mut results);
        for ((a, b), result) in a.into_iter().zip(b).zip(results) {
            assert_eq!((a as i128 * b as i128 - result as i128) % i128::from(p), 0);
            assert!(result.fract() == 0.0 && result.abs() <= product(a_size, b_size) * p as f64);
        }
    }
    let mut random = Random(4);
    for (kernel, prime) in
        Kernel::available().flat_map(|kernel| (0..MAX_PRIMES).map(move |prime| (kernel, prime)))
    {
        for sizes in [[FORWARD, FORWARD], [4.0 * INVERSE, ROOT]].repeat(2000) {
            with_isa!(kernel, |isa| check(isa, prime, sizes, &mut random));
        }
    }
}

/// No operands small enough for a test reach the limit of four primes, so this plants residues.
#[test]
fn small_recombination_at_its_bounds() {
    fn check<R: Radix>(kernel: Kernel, primes: usize, job: &Job) {
        let plan = Plan { primes, ..Plan::new([2000; 2], 1).unwrap() };
        let limit = PRIMES[..primes].iter().map(|&p| Integer::from(p)).product::<Integer>() * 49u32
            / 100u32;
        let (mut random, mut expected) = (Random(5), Integer::new());
        let mut residues = Product::<R> { plan, digit_bound: 4001, ..empty(kernel) };
        residues.reserve(primes * plan.plane_len()).unwrap();
        residues.planes.fill(Lanes([0.0; LANES]));
        for i in 0..1990 {
            let size = Integer::from(&limit - (random.word() >> 8));
            let coefficient = if i < 1989 && random.word() % 2 == 1 { -size } else { size };
            expected += Integer::from(R::BASE).pow(2 * i as u32) * &coefficient;
            let place = i / LANES / plan.row_len * plan.row_stride() + i / LANES % plan.row_len;
            for (prime, &p) in PRIMES[..primes].iter().enumerate() {
                // The largest representative that the transform may leave.
                let rest = (Integer::from(&coefficient << plan.layers()) % p).to_f64();
                let larger = rest + (p as f64).copysign(rest);
                let residue = if larger.abs() <= INVERSE * p as f64 { larger } else { rest };
                residues.planes[prime * plan.plane_len() + place].0[i % LANES] = residue;
            }
        }
        let mut digits = vec![0; 4001];
        residues.write(&mut digits, job).unwrap();
        assert!(value::<R>(trimmed(&digits)) == expected, "{primes} primes");
    }
    with_every_kernel(|kernel, job| {
        for primes in [3, 4] {
            check::<Binary>(kernel, primes, job);
            check::<Decimal>(kernel, primes, job);
        }
    });
}

#[test]
fn small_products_with_four_primes() {
    let (a, b) = (Random(6).digits::<Binary>(3000), Random(7).digits::<Binary>(2000));
    with_every_kernel(|kernel, job| {
        let plan = Plan::new([a.len(), b.len()], THREE_PRIME_TERMS).unwrap();
        let (mut product, mut scratch) = (empty::<Binary>(kernel), empty(kernel));
        Product::convolve([&mut product, &mut scratch], plan, Formula::Product, [&a, &b], job)
            .unwrap();
        product.digit_bound = 5001;
        assert_eq!(plan.primes, 4);
        assert!(
            written(Magnitude::Product(&product), job) == value::<Binary>(&a) * value::<Binary>(&b)
        );
    });
}

/// Only the longest transforms reach the far tables.
#[test]
fn small_roots_keep_their_pattern_through_every_table() {
    fn check<S: Isa>(isa: S, prime: usize, j: usize) {
        let root = |direction, j| {
            let mut lanes = [0.0; LANES];
            Field::new(isa, prime).root(direction, j).store(&mut lanes);
            lanes[0] as i128
        };
        let (w, p) = (|j| root(field::Direction::Forward, j), i128::from(PRIMES[prime]));
        assert_eq!((w(2 * j).pow(2) - w(j)) % p, 0);
        assert_eq!((w(2 * j + 1).pow(2) + w(j)) % p, 0);
        assert_eq!((w(2 * j) * root(field::Direction::Inverse, 2 * j) - 1) % p, 0);
    }
    let mut random = Random(8);
    for kernel in Kernel::available() {
        for round in 0..4000 {
            let j = (random.word() as usize % (MAX_LEN / 8)) >> (round % 29);
            with_isa!(kernel, |isa| check(isa, round % MAX_PRIMES, j));
        }
    }
}
