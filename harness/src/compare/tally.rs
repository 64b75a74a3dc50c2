//! One backend's record.

use std::time::Duration;

use nestfloor::yardstick::Marks;
use nestfloor::{Real, Unable};

use super::Stretches;
use super::map::MapGrid;
use crate::merge::add_counts;

/// The earliest term of a kind.
#[derive(Clone)]
pub(super) struct First<T> {
    pub offset: u64,
    pub what: T,
}

pub(super) fn keep_first<T>(kept: &mut Option<First<T>>, offset: u64, what: impl FnOnce() -> T) {
    if kept.as_ref().is_none_or(|kept| offset < kept.offset) {
        *kept = Some(First { offset, what: what() });
    }
}

/// One backend's record so far.
#[derive(Clone, Default)]
pub(super) struct Tally {
    pub wrong_by_stretch: Vec<u64>,
    /// Empty, unless a map is made.
    pub wrong_by_cell: Vec<u64>,
    pub unable: u64,
    pub first_wrong: Option<First<Real>>,
    pub first_unable: Option<First<Unable>>,
    pub time: Duration,
}

impl Tally {
    pub(super) fn new(stretches: &Stretches, cells: Option<&MapGrid>) -> Self {
        Self {
            wrong_by_stretch: vec![0; stretches.firsts().len()],
            wrong_by_cell: vec![0; cells.map_or(0, MapGrid::count)],
            ..Self::default()
        }
    }

    /// Counts the wrong terms in `marks`, which start at `offset`. `term` gives a term by its index there.
    pub(super) fn count_wrong(
        &mut self,
        stretches: &Stretches,
        offset: u64,
        marks: &[Marks],
        term: impl FnOnce(usize) -> Real,
    ) {
        let Some(group) = marks.iter().position(|marks| marks.wrong != 0) else { return };
        let first = group * Marks::TERMS + marks[group].wrong.trailing_zeros() as usize;
        keep_first(&mut self.first_wrong, offset + first as u64, || term(first));
        let wrong_before = |end: usize| {
            let (whole, rest) = marks.split_at(end / Marks::TERMS);
            let partial =
                rest.first().map_or(0, |marks| marks.wrong & !(u64::MAX << (end % Marks::TERMS)));
            whole.iter().map(|marks| marks.wrong).chain([partial]).map(u64::count_ones).sum::<u32>()
        };
        let mut counted = 0;
        for (stretch, end) in stretches.meeting(offset, marks.len() * Marks::TERMS) {
            let wrong = wrong_before(end);
            self.wrong_by_stretch[stretch] +=
                u64::from(wrong - std::mem::replace(&mut counted, wrong));
        }
    }

    pub(super) fn add(&mut self, other: Self) {
        add_counts(&mut self.wrong_by_stretch, &other.wrong_by_stretch);
        add_counts(&mut self.wrong_by_cell, &other.wrong_by_cell);
        self.unable += other.unable;
        self.time += other.time;
        if let Some(first) = other.first_wrong {
            keep_first(&mut self.first_wrong, first.offset, || first.what);
        }
        if let Some(first) = other.first_unable {
            keep_first(&mut self.first_unable, first.offset, || first.what);
        }
    }
}
