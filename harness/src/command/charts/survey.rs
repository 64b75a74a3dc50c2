//! Each case of a survey, against its noise level.

use crate::theorem::{Evidence, Survey, SurveyRow, Uniformity};

use crate::command::render::chart::{Axis, Plot, Row, Rows};
use crate::command::render::figures::brief;

/// The `evidence` on one of the two sequences.
pub fn cases(result: &Survey, title: &str, evidence: fn(&SurveyRow) -> &Evidence) -> Plot {
    let row = |case: &SurveyRow| {
        let evidence = evidence(case);
        Row {
            name: format!("{}, k = {}", brief(&case.alpha), case.k),
            value: evidence.strongest(),
            threshold: evidence.noise,
            outcome: evidence.observed.to_string(),
            stands_out: evidence.observed == Uniformity::NotUniform,
        }
    };
    let by_alpha = result.cases.chunk_by(|a, b| a.alpha == b.alpha);
    Plot::new(Rows {
        title: title.to_owned(),
        x: Axis::log("largest Weyl sum measured"),
        threshold: "noise level".to_owned(),
        groups: by_alpha.map(|cases| cases.iter().map(row).collect()).collect(),
    })
    .noted(["The sums include the one at the frequency where a bias should be, if one should."])
}
