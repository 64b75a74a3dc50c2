//! Checks a b-file against a formula.

use std::io::Read;

use nestfloor::{AnyBackend, Block, Fault, Kernel, Pace, Precision, Program, Range, Real};
use rug::Integer;
use serde::Serialize;

use super::term;
use crate::error::blame;
use crate::files::{BFile, BFileReader};
use crate::{Error, Mismatch, Progress, Scope, Silent, Value};

/// How many differences a result lists.
const LISTED: usize = 10;
/// How much of a stream's text is held at once. As terms it takes up to forty times as much.
const PART_BYTES: usize = 1 << 20;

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
    /// The ten of them with the least n. `got` is the file's value.
    pub differences: Vec<Mismatch>,
}

/// The terms that differ in some part of a file.
#[derive(Default)]
struct Differences {
    count: u64,
    first: Vec<Mismatch>,
}

impl Differences {
    fn add(&mut self, other: Self) {
        self.count += other.count;
        self.first.extend(other.first);
        self.first.sort_by(|a, b| a.n.cmp(&b.n));
        self.first.truncate(LISTED);
    }

    fn into_check(self, scope: Scope, backend: &dyn AnyBackend) -> Check {
        Check { scope, backend: backend.label(), wrong: self.count, differences: self.first }
    }
}

/// Compares every term of `file`. A decimal must be the value rounded to as many places.
pub fn check(
    program: &Program,
    file: &BFile,
    backend: &dyn AnyBackend,
    progress: &dyn Progress,
) -> Result<Check, Error> {
    let scope = Scope::new(program, &file.range, None);
    Ok(differences(program, file, backend, progress)?.into_check(scope, backend))
}

/// The same, in memory that does not grow with the file.
///
/// A program may depend on its range, which shows only at the file's end. So `compile` is asked for
/// one for each part of the file, and then for the whole.
pub fn check_stream(
    mut compile: impl FnMut(&Range) -> Result<Program, Error>,
    file: &mut BFileReader<impl Read>,
    backend: &dyn AnyBackend,
    progress: &dyn Progress,
) -> Result<Check, Error> {
    let first = file.next_part(PART_BYTES)?.expect("a file without terms is an error");
    let Some(second) = file.next_part(PART_BYTES)? else {
        return check(&compile(&first.range)?, &first, backend, progress);
    };
    let progress = file.length().map_or(&Silent as &dyn Progress, |length| {
        progress.start(length);
        progress
    });
    let (mut range, mut found, mut bytes_done) = (first.range.clone(), Differences::default(), 0);
    let mut held = [first, second].into_iter();
    while let Some(part) =
        held.next().map_or_else(|| file.next_part(PART_BYTES), |x| Ok(Some(x)))?
    {
        found.add(differences(&compile(&part.range)?, &part, backend, &Silent)?);
        let ends = (range.first().min(part.range.first()), range.last().max(part.range.last()));
        range = Range::new(ends.0, ends.1).expect("it holds both");
        progress.advance(file.bytes_read() - bytes_done);
        bytes_done = file.bytes_read();
    }
    Ok(found.into_check(Scope::new(&compile(&range)?, &range, None), backend))
}

fn differences(
    program: &Program,
    file: &BFile,
    backend: &dyn AnyBackend,
    progress: &dyn Progress,
) -> Result<Differences, Error> {
    let differences_in = |kernel: &mut Box<dyn Kernel>, block: &Block| {
        let (mut small, mut found) = (Vec::new(), Differences::default());
        kernel.run(block);
        kernel.small_terms(&mut small);
        let offset = Integer::from(block.first() - file.range.first()).to_usize_wrapping();
        for (index, (got, small)) in file.terms[offset..].iter().zip(small).enumerate() {
            if small.is_some_and(|small| *got.number() == small) {
                continue;
            }
            let (n, exact) = (block.n(index), term(program, backend, &**kernel, block, index)?);
            let want = correction(got, &exact, program.precision()).map_err(blame(program, &n))?;
            let Some(want) = want else { continue };
            found.count += 1;
            if found.first.len() < LISTED {
                found.first.push(Mismatch::new(program, n, got.clone(), want));
            }
        }
        Ok::<_, Error>(found)
    };
    let mut all = Differences::default();
    let pace = Pace::new(program, &file.range, backend.number_bits())?;
    progress.start(file.terms.len() as u64);
    pace.sweep(
        &file.range,
        || backend.new_kernel(program),
        differences_in,
        |block, found| {
            all.add(found?);
            progress.advance(block.count() as u64);
            Ok::<_, Error>(())
        },
    )?;
    Ok(all)
}

/// What a file should have in place of `got`, unless that is right.
fn correction(got: &Value, exact: &Real, precision: Precision) -> Result<Option<Value>, Fault> {
    let Some(places) = got.places() else {
        let is_right = exact.compare(&got.number().clone().into(), precision)?.is_eq();
        return (!is_right).then(|| Value::new(exact, Default::default(), precision)).transpose();
    };
    let want = Value::new(exact, places, precision)?.in_decimals(places);
    Ok((want.number() != got.number()).then_some(want))
}
