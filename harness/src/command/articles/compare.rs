//! The report of a comparison.

use crate::compare::map::Map;
use crate::compare::{Comparison, Score};
use crate::diagnosis::Diagnosis;

use crate::command::charts::compare as charts;
use crate::command::commands::compare as says;
use crate::command::render::figures::{self, brief, counted, rough};
use crate::command::render::{Article, Page, Topic};

pub fn compare(result: &Comparison, map: Option<&Map>, diagnosis: Option<&Diagnosis>) -> Article {
    let scope = &result.scope;
    if let Some(page) = figures::empty_shard(scope) {
        return Article::new(page);
    }
    let of_code = diagnosis.zip(scope.subject.code.as_ref());
    let of_code =
        of_code.map(|(diagnosis, code)| super::diagnosis::topics(diagnosis, code, result.digits));
    let mut subject = figures::heading("", scope);
    if of_code.is_some() {
        // The code comes next, with its mark.
        subject = subject.without_verbatim();
    }
    let as_written = result.as_written.iter().map(|score| says::as_written(result, score));
    let no_map = super::map::absence(scope).filter(|_| map.is_none() && says::needs_fix(result));
    let hint = (of_code.is_none() && says::needs_fix(result)).then(|| fix_hint(result));
    Article::new(
        as_written
            .chain([says::winner(result)])
            .chain(says::level(result))
            .fold(subject, Page::verdict),
    )
    .topics(of_code.into_iter().flatten())
    .topics(map.into_iter().flat_map(|map| super::map::topics(map, result)))
    .topics([wrong_terms(result).remarks(no_map), cost(result)])
    .topics(precision(result))
    .topics(hint)
}

fn wrong_terms(result: &Comparison) -> Topic {
    let firsts = || result.scores().filter_map(|score| Some((score, score.first_wrong.as_ref()?)));
    let backends = counted(result.scores().count(), "backend");
    let finding = match firsts().min_by_key(|(_, first)| &first.n) {
        None if result.scores().all(Score::is_exact) => "No backend gets a term wrong.".to_owned(),
        None => "No backend gives a wrong number, but not every term gets a number.".to_owned(),
        Some((score, first)) => {
            let (name, at) = (&score.name, brief(first.point().at()));
            match firsts().count() {
                1 => format!("Of {backends}, {name} alone goes wrong, first{at}."),
                many => format!("Of {backends}, {many} go wrong, and none sooner than {name}{at}."),
            }
        }
    };
    Topic::new("Wrong terms", finding)
        .plot(firsts().next().map(|_| charts::wrong_against_n(result)))
        .remarks(says::remarks(result))
        .table("Each backend", says::scores(result))
}

fn cost(result: &Comparison) -> Topic {
    let time = |score: &Score| format!("{} ns for each term", rough(score.ns_per_term));
    let ranked = || result.scores().filter(|score| !score.emulated && score.unable < result.terms);
    let winner = ranked().find(|score| result.fastest_exact.as_ref() == Some(&score.name));
    let fastest = ranked().min_by(|a, b| a.ns_per_term.total_cmp(&b.ns_per_term));
    let finding = match winner {
        Some(winner) => {
            format!("{} is exact on these terms, and takes {}.", winner.name, time(winner))
        }
        None => "No backend here is both exact and timed as the real type.".to_owned(),
    };
    let cheaper = fastest.filter(|fastest| !fastest.is_exact()).map(|fastest| {
        let failed = counted(fastest.wrong + fastest.unable, "term");
        format!("{} takes {}, but is wrong or unable for {failed}.", fastest.name, time(fastest))
    });
    Topic::new("Cost", finding).plot(charts::cost_against_accuracy(result)).remarks(cheaper)
}

fn precision(result: &Comparison) -> Option<Topic> {
    let mut sentences =
        says::sufficiency(result, result.sufficient_precision.as_ref()?).into_iter();
    Some(Topic::new("Enough precision", sentences.next()?).remarks(sentences))
}

fn fix_hint(result: &Comparison) -> Topic {
    Topic::new("The fix", "For a function that is exact on these inputs, run:")
        .command(result.scope.fix_command())
}
