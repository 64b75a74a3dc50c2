//! A histogram as a table.

use std::ops::Range;

use super::Table;
use super::figures::count;

const MOST_ROWS: usize = 64;
const BAR_WIDTH: f64 = 40.0;

/// `bins` bins in at most `most` groups of neighbours.
pub fn grouped(bins: usize, most: usize) -> impl Iterator<Item = Range<usize>> {
    let size = bins.div_ceil(most).max(1);
    (0..bins).step_by(size).map(move |first| first..bins.min(first + size))
}

/// The density in each group, which is 1 for a uniform distribution.
pub fn densities(shares: &[f64], most: usize) -> Vec<f64> {
    let density = |bins: Range<usize>| {
        shares[bins.clone()].iter().sum::<f64>() * shares.len() as f64 / bins.len() as f64
    };
    grouped(shares.len(), most).map(density).collect()
}

/// The density in each row.
fn measured(counts: &[u64]) -> Vec<f64> {
    let terms = counts.iter().sum::<u64>().max(1) as f64;
    densities(&counts.iter().map(|&count| count as f64 / terms).collect::<Vec<_>>(), MOST_ROWS)
}

/// The [`table`] with a bar in each row, for the terminal.
pub fn with_bars(counts: &[u64], law: Option<&[f64]>) -> Table {
    let (mut table, measured) = (table(counts, law), measured(counts));
    let tallest = measured.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    table.header.push(String::new());
    for (row, density) in table.rows.iter_mut().zip(measured) {
        let eighths = (8.0 * BAR_WIDTH * density / tallest).round() as usize;
        row.push("█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]);
    }
    table
}

/// A row for each bin, or for each group of very many. `law` adds its densities.
pub fn table(counts: &[u64], law: Option<&[f64]>) -> Table {
    let row = |(bins, density): (Range<usize>, f64)| {
        let from = format!("{:.4}", bins.start as f64 / counts.len() as f64);
        [from, count(counts[bins].iter().sum::<u64>()), format!("{density:.4}")]
    };
    let rows = grouped(counts.len(), MOST_ROWS).zip(measured(counts)).map(row);
    let mut table = Table::new(["from", "terms", "density"], rows);
    if let Some(law) = law {
        table.header.push("limit law".to_owned());
        table
            .rows
            .iter_mut()
            .zip(densities(law, MOST_ROWS))
            .for_each(|(row, law)| row.push(format!("{law:.3}")));
    }
    table
}
