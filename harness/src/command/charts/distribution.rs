//! Histograms, Weyl spectra and discrepancies.

use crate::dist::Distribution;
use crate::theorem::{Evidence, Survey, SurveyRow, Theorem};

use crate::command::render::chart::{Axis, Chart, Mark, Series};
use crate::command::render::histogram::{densities, grouped};

/// More bars than this would be thinner than a pixel.
const MOST_BARS: usize = 250;

pub fn dist(result: &Distribution) -> Vec<Chart> {
    vec![histogram(result), spectrum(result), discrepancy(result)]
}

pub fn theorem(result: &Theorem) -> Vec<Chart> {
    let (nested, sequence) = (&result.nested.distribution, &result.theorem_sequence.distribution);
    let mut beside_law = histogram(sequence);
    let name = if result.limit_law.applies { "limit law" } else { "limit law, as a guide" };
    beside_law.series.push(Series::new(name, Mark::Line, centred(&result.limit_law.histogram)));
    vec![histogram(nested), spectrum(nested), discrepancy(nested), beside_law, spectrum(sequence)]
}

/// The density at the middle of each group of bins.
fn centred(shares: &[f64]) -> Vec<(f64, f64)> {
    let middle =
        |bins: std::ops::Range<usize>| (bins.start + bins.end) as f64 / (2 * shares.len()) as f64;
    grouped(shares.len(), MOST_BARS).map(middle).zip(densities(shares, MOST_BARS)).collect()
}

fn histogram(result: &Distribution) -> Chart {
    let shares: Vec<f64> =
        result.histogram.iter().map(|&count| count as f64 / result.terms.max(1) as f64).collect();
    let bars = centred(&shares);
    // Gaps of under a pixel would come out uneven.
    let width = if bars.len() <= 30 { 0.94 } else { 1.0 } / bars.len() as f64;
    Chart {
        title: format!("Fractional parts of {}", result.scope.formula),
        x: Axis::linear("fractional part"),
        y: Axis::linear("density"),
        series: vec![
            Series::new(&result.backend, Mark::Bars(width), bars),
            Series::new("uniform", Mark::Guide, [(0.0, 1.0), (1.0, 1.0)]),
        ],
    }
}

fn spectrum(result: &Distribution) -> Chart {
    let chance = (result.terms as f64).sqrt().recip();
    // A sum below its error bound is drawn at that bound.
    let sums = result.weyl.iter().map(|sum| (sum.h as f64, sum.modulus().max(sum.error)));
    Chart {
        title: format!("Weyl sums of {}", result.scope.formula),
        x: Axis::whole("frequency h"),
        y: Axis::log("size"),
        series: vec![
            Series::new(&result.backend, Mark::Bars(0.6), sums),
            Series::new(
                "chance, 1/√N",
                Mark::Guide,
                [(0.6, chance), (result.weyl.len() as f64 + 0.4, chance)],
            ),
        ],
    }
}

fn discrepancy(result: &Distribution) -> Chart {
    let stages = match &result.discrepancy_by_terms[..] {
        [] => std::slice::from_ref(&result.discrepancy),
        stages => stages,
    };
    let against_terms = |name, mark, y: fn(&crate::dist::Discrepancy) -> f64| {
        Series::new(name, mark, stages.iter().map(|stage| (stage.terms as f64, y(stage))))
    };
    Chart {
        title: "Star discrepancy of the first N terms".to_owned(),
        x: Axis::log("N"),
        y: Axis::log("discrepancy"),
        series: vec![
            against_terms("upper bound", Mark::Trace, |stage| stage.high),
            against_terms("lower bound", Mark::Trace, |stage| stage.low),
            against_terms("chance, 0.87/√N", Mark::Guide, |stage| {
                0.87 / (stage.terms as f64).sqrt()
            }),
        ],
    }
}

pub fn survey(result: &Survey) -> Vec<Chart> {
    let mut alphas: Vec<String> = result.cases.iter().map(|case| case.alpha.to_string()).collect();
    alphas.dedup();
    let deepest = result.cases.iter().map(|case| case.k).max().unwrap_or(3);
    let chart = |title: &str, evidence: fn(&SurveyRow) -> &Evidence| {
        let at_depth = |k: u32| {
            let point = |case: &SurveyRow| {
                let column = alphas.iter().position(|alpha| *alpha == case.alpha.to_string())?;
                let shift = 0.7 * ((f64::from(k) - 2.5) / f64::from(deepest - 2) - 0.5);
                Some((column as f64 + shift, evidence(case).largest.modulus()))
            };
            Series::new(
                format!("k = {k}"),
                Mark::Dots,
                result.cases.iter().filter(|case| case.k == k).filter_map(point),
            )
        };
        let noise = result.cases.first().map_or(1.0, |case| case.nested.noise);
        let guide = Series::new(
            "noise, 4/√N",
            Mark::Guide,
            [(-0.5, noise), (alphas.len() as f64 - 0.5, noise)],
        );
        Chart {
            title: title.to_owned(),
            x: Axis::named("α", alphas.clone()),
            y: Axis::log("largest Weyl sum"),
            series: (3..=deepest).map(at_depth).chain([guide]).collect(),
        }
    };
    vec![
        chart("The nested sequence, nest(αn,k)", |case| &case.nested),
        chart("The Theorem's sequence, (αn)^k − k·nest(αn,k)", |case| &case.theorem_sequence),
    ]
}
