//! Lays a circuit out for one range of n, with each number only as long as it needs to be.

use nestfloor_reference::Interval;
use rug::float::Round;

use super::super::circuit::{Analytic, Circuit, Form, Gate, N, ONE, Wire};
use super::columns::Script;
use super::encoding::Encoding;
use super::number::{
    FAR, INTERVAL_BITS, MOST_LIMBS, Number, Summand, ends, holds_zero, interval, size_bits,
};
use super::plan::{Order, Plan};
use super::ramps::Ramps;
use super::sum::Sum;
use crate::{Precision, Range, Real};

/// The places of a rough fraction. They fit one limb, and leave a term in doubt between 2^30 cells once in 100,000.
const FRACTION_BITS: i32 = 49;

pub(super) struct Planner<'a> {
    pub circuit: &'a Circuit,
    /// The bits below the point that a floor keeps.
    pub guard_bits: i32,
    pub precision: Precision,
    /// Holds each wire's true values.
    pub ranges: Vec<Interval>,
    /// For each wire, what the gates on the way to the result ask of it, if they read it.
    demands: Vec<Option<Demand>>,
    /// Each wire that has been computed.
    numbers: Vec<Option<Number>>,
    pub script: Script,
    ramps: Ramps,
}

#[derive(Clone, Copy, Default)]
struct Demand {
    /// The binary places, if it is real.
    bits: i32,
    /// Whether a product reads it.
    is_factor: bool,
}

impl Plan {
    /// A plan for each n of `range`, unless it would be too large for `encoding`, or a function may have no value.
    pub(super) fn new(
        circuit: &Circuit,
        range: &Range,
        order: Order,
        guard_bits: i32,
        encoding: Encoding,
        precision: Precision,
    ) -> Option<Self> {
        let (gates, mut script) = (&circuit.gates[..], Script::new(encoding));
        let (ramps, n) = Ramps::new(&mut script, range, order)?;
        let ranges = ranges(gates, &n.range)?;
        let (demands, mut numbers) = (vec![None; gates.len()], vec![None; gates.len()]);
        (numbers[ONE], numbers[N]) = (Some(Number::integer(1, encoding)), Some(n));
        let mut planner =
            Planner { circuit, guard_bits, precision, ranges, demands, numbers, script, ramps };
        planner.find_demands();
        for (wire, gate) in gates.iter().enumerate() {
            // A sum may have a quicker way to a product with n, and otherwise asks for it.
            if planner.demands[wire]
                .is_some_and(|demand| demand.is_factor || gate.cofactor_of_n().is_none())
            {
                planner.number(wire)?;
            }
        }
        let result = planner.number(gates.len() - 1)?;
        let result_bits = size_bits(&result.range);
        let (error, result) =
            (result.error.abs().high().to_f64_round(Round::Up), result.slots().collect());
        let Planner { script, ramps, .. } = planner;
        let (ramps, range) = (ramps.finish(&script), range.clone());
        let Script { slots, moves, operations, .. } = script;
        Some(
            Self {
                encoding,
                range,
                order,
                slots,
                moves,
                ramps,
                operations,
                result,
                result_bits,
                error,
            }
            .with_advances()
            .packed(),
        )
    }
}

impl Planner<'_> {
    /// Works back from the result.
    fn find_demands(&mut self) {
        let gates = &self.circuit.gates;
        self.demands[gates.len() - 1] = Some(Demand::default());
        for (wire, gate) in gates.iter().enumerate().rev() {
            let Some(Demand { bits, .. }) = self.demands[wire] else { continue };
            let of_terms = |form: &Form, bits: i32| -> Vec<(Wire, i32)> {
                form.0
                    .iter()
                    .map(|(&wire, c)| (wire, bits + size_bits(&c.enclose(INTERVAL_BITS))))
                    .collect()
            };
            let asked = match gate {
                Gate::Input => Vec::new(),
                &Gate::Product(x, y) => {
                    [(x, y), (y, x)].map(|(x, y)| (x, bits + size_bits(&self.ranges[y]))).into()
                }
                Gate::Sum(form) => of_terms(form, 0),
                Gate::Floor(form) => of_terms(form, self.floor_bits(&self.ties(form))),
                Gate::Cell(form, cells) => of_terms(
                    form,
                    self.floor_bits(&self.ties(form)) + cells.significant_bits().cast_signed(),
                ),
                Gate::Fraction(form) => of_terms(form, FRACTION_BITS),
                Gate::Apply(function, form) => {
                    of_terms(form, self.argument_bits(*function, form, wire, bits))
                }
            };
            for (operand, bits) in asked {
                let demand = self.demands[operand].get_or_insert_default();
                // One more, since each operand adds its own error.
                demand.bits = if self.circuit.is_real[operand] {
                    demand.bits.max(bits + 1).min(FAR)
                } else {
                    0
                };
                demand.is_factor |= matches!(gate, Gate::Product(..));
            }
        }
    }

    fn argument_bits(&self, function: Analytic, form: &Form, wire: Wire, bits: i32) -> i32 {
        function.argument_bits(&form_range(form, &self.ranges), &self.ranges[wire], bits)
    }

    /// The value of `wire`, whose operands have theirs.
    pub(super) fn number(&mut self, wire: Wire) -> Option<&Number> {
        if self.numbers[wire].is_none() {
            self.numbers[wire] = Some(self.compute(wire)?);
        }
        self.numbers[wire].as_ref()
    }

    fn compute(&mut self, wire: Wire) -> Option<Number> {
        let bits = self.demands[wire]?.bits;
        (self.script.encoding.limbs_for(bits) as usize <= MOST_LIMBS).then_some(())?;
        let summands = match &self.circuit.gates[wire] {
            Gate::Input => return None,
            &Gate::Product(x, y) => {
                let (x, mut sum) = (self.number(x)?.clone(), Sum::new(self.script.encoding, bits));
                self.add_product(&mut sum, &x, y)?;
                if self.circuit.is_real[wire] {
                    return self.script.columns(sum).number();
                }
                self.integer(sum, wire)?
            }
            Gate::Sum(form) => self.sum(form, 0).and_then(|sum| self.integer(sum, wire))?,
            Gate::Floor(form) => self.floor(form, wire)?,
            Gate::Cell(form, cells) => self.cell(form, cells, wire)?,
            Gate::Fraction(form) => {
                let Number { summands, range, error } = self.fraction(form, FRACTION_BITS)?;
                let lower_limbs = interval(-1, 0, -self.script.encoding.bits_of(1));
                return Some(Number {
                    summands: vec![*summands.last()?],
                    range,
                    error: error.add(&lower_limbs, INTERVAL_BITS),
                });
            }
            &Gate::Apply(function, ref form) => {
                let places = if self.circuit.is_integer(form) {
                    0
                } else {
                    self.argument_bits(function, form, wire, bits)
                };
                let sum = self.sum(form, places)?;
                let argument = self.script.columns(sum).number()?;
                return self.apply(function, argument, bits);
            }
        };
        Some(Number::exact(summands, self.ranges[wire].clone()))
    }

    /// The summands of an exact `sum`, which is the value of `wire`.
    fn integer(&mut self, sum: Sum, wire: Wire) -> Option<Vec<Summand>> {
        let (ends, may_be_signed) = (ends(&self.ranges[wire], 0)?, self.may_be_signed(wire));
        self.script.columns(sum).whole(ends, may_be_signed)
    }

    /// `x`, cut to at least `bits` places.
    pub(super) fn constant(&self, x: &Real, bits: i32) -> Option<Number> {
        Number::constant(x, bits, self.script.encoding, self.precision)
    }

    /// Nothing multiplies the result.
    pub(super) fn may_be_signed(&self, wire: Wire) -> bool {
        self.script.encoding.is_signed() || wire == self.circuit.gates.len() - 1
    }

    /// Whether `wire` is an integer that fits one limb, and that is a double.
    pub(super) fn is_one_double(&self, wire: Wire) -> bool {
        !self.circuit.is_real[wire]
            && matches!(self.script.encoding, Encoding::Doubles { width } if size_bits(&self.ranges[wire]) <= width.cast_signed())
    }

    fn add_product(&mut self, sum: &mut Sum, x: &Number, y: Wire) -> Option<()> {
        let count = self.number(y)?.summands.len();
        self.script.spend(x.summands.len() * count)?;
        sum.add_product(x, self.number(y)?);
        Some(())
    }

    /// `form`, to within about 2^-`bits`.
    pub(super) fn sum(&mut self, form: &Form, bits: i32) -> Option<Sum> {
        let mut sum = Sum::new(self.script.encoding, bits);
        for (&wire, coefficient) in &form.0 {
            if let Some((line, cofactor)) = self.as_line_times_wire(coefficient, wire, bits) {
                self.add_product(&mut sum, &line, cofactor)?;
            } else {
                let bits = bits + size_bits(&self.ranges[wire]);
                let constant = self.constant(coefficient, bits)?;
                self.add_product(&mut sum, &constant, wire)?;
            }
        }
        Some(sum)
    }

    /// c·(n·M) as (c·n)·M, where that saves computing n·M. A chain has the same c·n at every depth.
    fn as_line_times_wire(&mut self, c: &Real, wire: Wire, bits: i32) -> Option<(Number, Wire)> {
        let cofactor = self.circuit.gates[wire].cofactor_of_n()?;
        // A floor looks at a wire that can be 0.
        let is_needed = self.numbers[wire].is_some() || holds_zero(&self.ranges[wire]);
        if is_needed || c.as_integer().is_some() || self.is_one_double(wire) {
            return None;
        }
        let (zero, bits) = (0.into(), bits + size_bits(&self.ranges[cofactor]));
        let line = self
            .line([c, &zero], bits)
            .or_else(|| Some(self.line([&-c, &zero], bits)?.negated()))?;
        Some((line, cofactor))
    }

    /// c·n + d to about `bits` places, if it is never negative.
    pub(super) fn line(&mut self, [c, d]: [&Real; 2], bits: i32) -> Option<Number> {
        let range = term_range(c, &self.ranges[N]).add(&d.enclose(INTERVAL_BITS), INTERVAL_BITS);
        self.ramps.line(&mut self.script, [c, d], range, bits, self.precision)
    }
}

fn term_range(coefficient: &Real, wire: &Interval) -> Interval {
    coefficient.enclose(2 * INTERVAL_BITS).mul(wire, INTERVAL_BITS)
}

fn form_range(form: &Form, ranges: &[Interval]) -> Interval {
    let terms = form.0.iter().map(|(&wire, c)| term_range(c, &ranges[wire]));
    terms.fold(interval(0, 0, 0), |sum, term| sum.add(&term, INTERVAL_BITS))
}

/// `None` unless each function has a value throughout, even one that the result does not need.
fn ranges(gates: &[Gate], n: &Interval) -> Option<Vec<Interval>> {
    let mut ranges = vec![interval(1, 1, 0), n.clone()];
    for gate in &gates[ranges.len()..] {
        ranges.push(match gate {
            Gate::Input => return None,
            &Gate::Product(x, y) if x == y => ranges[x].abs().mul(&ranges[x].abs(), INTERVAL_BITS),
            &Gate::Product(x, y) => ranges[x].mul(&ranges[y], INTERVAL_BITS),
            Gate::Sum(form) | Gate::Floor(form) => form_range(form, &ranges).floor(),
            Gate::Apply(function, form) => function.range(&form_range(form, &ranges))?,
            Gate::Fraction(_) => interval(0, 1, 0),
            Gate::Cell(_, cells) => interval(0, cells.clone() - 1, 0),
        });
    }
    Some(ranges)
}
