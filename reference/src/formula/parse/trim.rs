//! Finds the formula in pasted text: after `a(n) =`, and before a full stop or a remark.

use super::ParseError;
use super::lex::is_space;

/// `text` with what surrounds its formula blanked out, so that columns stay as they were.
pub(super) fn trimmed(text: &str) -> Result<String, ParseError> {
    // PARI/GP's and Python's comments, and the credit after an OEIS formula.
    let remark = ["\\\\", "#", ". - _"].iter().filter_map(|mark| text.find(mark)).min();
    let text = text[..remark.unwrap_or(text.len())].trim_end_matches(is_space);
    let mut text = text.strip_suffix(['.', ';']).unwrap_or(text);
    let start = definition_end(text);
    if text[..start].contains('{') && !text[..start].contains('}') {
        // PARI/GP's `{a(n) = …}`.
        text = text.trim_end_matches(is_space).strip_suffix('}').unwrap_or(text);
    }
    let (head, body) = text.split_at(start.min(text.len()));
    let blanks = " ".repeat(head.chars().count());
    if start > 0 && is_one_braced_group(body.trim_matches(is_space)) {
        let message = "braces around the whole formula are ambiguous: write `frac(…)` for a fractional \
                       part, or drop those of a PARI/GP body";
        return Err(ParseError::new(blanks.len() + 1, message));
    }
    Ok(blanks + body)
}

/// The bytes in a leading `a(n) =`, `a[n_] :=`, `a_n =` or `lambda n:`, or 0.
fn definition_end(text: &str) -> usize {
    let compact = |text: &str| {
        text.chars().filter(|&c| !is_space(c)).flat_map(char::to_lowercase).collect::<String>()
    };
    if let Some((left, _)) = text.split_once(':').filter(|(left, _)| compact(left) == "lambdan") {
        return left.len() + 1;
    }
    let Some((left, _)) = text.split_once('=') else { return 0 };
    let head = compact(left);
    let head = head.trim_start_matches('{').trim_end_matches(':');
    let name = ["(n)", "[n_]", "[n]", "_n", "_{n}"].iter().find_map(|end| head.strip_suffix(end));
    let is_letter = |name: &str| {
        name.starts_with(char::is_alphabetic) && name.chars().skip(1).all(|c| c.is_ascii_digit())
    };
    if name.is_some_and(is_letter) { left.len() + 1 } else { 0 }
}

fn is_one_braced_group(text: &str) -> bool {
    let mut depth = 0;
    let closing = text.find(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    });
    text.starts_with('{') && closing == Some(text.len() - 1)
}
