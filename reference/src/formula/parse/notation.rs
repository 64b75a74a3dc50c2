//! The notations in which a formula can be written.

use std::fmt;

/// A way of writing formulas. Each takes the spellings of all the others, and settles those on which
/// they differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// Our own, in which formulas are printed.
    Plain,
    /// A line of an OEIS entry.
    Oeis,
    /// PARI/GP's.
    Pari,
    /// Mathematica's.
    Mathematica,
    /// Maple's.
    Maple,
    /// LaTeX.
    Latex,
    /// An expression of Python, on exact numbers.
    Python,
    /// An expression of JavaScript, on exact numbers.
    JavaScript,
}

impl Notation {
    /// Its short name, in lower case.
    pub fn flag(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Oeis => "oeis",
            Self::Pari => "pari",
            Self::Mathematica => "mathematica",
            Self::Maple => "maple",
            Self::Latex => "latex",
            Self::Python => "python",
            Self::JavaScript => "js",
        }
    }

    /// Whether it belongs to a language with machine floats.
    pub(super) fn is_code(self) -> bool {
        matches!(self, Self::Python | Self::JavaScript)
    }

    /// Whether it belongs to an algebra system, whose lines are small programs.
    pub(super) fn is_algebra(self) -> bool {
        matches!(self, Self::Pari | Self::Mathematica | Self::Maple)
    }
}

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Plain => "a plain formula",
            Self::Oeis => "an OEIS line",
            Self::Pari => "PARI/GP",
            Self::Mathematica => "Mathematica",
            Self::Maple => "Maple",
            Self::Latex => "LaTeX",
            Self::Python => "Python",
            Self::JavaScript => "JavaScript",
        })
    }
}

/// How sure it is that a text is in its notation, least first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Evidence {
    /// Its marks are faint, or stand beside those of another.
    Weak,
    /// It has the marks of that one alone.
    Clear,
    /// The caller said so, or a label such as `(PARI)` does.
    Stated,
}

/// The one decision on how to read a whole text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Style {
    pub notation: Notation,
    pub evidence: Evidence,
}

impl Style {
    pub(super) const PLAIN: Self = Self { notation: Notation::Plain, evidence: Evidence::Stated };

    pub(super) fn is(self, notation: Notation) -> bool {
        self.notation == notation
    }

    pub(super) fn is_clearly(self, notation: Notation) -> bool {
        self.is(notation) && self.evidence >= Evidence::Clear
    }

    pub(super) fn is_stated(self, notation: Notation) -> bool {
        self.is(notation) && self.evidence == Evidence::Stated
    }
}
