//! How a long study says how far it has come.

/// Hears how far a study has come.
pub trait Progress: Sync {
    /// A pass over `total` items begins.
    fn start(&self, _total: u64) {}

    /// The passes from now on are for this, in a few words. Only a study with many passes says.
    fn name(&self, _purpose: &str) {}

    /// `count` more items are done.
    fn advance(&self, _count: u64) {}
}

/// Shows nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Silent;

impl Progress for Silent {}
