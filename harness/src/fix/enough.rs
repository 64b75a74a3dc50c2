//! What to use where no function can be printed.

use std::time::Instant;

use nestfloor::backends::{BackendName, Mpfr};
use nestfloor::proof::{self, Effort};
use nestfloor::{Program, Range, sufficient};
use rug::Integer;

use super::{MOST_SCANNED, PATIENCE};
use crate::compare::Sufficiency;
use crate::{Error, Point};

/// The precisions that are tried where the inputs are too many to work out the least.
const PRECISIONS: [u32; 3] = [64, 128, 256];
const EXACT: &str = "`certified` is exact, in `nestfloor seq` and in the library.";

/// Which precision is enough, in a sentence or two.
pub(super) fn precision(program: &Program, range: &Range, effort: Effort) -> Result<String, Error> {
    let within = if program.is_integer_valued() { "" } else { " to within 1e-9" };
    let Some(needs) = least(program, range)? else {
        for mpfr in PRECISIONS.into_iter().filter_map(Mpfr::new).map(BackendName::Mpfr) {
            if proof::assure(program, range, mpfr, effort)?.is_some() {
                return Ok(format!("Proved enough for these inputs{within}: {mpfr}. And {EXACT}"));
            }
        }
        return Ok(format!(
            "No precision was proved enough for so many inputs; `compare` tries on fewer. {EXACT}"
        ));
    };
    Ok(match (needs.mpfr_bits, needs.mpfr_obstacle) {
        (Some(bits), _) => format!(
            "Proved enough for these inputs{within}: mpfr:{bits}, or any more bits. And {EXACT}"
        ),
        (None, obstacle) => {
            let reason = obstacle.map(|obstacle| format!(": {}", obstacle.reason));
            format!("No precision was proved enough{}. {EXACT}", reason.unwrap_or_default())
        }
    })
}

/// The least precision that is proved enough, unless that takes too long. Each part is as long as all before it.
fn least(program: &Program, range: &Range) -> Result<Option<Sufficiency>, Error> {
    /// A round number of terms, short enough that the clock is soon looked at.
    const FIRST_PART: u32 = 1 << 14;
    let (start, mut done, mut all) = (Instant::now(), Integer::ZERO, None::<Sufficiency>);
    while done < range.count() && all.as_ref().is_none_or(|all| all.mpfr_obstacle.is_none()) {
        if range.count() > MOST_SCANNED || start.elapsed() > PATIENCE {
            return Ok(None);
        }
        let first = Integer::from(range.first() + &done);
        done = (done * 2u32).max(FIRST_PART.into()).min(range.count());
        let part =
            Range::new(first, Integer::from(range.first() + &done) - 1).expect("it has grown");
        let needs = sufficient::precision(program, &part, &proof::tolerance(), |_| {})?;
        let needs = Sufficiency::new(needs, |n| Point::new(program, n));
        all = all.into_iter().chain([needs]).reduce(Sufficiency::join);
    }
    Ok(all.map(|all| all.runnable(program)))
}
