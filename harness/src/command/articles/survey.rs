//! The report of a survey.

use crate::theorem::{Evidence, Survey, SurveyRow, Uniformity};

use crate::command::charts::survey as charts;
use crate::command::render::figures::counted;
use crate::command::render::{Article, Report, Topic};

pub fn survey(result: &Survey) -> Article {
    let topic = |heading: &str, formula: &str, evidence: fn(&SurveyRow) -> &Evidence| {
        let is_biased = |case: &&SurveyRow| evidence(case).observed == Uniformity::NotUniform;
        let finding = format!(
            "A Weyl sum stands above the noise in {} of {}.",
            result.cases.iter().filter(is_biased).count(),
            counted(result.cases.len(), "case")
        );
        let plot = charts::cases(result, &format!("{heading}, {formula}"), evidence);
        Topic::new(heading, finding).plot(plot)
    };
    let nested = topic("The nested sequence", "nest(αn,k)", |case| &case.nested);
    let of_theorem = topic("The Theorem's sequence", "(αn)^k − k·nest(αn,k)", |case| {
        &case.theorem_sequence
    })
    .remarks(["The conjecture says that this sequence is never uniform."]);
    let mut page = result.page();
    let name = "Both sequences in each case, beside the conjecture";
    let nested = page.take_tables().into_iter().fold(nested, |topic, all| topic.table(name, all));
    Article::new(page).topics([nested, of_theorem])
}
