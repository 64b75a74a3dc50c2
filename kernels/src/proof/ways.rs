//! The ways to count a range's wrong terms, and what each costs.
//!
//! Costs are rough nanoseconds on one core. They are worked out and never measured, so that a result does not depend
//! on how busy the machine is. Each figure below is such a cost, or a ratio of two. They choose among ways that are
//! all exact, so a poor one loses time or leaves a range unproved, and never changes a count.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use rug::Integer;

use super::enclosure::{Corners, Enclosure, Stop};
use super::terms::{Verdict, Want};
use super::whole::Whole;
use super::{Computation, Deadline, by_levels, cores, scan};
use crate::backends::BackendName;
use crate::generic::Exact;
use crate::jumps::{Degree, Flight};
use crate::linear::{Proof, Solids};
use crate::program::{Step, UnaryOp};
use crate::{ConstantRule, Engine, EvalError, Numbers, Program, Range, Settings};

/// Choosing a way, and setting it up.
pub(super) const TRIAL: f64 = 3e5;
/// Finding where a level starts.
const LEVEL: f64 = 3.0;
/// One slice of a polytope.
pub(super) const SLICE: f64 = 25e3;
/// Closing in on one jump by halving the range, and scanning what is left.
const HALVING: f64 = 1e7;
/// Below this a scan is not worth avoiding.
const SHORT_SCAN: f64 = 1e5;

pub(super) enum Way {
    /// All the terms have one verdict.
    Settled(Verdict),
    /// For a linear floor.
    Solids(Solids),
    Levels(Box<Flight>),
    /// The way for each core. Unless the result `is_faithful` to them, they can only show that all is right.
    Cores {
        ways: Vec<(Rc<Prover>, Way)>,
        is_faithful: bool,
    },
    /// The range has few jumps, so most of its halves will be settled.
    Halve,
    Scan,
}

pub(super) struct Priced {
    pub way: Way,
    pub cost: f64,
}

/// What a way found, and what it took.
pub(super) struct Attempt {
    pub finding: Finding,
    pub cost: f64,
}

/// What a way shows of a piece.
pub(super) enum Finding {
    Counted(Proof),
    /// These terms have a core that is not right, and so may be wrong. All others are right.
    Suspects(Proof),
    Failed,
}

impl From<Option<Proof>> for Finding {
    fn from(counts: Option<Proof>) -> Self {
        counts.map_or(Self::Failed, Self::Counted)
    }
}

pub(super) struct Prover {
    pub computation: Computation,
    computed: RefCell<Box<dyn Enclosure>>,
    /// The formula's own steps, in exact arithmetic.
    exact: RefCell<Corners<Exact>>,
    /// By their steps.
    cores: RefCell<HashMap<usize, Option<Rc<Self>>>>,
    /// What the backend takes for one term in a scan.
    term: f64,
    /// And for one enclosure.
    enclosure: f64,
}

fn solids_cost(solids: &Solids) -> f64 {
    f64::from(solids.slices) * SLICE + solids.piece_count() as f64 * TRIAL
}

/// What a step takes in a vector. A number of w times 128 bits takes w^1.5 times as long, as in GMP.
fn step_cost(step: Step, backend: BackendName) -> f64 {
    let is_root = matches!(step, Step::Unary(UnaryOp::Sqrt, _));
    let words = f64::from(backend.backend().number_bits().div_ceil(128));
    let format = backend.format();
    let one_word = match (format.engine, format.numbers, step.calls_library()) {
        (Engine::Hardware, _, true) => 15.0,
        (Engine::Hardware, _, false) => 0.3,
        (_, Numbers::Fixed { .. }, _) if is_root => 100.0,
        (Engine::Software, Numbers::Fixed { .. }, _) => 4.0,
        (_, Numbers::Floats { radix: 10, .. }, true) => 20_000.0,
        (_, Numbers::Floats { radix: 10, .. }, false) => 150.0,
        (_, Numbers::Floats { .. }, true) => 2000.0,
        _ => 40.0,
    };
    one_word * words * words.sqrt()
}

impl Prover {
    pub(super) fn new(computation: Computation) -> Result<Self, EvalError> {
        let program = &computation.program;
        let settings = Settings { constants: ConstantRule::Exact, ..program.settings() };
        let meant = Program::compile(program.formula(), settings)?;
        let steps = program.steps();
        let varying = || {
            steps
                .list
                .iter()
                .zip(steps.varying())
                .filter_map(|(&step, varies)| varies.then_some(step))
        };
        let term: f64 = varying().map(|step| step_cost(step, computation.backend)).sum();
        // What an enclosure adds to a step, beside computing it at both ends.
        let taking = |step| match step {
            Step::Input(_) => 3000.0,
            Step::Quotient(..) => 500.0,
            _ => 10.0,
        };
        Ok(Self {
            computed: computation.enclosure().into(),
            exact: Corners::new(&Exact::new(program.precision()), meant.steps()).into(),
            cores: RefCell::default(),
            enclosure: 2.0 * term + varying().map(taking).sum::<f64>(),
            term,
            computation,
        })
    }

    /// What the length of its exact numbers adds to a term of `range`.
    fn by_size(&self, range: &Range) -> f64 {
        match self.computation.program.value_bits(range).map(f64::from) {
            // About 64·w^1.5 for w words. Up to four words it is left out.
            Ok(bits) if bits > 256.0 => bits * bits.sqrt() / 8.0,
            Ok(_) => 0.0,
            // Such an end is refused at once, but a scan never gets there.
            Err(_) => f64::INFINITY,
        }
    }

    /// What choosing a way costs, which takes some exact terms.
    pub(super) fn trial_cost(&self, range: &Range) -> f64 {
        // Some twenty of them.
        TRIAL + Some(20.0 * self.by_size(range)).filter(|cost| cost.is_finite()).unwrap_or(0.0)
    }

    pub(super) fn scan_cost(&self, range: &Range) -> f64 {
        // Past 62 bits, a block no longer counts its n in a word.
        let is_long = [range.first(), range.last()].iter().any(|n| n.significant_bits() > 62);
        // The exact side: a term of the reference, of the limb filter, or of the column filter.
        let exact = match self.computation.program.denominator() {
            None => 1000.0,
            Some(_) if self.computation.ladder.is_polynomial() => 0.5,
            Some(_) => 3.0,
        };
        range.count().to_f64()
            * (self.term + exact + self.by_size(range) + if is_long { 30.0 } else { 0.0 })
    }

    /// The cheapest way on `range`. Polytopes that would cost over `limit`, or save little, are not even built.
    pub(super) fn way(&self, range: &Range, limit: f64) -> Priced {
        let scan = Priced { way: Way::Scan, cost: self.scan_cost(range) };
        let other = (scan.cost > SHORT_SCAN && range.count() > 1)
            .then(|| self.way_without_scan(range, limit.min(scan.cost / 8.0)))
            .flatten();
        other.filter(|other| other.cost < scan.cost).unwrap_or(scan)
    }

    pub(super) fn way_without_scan(&self, range: &Range, limit: f64) -> Option<Priced> {
        let [first, last] = [range.first(), range.last()].map(|n| Whole::from(n.clone()));
        let bounded = self.computed.borrow_mut().run(&first, &last);
        let steps = self.computation.program.steps();
        let cores = bounded
            .ok()
            .and_then(|()| cores::find(steps, self.computation.backend, &**self.computed.borrow()));
        if cores.as_ref().is_some_and(|cores| cores.steps.is_empty()) {
            return Some(Priced { way: Way::Settled(Verdict::Right), cost: 0.0 });
        }
        match self.own_way(range, bounded, limit) {
            Some(own) if !matches!(own.way, Way::Halve | Way::Levels(_)) => Some(own),
            own => {
                let by_cores = cores.and_then(|cores| self.by_cores(&cores, range, limit));
                own.into_iter().chain(by_cores).min_by(|a, b| a.cost.total_cmp(&b.cost))
            }
        }
    }

    /// The best way that takes the program as a whole, and needs no scan.
    fn own_way(&self, range: &Range, bounded: Result<(), Stop>, limit: f64) -> Option<Priced> {
        let Computation { program, backend, .. } = &self.computation;
        let solids = Solids::new(program, range, *backend, (limit / SLICE) as u32).ok();
        if let Some(solids) = solids.filter(|solids| solids.uncounted.is_none()) {
            return Some(Priced { cost: solids_cost(&solids), way: Way::Solids(solids) });
        }
        let [first, last] = [range.first(), range.last()].map(|n| Whole::from(n.clone()));
        let mut exact = self.exact.borrow_mut();
        let wanted = exact.run(&first, &last).ok().and_then(|()| exact.result());
        // Terms count as unable only where the formula has values.
        if wanted.is_some() && bounded == Err(Stop::Unable) {
            return Some(Priced { way: Way::Settled(Verdict::Unable), cost: 0.0 });
        }
        if let Some(flight) = Flight::new(program, range, Degree::Constant) {
            // This is what levels cost once they have wrong terms. Vectors may judge them for much less.
            let per_level =
                self.enclosure * if self.computation.assumes_library() { 4.0 } else { 1.5 };
            return Some(Priced {
                cost: flight.levels.count().to_f64() * per_level,
                way: Way::Levels(flight.into()),
            });
        }
        // Without bounds there may be a branch or a pole, which one jump stands for.
        let Some([low, high]) = wanted else {
            return Some(Priced { way: Way::Halve, cost: HALVING });
        };
        let width = (&high - &low).as_rational()?.clone();
        if width == 0 {
            let mut judge = self.computation.judge();
            judge.fuel = 1;
            if let Ok(Some(verdict)) = judge.verdict(&first, &last, &Want::Other(low)) {
                return Some(Priced { way: Way::Settled(verdict), cost: 0.0 });
            }
        }
        let jumps = width * program.denominator().unwrap_or(Integer::ONE);
        Some(Priced { way: Way::Halve, cost: jumps.to_f64().max(1.0) * HALVING })
    }

    fn by_cores(&self, cores: &cores::Cores, range: &Range, limit: f64) -> Option<Priced> {
        let (mut ways, mut cost) = (Vec::new(), 0.0);
        for &step in &cores.steps {
            let new = || {
                let program = self.computation.program.ending_at(step)?;
                Self::new(Computation::new(&program, self.computation.backend)).ok().map(Rc::new)
            };
            let core = self.cores.borrow_mut().entry(step).or_insert_with(new).clone()?;
            let own =
                core.own_way(range, Ok(()), limit).filter(|own| !matches!(own.way, Way::Halve))?;
            cost += own.cost;
            ways.push((core, own.way));
        }
        Some(Priced { way: Way::Cores { ways, is_faithful: cores.is_faithful() }, cost })
    }

    /// Takes `way` on `range`. Unless it `locates`, the counts may lack their first wrong term.
    pub(super) fn take(
        &self,
        way: &Way,
        range: &Range,
        locates: bool,
        deadline: Deadline,
    ) -> Result<Attempt, EvalError> {
        let (counts, cost) = match way {
            Way::Settled(verdict) => {
                let all = |wanted| match *verdict == wanted {
                    true => (range.count(), Some(range.first().clone())),
                    false => (Integer::ZERO, None),
                };
                let [(wrong, first_wrong), (unable, first_unable)] =
                    [Verdict::Wrong, Verdict::Unable].map(all);
                (Some(Proof { wrong, first_wrong, unable, first_unable }), 0.0)
            }
            Way::Solids(solids) => (Some(solids.count(locates)), solids_cost(solids)),
            Way::Levels(flight) => {
                // It is not worth more than a scan.
                let fuel = (self.scan_cost(range).max(HALVING) / self.enclosure) as u64;
                let (counts, work) =
                    by_levels::count(&self.computation, flight, range, fuel, deadline);
                let levels = flight.levels.count().to_f64() * LEVEL;
                (
                    counts,
                    levels
                        + work.terms as f64 * self.term
                        + work.enclosures as f64 * self.enclosure,
                )
            }
            Way::Cores { ways, is_faithful } => {
                let (mut total, mut cost) = (Proof::NONE, 0.0);
                for (core, way) in ways {
                    let attempt = core.take(way, range, locates || !is_faithful, deadline)?;
                    cost += attempt.cost;
                    let Finding::Counted(counts) = attempt.finding else {
                        return Ok(Attempt { cost, ..attempt });
                    };
                    total.add(counts);
                }
                if !(*is_faithful || total.is_clean()) {
                    return Ok(Attempt { finding: Finding::Suspects(total), cost });
                }
                (Some(total), cost)
            }
            Way::Halve => (None, 0.0),
            Way::Scan => (scan::count(&self.computation, range, deadline)?, self.scan_cost(range)),
        };
        Ok(Attempt { finding: counts.into(), cost })
    }
}
