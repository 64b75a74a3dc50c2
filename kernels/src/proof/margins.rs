//! Judges a block of levels in vectors, where the computed values are monotone.
//!
//! All terms between two right ones of a level are then right. So it steps inward from each end of every level until
//! it meets a right term, and counts those that it passed.

use super::Case;
use crate::linear::Proof;
use crate::yardstick::{Marks, Yardstick};
use crate::{CertifiedKernel, Kernel, Program};

/// The most steps from an end. A level that needs more is left open.
const DEPTH: i64 = 8;

pub(super) struct Margins {
    kernel: Box<dyn Kernel>,
    input: usize,
    yardstick: Yardstick,
    positions: Vec<i64>,
}

/// The wrong terms at one distance from one end, with a bit for each level.
struct Layer {
    /// Whether that is a level's last term or its first, and how far inward from there.
    side: usize,
    depth: i64,
    wrong: Vec<u64>,
}

/// The places of the bits that are set.
pub(super) fn set_bits(words: &[u64]) -> impl Iterator<Item = usize> {
    (0..).step_by(Marks::TERMS).zip(words).flat_map(|(first, &word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(move |rest| first + rest.trailing_zeros() as usize)
    })
}

impl Margins {
    /// For steps that take [any positions](Program::at_any_positions) as `input`, and levels with these `values`.
    pub(super) fn new(case: &Case, (steps, input): &(Program, usize), values: &Program) -> Self {
        let kernel = case.backend.backend().new_kernel(steps);
        Self { kernel, input: *input, yardstick: case.yardstick(values), positions: Vec::new() }
    }

    /// The counts on the levels between `edges`, but for those that it sets a bit of `open` for. `None` if a term
    /// gives no number, or takes long integers.
    pub(super) fn count(
        &mut self,
        edges: &[i64],
        values: &CertifiedKernel,
        open: &mut [u64],
    ) -> Option<Proof> {
        let (mut marker, levels) = (self.yardstick.against(values), edges.len() - 1);
        let inward =
            |edge: i64, side, depth| edge.wrapping_add(if side == 0 { depth } else { -1 - depth });
        let mut layers: Vec<Layer> = Vec::new();
        open.fill(0);
        for side in 0..2 {
            let mut wrong = vec![u64::MAX; open.len()];
            for depth in 0..DEPTH {
                self.positions.clear();
                self.positions
                    .extend(edges[side..][..levels].iter().map(|&edge| inward(edge, side, depth)));
                self.kernel.run_at(self.input, &self.positions).then_some(())?;
                let marks = marker
                    .mark(&*self.kernel)
                    .iter()
                    .copied()
                    .chain(std::iter::repeat(Marks::default()));
                for ((wrong, open), marks) in wrong.iter_mut().zip(&mut *open).zip(marks) {
                    *open |= *wrong & marks.open;
                    *wrong &= marks.wrong;
                }
                if wrong.iter().all(|&bits| bits == 0) {
                    break;
                }
                layers.push(Layer { side, depth, wrong: wrong.clone() });
            }
            open.iter_mut().zip(wrong).for_each(|(open, wrong)| *open |= wrong);
        }
        // In a short level the steps may have met, or have left it.
        for layer in layers.iter().filter(|layer| layer.depth == 0) {
            for level in set_bits(&layer.wrong)
                .filter(|&level| edges[level + 1].saturating_sub(edges[level]) < 2 * DEPTH)
            {
                open[level / Marks::TERMS] |= 1 << (level % Marks::TERMS);
            }
        }
        let mut proof = Proof::NONE;
        for Layer { side, depth, mut wrong } in layers {
            wrong.iter_mut().zip(&*open).for_each(|(wrong, open)| *wrong &= !open);
            proof.add(Proof {
                wrong: wrong.iter().map(|bits| bits.count_ones()).sum::<u32>().into(),
                first_wrong: set_bits(&wrong)
                    .next()
                    .map(|level| inward(edges[level + side], side, depth).into()),
                ..Proof::NONE
            });
        }
        Some(proof)
    }
}
