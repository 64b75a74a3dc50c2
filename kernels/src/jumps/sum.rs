//! Sums a level at a time where levels are long, and a term at a time where they are short.

use nestfloor_reference::Binary;
use rug::{Integer, Rational};

use super::{Degree, Flight, halves};
use crate::backends::Certified;
use crate::{EvalError, Formula, Program, Range};

/// A level takes about as long as this many terms: it has two edges and a value.
const TERMS_FOR_A_LEVEL: u32 = 4;
/// Cutting a segment takes about as long as this many terms.
const WORTH_A_CUT: u32 = 1 << 17;
/// Enough to close in on a few steep places in a range of 64 bits.
const MOST_CUTS: usize = 256;
/// With fewer levels than this, a segment is scanned if that is short. Setting up kernels costs more.
const WORTH_THE_LEVELS: u32 = 1 << 16;

/// A way to sum a program with less work than a scan.
///
/// ```
/// use nestfloor::{Program, jumps::Summation};
///
/// let program: Program = "floor(10^10/n)".parse()?;
/// let summation = Summation::new(&program, &"1..10^10".parse()?).unwrap();
/// assert_eq!(summation.sum(|_| {})?, 231_802_823_220_u64);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Summation {
    /// Each is scanned.
    sums: Vec<(Program, Range)>,
    /// The sum of the levels at the ends of segments.
    rest: Rational,
}

/// Some terms, and their levels if those are the less work.
struct Segment {
    range: Range,
    flight: Option<Flight>,
    work: Integer,
}

impl Segment {
    fn new(program: &Program, range: Range) -> Self {
        let work = |flight: &Flight| flight.levels.count() * TERMS_FOR_A_LEVEL + WORTH_THE_LEVELS;
        let flight = Flight::new(program, &range, Degree::Linear)
            .filter(|flight| work(flight) < range.count());
        Self { work: flight.as_ref().map_or_else(|| range.count(), work), range, flight }
    }
}

impl Summation {
    /// `None` if it would save little, or if `program` has no [`denominator`](Program::denominator) or no
    /// [levels](super). Beside its level it may be linear in n, as `mod(10^12,n)` is.
    pub fn new(program: &Program, range: &Range) -> Option<Self> {
        program.denominator()?;
        let has_levels =
            |n: &Integer| Flight::new(program, &Range::single(n), Degree::Linear).is_some();
        (range.count() > WORTH_A_CUT && (has_levels(range.first()) || has_levels(range.last())))
            .then_some(())?;
        let mut segments = vec![Segment::new(program, range.clone())];
        for _ in 0..MOST_CUTS {
            let (index, longest) =
                segments.iter().enumerate().max_by_key(|(_, segment)| &segment.work)?;
            let Some(both) = halves(&longest.range).filter(|_| longest.work > WORTH_A_CUT) else {
                break;
            };
            segments.splice(index..=index, both.map(|half| Segment::new(program, half)));
        }
        let mut summation = Self { sums: Vec::new(), rest: Rational::new() };
        for alike in segments.chunk_by(|a, b| a.flight.is_some() == b.flight.is_some()) {
            let (first, last) = (alike.first()?, alike.last()?);
            let joined = Range::new(first.range.first(), last.range.last()).ok()?;
            match first.flight.as_ref().map(|_| Flight::new(program, &joined, Degree::Linear)) {
                None => summation.sums.push((program.clone(), joined)),
                Some(Some(flight)) if flight.levels.count() <= joined.count() => {
                    summation.add(&flight, &joined)?
                }
                Some(_) => alike.iter().try_for_each(|segment| {
                    summation.add(segment.flight.as_ref()?, &segment.range)
                })?,
            }
        }
        Some(summation).filter(|summation| summation.work() * 2 < range.count())
    }

    /// Adds the levels of `flight`, which has the terms of `range`.
    fn add(&mut self, flight: &Flight, range: &Range) -> Option<()> {
        use Binary::{Add, Div, Mul, Sub};
        let one = Formula::number(1);
        // The terms from `first` to before `end` are linear, so their mean is the value halfway.
        let total = |level: &Formula, first: &Formula, end: &Formula| {
            let middle = first.binary(Add, end).binary(Sub, &one).binary(Div, &Formula::number(2));
            end.binary(Sub, first).binary(Mul, &flight.term(level, &middle))
        };
        let next_start = |level: &Formula| flight.start(&level.binary(Add, &one));
        let [lowest, highest] = [flight.levels.first(), flight.levels.last()].map(Formula::number);
        let (first, end) =
            (Formula::number(range.first()), Formula::number(range.last().clone() + 1));
        let ends = match flight.levels.count() == 1 {
            true => total(&lowest, &first, &end),
            false => total(&lowest, &first, &next_start(&lowest)?)
                .binary(Add, &total(&highest, &flight.start(&highest)?, &end)),
        };
        self.rest += ends.constant_value(flight.meaning.precision()).ok()??.as_rational()?;
        if let Ok(between) =
            Range::new(flight.levels.first().clone() + 1, flight.levels.last().clone() - 1)
        {
            let level = Formula::n();
            let program =
                flight.compiled(&total(&level, &flight.start(&level)?, &next_start(&level)?))?;
            program.denominator()?;
            self.sums.push((program, between));
        }
        Some(())
    }

    /// How many terms and levels it takes one by one.
    pub fn work(&self) -> Integer {
        self.sums.iter().map(|(_, range)| range.count()).sum()
    }

    /// The exact sum. `progress` is told how much [`work`](Self::work) each block adds.
    ///
    /// An error may be about a level and not a term, and a scan may then still succeed.
    pub fn sum(&self, mut progress: impl FnMut(usize)) -> Result<Rational, EvalError> {
        self.sums.iter().try_fold(self.rest.clone(), |total, (program, range)| {
            let (sum, _) =
                Certified.sum(program, range, &mut progress)?.expect("each has a denominator");
            Ok(total + sum)
        })
    }
}
