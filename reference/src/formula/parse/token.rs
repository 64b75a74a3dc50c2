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
    /// PARI/GP's `\`.
    Quotient,
    /// PARI/GP's `\/`.
    RoundedQuotient,
    /// PARI/GP's `<<`.
    ShiftLeft,
    /// PARI/GP's `>>`.
    ShiftRight,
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
    /// Maple's `proc` and `end`.
    Procedure,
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
            Self::Procedure => "`end`",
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
    /// `‖`.
    DoubleBar,
    /// `=` or `:=`.
    Equals,
    Semicolon,
    Colon,
    /// A full stop.
    Stop,
    /// Two dots or more.
    Dots,
    /// `->`.
    Arrow,
    /// Mathematica's `&`.
    Ampersand,
    /// Mathematica's `/@`.
    Map,
    /// Mathematica's `//`.
    Postfix,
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
    /// Whether a line break is in that space.
    pub starts_line: bool,
}

/// The words that join one clause to the next.
pub(super) const CONNECTIVES: [&str; 5] = ["where", "with", "and", "for", "if"];

/// The LaTeX commands that set words upright.
pub(super) const TEXTS: [&str; 4] = ["operatorname", "mathrm", "text", "mbox"];

impl Token {
    /// One that was not typed.
    pub(super) fn new(kind: Kind, column: usize) -> Self {
        Self { kind, text: String::new(), column, spaced: false, starts_line: false }
    }

    /// The column after it.
    pub(super) fn end(&self) -> usize {
        self.column + self.text.chars().count()
    }

    /// The name that it is, in lower case, unless that was declared.
    pub(super) fn word(&self) -> Option<&str> {
        match &self.kind {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }

    pub(super) fn is_name(&self) -> bool {
        matches!(self.kind, Kind::Name(_) | Kind::Variable(_))
    }

    /// Whether it is `=`, or the `is` of a sentence.
    pub(super) fn is_equals(&self) -> bool {
        self.kind == Kind::Equals || matches!(self.word(), Some("is" | "being"))
    }

    pub(super) fn ends_sentence(&self) -> bool {
        matches!(self.kind, Kind::Stop | Kind::Semicolon)
    }

    pub(super) fn starts_operand(&self) -> bool {
        use Kind::{
            Bar, Binomial, DoubleBar, Fraction, LatexRoot, Number, Open, Radical, VulgarFraction,
        };
        self.is_name()
            || matches!(
                self.kind,
                Number(_)
                    | VulgarFraction(_)
                    | Open(_)
                    | Bar
                    | DoubleBar
                    | Radical(_)
                    | Fraction
                    | Binomial
                    | LatexRoot
            )
    }

    pub(super) fn ends_operand(&self) -> bool {
        use Kind::{Bar, Close, Factorial, Number, VulgarFraction};
        self.is_name()
            || matches!(self.kind, Number(_) | VulgarFraction(_) | Close(_) | Bar | Factorial)
    }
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
        '‖' | '∥' => Kind::DoubleBar,
        '=' => Kind::Equals,
        ';' => Kind::Semicolon,
        ':' => Kind::Colon,
        '.' => Kind::Stop,
        '…' => Kind::Dots,
        '→' | '↦' => Kind::Arrow,
        '&' => Kind::Ampersand,
        '#' => Kind::Name("#".into()),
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
        _ if symbol.is_alphabetic() => Kind::Name(symbol.into()),
        _ => Kind::Unknown,
    }
}

/// The command with which `text`, after a backslash, starts, and what follows it.
pub(super) fn command_at(text: &str) -> (&str, &str) {
    let letters = text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len());
    let is_sign = text.starts_with(['{', '}', ',', ';', ':', '!', '[', ']', '|', '%']);
    text.split_at(letters.max(is_sign.into()))
}

/// Whether a LaTeX `command`, with the `rest` after it, is also something that PARI/GP can divide by.
pub(super) fn is_pari_too(command: &str, rest: &str) -> bool {
    let is_function =
        of_command(command).is_some() && super::names::is_function(command) && command != "ln";
    ["phi", "Pi"].contains(&command) || is_function && command != "mod" && rest.starts_with('(')
}

/// The token for a LaTeX command, if there is one. `Some(None)` only sizes or spaces things.
pub(super) fn of_command(command: &str) -> Option<Option<Kind>> {
    if command == "|" || command.ends_with("Vert") {
        return Some(Some(Kind::DoubleBar));
    }
    let command = &*command.to_ascii_lowercase();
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
        "ge" | "geq" => of_symbol('≥'),
        "le" | "leq" => of_symbol('≤'),
        "ldots" | "dots" | "cdots" => Kind::Dots,
        _ if ["%", "pmod", "choose", "over"].contains(&command) || TEXTS.contains(&command) => {
            Kind::Unknown
        }
        "alpha" | "beta" | "theta" | "tau" | "rho" | "sum" | "prod" => Kind::Name(command.into()),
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
