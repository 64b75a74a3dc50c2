//! Backends that come in many sizes.

/// Backends whose names give their sizes.
pub(crate) trait Family: Sized {
    /// The member of this name, which is in lower case.
    fn named(name: &str) -> Option<Self>;

    /// How those names are written, with the limits on the sizes.
    fn pattern() -> String;
}
