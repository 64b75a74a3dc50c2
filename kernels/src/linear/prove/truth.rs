//! The exact value that a chain should give, as rational lines.

use nestfloor_reference::{Evaluator, Input, Inputs};
use rug::{Integer, Rational};

use super::super::line::Line;
use super::super::{LinearError, LinearFloor, first_where, up_to};
use crate::program::{Jump, Step, UnaryOp};
use crate::{Precision, Program, Range, Real, Rounding};

/// An exact rounding of slope·x + offset.
#[derive(Clone)]
pub(super) struct Rounded {
    slope: Real,
    offset: Real,
    rounding: Rounding,
}

/// The floor of `line`; but where that is odd, and the floor with the offset `lower` is less, that one.
pub(super) struct Truth {
    pub line: Line,
    pub lower: Integer,
}

impl Rounded {
    /// What the step of `jump` should give, for the value x of the input that varies. Its chain shows
    /// that the argument is linear in x, so its values at 0 and 1 give the line.
    pub(super) fn new(
        program: &Program,
        jump: Jump,
        varying: Option<usize>,
    ) -> Result<Self, LinearError> {
        let rebound = |inputs: &Inputs| {
            let ends = |(k, input): (usize, &Input)| match Some(k) == varying {
                true => Input::new(input.name(), Range::new(0, 1).expect("not empty").into()),
                false => input.clone(),
            };
            Inputs::new(inputs.list().iter().enumerate().map(ends).collect())
        };
        let (argument, inputs) =
            (program.formula().part(jump.argument), program.inputs().map(rebound));
        let line = Evaluator::with_inputs(&argument, inputs, program.precision())
            .and_then(|line| Ok([line.at(&0.into())?, line.at(&1.into())?]));
        let [offset, at_one] = line.map_err(|error| error.fault())?;
        let line = Self { slope: &at_one - &offset, offset, rounding: jump.rounding };
        // A plain `ceil` is the negative of a floor, and the chain leaves that last change of sign out.
        let is_floor = matches!(program.steps().list[jump.step], Step::Unary(UnaryOp::Floor, _));
        Ok(match jump.rounding {
            Rounding::Up if is_floor => {
                Self { slope: -&line.slope, offset: -&line.offset, rounding: Rounding::Down }
            }
            _ => line,
        })
    }

    /// The same in n, for x = slope·n + offset.
    pub(super) fn along(&self, slope: &Rational, offset: &Rational) -> Self {
        Self {
            slope: &self.slope * &slope.clone().into(),
            offset: &self.offset + &(&self.slope * &offset.clone().into()),
            rounding: self.rounding,
        }
    }

    /// The parts of `range`, in order, each with its truth.
    pub(super) fn parts(
        &self,
        range: &Range,
        precision: Precision,
    ) -> Result<Vec<(Range, Truth)>, LinearError> {
        let sided = |negative: bool| match (self.rounding, negative) {
            (Rounding::Down, _) | (Rounding::TowardZero, false) => (false, 0),
            (Rounding::Up, _) | (Rounding::TowardZero, true) => (true, 0),
            (Rounding::HalfAway, true) => (true, 1),
            (Rounding::HalfUp | Rounding::HalfAway | Rounding::HalfEven, _) => (false, 1),
        };
        let truth = |part: Range, negative: bool| {
            let (is_up, halves) = sided(negative);
            let line = self.line(&part, is_up, halves, precision)?;
            let truth = match self.rounding {
                Rounding::HalfEven => self.to_even(&part, line, precision)?,
                _ => Truth { lower: line.offset.clone(), line },
            };
            Ok::<_, LinearError>((part, truth))
        };
        if sided(true) == sided(false) {
            return Ok(vec![truth(range.clone(), false)?]);
        }
        let floor = self.line(range, false, 0, precision)?;
        let starts_negative = floor.at(range.first()) < 0;
        match first_where(range, |n| (floor.at(n) < 0) != starts_negative) {
            None => Ok(vec![truth(range.clone(), starts_negative)?]),
            Some(turn) => {
                let rest = Range::new(&turn, range.last()).expect("it is in the range");
                Ok(vec![
                    truth(up_to(range, &(turn - 1)), starts_negative)?,
                    truth(rest, !starts_negative)?,
                ])
            }
        }
    }

    /// A line with the values of ⌊y + halves/2⌋, or if `is_up` of ⌈y − halves/2⌉, for its own y.
    fn line(
        &self,
        range: &Range,
        is_up: bool,
        halves: i32,
        precision: Precision,
    ) -> Result<Line, LinearError> {
        let sign = Real::from(if is_up { -1 } else { 1 });
        let offset = &(&self.offset * &sign) + &Rational::from((halves, 2)).into();
        LinearFloor { slope: &self.slope * &sign, offset, negated: is_up }.line_on(range, precision)
    }

    /// `up` rounds halves up. An irrational line has one tie at most, so one way or the other serves.
    fn to_even(&self, range: &Range, up: Line, precision: Precision) -> Result<Truth, LinearError> {
        let down = self.line(range, true, 1, precision)?;
        if (&up.slope, &up.divisor) == (&down.slope, &down.divisor) {
            return Ok(Truth { lower: down.offset, line: up });
        }
        let tie =
            first_where(range, |last| up.sum(&up_to(range, last)) != down.sum(&up_to(range, last)));
        let line = if tie.is_some_and(|n| up.at(&n).is_odd()) { down } else { up };
        Ok(Truth { lower: line.offset.clone(), line })
    }
}
