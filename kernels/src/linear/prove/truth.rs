//! The exact value that a chain should give, as rational lines.

use nestfloor_reference::NodeId;
use rug::{Integer, Rational};

use super::super::line::Line;
use super::super::{LinearError, LinearFloor, first_where, up_to};
use crate::program::{Jump, Step, UnaryOp};
use crate::{Precision, Program, Range, Real, Rounding};

const NOT_ONE_FLOOR: LinearError =
    LinearError::Unsupported("its floors do not come to one linear floor");

/// Exact roundings in turn. The first is of the input, and each other one of the one before.
pub(super) struct Tower(Vec<Rounded>);

/// An exact rounding of slope·x + offset.
#[derive(Clone)]
struct Rounded {
    slope: Real,
    offset: Real,
    rounding: Rounding,
}

/// The floor of `line`; but where that is odd, and the floor with the offset `lower` is less, that one.
pub(super) struct Truth {
    pub line: Line,
    pub lower: Integer,
}

impl Tower {
    /// What the step of the last of `jumps` should give, for the value of the input that varies.
    pub(super) fn new(
        program: &Program,
        jumps: &[Jump],
        varying: Option<usize>,
    ) -> Result<Self, LinearError> {
        let formula = program.formula();
        let name = program.inputs().zip(varying).map_or("n", |(all, k)| all.list()[k].name());
        let input = formula.ids().find(|&id| formula.node(id).variable() == Some(name));
        let sources = std::iter::once(input).chain(jumps.iter().map(|jump| Some(jump.node)));
        let stages =
            jumps.iter().zip(sources).map(|(jump, source)| Rounded::new(program, jump, source));
        let mut stages = stages.collect::<Result<Vec<_>, _>>()?;
        // A plain `ceil` is the negative of a floor, and the chain leaves that last change of sign out.
        if let Some((last, jump)) = stages.last_mut().zip(jumps.last())
            && jump.rounding == Rounding::Up
            && matches!(program.steps().list[jump.step], Step::Unary(UnaryOp::Floor, _))
        {
            *last =
                Rounded { slope: -&last.slope, offset: -&last.offset, rounding: Rounding::Down };
        }
        Ok(Self(stages))
    }

    /// The parts of `range`, in order, each with its truth, where the input is slope·n + offset.
    pub(super) fn parts(
        &self,
        [slope, offset]: [&Rational; 2],
        range: &Range,
        precision: Precision,
    ) -> Result<Vec<(Range, Truth)>, LinearError> {
        let first = self.0[0].along(slope, offset).parts(range, precision)?;
        self.0[1..].iter().try_fold(first, |inner, stage| {
            let outer = inner.iter().map(|(part, truth)| stage.after(part, truth, precision));
            Ok(outer.collect::<Result<Vec<_>, LinearError>>()?.into_iter().flatten().collect())
        })
    }
}

impl Truth {
    /// Its line, unless ties go to even.
    fn plain(&self) -> Result<&Line, LinearError> {
        Some(&self.line).filter(|line| line.offset == self.lower).ok_or(NOT_ONE_FLOOR)
    }
}

impl Rounded {
    /// The rounding of `jump`, for the value x of the node `source`. Its chain shows that the argument is
    /// linear in x, so its values at 0 and 1 give the line.
    fn new(program: &Program, jump: &Jump, source: Option<NodeId>) -> Result<Self, LinearError> {
        let reference = program.reference();
        let position = program.inputs().map_or(Integer::ZERO, |all| all.range().first().clone());
        let at = |x: i32| {
            let given = |id| match id {
                _ if Some(id) == source => Some(x.into()),
                _ => reference.fixed(id).cloned(),
            };
            let mut values = reference.values(&position, given).map_err(|error| error.fault())?;
            values[jump.argument.index()].take().ok_or(NOT_ONE_FLOOR)
        };
        let offset = at(0)?;
        Ok(Self { slope: &at(1)? - &offset, offset, rounding: jump.rounding })
    }

    /// Its parts, in order of n, where x is the `inner` floor on `range`.
    fn after(
        &self,
        range: &Range,
        inner: &Truth,
        precision: Precision,
    ) -> Result<Vec<(Range, Truth)>, LinearError> {
        let inner = inner.plain()?;
        let mut ends = [range.first(), range.last()].map(|n| inner.at(n));
        ends.sort();
        let [least, most] = ends;
        let mut outers =
            self.parts(&Range::new(least, most).expect("they are sorted"), precision)?;
        if inner.slope < 0 {
            outers.reverse();
        }
        let (mut parts, mut rest) = (Vec::new(), Some(range.clone()));
        for (values, outer) in outers {
            let Some(ahead) = rest else { break };
            let is_past = |n: &Integer| !(values.first()..=values.last()).contains(&&inner.at(n));
            let end = first_where(&ahead, is_past).unwrap_or_else(|| ahead.last().clone() + 1);
            rest = Range::new(&end, ahead.last()).ok();
            let line = outer.plain()?.after(inner).ok_or(NOT_ONE_FLOOR)?;
            let truth = Truth { lower: line.offset.clone(), line };
            parts.extend(Range::new(ahead.first(), end - 1).ok().map(|part| (part, truth)));
        }
        Ok(parts)
    }

    /// The same in n, for x = slope·n + offset.
    fn along(&self, slope: &Rational, offset: &Rational) -> Self {
        Self {
            slope: &self.slope * &slope.clone().into(),
            offset: &self.offset + &(&self.slope * &offset.clone().into()),
            rounding: self.rounding,
        }
    }

    /// The parts of `range`, in order, each with its truth.
    fn parts(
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
