//! The reports of `dist` and `theorem`.

use crate::dist::{Distribution, WeylSum};
use crate::theorem::{Evidence, Theorem};

use crate::command::charts::distribution as charts;
use crate::command::commands::{dist as of_dist, theorem as of_theorem};
use crate::command::render::figures::{self, brief, rough};
use crate::command::render::{Article, Page, Topic, histogram};

const HISTOGRAM: &str = "The histogram";
const WEYL_SUMS: &str = "The Weyl sums";

pub fn dist(result: &Distribution) -> Article {
    if let Some(page) = figures::empty_shard(&result.scope) {
        return Article::new(page);
    }
    let sizes = || result.weyl.iter().map(WeylSum::modulus);
    let [least, most] = [f64::min, f64::max].map(|pick| rough(sizes().reduce(pick).unwrap_or(0.0)));
    let sums = match result.weyl.len() {
        1 => format!("The sum for h = 1 has a size of {most}."),
        last => format!("The sums for h = 1 to {last} have sizes from {least} to {most}."),
    };
    Article::new(of_dist::subject(result).verdict(of_dist::verdict(result))).topics([
        Topic::new("Fractional parts", of_dist::chi_square(result))
            .plot(charts::histogram(result))
            .folded(HISTOGRAM, histogram::table(&result.histogram, None)),
        Topic::new("Weyl sums", sums)
            .plot(charts::spectrum(result, None))
            .remarks(["Terms are uniform mod 1 if and only if each of their Weyl sums tends to 0."])
            .folded(WEYL_SUMS, of_dist::weyl_sums(result)),
        discrepancy("Discrepancy", result),
    ])
}

fn discrepancy(heading: &str, result: &Distribution) -> Topic {
    Topic::new(heading, of_dist::discrepancy(result)).plot(charts::discrepancy(result)).remarks([
        "The star discrepancy is the largest gap, over all t, between t and the share of fractional parts below t.",
    ])
}

pub fn theorem(result: &Theorem) -> Article {
    let (nested, sequence) = (&result.nested, &result.theorem_sequence);
    let observed = |measured: &Distribution, evidence: &Evidence| {
        format!("Observed for `{}`: {}.", brief(&measured.scope.formula), evidence.observed)
    };
    let weyl_sums = |heading: &str, measured: &Distribution, evidence: &Evidence| {
        let findings = of_theorem::findings(result, evidence);
        Topic::new(heading, findings.largest)
            .plot(charts::spectrum(measured, Some(evidence.noise)))
            .remarks(findings.bias.into_iter().chain(findings.unseen))
            .folded(WEYL_SUMS, of_dist::weyl_sums(measured))
    };
    let subject = Page::default()
        .text(of_theorem::case(result))
        .then(figures::heading("Measured: ", &nested.distribution.scope));
    let (powers, law) = (of_theorem::powers(result), &result.limit_law.histogram);
    Article::new(subject.verdict(of_theorem::verdict(result))).topics([
        Topic::new("The prediction", of_theorem::prediction(result))
            .table("The powers of alpha", powers),
        Topic::new("The nested sequence", observed(&nested.distribution, &nested.evidence))
            .plot(charts::histogram(&nested.distribution))
            .folded(HISTOGRAM, histogram::table(&nested.distribution.histogram, None)),
        weyl_sums("Weyl sums of the nested sequence", &nested.distribution, &nested.evidence),
        discrepancy("Discrepancy of the nested sequence", &nested.distribution),
        Topic::new("The Theorem's sequence", observed(&sequence.distribution, &sequence.evidence))
            .plot(charts::beside_limit_law(result))
            .folded(HISTOGRAM, histogram::table(&sequence.distribution.histogram, Some(law))),
        weyl_sums(
            "Weyl sums of the Theorem's sequence",
            &sequence.distribution,
            &sequence.evidence,
        )
        .remarks(of_theorem::g_coefficient(result)),
    ])
}
