//! How much lists of constants may hold.

use nestfloor::reference::Evaluator;
use nestfloor::{Formula, Precision};

/// The most memory that lists may take, in bytes.
const LIST_BYTES: usize = 1 << 30;
/// About what one operation or number takes, beside its digits.
const NODE_BYTES: usize = 256;

/// What is left of the limits on lists. Lists that are held at once share one.
#[derive(Clone, Debug)]
pub struct Allowance {
    most_values: usize,
    values: usize,
    bytes: usize,
}

impl Default for Allowance {
    /// Four million values.
    fn default() -> Self {
        Self::of(4_000_000)
    }
}

impl Allowance {
    /// Room for `most_values`, as long as they take no more than 1 GiB.
    pub fn of(most_values: usize) -> Self {
        Self { most_values, values: 0, bytes: 0 }
    }

    /// Refuses `count` more values, if there is no room for them.
    pub(super) fn check_room(&self, count: usize) -> Result<(), String> {
        if self.values + count > self.most_values {
            return Err(format!(
                "the inputs pass the limit of {}, so give fewer",
                self.most_values
            ));
        }
        Ok(())
    }

    pub(super) fn spend_on(&mut self, constant: &Formula) -> Result<(), String> {
        self.check_room(1)?;
        self.values += 1;
        self.bytes += memory(constant);
        if self.bytes > LIST_BYTES {
            return Err("the inputs pass the limit of 1 GiB in memory, so give fewer".to_owned());
        }
        Ok(())
    }
}

/// About how many bytes a constant and its value take. The text is no guide: consider `9^300000`.
fn memory(constant: &Formula) -> usize {
    let evaluator = Evaluator::new(constant, Precision::default()).ok();
    let values = constant.ids().filter_map(|id| evaluator.as_ref()?.fixed(id)?.as_rational());
    let bits = values.map(|x| x.numer().significant_bits() + x.denom().significant_bits());
    constant.nodes().len() * NODE_BYTES + bits.map(|bits| bits as usize / 8).sum::<usize>()
}
