//! What to use where no function can be printed.

use nestfloor::backends::{BackendName, Mpfr};
use nestfloor::proof::{self, Effort};
use nestfloor::{Program, Range, sufficient};

use crate::Error;
use crate::compare::Sufficiency;

/// The most terms for which the least precision is worked out: some seconds' work.
const MOST_TERMS: u64 = 100_000_000;
/// The precisions that are tried on longer ranges.
const PRECISIONS: [u32; 3] = [64, 128, 256];

/// Which precision is enough, in a sentence or two.
pub(super) fn precision(program: &Program, range: &Range, effort: Effort) -> Result<String, Error> {
    let exact = "`certified` is exact, in `nestfloor seq` and in the library.";
    if range.count() > MOST_TERMS {
        for mpfr in PRECISIONS.into_iter().filter_map(Mpfr::new).map(BackendName::Mpfr) {
            if proof::assure(program, range, mpfr, effort)?.is_some() {
                return Ok(format!("Proved enough for these inputs: {mpfr}. And {exact}"));
            }
        }
        return Ok(format!(
            "The inputs are too many to prove a precision enough; `compare` does that on fewer. {exact}"
        ));
    }
    let needs = sufficient::precision(program, range, &proof::tolerance(), |_| {})?;
    let needs = Sufficiency::new(needs, |n| crate::Point::new(program, n)).runnable(program);
    let within = if program.is_integer_valued() { "" } else { " to within 1e-9" };
    Ok(match (needs.mpfr_bits, needs.mpfr_obstacle) {
        (Some(bits), _) => format!(
            "Proved enough for these inputs{within}: mpfr:{bits}, or any more bits. And {exact}"
        ),
        (None, obstacle) => {
            let reason = obstacle.map(|obstacle| format!(": {}", obstacle.reason));
            format!("No precision was proved enough{}. {exact}", reason.unwrap_or_default())
        }
    })
}
