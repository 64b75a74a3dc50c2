//! Fuses products with the sums that they feed, as GCC's `-ffp-contract=fast` does.
//!
//! A product is fused if it is computed at run time, and all that read it are sums or differences of its own type, in its
//! own branch. A negation may stand between. Of two such products in one sum, the earlier is fused.

use super::code::{Code, Part};
use super::lower::{Jump, Lowered, Place};
use super::{BinaryOp, Excess, Step, Steps, UnaryOp};

/// ±x·y ± z, in the place of a sum or a difference.
#[derive(Clone, Copy)]
struct Fusion {
    factors: [usize; 2],
    negates_product: bool,
    addend: usize,
    negates_addend: bool,
}

/// What becomes of a step.
#[derive(Clone, Copy)]
enum Fate {
    Kept,
    Fused(Fusion),
    /// It is a part of fused steps alone.
    Absorbed,
}

struct Contraction<'a> {
    steps: &'a Steps,
    /// For each step, those that read it.
    readers: Vec<Vec<usize>>,
    fates: Vec<Fate>,
}

impl Contraction<'_> {
    /// The fate of each step that reads `value`, which is the product of `factors` or its negative, if all can take
    /// those in its place.
    fn fusions(
        &self,
        value: usize,
        factors: [usize; 2],
        is_negated: bool,
    ) -> Option<Vec<(usize, Fate)>> {
        let (steps, readers) = (self.steps, &self.readers[value]);
        (value != steps.result && !readers.is_empty()).then_some(())?;
        let mut fates = vec![(value, Fate::Absorbed)];
        for &reader in readers {
            let is_free = matches!(self.fates[reader], Fate::Kept);
            (is_free && steps.settings[reader] == steps.settings[value]).then_some(())?;
            match steps.list[reader] {
                Step::Unary(UnaryOp::Neg, _) if !is_negated => {
                    fates.extend(self.fusions(reader, factors, true)?)
                }
                Step::Binary(op @ (BinaryOp::Add | BinaryOp::Sub), x, y) if x != y => {
                    let (is_first, subtracts) = (x == value, op == BinaryOp::Sub);
                    let fusion = Fusion {
                        factors,
                        negates_product: is_negated != (subtracts && !is_first),
                        addend: if is_first { y } else { x },
                        negates_addend: subtracts && is_first,
                    };
                    fates.push((reader, Fate::Fused(fusion)));
                }
                _ => return None,
            }
        }
        // A sum of the product and its own negative would need one of them as its addend.
        fates.sort_by_key(|&(step, _)| step);
        fates.is_sorted_by(|a, b| a.0 < b.0).then_some(fates)
    }
}

fn fates(steps: &Steps) -> Vec<Fate> {
    let count = steps.list.len();
    let (mut readers, mut is_literal) = (vec![Vec::new(); count], Vec::with_capacity(count));
    for (position, step) in steps.list.iter().enumerate() {
        step.operands().for_each(|x| readers[x].push(position));
        let is_input = matches!(step, Step::N | Step::Input(_));
        is_literal.push(!is_input && step.operands().all(|x| is_literal[x]));
    }
    let mut all = Contraction { steps, readers, fates: vec![Fate::Kept; count] };
    for (position, &step) in steps.list.iter().enumerate() {
        if let Step::Binary(BinaryOp::Mul, x, y) = step
            && !is_literal[position]
            && steps.settings[position].excess == Excess::Pass
        {
            for (step, fate) in all.fusions(position, [x, y], false).unwrap_or_default() {
                all.fates[step] = fate;
            }
        }
    }
    all.fates
}

/// The same steps and code, with products fused.
pub(super) fn contracted(lowered: &Lowered, code: Option<&Code>) -> (Lowered, Option<Code>) {
    let old = &lowered.steps;
    let mut steps = Steps { list: Vec::new(), settings: Vec::new(), ..old.clone() };
    let mut moved: Vec<Option<usize>> = Vec::new();
    for ((&step, mut setting), fate) in old.list.iter().zip(old.settings.clone()).zip(fates(old)) {
        let new = |x: usize| moved[x].expect("a step that is read is kept");
        setting.guard = setting.guard.map(new);
        let mut push = |step| {
            steps.list.push(step);
            steps.settings.push(setting);
            steps.list.len() - 1
        };
        let position = match fate {
            Fate::Kept => Some(push(step.with_operands(new))),
            Fate::Fused(Fusion { factors: [x, y], negates_product, addend, negates_addend }) => {
                let [x, z] =
                    [(x, negates_product), (addend, negates_addend)].map(|(x, negates)| {
                        if negates { push(Step::Unary(UnaryOp::Neg, new(x))) } else { new(x) }
                    });
                Some(push(Step::Fused(x, new(y), z)))
            }
            Fate::Absorbed => None,
        };
        moved.push(position);
    }
    steps.result = moved[old.result].expect("the result is kept");
    let places = lowered.places.iter().filter_map(|&x| Some(Place { step: moved[x.step]?, ..x }));
    let jumps = lowered.jumps.iter().filter_map(|&x| Some(Jump { step: moved[x.step]?, ..x }));
    let part = |part: &Part| {
        let guard = part.guard.and_then(|guard| moved[guard]);
        Some(Part { step: moved[part.step]?, guard, ..part.clone() })
    };
    let code = code.map(|code| code.with_parts(code.parts().iter().filter_map(part).collect()));
    (Lowered { steps, places: places.collect(), jumps: jumps.collect() }, code)
}
