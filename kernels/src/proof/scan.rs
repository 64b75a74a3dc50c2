//! Counts wrong terms one by one.

use super::terms::Verdict;
use super::{Computation, Deadline};
use crate::linear::Proof;
use crate::yardstick::{Marks, Yardstick};
use crate::{Block, CertifiedKernel, EvalError, Kernel, Pace, Range};

struct Scanner {
    exact: CertifiedKernel,
    computed: Box<dyn Kernel>,
    yardstick: Yardstick,
}

/// The counts on `range`, unless the time runs out.
pub(super) fn count(
    computation: &Computation,
    range: &Range,
    deadline: Deadline,
) -> Result<Option<Proof>, EvalError> {
    let (program, backend) = (&computation.program, computation.backend.backend());
    let start = || Scanner {
        exact: CertifiedKernel::on(program, computation.ladder.clone()),
        computed: backend.new_kernel(program),
        yardstick: computation.yardstick(program),
    };
    let work = |scanner: &mut Scanner, block: &Block| scanner.count(computation, block);
    let mut proof = Proof::NONE;
    let outcome =
        Pace::new(program, range, backend.number_bits())?.sweep(range, start, work, |_, counts| {
            proof.add(counts.map_err(Some)?);
            if deadline.has_passed() { Err(None) } else { Ok(()) }
        });
    match outcome {
        Ok(_) => Ok(Some(proof)),
        Err(error) => error.map_or(Ok(None), Err),
    }
}

impl Scanner {
    fn count(&mut self, computation: &Computation, block: &Block) -> Result<Proof, EvalError> {
        let Self { exact, computed, yardstick } = self;
        exact.run(block);
        exact.check()?;
        computed.run(block);
        let (mut wrong, mut unable, mut first_wrong, mut first_unable) = (0, 0, None, None);
        let mut marker = yardstick.against(exact);
        for (first, marks) in (0..).step_by(Marks::TERMS).zip(marker.mark(&**computed)) {
            while marks.open != 0 {
                let lane = marks.open.trailing_zeros();
                let index = first + lane as usize;
                marks.open ^= 1 << lane;
                let Ok(got) = computed.term(index) else {
                    unable += 1;
                    first_unable.get_or_insert(index);
                    continue;
                };
                let verdict = computation
                    .standard
                    .verdict([&got, &got], &exact.exact_term(index)?)
                    .map_err(|fault| {
                        computation.program.reference().locate(
                            EvalError::new(fault, computation.program.formula()),
                            &block.n(index),
                        )
                    })?;
                marks.wrong |= u64::from(verdict == Some(Verdict::Wrong)) << lane;
            }
            if marks.wrong != 0 {
                wrong += marks.wrong.count_ones();
                first_wrong.get_or_insert(first + marks.wrong.trailing_zeros() as usize);
            }
        }
        let [first_wrong, first_unable] =
            [first_wrong, first_unable].map(|first| Some(block.n(first?)));
        Ok(Proof { wrong: wrong.into(), first_wrong, unable: u32::into(unable), first_unable })
    }
}
