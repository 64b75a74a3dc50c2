//! Chooses the inputs at which inexact code is most likely to go wrong.

use rug::Integer;

use super::domain::Domain;
use super::target::Target;
use crate::Program;
use crate::inputs::{convergent_denominators, slopes};

/// Powers and convergents are tried up to this size, so that a vast range does not get millions of them.
const MOST_LANDMARK_BITS: u32 = 512;
/// A formula with more constants has its others left to the targets.
const MOST_SLOPES: usize = 24;

/// What is known of where a formula is hard.
pub(super) struct Aim {
    targets: Vec<Target>,
    /// The domain whose indices the targets are in.
    domain: Domain,
    /// The indices of the ends, of powers of 2 and 10, and of the constants' convergents.
    landmarks: Vec<Integer>,
}

impl Aim {
    pub(super) fn new(program: &Program, domain: &Domain) -> Self {
        let bits = domain.radius().significant_bits().min(MOST_LANDMARK_BITS);
        let powers =
            // 10^(k/3) keeps pace with 2^k.
            (0..=bits).flat_map(|k| [Integer::from(1) << k, Integer::u_pow_u(10, k / 3).into()]);
        let slopes = slopes(program);
        let convergents =
            slopes.iter().take(MOST_SLOPES).flat_map(|x| convergent_denominators(x, bits));
        // A small multiple of a convergent's denominator comes nearly as close.
        let multiples = convergents.flat_map(|q| [1, 2, 3].map(|k| q.clone() * k));
        let signed =
            powers.chain(multiples).flat_map(|n| [domain.index(&-n.clone()), domain.index(&n)]);
        let mut landmarks: Vec<Integer> = signed.chain([0.into(), domain.top().clone()]).collect();
        landmarks.sort();
        landmarks.dedup();
        Self { targets: Target::all(program, domain), domain: domain.clone(), landmarks }
    }

    /// How many floors and comparisons it aims at.
    pub(super) fn target_count(&self) -> usize {
        self.targets.len()
    }

    /// The inputs at and beside each landmark.
    pub(super) fn landmarks(&self) -> Vec<Integer> {
        self.beside(self.landmarks.iter().cloned())
    }

    /// Inputs of about the size of `anchor` at which one target is close to a jump, and their neighbours. With no such
    /// target, the anchor and its neighbours.
    pub(super) fn near(&self, target: usize, anchor: &Integer) -> Vec<Integer> {
        let (index, top) = (self.domain.index(anchor), self.domain.top());
        let Some(target) = self.targets.get(target) else { return self.beside([index]) };
        // A few steps of this length change an input's size by a small part. The sixteenth is a round number.
        let reach = (self.domain.centre() - &index).abs() / 16u32 + 1u32;
        self.beside(target.near(&index, &reach, top))
    }

    fn beside(&self, indices: impl IntoIterator<Item = Integer>) -> Vec<Integer> {
        let around =
            |index: Integer| [-1, 0, 1].map(|offset| self.domain.at(index.clone() + offset));
        indices.into_iter().flat_map(around).collect()
    }
}

/// Inputs of every size, to aim from.
pub(super) struct Anchors {
    domain: Domain,
    centre: Integer,
}

impl Anchors {
    pub(super) fn new(domain: &Domain) -> Self {
        Self { domain: domain.clone(), centre: domain.centre() }
    }

    /// One on the side of the smallest input that is asked for, if there is room there.
    ///
    /// As `size` goes from 0 to 1, its distance in steps goes through every length, up to all of that room. `place`
    /// picks among those of one length.
    pub(super) fn at(&self, size: f64, place: u128, is_downward: bool) -> Integer {
        let (below, above) = (self.centre.clone(), self.domain.top().clone() - &self.centre);
        let is_downward = above == 0 || is_downward && below > 0;
        let room = if is_downward { below } else { above };
        let halvings = ((1.0 - size) * f64::from(room.significant_bits())) as u32;
        let half = (room >> halvings) / 2u32 + 1u32;
        let distance = ((half.clone() * place) >> u128::BITS) + half;
        self.domain.at(if is_downward { -distance } else { distance } + &self.centre)
    }
}
