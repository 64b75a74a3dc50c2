//! The inputs that a check may try.

use rug::Integer;
use rug::ops::DivRounding;

use crate::{Formula, Range};
use nestfloor_reference::{Binary, Node};

/// Evenly spaced integers. The one at *index* k is first + step·k.
#[derive(Clone, Debug)]
pub(super) struct Domain {
    first: Integer,
    step: Integer,
    /// The last index.
    top: Integer,
}

/// Of two inputs, the smaller is the nearer to 0, or else the positive one.
pub(super) fn by_size(a: &Integer, b: &Integer) -> std::cmp::Ordering {
    a.cmp_abs(b).then_with(|| b.cmp(a))
}

impl Domain {
    /// Every `step`th integer of `range`, from its first on. The step is positive.
    pub(super) fn new(range: &Range, step: Integer) -> Self {
        Self { first: range.first().clone(), top: (range.count() - 1u32) / &step, step }
    }

    pub(super) fn top(&self) -> &Integer {
        &self.top
    }

    pub(super) fn count(&self) -> Integer {
        self.top.clone() + 1
    }

    /// The input at `index`, or at the nearest index that there is.
    pub(super) fn at(&self, index: Integer) -> Integer {
        index.clamp(&Integer::ZERO, &self.top) * &self.step + &self.first
    }

    /// The index of the last input up to `n`, or 0 if there is none.
    pub(super) fn index(&self, n: &Integer) -> Integer {
        Integer::from(n - &self.first).div_floor(&self.step).clamp(&Integer::ZERO, &self.top)
    }

    /// Whether `n` is between its ends.
    pub(super) fn spans(&self, n: &Integer) -> bool {
        self.first <= *n && *n <= self.at(self.top.clone())
    }

    /// The size of the largest input.
    pub(super) fn radius(&self) -> Integer {
        self.first.clone().abs().max(self.at(self.top.clone()).abs())
    }

    /// The index of the smallest input.
    pub(super) fn centre(&self) -> Integer {
        self.index(&self.by_size().next().expect("never empty"))
    }

    /// Those of its inputs that are no larger than `n`, which is one of them.
    pub(super) fn up_to(&self, n: &Integer) -> Self {
        let size = n.clone().abs();
        let first = self.at((-size.clone() - &self.first).div_ceil(&self.step));
        let last = self.at(self.index(&size));
        Self::new(&Range::new(first, last).expect("it holds n"), self.step.clone())
    }

    /// All its inputs, from the smallest up.
    pub(super) fn by_size(&self) -> impl Iterator<Item = Integer> + use<> {
        let (first, last, step) =
            (self.first.clone(), self.at(self.top.clone()), self.step.clone());
        let mut down = self.at(self.index(&(-1).into()));
        let mut up = if down < 0 { down.clone() + &step } else { down.clone() };
        std::iter::from_fn(move || {
            let (has_up, has_down) = (up <= last, first <= down && down < 0);
            let (n, stride) = match has_up && (!has_down || by_size(&up, &down).is_le()) {
                true => (&mut up, step.clone()),
                false if has_down => (&mut down, -step.clone()),
                false => return None,
            };
            Some(std::mem::replace(n, stride + &*n))
        })
    }

    /// `formula` with the index in the place of n.
    pub(super) fn by_index(&self, formula: &Formula) -> Formula {
        let n = Formula::number(&self.step)
            .binary(Binary::Mul, &Formula::n())
            .binary(Binary::Add, &Formula::number(&self.first));
        formula.replacing(formula.root(), |id| (*formula.node(id) == Node::N).then(|| n.clone()))
    }
}
