//! Blanks out a text's comments, character for character, so that columns stay as they were.

use super::notation::{Notation, Style};
use super::{ParseError, prose};

/// What may be a comment.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    before: &'a str,
    opener: &'static str,
    /// The rest of the line.
    line: &'a str,
    /// The rest of the text.
    rest: &'a str,
}

/// What a candidate turns out to be.
enum Verdict {
    Kept,
    /// A comment, with this many bytes after its opener.
    Blank(usize),
    /// A break between lines.
    Break,
}

/// Longer ones first. `- _` and `[From _` start the credit of an OEIS line.
const OPENERS: [&str; 13] =
    ["\\\\", "\\\n", "\\\r\n", "/*", "(*", "- _", "[From _", "[_", "#", "%", "&", "\n", "\\%"];

/// `text` without what any notation may take for a comment.
pub(super) fn without_any(text: &str) -> String {
    let judge = |candidate: Candidate| {
        let Candidate { opener, line, .. } = candidate;
        Ok(match opener {
            // It may be LaTeX's, and so may what follows.
            "\\\\" if line.contains('\\') && !prose::is_prose(line) => Verdict::Blank(0),
            "\\\\" => Verdict::Blank(line.len()),
            "#" if !candidate.is_slot() => Verdict::Blank(line.len()),
            // It stays, as a mark.
            "(*" => Verdict::Kept,
            _ => candidate.in_every_notation().unwrap_or(Verdict::Kept),
        })
    };
    blank(text, judge).unwrap_or_default()
}

/// `text` without the comments that it has in `style`.
pub(super) fn without(text: &str, style: Style) -> Result<String, ParseError> {
    blank(text, |candidate| candidate.in_style(style))
}

fn blank(
    text: &str,
    judge: impl Fn(Candidate) -> Result<Verdict, ParseError>,
) -> Result<String, ParseError> {
    let (mut blanked, mut rest) = (String::new(), text);
    while let Some(next) = rest.chars().next() {
        let Some(&opener) = OPENERS.iter().find(|opener| rest.starts_with(**opener)) else {
            blanked.push(next);
            rest = &rest[next.len_utf8()..];
            continue;
        };
        let after = &rest[opener.len()..];
        let line = after.split('\n').next().unwrap_or_default();
        let verdict = judge(Candidate { before: &blanked, opener, line, rest: after })?;
        let comment = if let Verdict::Blank(bytes) = verdict { bytes } else { 0 };
        let (taken, left) = rest.split_at(opener.len() + comment);
        match verdict {
            Verdict::Kept => blanked += taken,
            Verdict::Blank(_) => blanked.extend(taken.chars().map(|_| ' ')),
            Verdict::Break => blanked.extend(taken.chars().map(|_| '\n')),
        }
        rest = left;
    }
    Ok(blanked)
}

impl Candidate<'_> {
    fn column(&self) -> usize {
        self.before.chars().count() + 1
    }

    /// Whether it is the `#` of Mathematica's `Floor[# Pi]&`.
    fn is_slot(&self) -> bool {
        let has_call = self.before.contains('[') || self.line.contains('[');
        self.line.split_once('&').is_some_and(|(body, _)| has_call && !prose::is_prose(body))
    }

    fn is_attached(&self) -> bool {
        self.before.ends_with(|c: char| c.is_alphanumeric() || ")]}!⌋⌉".contains(c))
    }

    /// Whether the line looks like more of the formula, and not like a remark on it.
    fn goes_on(&self) -> bool {
        let has_operator = self.line.trim_start().starts_with(['+', '-', '*', '/', '^']);
        let is_joined = self.is_attached() && self.line.starts_with(|c: char| !c.is_whitespace());
        (has_operator || is_joined) && !prose::is_prose(self.line)
    }

    fn in_every_notation(&self) -> Option<Verdict> {
        let up_to = |closer: &str| Some(Verdict::Blank(self.rest.find(closer)? + closer.len()));
        match self.opener {
            "\\\n" | "\\\r\n" => Some(Verdict::Blank(0)),
            "/*" => up_to("*/"),
            "(*" => up_to("*)"),
            "[From _" | "[_" => self.line.find(']').map(|end| Verdict::Blank(end + 1)),
            "- _" if self.line.contains('_') => Some(Verdict::Blank(self.line.len())),
            _ => None,
        }
    }

    fn in_style(&self, style: Style) -> Result<Verdict, ParseError> {
        use Notation::{Latex, Maple, Mathematica, Pari, Python};
        let whole_line = Ok(Verdict::Blank(self.line.len()));
        let ambiguous = |advice: &str| ParseError::ambiguous(self.column(), advice);
        match self.opener {
            "\\\\" if style.is(Latex) => Ok(Verdict::Break),
            "\n" | "&" if style.is(Latex) => Ok(Verdict::Blank(0)),
            "%" if style.is_stated(Latex) || style.is(Latex) && prose::is_prose(self.line) => whole_line,
            "%" if style.is_clearly(Latex) => {
                Err(ambiguous("in LaTeX `%` starts a comment. For a remainder, write `\\bmod`").unless_stated(Latex))
            }
            "\\\\" if self.goes_on() && !style.is_stated(Pari) => {
                Err(ambiguous("`\\\\` starts a comment in PARI/GP, but what follows looks like more of the formula. Leave out one backslash, or both").unless_stated(Pari))
            }
            "\\\\" => whole_line,
            "#" if style.is(Python) || style.is(Maple) => whole_line,
            "#" if style.is(Mathematica) && self.is_slot() => Ok(Verdict::Kept),
            "#" if style.is_stated(Pari) && !self.is_attached() => {
                Err(ParseError::new(self.column(), "`#` is the length of a list, which is out of scope"))
            }
            "#" if style.is_stated(Pari) || self.is_attached() && !prose::is_prose(self.line) => {
                Err(ambiguous("`n#` is a primorial, which is out of scope. To start a comment, put a space before `#`"))
            }
            "#" if self.goes_on() => {
                Err(ambiguous("`#` starts a comment, but what follows looks like more of the formula. Leave out the `#`, or the comment"))
            }
            "#" => whole_line,
            _ => Ok(self.in_every_notation().unwrap_or(Verdict::Kept)),
        }
    }
}
