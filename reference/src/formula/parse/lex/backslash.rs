//! The backslash, which LaTeX and PARI/GP both use.

use super::token::{self, Kind, Operator};
use super::{Evidence, Lexer, Notation, ParseError};

impl Lexer<'_> {
    /// A LaTeX command, or PARI/GP's integer division.
    pub(super) fn backslash(&mut self) -> Result<(), ParseError> {
        /// More characters than any command has.
        const LOOKAHEAD: usize = 32;
        let (start, column) = (self.cursor.at, self.cursor.column());
        self.cursor.at += 1;
        let after: String = self.cursor.rest().take(LOOKAHEAD).collect();
        let (command, rest) = token::command_at(&after);
        let (is_latex, meaning) = (self.style.is(Notation::Latex), token::of_command(command));
        let is_before_digit = after.trim_start().starts_with(|c: char| c.is_ascii_digit());
        let divides = self.follows_operand()
            && match meaning {
                _ if self.style.is(Notation::Pari) => true,
                Some(_) if !is_latex && token::is_pari_too(command, rest) => {
                    let advice = format!(
                        "write `*{command}` for LaTeX's product, or `//{command}` for PARI/GP's quotient"
                    );
                    return Err(
                        ParseError::ambiguous(column, &advice).unless_stated(Notation::Pari)
                    );
                }
                Some(_) => false,
                None if after.starts_with(')') || self.style.is_stated(Notation::Latex) => false,
                None if is_latex && after.starts_with(' ') && is_before_digit => {
                    let advice = "write `*` for LaTeX's product, or `//` for PARI/GP's quotient";
                    return Err(
                        ParseError::ambiguous(column, advice).unless_stated(Notation::Latex)
                    );
                }
                None => {
                    !is_latex
                        || is_before_digit
                        || self.style.evidence == Evidence::Weak && !after.starts_with(' ')
                }
            };
        if divides {
            let operator =
                if self.cursor.eat("/") { Operator::RoundedQuotient } else { Operator::Quotient };
            self.push(Kind::Operator(operator), start);
            return Ok(());
        }
        self.cursor.eat(command);
        match meaning {
            Some(_) if token::TEXTS.contains(&command) && self.cursor.eat("{") => {
                self.open_texts += 1
            }
            Some(Some(kind)) => self.push(kind, start),
            // `\pi\left(n\right)` has no space in it.
            Some(None) if command == "left" => {}
            Some(None) => self.space.push(' '),
            None if command.is_empty() && after.starts_with([' ', ')'])
                || after.starts_with('(') && !self.follows_operand() =>
            {
                self.cursor.at += 1;
                self.space.push(' ');
            }
            None => self.push(Kind::Unknown, start),
        }
        Ok(())
    }
}
