//! Judges the terms next to the jumps of a block of levels, in vectors.
//!
//! Where the computed values are monotone, all terms between two right ones of a level are right. So it steps inward
//! from each end of every level until it meets a right term, and counts those that it passed. Elsewhere it takes a
//! fixed number of steps, and the middle of each level needs an enclosure.

use super::Computation;
use crate::linear::Proof;
use crate::yardstick::{Marks, Yardstick};
use crate::{CertifiedKernel, Kernel, Program};

/// The most steps from an end. A level that needs more is left open.
pub(super) const DEPTH: i64 = 32;

/// How the middles of levels are known to be right.
pub(super) enum Middles<'a> {
    /// The computed values are monotone.
    Monotone,
    /// By this test of a level's place, and of the first and the last n within margins of these widths.
    Tested([i64; 2], &'a mut dyn FnMut(usize, [i64; 2]) -> bool),
}

pub(super) struct Margins {
    kernel: Box<dyn Kernel>,
    input: usize,
    yardstick: Yardstick,
    positions: Vec<i64>,
    /// How many terms it has evaluated.
    pub terms: u64,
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
    pub(super) fn new(
        computation: &Computation,
        (steps, input): &(Program, usize),
        values: &Program,
    ) -> Self {
        let kernel = computation.backend.backend().new_kernel(steps);
        Self {
            kernel,
            input: *input,
            yardstick: computation.yardstick(values),
            positions: Vec::new(),
            terms: 0,
        }
    }

    /// The counts on the levels between `edges`, but for those that it sets a bit of `open` for. `None` if a term
    /// gives no number, or takes long integers.
    pub(super) fn count(
        &mut self,
        edges: &[i64],
        values: &CertifiedKernel,
        middles: Middles,
        open: &mut [u64],
    ) -> Option<Proof> {
        let (mut marker, levels) = (self.yardstick.against(values), edges.len() - 1);
        let inward =
            |edge: i64, side, depth| edge.wrapping_add(if side == 0 { depth } else { -1 - depth });
        let widths = if let Middles::Tested(widths, _) = middles { Some(widths) } else { None };
        let (mut layers, mut steps) = (Vec::new(), 0);
        open.fill(0);
        for side in 0..2 {
            // The levels in which it has not yet stopped.
            let mut going = vec![u64::MAX; open.len()];
            for depth in 0..widths.map_or(DEPTH, |widths| widths[side]) {
                self.positions.clear();
                self.positions
                    .extend(edges[side..][..levels].iter().map(|&edge| inward(edge, side, depth)));
                self.kernel.run_at(self.input, &self.positions).then_some(())?;
                let mut wrong = vec![0; open.len()];
                for (word, marks) in marker.mark(&*self.kernel).iter().enumerate() {
                    open[word] |= going[word] & marks.open;
                    wrong[word] = going[word] & marks.wrong;
                }
                steps += 1;
                let has_none = wrong.iter().all(|&bits| bits == 0);
                if widths.is_none() {
                    going.clone_from(&wrong);
                }
                layers.push(Layer { side, depth, wrong });
                if has_none && widths.is_none() {
                    break;
                }
            }
            if widths.is_none() {
                open.iter_mut().zip(going).for_each(|(open, going)| *open |= going);
            }
        }
        // In a short level the steps may have met, or have left it.
        let is_short = |level: usize| edges[level + 1].saturating_sub(edges[level]) <= steps;
        let mut leave = |level: usize| open[level / Marks::TERMS] |= 1 << (level % Marks::TERMS);
        match middles {
            Middles::Monotone => {
                let outermost = layers.iter().filter(|layer| layer.depth == 0);
                outermost
                    .flat_map(|layer| set_bits(&layer.wrong))
                    .filter(|&level| is_short(level))
                    .for_each(leave);
            }
            Middles::Tested(widths, is_right) => {
                for level in 0..levels {
                    let middle = [0, 1].map(|side| inward(edges[level + side], side, widths[side]));
                    if is_short(level) || !is_right(level, middle) {
                        leave(level);
                    }
                }
            }
        }
        self.terms += (steps as usize * levels) as u64;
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
