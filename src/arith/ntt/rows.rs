//! The convolution of one row, depth first, so that all but its outer layers run in cache.

use super::butterfly::for_runs;
use super::field::Direction::{self, Forward, Inverse};
use super::field::Field;
use super::pointwise::Formula;
use super::simd::{Isa, LANES, Lanes, vectorized};

/// The longest block that [`leaf`] takes: 4 KiB of each operand.
const LEAF_VECTORS: usize = 64;

/// Room for the roots of two layers of a leaf, when they lie beyond the table.
type RootScratch = ([Lanes; LEAF_VECTORS / LANES], [Lanes; 2 * LEAF_VECTORS / LANES]);

/// Evaluates `formula` on row `j` of two operands. The second is empty for a square.
pub fn convolve<S: Isa>(field: Field<S>, formula: Formula, operands: [&mut [Lanes]; 2], j: usize) {
    let mut scratch = [([Lanes::ZERO; _], [Lanes::ZERO; _]); 2];
    convolve_block(field, formula, operands, j, &mut scratch);
}

fn convolve_block<S: Isa>(
    field: Field<S>,
    formula: Formula,
    mut operands: [&mut [Lanes]; 2],
    j: usize,
    scratch: &mut [RootScratch; 2],
) {
    let len = operands[0].len();
    if matches!(len, 8 | 16 | LEAF_VECTORS) {
        return leaf(field, formula, operands, j, scratch);
    }
    let parts = if len.ilog2() % 2 == 1 { 2 } else { 4 };
    vectorized!(
        field.isa,
        split_or_join(field, Forward, &mut operands[..formula.inputs()], j, parts)
    );
    for part in 0..parts {
        let blocks = operands.each_mut().map(|operand| {
            let len = operand.len() / parts;
            &mut operand[part * len..][..len]
        });
        convolve_block(field, formula, blocks, parts * j + part, scratch);
    }
    vectorized!(
        field.isa,
        split_or_join(field, Inverse, &mut operands[..formula.outputs()], j, parts)
    );
}

/// The layers between block `j` and its two or four parts.
#[inline(always)]
fn split_or_join<S: Isa>(
    field: Field<S>,
    direction: Direction,
    operands: &mut [&mut [Lanes]],
    j: usize,
    parts: usize,
) {
    if parts == 2 {
        let w = field.root(direction, j);
        for block in operands {
            for_runs!(field, halves(block), |x| field.radix2(direction, x, w));
        }
    } else {
        let w = field.radix4_roots(direction, j);
        for block in operands {
            for_runs!(field, quarters(block), |x| field.radix4(direction, x, w));
        }
    }
}

/// A block that fits the first-level cache goes breadth first, in long loops.
fn leaf<S: Isa>(
    field: Field<S>,
    formula: Formula,
    mut operands: [&mut [Lanes]; 2],
    j: usize,
    scratch: &mut [RootScratch; 2],
) {
    let len = operands[0].len();
    vectorized!(field.isa, {
        let operands = &mut operands[..formula.inputs()];
        if len == LANES {
            split_or_join(field, Forward, operands, j, 2);
        }
        layers::<S, 64>(field, Forward, operands, j, &mut scratch[0]);
        layers::<S, 16>(field, Forward, operands, j, &mut scratch[0]);
        layers::<S, 4>(field, Forward, operands, j, &mut scratch[0]);
    });
    let [a, b] = &mut operands;
    // Each arm gets a loop of its own, free of branches.
    match formula {
        Formula::Square => {
            vectorized!(field.isa, middle(field, Formula::Square, [a, b], j, scratch))
        }
        Formula::Product => {
            vectorized!(field.isa, middle(field, Formula::Product, [a, b], j, scratch))
        }
        Formula::SquareSums(w) => {
            vectorized!(field.isa, middle(field, Formula::SquareSums(w), [a, b], j, scratch))
        }
    }
    vectorized!(field.isa, {
        let operands = &mut operands[..formula.outputs()];
        layers::<S, 4>(field, Inverse, operands, j, &mut scratch[0]);
        layers::<S, 16>(field, Inverse, operands, j, &mut scratch[0]);
        layers::<S, 64>(field, Inverse, operands, j, &mut scratch[0]);
        if len == LANES {
            split_or_join(field, Inverse, operands, j, 2);
        }
    });
}

/// Two layers on every block of `BLOCK` vectors in leaf `j`, if it is that long.
#[inline(always)]
fn layers<S: Isa, const BLOCK: usize>(
    field: Field<S>,
    direction: Direction,
    operands: &mut [&mut [Lanes]],
    j: usize,
    scratch: &mut RootScratch,
) {
    let count = operands[0].len() / BLOCK;
    if count == 0 {
        return;
    }
    let (outer, inner) = roots(field, direction, j, count, scratch);
    for operand in operands {
        let blocks = operand.as_chunks_mut::<BLOCK>().0.iter_mut();
        for ((block, &w), &[left, right]) in blocks.zip(outer).zip(inner.as_chunks().0) {
            let w = [field.isa.splat(w), field.isa.splat(left), field.isa.splat(right)];
            for_runs!(field, quarters(block), |x| field.radix4(direction, x, w));
        }
    }
}

/// Everything from blocks of one vector down, and back.
#[inline(always)]
fn middle<S: Isa>(
    field: Field<S>,
    formula: Formula,
    [a, b]: [&mut [Lanes]; 2],
    j: usize,
    scratch: &mut [RootScratch; 2],
) {
    let [forward, inverse] = scratch;
    let forward = roots(field, Forward, j, a.len(), forward);
    let inverse = roots(field, Inverse, j, a.len(), inverse);
    for tile in 0..a.len() / LANES {
        let roots = [lane_roots(field.isa, forward, tile), lane_roots(field.isa, inverse, tile)];
        let start = tile * LANES;
        formula.apply(field, [&mut a[start..], b.get_mut(start..).unwrap_or_default()], roots);
    }
}

/// The roots for the `count` parts of block `j`, and for their halves.
#[inline(always)]
fn roots<S: Isa>(
    field: Field<S>,
    direction: Direction,
    j: usize,
    count: usize,
    scratch: &mut RootScratch,
) -> (&[f64], &[f64]) {
    (
        field.roots(direction, j * count, count, &mut scratch.0),
        field.roots(direction, 2 * j * count, 2 * count, &mut scratch.1),
    )
}

#[inline(always)]
fn lane_roots<S: Isa>(isa: S, (outer, inner): (&[f64], &[f64]), tile: usize) -> [S::Vector; 3] {
    let [left, right] = isa.load_pairs(&inner.as_chunks().0[tile]);
    [isa.load(&outer.as_chunks().0[tile]), left, right]
}

#[inline(always)]
fn halves(block: &mut [Lanes]) -> [&mut [Lanes]; 2] {
    block.split_at_mut(block.len() / 2).into()
}

#[inline(always)]
fn quarters(block: &mut [Lanes]) -> [&mut [Lanes]; 4] {
    let [low, high] = halves(block);
    let ([a, b], [c, d]) = (halves(low), halves(high));
    [a, b, c, d]
}
