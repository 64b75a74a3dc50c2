//! The identities in the paper's notation.

use crate::expand::{Factor, Form, Part, Term};

#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Unicode,
    Ascii,
    Latex,
}

#[derive(Clone, Copy)]
pub struct Writer {
    pub notation: Notation,
    pub n: u32,
    pub form: Form,
}

impl Writer {
    /// The whole identity, with a term on each line once it is long.
    pub fn equation(self, terms: &[Term]) -> String {
        let left = match self.form {
            Form::Product => self.product((0..self.n).map(|j| self.input(j))),
            _ => self.raised("x".to_owned(), self.n),
        };
        let pieces = self.pieces(terms);
        let is_long = pieces.iter().map(|piece| piece.chars().count() + 3).sum::<usize>() > 100;
        let equation = match (self.notation, is_long) {
            (_, false) => format!("{left} = {}", sum(&pieces, " ")),
            (Notation::Latex, true) => {
                let right = sum(&pieces, " \\\\\n  &\\quad ");
                format!("\\begin{{aligned}}\n{left} &= {right}\n\\end{{aligned}}")
            }
            (_, true) => format!("{left} =\n    {}", sum(&pieces, "\n  ")),
        };
        let legend = match self.notation {
            _ if self.form == Form::Product => "",
            Notation::Unicode => {
                "\nwhere ak = {x^:k} and bk = ⌊x^:k⌋, with x^:1 = x and x^:k = x⌊x^:(k-1)⌋"
            }
            Notation::Ascii => "\n# where ak = frac(nest(x,k)) and bk = floor(nest(x,k))",
            Notation::Latex => "\n% where a_k = \\{x^{:k}\\} and b_k = \\lfloor x^{:k}\\rfloor",
        };
        equation + legend
    }

    /// The summands. In the mixed form, as in the paper, the terms with one b_k are gathered.
    fn pieces(self, terms: &[Term]) -> Vec<String> {
        let floor_of = |term: &Term| {
            term.factors
                .last()
                .copied()
                .filter(|last| self.form == Form::Mixed && last.part == Part::Floor)
        };
        let gathered = |group: &[Term]| match (group, floor_of(&group[0])) {
            ([_, _, ..], Some(floor)) => {
                let inner =
                    |term: &Term| self.monomial(term, &term.factors[..term.factors.len() - 1]);
                let inner: Vec<String> = group.iter().map(inner).collect();
                self.product([format!("({})", sum(&inner, " ")), self.factor(floor)])
            }
            _ => self.term(&group[0]),
        };
        terms
            .chunk_by(|a, b| floor_of(a).is_some() && floor_of(a) == floor_of(b))
            .map(gathered)
            .collect()
    }

    pub fn term(self, term: &Term) -> String {
        self.monomial(term, &term.factors)
    }

    fn monomial(self, term: &Term, factors: &[Factor]) -> String {
        let size = term.coefficient.clone().abs();
        let coefficient = (size != 1).then(|| size.to_string());
        let product =
            self.product(coefficient.into_iter().chain(factors.iter().map(|&f| self.factor(f))));
        if term.coefficient < 0 { format!("-{product}") } else { product }
    }

    fn factor(self, Factor { part, from, to, power, .. }: Factor) -> String {
        if self.form != Form::Product {
            return self
                .raised(self.indexed(if part == Part::Floor { 'b' } else { 'a' }, to), power);
        }
        let nested = (from..to - 1).rev().fold(self.input(to - 1), |inner, j| {
            self.product([self.input(j), self.bracketed(Part::Floor, &inner)])
        });
        self.bracketed(part, &nested)
    }

    fn bracketed(self, part: Part, inner: &str) -> String {
        let (open, close) = match (part, self.notation) {
            (Part::Whole, _) => ("", ""),
            (Part::Floor, Notation::Unicode) => ("⌊", "⌋"),
            (Part::Floor, Notation::Ascii) => ("floor(", ")"),
            (Part::Floor, Notation::Latex) => ("\\lfloor ", "\\rfloor"),
            (Part::Fraction, Notation::Unicode) => ("{", "}"),
            (Part::Fraction, Notation::Ascii) => ("frac(", ")"),
            (Part::Fraction, Notation::Latex) => ("\\{", "\\}"),
        };
        [open, inner, close].concat()
    }

    fn input(self, j: u32) -> String {
        let j = j % self.n;
        if self.n <= 3 { ["x", "y", "z"][j as usize].to_owned() } else { self.indexed('x', j) }
    }

    fn indexed(self, letter: char, index: u32) -> String {
        match self.notation {
            Notation::Latex => format!("{letter}_{}", self.script(index)),
            _ => format!("{letter}{index}"),
        }
    }

    fn raised(self, base: String, power: u32) -> String {
        if power == 1 { base } else { format!("{base}^{}", self.script(power)) }
    }

    fn script(self, number: u32) -> String {
        if self.notation == Notation::Latex && number > 9 {
            format!("{{{number}}}")
        } else {
            number.to_string()
        }
    }

    fn product(self, factors: impl IntoIterator<Item = String>) -> String {
        let factors: Vec<String> = factors.into_iter().collect();
        factors.join(match (self.notation, self.form) {
            (Notation::Ascii, _) => "*",
            (Notation::Unicode, Form::Product) => "",
            _ => " ",
        })
    }
}

/// `pieces` with their signs as operators, and `gap` before each operator.
fn sum(pieces: &[String], gap: &str) -> String {
    let mut text = pieces.first().cloned().unwrap_or_default();
    for piece in pieces.iter().skip(1) {
        let (sign, size) = piece.strip_prefix('-').map_or(("+ ", &piece[..]), |size| ("- ", size));
        text.extend([gap, sign, size]);
    }
    text
}
