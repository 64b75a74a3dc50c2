//! The tokens that every notation is reduced to, and their spellings.

use rug::Rational;

use crate::Relation;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    Plus,
    Minus,
    Times,
    Divide,
    FloorDivide,
    /// `%`, which binds as `*` does.
    Remainder,
    /// The word `mod`, which people bind more loosely.
    Mod,
    Power,
}

/// A kind of bracket.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fence {
    Round,
    Square,
    /// A fractional part, or in LaTeX a group.
    Brace,
    /// LaTeX's `\{`.
    VisibleBrace,
    Floor,
    Ceil,
}

impl Fence {
    pub(super) fn closing(self) -> &'static str {
        match self {
            Self::Round => "`)`",
            Self::Square => "`]`",
            Self::Brace => "`}`",
            Self::VisibleBrace => "`\\}`",
            Self::Floor => "`⌋`",
            Self::Ceil => "`⌉`",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Number(Rational),
    /// A character such as `½`.
    VulgarFraction(Rational),
    /// In lower case, without a module such as `math.`.
    Name(String),
    /// A name that was declared, as it was typed.
    Variable(String),
    Operator(Operator),
    Relation(Relation),
    Factorial,
    Open(Fence),
    Close(Fence),
    Bar,
    Comma,
    Subscript,
    /// `√`, `∛` or `∜`, with its index.
    Radical(u32),
    /// `\frac`.
    Fraction,
    /// `\binom`.
    Binomial,
    /// `\sqrt`.
    LatexRoot,
    Unknown,
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    /// As it was typed.
    pub text: String,
    /// In characters, from 1.
    pub column: usize,
    /// Whether space comes before it.
    pub spaced: bool,
}

pub(super) fn of_symbol(symbol: char) -> Kind {
    let fraction = |p: u32, q: u32| Kind::VulgarFraction((p, q).into());
    match symbol {
        '+' => Kind::Operator(Operator::Plus),
        '-' | '−' | '–' => Kind::Operator(Operator::Minus),
        '*' | '·' | '×' | '⋅' | '∙' | '∗' | '\u{2062}' => Kind::Operator(Operator::Times),
        '/' | '÷' | '⁄' | '∕' => Kind::Operator(Operator::Divide),
        '%' => Kind::Operator(Operator::Remainder),
        '^' => Kind::Operator(Operator::Power),
        '(' => Kind::Open(Fence::Round),
        ')' => Kind::Close(Fence::Round),
        '[' => Kind::Open(Fence::Square),
        ']' => Kind::Close(Fence::Square),
        '{' => Kind::Open(Fence::Brace),
        '}' => Kind::Close(Fence::Brace),
        '⌊' => Kind::Open(Fence::Floor),
        '⌋' => Kind::Close(Fence::Floor),
        '⌈' => Kind::Open(Fence::Ceil),
        '⌉' => Kind::Close(Fence::Ceil),
        '!' => Kind::Factorial,
        '<' => Kind::Relation(Relation::Less),
        '>' => Kind::Relation(Relation::Greater),
        '≤' => Kind::Relation(Relation::AtMost),
        '≥' => Kind::Relation(Relation::AtLeast),
        '≠' => Kind::Relation(Relation::Unequal),
        '|' => Kind::Bar,
        ',' => Kind::Comma,
        '_' => Kind::Subscript,
        '√' => Kind::Radical(2),
        '∛' => Kind::Radical(3),
        '∜' => Kind::Radical(4),
        'π' | 'Π' | '𝜋' => Kind::Name("pi".into()),
        'φ' | 'ϕ' | 'Φ' | '𝜑' | '𝜙' => Kind::Name("phi".into()),
        'ℯ' | '𝑒' => Kind::Name("e".into()),
        '𝑛' => Kind::Name("n".into()),
        '½' => fraction(1, 2),
        '⅓' => fraction(1, 3),
        '⅔' => fraction(2, 3),
        '¼' => fraction(1, 4),
        '¾' => fraction(3, 4),
        _ => Kind::Unknown,
    }
}

/// The token for a LaTeX command, if there is one. `Some(None)` only sizes or spaces things.
pub(super) fn of_command(command: &str) -> Option<Option<Kind>> {
    Some(Some(match command {
        "left" | "right" | "big" | "bigl" | "bigr" | "bigg" | "biggl" | "biggr" | "quad"
        | "qquad" | "displaystyle" | "textstyle" | "," | ";" | ":" | "!" | "[" | "]" => {
            return Some(None);
        }
        "lfloor" => of_symbol('⌊'),
        "rfloor" => of_symbol('⌋'),
        "lceil" => of_symbol('⌈'),
        "rceil" => of_symbol('⌉'),
        "{" | "lbrace" => Kind::Open(Fence::VisibleBrace),
        "}" | "rbrace" => Kind::Close(Fence::VisibleBrace),
        "lvert" | "rvert" | "vert" => Kind::Bar,
        "cdot" | "times" => of_symbol('*'),
        "div" => of_symbol('/'),
        "bmod" | "mod" => Kind::Operator(Operator::Mod),
        "frac" | "dfrac" | "tfrac" => Kind::Fraction,
        "binom" | "dbinom" | "tbinom" => Kind::Binomial,
        "sqrt" => Kind::LatexRoot,
        "varphi" => Kind::Name("phi".into()),
        "pi" | "phi" | "log" | "ln" | "exp" | "min" | "max" | "sin" | "cos" | "tan" | "arcsin"
        | "arccos" | "arctan" | "sinh" | "cosh" | "tanh" => Kind::Name(command.into()),
        _ => return None,
    }))
}

/// The plain character for a raised or a lowered one.
pub(super) fn unscripted(c: char, raised: bool) -> Option<char> {
    let scripts = if raised {
        "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿ"
    } else {
        "₀₁₂₃₄₅₆₇₈₉"
    };
    scripts
        .chars()
        .zip("0123456789+-()n".chars())
        .find(|&(script, _)| script == c)
        .map(|pair| pair.1)
}
