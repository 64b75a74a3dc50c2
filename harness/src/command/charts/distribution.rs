//! Histograms, Weyl spectra and discrepancies.

use crate::dist::Distribution;
use crate::theorem::Theorem;

use crate::command::render::chart::{Axis, Chart, Mark, Plot, Series};
use crate::command::render::histogram::{densities, grouped};

/// More bars than this would be thinner than a pixel.
const MOST_BARS: usize = 250;

pub fn histogram(result: &Distribution) -> Plot {
    Plot::new(bars(result))
}

/// The histogram of the Theorem's sequence, with the limit law over it.
pub fn beside_limit_law(result: &Theorem) -> Plot {
    let mut chart = bars(&result.theorem_sequence.distribution);
    let name = if result.limit_law.applies { "limit law" } else { "limit law, as a guide" };
    chart.series.insert(1, Series::new(name, Mark::Line, centred(&result.limit_law.histogram)));
    Plot::new(chart)
}

/// The density at the middle of each group of bins.
fn centred(shares: &[f64]) -> Vec<(f64, f64)> {
    let middle =
        |bins: std::ops::Range<usize>| (bins.start + bins.end) as f64 / (2 * shares.len()) as f64;
    grouped(shares.len(), MOST_BARS).map(middle).zip(densities(shares, MOST_BARS)).collect()
}

fn bars(result: &Distribution) -> Chart {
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

/// `noise` is the level above which a sum was taken to show a bias.
pub fn spectrum(result: &Distribution, noise: Option<f64>) -> Plot {
    const BAR_WIDTH: f64 = 0.6;
    let ends = [1.0 - BAR_WIDTH, result.weyl.len() as f64 + BAR_WIDTH];
    let level = |name, y| Series::new(name, Mark::Guide, ends.map(|x| (x, y)));
    let sums = result.weyl.iter().map(|sum| (sum.h as f64, sum.modulus().max(sum.error)));
    let mut series = vec![
        Series::new(&result.backend, Mark::Bars(BAR_WIDTH), sums),
        level("chance, 1/√N", (result.terms as f64).sqrt().recip()),
    ];
    series.extend(noise.map(|noise| level("noise level", noise)));
    let is_raised = result.weyl.iter().any(|sum| sum.modulus() < sum.error);
    Plot::new(Chart {
        title: format!("Weyl sums of {}", result.scope.formula),
        x: Axis::whole("frequency h"),
        y: Axis::log("size"),
        series,
    })
    .noted(is_raised.then_some("A sum that is below its error bound is drawn at that bound."))
}

pub fn discrepancy(result: &Distribution) -> Plot {
    let stages = match &result.discrepancy_by_terms[..] {
        [] => std::slice::from_ref(&result.discrepancy),
        stages => stages,
    };
    let against_terms = |name, mark, y: fn(&crate::dist::Discrepancy) -> f64| {
        Series::new(name, mark, stages.iter().map(|stage| (stage.terms as f64, y(stage))))
    };
    Plot::new(Chart {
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
    })
}
