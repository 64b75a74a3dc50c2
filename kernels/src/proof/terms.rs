//! Judges terms that should all have one value, by enclosing ever shorter runs of them.

use rug::{Integer, Rational};

use super::enclosure::{Enclosure, Stop};
use super::whole::Whole;
use crate::linear::Proof;
use crate::{Fault, Precision, Real};

/// A verdict in exact arithmetic takes about as long as so many enclosures.
const AT_LENGTH: u64 = 10;

/// What terms should be.
pub(super) enum Want {
    Whole(Whole),
    Other(Real),
}

impl Want {
    fn real(&self) -> Real {
        match self {
            Self::Whole(x) => Integer::from(x).into(),
            Self::Other(x) => x.clone(),
        }
    }
}

/// What holds for every term of a run.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Right,
    Wrong,
    Unable,
}

/// When a computed term is right.
#[derive(Clone)]
pub(super) struct Standard {
    /// The largest error, which is below 1.
    pub tolerance: Rational,
    pub precision: Precision,
}

impl Standard {
    /// The verdict on all numbers from `low` to `high`, if they share one.
    pub(super) fn verdict(
        &self,
        [low, high]: [&Real; 2],
        want: &Real,
    ) -> Result<Option<Verdict>, Fault> {
        let tolerance = Real::from(self.tolerance.clone());
        let is_past = |x: &Real, y: &Real| {
            Ok::<_, Fault>((x - y).compare(&tolerance, self.precision)?.is_gt())
        };
        Ok(if is_past(low, want)? || is_past(want, high)? {
            Some(Verdict::Wrong)
        } else {
            (!is_past(want, low)? && !is_past(high, want)?).then_some(Verdict::Right)
        })
    }
}

/// The work allowed was not enough, or a verdict could not be decided.
pub(super) struct GivenUp;

/// How many terms have some verdict, and the least n among them.
struct Count(Whole, Option<Whole>);

pub(super) struct Judge<'a> {
    enclosure: Box<dyn Enclosure>,
    standard: &'a Standard,
    wrong: Count,
    unable: Count,
    /// How many terms at each end of a level were set apart last time. Its neighbours are much alike.
    pub margins: [Whole; 2],
    /// How many more enclosures it may take.
    pub fuel: u64,
}

impl<'a> Judge<'a> {
    pub(super) fn new(enclosure: Box<dyn Enclosure>, standard: &'a Standard) -> Self {
        let none = || Count(Whole::ZERO, None);
        Self {
            enclosure,
            standard,
            wrong: none(),
            unable: none(),
            margins: [Whole::ZERO; 2],
            fuel: 0,
        }
    }

    /// The counts since it was last asked.
    pub(super) fn take_counts(&mut self) -> Proof {
        self.margins = [Whole::ZERO; 2];
        let [(wrong, first_wrong), (unable, first_unable)] = [&mut self.wrong, &mut self.unable]
            .map(|count| {
                (
                    Integer::from(&std::mem::replace(&mut count.0, Whole::ZERO)),
                    count.1.take().as_ref().map(Integer::from),
                )
            });
        Proof { wrong, first_wrong, unable, first_unable }
    }

    /// Counts the terms from `first` to `last`, which are all those of a level or a part of one.
    pub(super) fn level(
        &mut self,
        first: &Whole,
        last: &Whole,
        want: &Want,
    ) -> Result<(), GivenUp> {
        let Some(([inner_first, inner_last], verdict)) = self.middle(first, last, want)? else {
            return self.by_halves(first, last, want);
        };
        self.count(&inner_first, &inner_last, verdict);
        self.by_halves(first, &(&inner_first - &Whole::ONE), want)?;
        self.by_halves(&(&inner_last + &Whole::ONE), last, want)
    }

    /// Errors are likeliest next to a jump. This widens the margins until they leave the middle of a level with one
    /// verdict, and gives the ends of that middle.
    #[inline(always)]
    pub(super) fn middle(
        &mut self,
        first: &Whole,
        last: &Whole,
        want: &Want,
    ) -> Result<Option<([Whole; 2], Verdict)>, GivenUp> {
        loop {
            let (inner_first, inner_last) = (first + &self.margins[0], last - &self.margins[1]);
            if inner_first >= inner_last {
                self.margins = [Whole::ZERO; 2];
                return Ok(None);
            }
            if let Some(verdict) = self.verdict(&inner_first, &inner_last, want)? {
                return Ok(Some(([inner_first, inner_last], verdict)));
            }
            let halfway = (&inner_first + &inner_last).half();
            let side = usize::from(self.verdict(&inner_first, &halfway, want)?.is_some());
            let margin = &mut self.margins[side];
            *margin = &(&*margin + &margin.half()) + &Whole::ONE;
        }
    }

    #[inline]
    fn by_halves(&mut self, first: &Whole, last: &Whole, want: &Want) -> Result<(), GivenUp> {
        if first > last {
            return Ok(());
        }
        if let Some(verdict) = self.verdict(first, last, want)? {
            self.count(first, last, verdict);
            return Ok(());
        }
        let middle = (first + last).half();
        self.by_halves(first, &middle, want)?;
        self.by_halves(&(&middle + &Whole::ONE), last, want)
    }

    #[inline(always)]
    fn count(&mut self, first: &Whole, last: &Whole, verdict: Verdict) {
        let Count(count, least) = match verdict {
            Verdict::Right => return,
            Verdict::Wrong => &mut self.wrong,
            Verdict::Unable => &mut self.unable,
        };
        *count = &(&*count + &(last - first)) + &Whole::ONE;
        if least.as_ref().is_none_or(|least| first < least) {
            *least = Some(first.clone());
        }
    }

    /// The verdict that the terms are proved to share. One term always has one.
    #[inline(always)]
    pub(super) fn verdict(
        &mut self,
        first: &Whole,
        last: &Whole,
        want: &Want,
    ) -> Result<Option<Verdict>, GivenUp> {
        self.fuel = self.fuel.checked_sub(1).ok_or(GivenUp)?;
        let outcome = self.enclosure.run(first, last);
        if outcome == Err(Stop::Open) && first != last {
            return Ok(None);
        }
        if let (Ok(()), Want::Whole(want)) = (outcome, want)
            && let Some([low, high]) = self.enclosure.whole_result()
        {
            if low > *want || high < *want {
                return Ok(Some(Verdict::Wrong));
            }
            if low == high || first != last {
                return Ok((low == high).then_some(Verdict::Right));
            }
        }
        self.fuel = self.fuel.saturating_sub(AT_LENGTH);
        self.verdict_at_length(outcome, first, last, &want.real()).or(Err(GivenUp))
    }

    #[cold]
    fn verdict_at_length(
        &self,
        outcome: Result<(), Stop>,
        first: &Whole,
        last: &Whole,
        want: &Real,
    ) -> Result<Option<Verdict>, Fault> {
        match outcome.map(|()| self.enclosure.result()) {
            Err(Stop::Unable) => Ok(Some(Verdict::Unable)),
            _ if first == last => match self.enclosure.term(first) {
                Ok(got) => self.standard.verdict([&got, &got], want),
                Err(_) => Ok(Some(Verdict::Unable)),
            },
            Ok(Some([low, high])) => self.standard.verdict([&low, &high], want),
            Ok(None) | Err(Stop::Open) => Ok(None),
        }
    }
}
