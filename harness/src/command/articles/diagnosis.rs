//! What a report says of code that goes wrong: the guilty step, and the fix.

use crate::diagnosis::Diagnosis;
use crate::explain::{Cause, Culprit, Offence};
use crate::read::Excerpt;
use crate::{Digits, Source, Value};

use crate::command::commands::fix as says;
use crate::command::render::figures::{brief, once_converted};
use crate::command::render::{Listing, Topic};

pub fn topics(diagnosis: &Diagnosis, code: &Source, digits: Digits) -> [Topic; 2] {
    [guilty_step(diagnosis, code, digits), fix(diagnosis)]
}

/// Its text, on one line. A backtick in it, which only a comment can have, would end the quotation.
fn quoted(step: &Excerpt) -> String {
    let words: Vec<&str> = step.text.split_whitespace().collect();
    format!("`{}`", brief(words.join(" ")).replace('`', "'"))
}

fn gives(got: &Value, want: &Value, digits: Digits) -> String {
    let shown = |value: &Value| {
        let is_in_full = value.is_exact() && value.in_decimals(digits).number() == value.number();
        format!("{}{}", if is_in_full { "" } else { "about " }, brief(value.as_decimal(digits)))
    };
    match got.in_decimals(digits).number() == want.in_decimals(digits).number() {
        true => format!("gives {}, and is off in digits that are not shown", shown(got)),
        false => format!("gives {}, where the exact value is {}", shown(got), shown(want)),
    }
}

fn guilty_step(diagnosis: &Diagnosis, code: &Source, digits: Digits) -> Topic {
    const HEADING: &str = "The guilty step";
    let (at, listing) = (brief(diagnosis.inputs.at()), Listing::new(&code.text));
    let Some(Culprit { step, span, offence }) = &diagnosis.culprit else {
        return Topic::new(HEADING, format!("No one step was found to blame{at}.")).code(listing);
    };
    let has_lines = code.text.trim_end().contains('\n');
    let line = |step: &Excerpt| {
        if has_lines && span.is_some() { format!(" on line {}", step.line) } else { String::new() }
    };
    let lead =
        if at.is_empty() { "The".to_owned() } else { format!("At{}, the", &at[" at".len()..]) };
    let named = format!("{lead} step {}{}", quoted(step), line(step));
    let topic = match offence {
        Offence::Fails(why) => Topic::new(HEADING, format!("{named} gives no number: {why}.")),
        Offence::Inexact(step) => {
            let spoils = step.spoils.as_ref().map(|next| {
                let (source, gives) = (&next.source, gives(&next.got, &next.want, digits));
                format!(
                    "Then {}{}{} {gives}.",
                    quoted(source),
                    line(source),
                    once_converted(next.converted)
                )
            });
            let unbounded = "Integers are taken to be meant as unbounded, so one that wraps or saturates counts as wrong, even if it does so on purpose.";
            let gives = gives(&step.got, &step.want, digits);
            Topic::new(HEADING, format!("{named}{} {gives}.", once_converted(step.converted)))
                .remarks([format!("Cause: {}.", step.cause)])
                .remarks(spoils)
                .remarks((step.cause == Cause::IntegerTooWide).then_some(unbounded))
        }
    };
    let doubt = "It is not known which way each branch went, and so no place is marked.";
    topic.remarks(span.is_none().then_some(doubt)).code(listing.marked(span.clone()))
}

fn fix(diagnosis: &Diagnosis) -> Topic {
    const HEADING: &str = "The fix";
    const HASTE: &str =
        "`nestfloor fix` takes more time for its proofs than this page, and so may find";
    match &diagnosis.fix {
        Ok(fix) => {
            Topic::new(HEADING, says::guarantee(fix)).code(Listing::new(&fix.code)).remarks([
                format!("That is for the inputs given above, and no others. {}", says::method(fix)),
                format!("{HASTE} a cheaper function."),
            ])
        }
        Err(refusal) => {
            let refusal = refusal.to_string();
            let why = refusal.trim_end_matches('.');
            Topic::new(HEADING, format!("There is none to show, since {why}."))
                .remarks([format!("{HASTE} one.")])
        }
    }
}
