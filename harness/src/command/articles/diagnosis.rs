//! What a report says of code that goes wrong: the guilty step, and the fix.

use crate::compare::Comparison;
use crate::diagnosis::Diagnosis;
use crate::explain::{Culprit, Offence};
use crate::read::Excerpt;
use crate::{Digits, Source, Value};

use crate::command::commands::fix as says;
use crate::command::render::figures::{self, brief, visible};
use crate::command::render::{Listing, Topic};

pub fn topics(diagnosis: &Diagnosis, result: &Comparison, code: &Source) -> [Topic; 2] {
    [guilty_step(diagnosis, code, result.digits), fix(diagnosis, result)]
}

/// Its text, on one line. A backtick in it, which only a comment can have, would end the quotation.
fn quoted(step: &Excerpt) -> String {
    let words: Vec<&str> = step.text.split_whitespace().collect();
    format!("`{}`", brief(words.join(" ")).replace('`', "'"))
}

fn gives(got: &Value, want: &Value, digits: Digits) -> String {
    match figures::got_and_want(got, want, digits, false) {
        [got, want] if got == want => {
            format!(
                "is off in digits that are not shown: it and the exact value both read {}",
                brief(got)
            )
        }
        [got, want] => format!("gives {}, where the exact value is {}", brief(got), brief(want)),
    }
}

fn guilty_step(diagnosis: &Diagnosis, code: &Source, digits: Digits) -> Topic {
    const HEADING: &str = "The guilty step";
    let (at, listing) = (brief(diagnosis.inputs.at()), Listing::new(&code.text));
    let Some(Culprit { step, span, offence }) = &diagnosis.culprit else {
        return Topic::new(HEADING, format!("No one step was found to blame{at}.")).code(listing);
    };
    let has_lines = code.text.trim_end().contains('\n');
    let line =
        |step: &Excerpt| if has_lines { format!(" on line {}", step.line) } else { String::new() };
    let place = if span.is_some() { line(step) } else { String::new() };
    let lead =
        if at.is_empty() { "The".to_owned() } else { format!("At{}, the", &at[" at".len()..]) };
    let named = format!("{lead} step {}{place}", quoted(step));
    let topic = match offence {
        Offence::Fails(why) => Topic::new(HEADING, format!("{named} gives no number: {why}.")),
        Offence::Inexact(step) => {
            let spoils = step.spoils.as_ref().map(|next| {
                let (source, gives) = (&next.source, gives(&next.got, &next.want, digits));
                format!("Then {}{} {gives}.", quoted(source), line(source))
            });
            Topic::new(HEADING, format!("{named} {}.", gives(&step.got, &step.want, digits)))
                .remarks([format!("Cause: {}.", step.cause)])
                .remarks(spoils)
        }
    };
    let doubt = "The code has that step more than once, and which of them counts is not known, so none is marked.";
    topic.remarks(span.is_none().then_some(doubt)).code(listing.marked(span.clone()))
}

fn fix(diagnosis: &Diagnosis, result: &Comparison) -> Topic {
    const HEADING: &str = "The fix";
    let topic = match &diagnosis.fix {
        Ok(fix) => Topic::new(HEADING, says::guarantee(fix))
            .code(Listing::new(&fix.code))
            .remarks([says::method(fix)])
            .remarks([
                "This command takes more time for its proofs, and so may find a cheaper function:",
            ]),
        Err(refusal) => {
            let refusal = visible(&refusal.to_string());
            let mut lines = refusal.lines();
            let why = lines.next().unwrap_or_default().trim_end_matches('.');
            Topic::new(HEADING, format!("`fix` gives no function: {why}."))
                .remarks(lines)
                .remarks(["This command takes more time for its proofs:"])
        }
    };
    topic.command(visible(&result.scope.fix_command()))
}
