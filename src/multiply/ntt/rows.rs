//! The convolution of one row, depth first, so that all but its outer layers run in cache.

use super::butterfly::for_runs;
use super::field::Direction::{self, Forward, Inverse};
use super::field::Field;
use super::plan::{LEAF_LINES, SCRATCH_LINES};
use super::pointwise::{apply, tile_layers};
use crate::multiply::step::Operation::{self, Product, Square, SquareSums};
use crate::simd::{Isa, LINE, Line, Lookahead, vectorized};

/// Applies `operation` to row or block `j` of two operands. The second is empty for a square. The
/// next rows, which are fetched meanwhile, lie `stride` lines on.
pub fn convolve<S: Isa>(
    field: Field<S>,
    operation: Operation,
    mut operands: [&mut [Line]; 2],
    (j, stride): (usize, usize),
    scratch: &mut [Line],
) {
    let len = operands[0].len();
    if matches!(len, 8 | 16 | LEAF_LINES) {
        return leaf(field, operation, operands, (j, stride), scratch);
    }
    let parts = if len.ilog2() % 2 == 1 { 2 } else { 4 };
    vectorized!(
        field.isa,
        split_or_join(field, Forward, &mut operands[..operation.inputs()], j, parts)
    );
    for part in 0..parts {
        let blocks = operands.each_mut().map(|operand| {
            let len = operand.len() / parts;
            &mut operand[part * len..][..len]
        });
        convolve(field, operation, blocks, (parts * j + part, stride), scratch);
    }
    vectorized!(
        field.isa,
        split_or_join(field, Inverse, &mut operands[..operation.outputs()], j, parts)
    );
}

/// The layers between block `j` and its two or four parts.
#[inline(always)]
fn split_or_join<S: Isa>(
    field: Field<S>,
    direction: Direction,
    operands: &mut [&mut [Line]],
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
    operation: Operation,
    mut operands: [&mut [Line]; 2],
    (j, stride): (usize, usize),
    scratch: &mut [Line],
) {
    let (isa, len) = (field.isa, operands[0].len());
    vectorized!(isa, {
        let inputs = &mut operands[..operation.inputs()];
        if len == LINE {
            split_or_join(field, Forward, inputs, j, 2);
        }
        layers::<S, 64>(field, Forward, inputs, j, scratch);
        layers::<S, 16>(field, Forward, inputs, j, scratch);
        layers::<S, 4>(field, Forward, inputs, j, scratch);
        let roots = roots(field, Forward, j, len, scratch);
        tiles(field, Forward, inputs, roots);
        // Each arm gets a loop of its own, free of branches.
        let (operands, roots) = (&mut operands, roots.1);
        match operation {
            Square(_) => products(field, Square(0), operands, roots, stride),
            Product(_) => products(field, Product(0), operands, roots, stride),
            SquareSums(sums) => products(field, SquareSums(sums), operands, roots, stride),
        }
    });
    vectorized!(isa, {
        let outputs = &mut operands[..operation.outputs()];
        tiles(field, Inverse, outputs, roots(field, Inverse, j, len, scratch));
        layers::<S, 4>(field, Inverse, outputs, j, scratch);
        layers::<S, 16>(field, Inverse, outputs, j, scratch);
        layers::<S, 64>(field, Inverse, outputs, j, scratch);
        if len == LINE {
            split_or_join(field, Inverse, outputs, j, 2);
        }
    });
}

/// Two layers on every block of `BLOCK` lines in leaf `j`, if it is that long.
#[inline(always)]
fn layers<S: Isa, const BLOCK: usize>(
    field: Field<S>,
    direction: Direction,
    operands: &mut [&mut [Line]],
    j: usize,
    scratch: &mut [Line],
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

/// Two layers on every block of one line.
#[inline(always)]
fn tiles<S: Isa>(
    field: Field<S>,
    direction: Direction,
    operands: &mut [&mut [Line]],
    (outer, inner): (&[f64], &[f64]),
) {
    for operand in operands {
        let roots = outer.chunks_exact(S::LANES).zip(inner.chunks_exact(2 * S::LANES));
        for (tile, (outer, inner)) in operand.chunks_exact_mut(S::LANES).zip(roots) {
            let [left, right] = field.isa.load_pairs(inner);
            tile_layers(field, direction, tile, [field.isa.load(outer), left, right]);
        }
    }
}

#[inline(always)]
fn products<S: Isa>(
    field: Field<S>,
    operation: Operation,
    [a, b]: &mut [&mut [Line]; 2],
    roots: &[f64],
    stride: usize,
) {
    let ahead = |lines: &[Line]| Lookahead::new(lines.as_ptr().wrapping_add(stride), 0, 1);
    let mut ahead = [ahead(a), ahead(if b.is_empty() { a } else { b })];
    let mut fetches = ahead.each_mut().map(Lookahead::next_row::<S::Vector>);
    let tiles = field.isa.vectors(a).as_chunks_mut::<LINE>().0.iter_mut();
    let mut b = field.isa.vectors(b).as_chunks_mut::<LINE>().0.iter_mut();
    for (a, roots) in tiles.zip(roots.chunks_exact(2 * S::LANES)) {
        let b: &mut [S::Vector] =
            if operation.inputs() == 2 { b.next().expect("the operands match") } else { &mut [] };
        let w = field.isa.load_pairs(roots);
        for i in [0, 4] {
            for (at, negated) in [(i, false), (i + 2, true)] {
                for fetch in &mut fetches {
                    fetch();
                    fetch();
                }
                let remainders = [&mut a[at..], b.get_mut(at..).unwrap_or_default()];
                apply(operation, field, remainders, (w[i / 4], negated));
            }
        }
    }
}

/// The roots for the `count` parts of block `j`, and for their halves.
#[inline(always)]
fn roots<S: Isa>(
    field: Field<S>,
    direction: Direction,
    j: usize,
    count: usize,
    scratch: &mut [Line],
) -> (&[f64], &[f64]) {
    let (outer, inner) = scratch.split_at_mut(SCRATCH_LINES / 3);
    (
        field.roots(direction, j * count, count, outer),
        field.roots(direction, 2 * j * count, 2 * count, inner),
    )
}

#[inline(always)]
fn halves(block: &mut [Line]) -> [&mut [Line]; 2] {
    block.split_at_mut(block.len() / 2).into()
}

#[inline(always)]
fn quarters(block: &mut [Line]) -> [&mut [Line]; 4] {
    let [low, high] = halves(block);
    let ([a, b], [c, d]) = (halves(low), halves(high));
    [a, b, c, d]
}
