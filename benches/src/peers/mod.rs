//! What a user would run in place of nestfloor, each with its best settings.

pub mod arb;
pub mod gmp;
pub mod mpfr;
pub mod pari;
#[cfg(feature = "rival")]
pub mod rival;
pub mod subsets;
pub mod words;

use std::process::Output;
use std::time::Duration;

use crate::{Runner, Timed};

/// The peer with the fewest whole 64-bit words of precision that gives `want`. A user could not know
/// that number beforehand, so this flatters the peer.
pub fn least_precise(want: &str, with_bits: impl Fn(u32) -> Runner) -> Runner {
    let is_right = |words: u32| with_bits(64 * words).run().answer == want;
    // The sum is about as long as the precision that its terms need.
    let guess = (want.len() as u32 / 20).max(1);
    let enough =
        (guess..guess + 1000).find(|&words| is_right(words)).expect("some precision is enough");
    with_bits(64 * (1..enough).rev().take_while(|&words| is_right(words)).last().unwrap_or(enough))
}

/// The output of a peer that times itself: its answer on one line, and its seconds on the next.
pub(crate) fn self_timed(output: Output) -> Timed {
    let text = String::from_utf8_lossy(&output.stdout);
    let parsed = text.trim_end().rsplit_once('\n').and_then(|(answer, seconds)| {
        Some(Timed {
            answer: answer.to_owned(),
            time: Duration::from_secs_f64(seconds.parse().ok()?),
        })
    });
    // A peer that fails, as for want of precision, has no right answer.
    parsed.unwrap_or_else(|| Timed {
        answer: String::from_utf8_lossy(&output.stderr).into_owned(),
        time: Duration::ZERO,
    })
}
