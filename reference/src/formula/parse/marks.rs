//! Decides a text's notation, once, from the marks that the whole of it bears.

use super::notation::{Evidence, Notation, Style};
use super::token::{self, Kind};
use super::{ParseError, comments, names};

/// The labels of OEIS's programs in languages that are not read here.
const UNREAD: [&str; 12] = [
    "Magma", "Sage", "SageMath", "GAP", "Maxima", "Haskell", "Scheme", "MATLAB", "Julia", "Perl",
    "Ruby", "Python",
];

/// What only LaTeX has, and leaves no doubt that its braces group.
const LATEX: [&str; 11] = [
    "\\lfloor",
    "\\lceil",
    "\\frac",
    "\\sqrt{",
    "\\sqrt[",
    "\\cdot",
    "\\left",
    "\\{",
    "\\bmod",
    "\\mathrm",
    "\\operatorname",
];
/// Functions that mark a text as PARI/GP.
const PARI_CALLS: [&str; 9] =
    ["my", "local", "vector", "print1", "apply", "sqrtint", "sqrtn", "sqrtnint", "logint"];
/// Functions that mark a text as Maple.
const MAPLE_CALLS: [&str; 5] = ["proc", "seq", "iquo", "irem", "evalf"];

/// The notation that a leading label such as `(PARI)` states, and the bytes up to the label's end.
pub(super) fn label(text: &str) -> Result<Option<(Notation, usize)>, ParseError> {
    let Some((name, rest)) = text.trim_start().strip_prefix('(').and_then(|t| t.split_once(')'))
    else {
        return Ok(None);
    };
    let notation = match name {
        "PARI" | "Pari" | "PARI/GP" => Notation::Pari,
        "Mathematica" => Notation::Mathematica,
        "Maple" => Notation::Maple,
        _ if UNREAD.contains(&name) && rest.starts_with(char::is_whitespace) => {
            let message = format!("a {name} program is out of scope: paste its formula alone");
            return Err(ParseError::new(1, message));
        }
        _ => return Ok(None),
    };
    Ok(Some((notation, text.len() - rest.len())))
}

/// The style that the marks of `text` point to. Its `variables` and its comments bear none.
pub(super) fn guess(text: &str, variables: &[&str]) -> Style {
    let bare = comments::without_any(text);
    let mut marks = Marks { text: &bare, words: words(&bare) };
    let is_declared = |word: &Word| {
        let is_here = |name: &&str| {
            *name == word.text || name.len() > word.text.len() && word.from.starts_with(name)
        };
        variables.iter().any(is_here)
    };
    marks.words.retain(|word| !is_declared(word));

    let clear = |is_marked: bool| is_marked.then_some(Evidence::Clear);
    let candidates = [
        (Notation::Latex, marks.latex()),
        (Notation::Mathematica, marks.mathematica()),
        (Notation::Pari, marks.pari()),
        (Notation::Maple, clear(marks.is_maple())),
        (Notation::Python, clear(marks.is_python())),
        (Notation::JavaScript, clear(marks.has_module(&["Math"]))),
        (Notation::Pari, clear(text.contains("\\\\") || text.contains("/*"))),
        (Notation::Oeis, marks.oeis()),
    ];
    let first = candidates
        .into_iter()
        .find_map(|(notation, evidence)| Some(Style { notation, evidence: evidence? }));
    first.unwrap_or(Style { notation: Notation::Plain, evidence: Evidence::Weak })
}

/// A run of letters and digits that starts with a letter.
struct Word<'a> {
    before: &'a str,
    text: &'a str,
    after: &'a str,
    /// `text` and `after` together.
    from: &'a str,
}

fn words(text: &str) -> Vec<Word<'_>> {
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(skipped) = text[at..].find(|c: char| c.is_ascii_alphabetic()) {
        let (before, from) = text.split_at(at + skipped);
        let (word, after) =
            from.split_at(from.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(from.len()));
        found.push(Word { before, text: word, after, from });
        at = text.len() - after.len();
    }
    found
}

impl Word<'_> {
    fn is_capitalised(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_uppercase())
    }

    fn is_before(&self, mark: &str) -> bool {
        self.after.trim_start().starts_with(mark)
    }

    fn is_function(&self) -> bool {
        names::is_function(&self.text.to_ascii_lowercase())
    }

    /// Whether it is one of our names, spelled as neither Mathematica nor LaTeX spells them.
    fn is_plain_name(&self) -> bool {
        // As in `\log` and `\mathrm{log}`.
        let is_command = self.before.ends_with('\\')
            || self.before.ends_with('{') && !self.after.starts_with('(');
        let is_known =
            names::meaning(self.text).is_some() || self.is_function() && self.is_before("(");
        is_known && self.text.len() > 1 && !is_command
    }
}

struct Marks<'a> {
    text: &'a str,
    words: Vec<Word<'a>>,
}

impl Marks<'_> {
    fn any(&self, test: impl Fn(&Word) -> bool) -> bool {
        self.words.iter().any(test)
    }

    fn calls(&self, names: &[&str]) -> bool {
        self.any(|word| names.contains(&word.text) && word.is_before("("))
    }

    fn has_module(&self, modules: &[&str]) -> bool {
        self.any(|word| modules.contains(&word.text) && word.after.starts_with('.'))
    }

    /// Whose each backslash is, where just one notation has it there.
    fn backslashes(&self) -> impl Iterator<Item = Notation> {
        self.text.match_indices('\\').filter_map(|(at, _)| {
            let (before, after) = (&self.text[..at], &self.text[at + 1..]);
            let ends_operand = |c: char| c.is_alphanumeric() || ")]}!|⌋⌉.".contains(c);
            let could_divide = before.trim_end().ends_with(ends_operand);
            let (command, rest) = token::command_at(after);
            match token::of_command(command) {
                _ if could_divide && token::is_pari_too(command, rest) => None,
                Some(_) => Some(Notation::Latex),
                None if could_divide => Some(Notation::Pari),
                None => after.starts_with('(').then_some(Notation::Latex),
            }
        })
    }

    fn latex(&self) -> Option<Evidence> {
        let is_mixed = self.any(|word| word.is_plain_name() && word.is_function());
        // Mathematica has `$MaxExtraPrecision`.
        let has_dollar = self.text.contains('$') && !self.text.contains("$Max");
        match has_dollar || LATEX.iter().any(|mark| self.text.contains(mark)) {
            true if !is_mixed => Some(Evidence::Clear),
            true => Some(Evidence::Weak),
            false => self.backslashes().any(|of| of == Notation::Latex).then_some(Evidence::Weak),
        }
    }

    fn mathematica(&self) -> Option<Evidence> {
        // `n // N` may well divide by a variable.
        let has_others = self.any(|word| word.is_capitalised() && word.text != "N");
        let is_applied = |word: &Word| {
            let is_function = word.is_function() || word.text == "N" && has_others;
            is_function && word.before.trim_end().ends_with("//") && !word.is_before("(")
        };
        let is_marked = self.text.contains("(*")
            || self.any(|word| {
                word.is_capitalised() && (word.after.starts_with('[') || is_applied(word))
                    || word.text == "GoldenRatio"
                    || word.before.ends_with('[') && word.after.starts_with('_')
            });
        let has_oeis_head = |word: &Word| {
            word.after.strip_prefix("(n)").is_some_and(|rest| rest.trim_start().starts_with('='))
        };
        let is_mixed = self.any(|word| word.is_plain_name() || has_oeis_head(word));
        is_marked.then_some(if is_mixed { Evidence::Weak } else { Evidence::Clear })
    }

    fn pari(&self) -> Option<Evidence> {
        let is_foreign =
            self.any(|word| word.is_capitalised() && word.is_function() && word.text != "Mod");
        let is_marked = self.backslashes().any(|of| of == Notation::Pari)
            || self.calls(&PARI_CALLS)
            || self.calls(&["Mod"]) && !is_foreign && !self.text.trim_end().ends_with('.')
            || self.text.trim_start().starts_with("{a(n)")
            || self.text.contains("a(n)=")
                && ["<<", ">>"].iter().any(|shift| self.text.contains(shift));
        is_marked.then_some(if is_foreign { Evidence::Weak } else { Evidence::Clear })
    }

    fn is_maple(&self) -> bool {
        // C's `p->x` is no function.
        let starts_function = |word: &Word| {
            let after = word.after.strip_prefix(')').unwrap_or(word.after);
            after.trim_start().starts_with("->") && (word.text == "n" || after.starts_with(' '))
        };
        self.calls(&MAPLE_CALLS)
            || self.any(|word| {
                starts_function(word)
                    || word.is_before(":=")
                    || ["log", "root"].contains(&word.text) && is_indexed_call(word.after)
            })
    }

    fn is_python(&self) -> bool {
        self.has_module(&["math", "np", "numpy"])
            || self
                .words
                .first()
                .is_some_and(|word| word.text == "lambda" && word.after.contains(':'))
    }

    fn oeis(&self) -> Option<Evidence> {
        let has_clause =
            self.any(|word| token::CONNECTIVES.contains(&word.text) && !word.is_before("("));
        let is_defining = |&(at, _): &(usize, &str)| {
            !self.text[..at].ends_with(['<', '>', '!', '='])
                && !self.text[at + 1..].starts_with('=')
        };
        let is_mathematics = self.text.match_indices('=').any(|at| is_defining(&at))
            || self
                .text
                .chars()
                .any(|c| !c.is_ascii() && matches!(token::of_symbol(c), Kind::Open(_)));
        match has_clause || self.text.trim_end().ends_with('.') {
            true => Some(Evidence::Clear),
            false => is_mathematics.then_some(Evidence::Weak),
        }
    }
}

/// Whether `text` starts as the `[2](n)` of `log[2](n)` does.
fn is_indexed_call(text: &str) -> bool {
    let rest = text.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    rest.is_some_and(|(_, rest)| rest.trim_start().starts_with('('))
}
