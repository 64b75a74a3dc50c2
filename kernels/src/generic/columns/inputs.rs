//! Fills a column with an input's values, as machine words.

use std::sync::Arc;

use nestfloor_reference::{FloatWidth, Inputs, Spacing};
use rug::ops::RemRounding;
use rug::{Integer, Rational};

use crate::Block;
use crate::program::{Kind, Step, Steps};

/// The largest numerator and denominator that [`Backend::set_quotient`](crate::Backend) takes.
pub(super) const LARGEST_TERM: i64 = 1 << 53;

/// What an input's words stand for.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Integers,
    /// Numerators over this.
    Over(i64),
    Ranks(FloatWidth),
}

/// Where an input's words come from.
enum Supply {
    /// first + step·index.
    Even {
        first: i64,
        step: i64,
    },
    Listed(Arc<[i64]>),
}

/// Walks through an input's values, position by position.
pub(super) struct Reader {
    pub meaning: Meaning,
    supply: Supply,
    count: u64,
    stride: u64,
    index: u64,
    /// How many positions so far have had the value at `index`.
    held: u64,
}

impl Reader {
    /// One for each input, if `steps` read it and words hold its values.
    pub(super) fn all(steps: &Steps) -> Vec<Option<Self>> {
        let count = steps.inputs.as_ref().map_or(0, |inputs| inputs.list().len());
        let reader =
            |k| steps.list.contains(&Step::Input(k)).then(|| Self::new(steps.inputs(), k))?;
        (0..count).map(reader).collect()
    }

    /// Takes `readers` to the start of `block`.
    pub(super) fn seek_all(readers: &mut [Option<Self>], steps: &Steps, block: &Block) {
        let Some(inputs) = steps.inputs.as_ref().filter(|_| readers.iter().any(Option::is_some))
        else {
            return;
        };
        let offset = Integer::from(block.first() - inputs.range().first());
        for (k, reader) in readers.iter_mut().enumerate() {
            let Some(reader) = reader else { continue };
            (reader.index, reader.held) = match offset.to_u64() {
                Some(offset) => (offset / reader.stride % reader.count, offset % reader.stride),
                None => (
                    inputs.index(k, block.first()).to_u64_wrapping(),
                    offset.clone().rem_euc(reader.stride).to_u64_wrapping(),
                ),
            };
        }
    }

    /// `None` if words cannot hold the values of `input`.
    fn new(inputs: &Inputs, input: usize) -> Option<Self> {
        let values = inputs.list()[input].values();
        let (meaning, supply) = match values.spacing() {
            &Spacing::Floats { width, first, .. } => {
                (Meaning::Ranks(width), Supply::Even { first, step: 1 })
            }
            spacing => {
                let q = Kind::of_values(values)
                    .denominator()?
                    .to_i64()
                    .filter(|&q| q <= LARGEST_TERM)?;
                let word = |x: &Rational| {
                    let fits = |p: &i64| q == 1 || (-LARGEST_TERM..=LARGEST_TERM).contains(p);
                    (x.clone() * q).numer().to_i64().filter(fits)
                };
                values.extremes()?.iter().try_for_each(|x| word(x).map(drop))?;
                let supply = match spacing {
                    Spacing::Even { first, step, .. } => {
                        Supply::Even { first: word(first)?, step: word(step)? }
                    }
                    Spacing::Listed(list) => Supply::Listed(
                        list.iter().map(|x| word(x.as_rational()?)).collect::<Option<_>>()?,
                    ),
                    _ => return None,
                };
                (if q == 1 { Meaning::Integers } else { Meaning::Over(q) }, supply)
            }
        };
        let (count, stride) = (values.count().to_u64()?, inputs.stride(input).to_u64()?);
        Some(Self { meaning, supply, count, stride, index: 0, held: 0 })
    }

    /// Makes it read `words` from the start, over and over.
    pub(super) fn replace(&mut self, words: &[i64]) {
        (self.supply, self.count) = (Supply::Listed(words.into()), words.len() as u64);
    }

    /// Writes the words of the next positions.
    #[inline(always)]
    pub(super) fn read(&mut self, mut out: &mut [i64]) {
        while !out.is_empty() {
            let is_fastest = self.stride == 1;
            let left = if is_fastest { self.count - self.index } else { self.stride - self.held };
            let run;
            (run, out) = out.split_at_mut(left.min(out.len() as u64) as usize);
            // The true words fit, so wrapping on the way to them does no harm.
            let word =
                |first: i64, step: i64| first.wrapping_add(step.wrapping_mul(self.index as i64));
            match (&self.supply, is_fastest) {
                (&Supply::Even { first, step }, true) => {
                    let start = word(first, step);
                    (0..)
                        .zip(&mut *run)
                        .for_each(|(row, out)| *out = start.wrapping_add(step.wrapping_mul(row)));
                }
                (&Supply::Even { first, step }, false) => run.fill(word(first, step)),
                (Supply::Listed(list), true) => {
                    run.copy_from_slice(&list[self.index as usize..][..run.len()])
                }
                (Supply::Listed(list), false) => run.fill(list[self.index as usize]),
            }
            if is_fastest {
                self.index += run.len() as u64;
            } else if run.len() as u64 == left {
                (self.index, self.held) = (self.index + 1, 0);
            } else {
                self.held += run.len() as u64;
            }
            if self.index == self.count {
                self.index = 0;
            }
        }
    }
}
