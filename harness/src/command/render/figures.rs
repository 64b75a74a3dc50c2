//! Numbers as people read them.

use std::fmt::Display;

use crate::{Digits, Point, Scope, Source, Subject, Value};
use nestfloor::Formula;

use super::{Page, Table};

/// A count with commas between the thousands.
pub fn count(count: impl Display) -> String {
    let digits = count.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// "1 term", "2,000 terms".
pub fn counted(how_many: impl Display, noun: &str) -> String {
    let how_many = count(how_many);
    format!("{how_many} {noun}{}", if how_many == "1" { "" } else { "s" })
}

/// About three significant digits.
pub fn rough(x: f64) -> String {
    match x.abs() {
        0.0 => "0".to_owned(),
        ..0.001 | 1e7.. => format!("{x:.2e}"),
        size => format!("{x:.*}", (2.0 - size.log10().floor()).max(0.0) as usize),
    }
}

/// `text`, without its middle if it is very long.
pub fn brief(text: impl Display) -> String {
    const KEPT: usize = 40;
    let chars: Vec<char> = text.to_string().chars().collect();
    if chars.len() <= 3 * KEPT {
        return chars.iter().collect();
    }
    chars[..KEPT].iter().chain(&['…']).chain(&chars[chars.len() - KEPT..]).collect()
}

/// The text of `value`, or `absent`.
pub fn or(value: Option<impl Display>, absent: &str) -> String {
    value.map_or_else(|| absent.to_owned(), |value| value.to_string())
}

/// A user's text without the characters that a terminal would act on.
pub fn visible(text: &str) -> String {
    text.replace("\r\n", "\n")
        .chars()
        .map(|c| if c.is_control() && c != '\n' { ' ' } else { c })
        .collect()
}

/// A page that opens with what it is about: `lead`, the formula or the code, and `rest`.
pub fn opening(lead: &str, formula: &Formula, code: Option<&Source>, rest: &str) -> Page {
    let Some(code) = code else { return Page::default().text(format!("{lead}{formula}{rest}")) };
    let (text, from) = (visible(code.text.trim_end()), code.from);
    let page = match text.contains('\n') {
        true => Page::default().verbatim(text).text(format!(
            "{lead}{} {from} code{rest}",
            if lead.is_empty() { "This" } else { "this" }
        )),
        false => Page::default().text(format!("{lead}{text} in {from}{rest}")),
    };
    page.text(format!("It means {}.", brief(formula)))
}

/// A page that opens with `lead`, and with the terms of `scope`.
pub fn heading(lead: &str, scope: &Scope) -> Page {
    let shard = or(scope.shard.map(|shard| format!(", shard {shard}")), "");
    let terms = counted(scope.part().map_or_else(rug::Integer::new, |part| part.count()), "term");
    let inputs = match scope.subject.bindings.as_deref() {
        None => format!(" for n = {}", brief(&scope.range)),
        Some([]) => String::new(),
        Some(all) => {
            let named =
                all.iter().map(|input| format!("{} = {}", input.name, brief(&input.values)));
            format!(" for {}", visible(&named.collect::<Vec<_>>().join(", ")))
        }
    };
    opening(
        lead,
        &scope.formula,
        scope.subject.code.as_ref(),
        &format!("{inputs}{shard} ({})", brief(terms)),
    )
    .texts(scope.subject.fma.then_some(FUSED))
}

/// What to say of the `fix` command.
pub fn fix_hint(command: &str) -> String {
    format!("For a function that is exact on these inputs:\n  {}", visible(command))
}

/// The values of a term's inputs, for a column that names them.
pub fn values(point: &Point) -> String {
    Some(point.shown().map(brief).collect::<Vec<_>>().join(", "))
        .filter(|values| !values.is_empty())
        .unwrap_or_else(|| "-".to_owned())
}

/// What came out and the exact value. With `is_printed` a double is as its program would print it, if
/// that shows the difference and no other number of places was asked for.
pub fn got_and_want(got: &Value, want: &Value, digits: Digits, is_printed: bool) -> [String; 2] {
    let (printed, want) = (got.as_printed(digits), want.as_decimal(digits));
    let is_telling = is_printed && digits == Digits::default() && printed != want;
    [if is_telling { printed } else { got.as_decimal(digits) }, want]
}
/// A value of any size: itself if it is short, and otherwise its leading digits.
pub fn leading_digits(value: &Value) -> String {
    const DIGITS: usize = 16;
    let text = value.to_string();
    if text.len() <= if value.number().is_integer() { DIGITS } else { 8 } {
        return text;
    }
    let float = rug::Float::with_val(128, value.number());
    let (negative, digits, exponent) = float.to_sign_string_exp(10, Some(DIGITS));
    let sign = if negative { "-" } else { "" };
    match exponent {
        None => "0".to_owned(),
        Some(point @ 1..16) => {
            let (whole, fraction) = digits.split_at(point as usize);
            format!("{sign}{whole}.{fraction}")
        }
        Some(point @ -3..=0) => format!("{sign}0.{}{digits}", "0".repeat(-point as usize)),
        Some(point) => format!("{sign}{}.{}e{}", &digits[..1], &digits[1..], point - 1),
    }
}

/// A time in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = units.into_iter().find(|&(size, _)| seconds >= size).unwrap_or((1e-9, "ns"));
    format!("{} {unit}", rough(seconds / size))
}

/// `table` with a last column for each input, named after `prefix`, unless n is the only one. Each row has
/// one of `points`, or none.
pub fn with_inputs(
    mut table: Table,
    prefix: &str,
    subject: &Subject,
    points: impl IntoIterator<Item = Option<Point>>,
) -> Table {
    let names = subject.bindings.as_ref().map_or_else(Vec::new, |_| subject.names());
    // The position already has the column for n.
    table.header.extend(
        names.iter().map(|&name| format!("{prefix}{}", if name == "n" { "input_n" } else { name })),
    );
    for (row, point) in table.rows.iter_mut().zip(points) {
        let values = point.iter().flat_map(Point::shown).chain(std::iter::repeat(String::new()));
        row.extend(values.take(names.len()));
    }
    table
}

/// A time, with a mark if it is a model's.
pub fn marked(time: String, is_emulated: bool) -> String {
    if is_emulated { format!("~{time}") } else { time }
}

/// What to add to the name of a step, if its value is the one that C has `converted` it to.
pub fn once_converted(converted: bool) -> &'static str {
    if converted { ", once converted to the type that it is stored in," } else { "" }
}

/// The whole report on a shard that has no terms, if `scope` is one.
pub fn empty_shard(scope: &Scope) -> Option<Page> {
    scope.part().is_none().then(|| heading("", scope).verdict("This shard has no terms."))
}

/// What to say of `--fma`.
pub const FUSED: &str =
    "In float types, each product is fused with the sum or difference that it feeds.";

/// What the mark on a time means.
pub const EMULATED: &str =
    "A time with ~ is that of an emulation. It says nothing of the real type's, and is not ranked.";

/// A backend's name in a chart of times.
pub fn timed_name(name: &str, is_emulated: bool) -> String {
    if is_emulated { format!("{name}, emulated") } else { name.to_owned() }
}
