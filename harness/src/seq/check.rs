//! Checks a b-file against a formula.

use nestfloor::{AnyBackend, Block, Kernel, Program, sweep};
use rug::Integer;
use serde::Serialize;

use super::term;
use crate::error::blame;
use crate::files::BFile;
use crate::scope::block_count;
use crate::{Digits, Error, Mismatch, Progress, Scope, Value};

/// How many differences a result lists.
const LISTED: usize = 10;

/// How a b-file compares with a formula.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// The file's terms.
    #[serde(flatten)]
    pub scope: Scope,
    /// The backend that computed the formula.
    pub backend: String,
    /// How many terms differ.
    pub wrong: u64,
    /// The first ten of them. `got` is the file's value.
    pub differences: Vec<Mismatch>,
}

/// Compares every term of `file`. A decimal must be the value rounded to as many places.
pub fn check(
    program: &Program,
    file: &BFile,
    backend: &dyn AnyBackend,
    progress: &dyn Progress,
) -> Result<Check, Error> {
    let differences_in = |kernel: &mut Box<dyn Kernel>, block: &Block| {
        kernel.run(block);
        let offset = Integer::from(block.first() - file.range.first()).to_usize_wrapping();
        let mut differences = Vec::new();
        for (index, got) in file.terms.iter().skip(offset).take(block.count()).enumerate() {
            let exact = term(program, backend, &**kernel, block, index)?;
            if exact.as_rational() == Some(got.number()) {
                continue;
            }
            let n = block.n(index);
            let want = Value::new(&exact, got.places().unwrap_or_default(), program.precision());
            let want = want.map_err(blame(program, &n))?;
            let rounded = |places: Digits| want.in_decimals(places);
            let agrees = match got.places() {
                Some(places) => rounded(places).number() == got.number(),
                None => want == *got,
            };
            if !agrees {
                let want = got.places().map_or_else(|| want.clone(), rounded);
                differences.push(Mismatch::new(program, n, got.clone(), want));
            }
        }
        Ok::<_, Error>(differences)
    };
    let scope = Scope::new(program, &file.range, None);
    let mut check = Check { scope, backend: backend.label(), wrong: 0, differences: Vec::new() };
    let count = block_count(program.value_bits(&file.range)?.max(backend.number_bits()));
    progress.start(file.terms.len() as u64);
    sweep(
        &file.range,
        count,
        || backend.new_kernel(program),
        differences_in,
        |block, found| {
            let found = found?;
            check.wrong += found.len() as u64;
            let room = LISTED - check.differences.len();
            check.differences.extend(found.into_iter().take(room));
            progress.advance(block.count() as u64);
            Ok::<_, Error>(())
        },
    )?;
    Ok(check)
}
