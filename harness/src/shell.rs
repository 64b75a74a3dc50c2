//! Commands for users to paste.

/// A `nestfloor` command, with each word quoted for a POSIX shell.
pub fn command<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    // Only a word with a NUL cannot be quoted, and no argument holds one.
    shlex::try_join(std::iter::once("nestfloor").chain(words)).unwrap_or_default()
}
