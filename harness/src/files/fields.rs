//! Splits a line into fields.

/// The pieces of `text` between the characters that `parts` accepts, outside quotes and brackets.
pub(super) fn split_outside(text: &str, parts: impl Fn(char) -> bool) -> Vec<&str> {
    let (mut depth, mut in_quotes) = (0usize, false);
    let is_boundary = |c: char| {
        match c {
            '"' => in_quotes = !in_quotes,
            '(' | '[' | '{' | '⌊' | '⌈' => depth += 1,
            ')' | ']' | '}' | '⌋' | '⌉' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && !in_quotes && parts(c)
    };
    text.split(is_boundary).map(str::trim).filter(|field| !field.is_empty()).collect()
}

/// The fields of a line, if it has semicolons, tabs or commas. The first of those that it has is its
/// separator, since a comma beside one of the others belongs to a number.
pub(super) fn separated(text: &str) -> Option<Vec<&str>> {
    let split = |separator: char| {
        let fields = text.contains(separator).then(|| split_outside(text, |c| c == separator));
        fields.filter(|fields| fields.len() > 1)
    };
    [';', '\t', ','].into_iter().find_map(split)
}

/// A field without the quotes that a spreadsheet puts around it.
pub(super) fn unquoted(field: &str) -> &str {
    let inner = field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.unwrap_or(field).trim()
}
