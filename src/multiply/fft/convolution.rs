//! A whole convolution, as parallel loops: splitting, the outer layers, and a tree for each node.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::butterfly::Direction::{self, Forward, FromReal, Inverse};
use super::complex::Block;
use super::plan::{MIN_LAYERS, OVERLAP_LINES, Plan};
use super::split::split;
use super::tree;
use crate::natural::Radix;
use crate::runtime::{Disjoint, Job, Result, faults};
use crate::simd::{Kernel, LINE, Line, vectorized, with_isa};
use crate::tuning::{self, fft_layer_work};

/// Leaves the product of two operands, or the square of one, in the memory of the first. Each has
/// [`Plan::lines`] of it.
///
/// Returns false, having multiplied nothing, if the error bound does not hold for these operands.
pub fn convolve<R: Radix, const K: usize>(
    kernel: Kernel,
    plan: Plan,
    operands: [&[u32]; K],
    mut memory: [&mut [Line]; K],
    job: &Job,
) -> Result<bool> {
    let is_real = operands.iter().all(|x| plan.pieces::<R>(x.len()) <= plan.plane_len() * LINE);
    let first = if is_real { FromReal } else { Forward };
    let convolution = Convolution {
        kernel,
        plan,
        first,
        memory: memory.each_mut().map(|lines| Disjoint::new(lines)),
    };
    let norms = convolution.split::<R>(operands, job)?;
    let is_exact = plan.is_exact([norms[0], norms[K - 1]]);
    if is_exact {
        convolution.transform(job)?;
        // Each plane is followed by the next coefficients.
        let (re, im) = memory[0].split_at_mut(plan.plane_stride());
        re[plan.plane_len()..][..OVERLAP_LINES].copy_from_slice(&im[..OVERLAP_LINES]);
        im[plan.plane_len()..][..OVERLAP_LINES].fill(Line::ZERO);
    }
    Ok(is_exact)
}

struct Convolution<'a, const K: usize> {
    kernel: Kernel,
    plan: Plan,
    /// How the first pass goes.
    first: Direction,
    memory: [Disjoint<'a, Line>; K],
}

impl<const K: usize> Convolution<'_, K> {
    /// Returns the sum of the squares of each operand's pieces.
    fn split<R: Radix>(&self, operands: [&[u32]; K], job: &Job) -> Result<[f64; K]> {
        let plan = self.plan;
        let (planes, plane_len) = (if self.first == FromReal { 1 } else { 2 }, plan.plane_len());
        let len = tuning::fft_chunk(plane_len).min(plane_len);
        let chunks = plane_len.div_ceil(len);
        let norms = [const { AtomicU64::new(0) }; K];
        job.for_each(K * planes * chunks, tuning::SPLITTING_WORK * len as u64, &|task, _| {
            let (which, plane) = (task / chunks / planes, task / chunks % planes);
            let offset = task % chunks * len;
            let (start, at) = (plane * plane_len + offset, plane * plan.plane_stride() + offset);
            // SAFETY: each task has lines of its own.
            let lines = unsafe { self.memory[which].part(at, len.min(plane_len - offset)) };
            let used = plan.pieces::<R>(operands[which].len()).div_ceil(LINE);
            let (pieces, zeros) = lines.split_at_mut(used.saturating_sub(start).min(lines.len()));
            zeros.fill(Line::ZERO);
            let norm = with_isa!(self.kernel, |isa| vectorized!(
                isa,
                split::<_, R>(isa, plan.pattern::<R>(), operands[which], start, pieces)
            ));
            faults::inject("fft split", pieces);
            let add = |sum| Some((f64::from_bits(sum) + norm).to_bits());
            _ = norms[which].fetch_update(Relaxed, Relaxed, add);
        })?;
        Ok(norms.map(|norm| f64::from_bits(norm.into_inner())))
    }

    fn transform(&self, job: &Job) -> Result<()> {
        let plan = self.plan;
        let work = (K as u64 + 1) * fft_layer_work(plan.plane_len()) * u64::from(plan.layers + 3);
        let nodes = tuning::fft_tasks(plan.plane_len(), job.threads_for(work));
        let passes = (nodes.next_power_of_two().ilog2().div_ceil(2))
            .min((plan.layers - MIN_LAYERS).saturating_sub(1) / 2);
        for pass in 0..passes {
            self.outer_pass(self.direction_at(2 * pass), K, 2 * pass, job)?;
        }
        let depth = 2 * passes;
        let len = plan.plane_len() >> depth;
        let work = (K as u64 + 1) * fft_layer_work(len) * u64::from(plan.layers - depth + 3);
        job.for_each(1 << depth, work, &|index, _| {
            // SAFETY: each task has a node of its own.
            let block = |which| unsafe { self.block(which, index * len, len) };
            let (x, y, node) = (block(0), (K > 1).then(|| block(K - 1)), (1 << depth) + index);
            with_isa!(self.kernel, |isa| tree::convolve(
                isa,
                plan.leaf,
                self.direction_at(depth),
                x,
                y,
                node
            ));
        })?;
        (0..passes).rev().try_for_each(|pass| self.outer_pass(Inverse, 1, 2 * pass, job))
    }

    /// Two layers on every node at `depth`, of the first `operands`.
    fn outer_pass(
        &self,
        direction: Direction,
        operands: usize,
        depth: u32,
        job: &Job,
    ) -> Result<()> {
        let quarter = self.plan.plane_len() >> (depth + 2);
        let len = tuning::fft_chunk(self.plan.plane_len()) / 4;
        let chunks = quarter.div_ceil(len);
        job.for_each((operands << depth) * chunks, 2 * fft_layer_work(4 * len), &|task, _| {
            let (block, column) = (task / chunks, task % chunks * len);
            let (which, index) = (block >> depth, block % (1 << depth));
            // SAFETY: each task has columns of its own.
            let quarters = [0, 1, 2, 3].map(|part| unsafe {
                self.block(which, (4 * index + part) * quarter + column, len.min(quarter - column))
            });
            with_isa!(self.kernel, |isa| tree::two_layers(
                isa,
                direction,
                quarters,
                (1 << depth) + index
            ));
        })
    }

    fn direction_at(&self, depth: u32) -> Direction {
        if depth == 0 { self.first } else { Forward }
    }

    /// # Safety
    /// Blocks that are in use at the same time must not overlap.
    unsafe fn block(&self, which: usize, start: usize, len: usize) -> Block<'_> {
        let memory = &self.memory[which];
        // SAFETY: by the caller's promise, and the planes are apart.
        unsafe {
            Block {
                re: memory.part(start, len),
                im: memory.part(self.plan.plane_stride() + start, len),
            }
        }
    }
}
