//! A product followed by additions and roundings to fixed grids.

use rug::{Integer, Rational};

use super::number_type::Radix;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Down,
    Up,
    NearestEven,
}

/// Rounding to a multiple of `radix`^`exponent`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct GridRounding {
    pub radix: Radix,
    pub exponent: i32,
    pub direction: Direction,
}

impl GridRounding {
    pub(super) fn floor(radix: Radix) -> Self {
        Self { radix, exponent: 0, direction: Direction::Down }
    }

    fn in_units(self, x: Rational) -> Rational {
        self.radix.scale(x, -self.exponent)
    }

    fn of_units(self, count: impl Into<Rational>) -> Rational {
        self.radix.scale(count.into(), self.exponent)
    }

    pub(super) fn apply(self, x: Rational) -> Rational {
        let (numerator, denominator) = self.in_units(x).into_numer_denom();
        let (whole, rest) = numerator.div_rem_floor(denominator.clone());
        let goes_up = match self.direction {
            Direction::Down => false,
            Direction::Up => rest != 0,
            Direction::NearestEven => (rest << 1u32) + u32::from(whole.is_odd()) > denominator,
        };
        self.of_units(whole + u32::from(goes_up))
    }

    /// What it does to −x, seen from x.
    pub(super) fn mirrored(self) -> Self {
        let direction = match self.direction {
            Direction::Down => Direction::Up,
            Direction::Up => Direction::Down,
            Direction::NearestEven => Direction::NearestEven,
        };
        Self { direction, ..self }
    }

    /// The numbers that round to one beyond `threshold`.
    fn preimage(self, Threshold { at, is_strict }: Threshold) -> Threshold {
        let scaled = self.in_units(at);
        let least = if is_strict { scaled.floor() + 1u32 } else { scaled.ceil() };
        let (at, is_strict) = match self.direction {
            Direction::Down => (least, false),
            Direction::Up => (least - 1u32, true),
            Direction::NearestEven => {
                (least.clone() - Rational::from((1, 2)), least.numer().is_odd())
            }
        };
        Threshold { at: self.of_units(at), is_strict }
    }

    fn keeps(self, x: &Rational) -> bool {
        self.in_units(x.clone()).is_integer()
    }
}

/// The numbers above `at`, with `at` itself unless `is_strict`.
struct Threshold {
    at: Rational,
    is_strict: bool,
}

#[derive(Clone)]
enum Stage {
    Add(Rational),
    Round(GridRounding),
}

/// slope·x + offset, and then `stages`, of which the first rounds.
#[derive(Clone)]
pub(super) struct Staircase {
    slope: Rational,
    offset: Rational,
    stages: Vec<Stage>,
}

/// A family of stairs, in an integer i: for each integer k, the result is value + rise·k just where
/// low ≤ slope·i − rise·k ≤ high.
pub(super) struct Stairs {
    pub slope: Rational,
    pub rise: Rational,
    pub value: Rational,
    pub low: Rational,
    pub high: Rational,
}

impl Stairs {
    /// The same stairs, in families that each keep the parity of their results. Those are integers.
    pub(super) fn by_parity(self) -> Vec<Self> {
        if self.rise.numer().is_even() {
            return vec![self];
        }
        let family = |skipped: Rational| Self {
            slope: self.slope.clone(),
            rise: self.rise.clone() << 1u32,
            value: self.value.clone() + &skipped,
            low: self.low.clone() + &skipped,
            high: skipped + &self.high,
        };
        vec![family(Rational::new()), family(self.rise.clone())]
    }
}

impl Staircase {
    pub(super) fn scaling(slope: Rational) -> Self {
        Self { slope, offset: Rational::new(), stages: Vec::new() }
    }

    /// Whether nothing has been rounded yet.
    fn is_affine(&self) -> bool {
        self.stages.is_empty()
    }

    /// Multiplies its result by `factor`, unless that would leave no staircase. A power of the `radix` scales each grid.
    pub(super) fn absorbs(&mut self, factor: &Rational, radix: Radix) -> bool {
        let Some(shift) = (if self.is_affine() { Some(0) } else { radix.logarithm(factor) }) else {
            return false;
        };
        self.slope *= factor;
        self.offset *= factor;
        for stage in &mut self.stages {
            match stage {
                Stage::Add(addend) => *addend *= factor,
                Stage::Round(grid) => {
                    grid.exponent += shift;
                    *grid = if *factor < 0 { grid.mirrored() } else { *grid };
                }
            }
        }
        true
    }

    pub(super) fn add(&mut self, addend: &Rational) {
        if self.is_affine() {
            self.offset += addend
        } else if *addend != 0 {
            self.stages.push(Stage::Add(addend.clone()))
        }
    }

    /// With `of_integers`, a rounding that cannot change the value for any integer x is left out.
    pub(super) fn round(&mut self, rounding: GridRounding, of_integers: bool) {
        if !(of_integers
            && self.is_affine()
            && rounding.keeps(&self.slope)
            && rounding.keeps(&self.offset))
        {
            self.stages.push(Stage::Round(rounding));
        }
    }

    fn after_stages(&self, x: Rational) -> Rational {
        self.stages.iter().fold(x, |x, stage| match stage {
            Stage::Add(addend) => x + addend,
            Stage::Round(rounding) => rounding.apply(x),
        })
    }

    fn inputs_giving_more_than(&self, value: Rational) -> Threshold {
        self.stages.iter().rev().fold(
            Threshold { at: value, is_strict: true },
            |threshold, stage| match stage {
                Stage::Add(addend) => Threshold { at: threshold.at - addend, ..threshold },
                Stage::Round(rounding) => rounding.preimage(threshold),
            },
        )
    }

    /// Disjoint families that hold each integer i once, for x = origin + stride·i.
    ///
    /// Moving the input by twice the coarsest grid moves the result as much, ties-to-even included.
    /// The rounding to that grid has two values in such a period, so the result has two at most.
    pub(super) fn stairs(&self, origin: &Rational, stride: &Rational) -> Vec<Stairs> {
        let (slope, offset) =
            (self.slope.clone() * stride, self.slope.clone() * origin + &self.offset);
        let grid = |stage: &Stage| if let Stage::Round(grid) = *stage { Some(grid) } else { None };
        let Some(coarsest) = self.stages.iter().filter_map(grid).max_by_key(|grid| grid.exponent)
        else {
            let zero = Rational::new;
            return vec![Stairs {
                slope: 1.into(),
                rise: 1.into(),
                value: zero(),
                low: zero(),
                high: zero(),
            }];
        };
        let grid = coarsest.of_units(1);
        // Positions count multiples of a unit that divides the grid and every slope·i.
        let unit = Rational::from((1, slope.denom().clone().lcm(grid.denom())));
        let half = (grid.clone() / &unit).into_numer_denom().0;
        let result = |position: &Integer| self.after_stages(unit.clone() * position + &offset);
        let next_step = |from: &Integer| {
            let Threshold { at, is_strict } = self.inputs_giving_more_than(result(from));
            let position = (at - &offset) / &unit;
            (if is_strict { position.floor() + 1u32 } else { position.ceil() }).into_numer_denom().0
        };
        let a = &next_step(&Integer::ZERO);
        let b = &next_step(a);
        let c = &next_step(b);
        let family = |first: &Integer, end: &Integer, rise: Rational| Stairs {
            slope: slope.clone(),
            rise,
            value: result(first),
            low: unit.clone() * first,
            high: unit.clone() * Integer::from(end - 1),
        };
        let period = || grid.clone() << 1u32;
        if Integer::from(b - a) == Integer::from(&half * 2) {
            return vec![family(a, b, period())];
        }
        // The two stairs are mostly alike but for ties. Sharing what they have in common halves the work.
        let (first, end) =
            (a.clone().max(Integer::from(b - &half)), b.clone().min(Integer::from(c - &half)));
        if result(b) - result(a) != grid || first >= end {
            return vec![family(a, b, period()), family(b, c, period())];
        }
        let (later_first, later_end) = (Integer::from(&first + &half), Integer::from(&end + &half));
        let rest = [(a, &first), (&end, b), (b, &later_first), (&later_end, c)];
        let rest = rest
            .into_iter()
            .filter(|(first, end)| first < end)
            .map(|(first, end)| family(first, end, period()));
        rest.chain([family(&first, &end, grid.clone())]).collect()
    }
}
