//! What both transforms must do, and the checks that their own tests share.

use rug::Integer;

use super::ladder::Transform;
use super::squares::{Squares, WeightedSum};
use super::*;
use crate::natural::{Binary, Decimal, Radix};
use crate::runtime::Job;
use crate::simd::{Kernel, Line};
use crate::testing::{Random, kernels, value, value_of, with_every_kernel};

/// The lengths up to `limit` on both sides of each change of plan.
pub fn plan_edges(limit: usize, plan: impl Fn(usize) -> Transform) -> impl Iterator<Item = usize> {
    (2..limit).filter(move |&len| plan(len) != plan(len + 1)).flat_map(|len| [len, len + 1])
}

pub fn product_by<R: Radix>(
    kernel: Kernel,
    transform: Transform,
    operands: [&[u32]; 2],
    job: &Job,
) -> Product<R> {
    let mut product = Product::zero(kernel);
    product.set_product_by(transform, operands, &mut Product::zero(kernel), job).unwrap();
    product
}

/// Returns the transform that gave the product.
pub fn check_product<R: Radix>(transform: Transform, [a, b]: [&[u32]; 2]) -> Option<Transform> {
    let (expected, mut first) = (value::<R>(a) * value::<R>(b), None);
    with_every_kernel(|kernel, job| {
        let product = product_by::<R>(kernel, transform, [a, b], job);
        let digits = Magnitude::Product(&product).to_digits(job).unwrap();
        let (first, _) = first.get_or_insert_with(|| {
            assert!(value::<R>(&digits) == expected, "{} by {} digits", a.len(), b.len());
            (digits.to_vec(), product.transform())
        });
        assert!(**first == *digits, "{} by {} digits", a.len(), b.len());
    });
    first?.1
}

/// The square of all ones is BASE^2n - 2 BASE^n + 1, whose digits need no oracle.
pub fn check_all_ones<R: Radix>(kernel: Kernel, transform: Transform, len: usize, job: &Job) {
    let (top, ones) = (R::BASE - 1, vec![R::BASE - 1; len]);
    let square = product_by::<R>(kernel, transform, [&ones, &ones], job);
    let digits = Magnitude::Product(&square).to_digits(job).unwrap();
    let run = |digit, len| std::iter::repeat_n(digit, len);
    let expected = run(1, 1).chain(run(0, len - 1)).chain(run(top - 1, 1)).chain(run(top, len - 1));
    assert!(digits.iter().copied().eq(expected), "{len} digits");
}

#[test]
fn the_ladder_counts_fresh_pages_against_the_fft() {
    // The FFT's size in MiB, and the least limit that admits it: in fresh pages, and in held ones.
    // At 9 MiB the NTT still fits a spare block.
    let never = usize::MAX;
    for (size, limits) in [(6, [8, 8]), (9, [never, 16]), (14, [32, 16]), (24, [64, 32])] {
        let bytes = |len| fft::Plan::new::<Binary>([len; 2]).unwrap().lines() * size_of::<Line>();
        let len = (1..).map(|i| i << 10).find(|&len| bytes(len) >= size << 20).unwrap();
        for kernel in kernels() {
            for (held, limit) in [0, usize::MAX].into_iter().zip(limits) {
                let chosen = Transform::choose::<Binary>(kernel, [len; 2], held).unwrap();
                let expected = kernel.crossovers().fft_bytes >> 20 >= limit;
                assert_eq!(
                    matches!(chosen, Transform::Fft(_)),
                    expected,
                    "{size} MiB, {held} held"
                );
            }
        }
    }
}

#[test]
fn small_lopsided_products() {
    fn check<R: Radix>(lens: [usize; 2], random: &mut Random) {
        let [a, b] = lens.map(|len| random.digits::<R>(len));
        check_product::<R>(Transform::Fft(fft::Plan::new::<R>(lens).unwrap()), [&a, &b]);
        check_product::<R>(Transform::Ntt(ntt::Plan::new(lens, 1).unwrap()), [&a, &b]);
    }
    let mut random = Random(2);
    for long in [0, 1, 15, 16, 17, 130, 1000, 4097] {
        for short in [0, 1, 2, 33, long / 3] {
            check::<Binary>([long, short], &mut random);
            check::<Decimal>([short, long], &mut random);
        }
    }
}

/// Both ways: inside the NTT, and from the digits of the squares.
fn check_square_sums<R: Radix>(a: &[u32], b: &[u32], sums: [SquareSum; 2]) {
    let [a_squared, b_squared] = [a, b].map(|x| value::<R>(x).square());
    with_every_kernel(|kernel, job| {
        let (mut products, mut squares) =
            ([0; 2].map(|_| Product::zero(kernel)), Squares::none(kernel));
        let transform = Transform::choose::<R>(kernel, [a.len().max(b.len()); 2], 0).unwrap();
        squares.set::<R>(transform, [a, b], products.each_mut(), job).unwrap();
        Product::set_square_sums(products.each_mut(), [a, b], sums, job).unwrap();
        for (product, sum @ SquareSum { weights: [u, v], constant }) in products.iter().zip(sums) {
            let expected = Integer::from(&a_squared * u) + &b_squared * v + constant;
            for number in [Magnitude::Product(product), Magnitude::Sum(WeightedSum(&squares, sum))]
            {
                assert!(value_of(number, job) == expected, "{sum:?}");
            }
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
