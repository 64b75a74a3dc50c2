//! Joins the JSON results of shards into what one run gives, times aside.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::compare::Comparison;
use crate::dist::Distribution;
use crate::files::TextFile;
use crate::seq::Sum;
use crate::{Error, FORMAT, Scope, Shard};

/// The most missing or doubled shards that a message names.
const NAMED: usize = 20;

/// A whole result.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Merged {
    /// From `compare`.
    Comparison(Box<Comparison>),
    /// From `dist`.
    Distribution(Box<Distribution>),
    /// From `seq --sum`.
    Sum(Box<Sum>),
}

/// A result that can be one shard of a whole.
pub(crate) trait Part: DeserializeOwned {
    fn scope(&self) -> &Scope;

    /// An object of what all shards must share, beside their scope.
    fn settings(&self) -> Value;

    /// Whether its contents add up to `terms` terms.
    fn is_whole(&self, terms: u64) -> bool;

    /// Takes in the next shard.
    fn add(&mut self, later: Self);

    /// Fails if what has been taken in passes a limit, as one run would.
    fn check_size(&self) -> Result<(), Error> {
        Ok(())
    }

    /// The whole result, once every shard is in.
    fn finish(self) -> Result<Self, Error>;
}

pub(crate) fn add_counts(totals: &mut [u64], more: &[u64]) {
    totals.iter_mut().zip(more).for_each(|(total, more)| *total += more);
}

#[derive(Deserialize)]
struct Header {
    format: u32,
    command: String,
    shard: Option<Shard>,
}

impl Header {
    fn shards(&self) -> u32 {
        self.shard.map_or(0, Shard::count)
    }
}

fn parse<T: DeserializeOwned>(file: &TextFile) -> Result<T, Error> {
    serde_json::from_str(file.text()).map_err(|error| {
        Error::input(match error.is_eof() {
            true => format!("{} is truncated; run that shard again", file.name()),
            false => format!(
                "{} is not a result of --shard with --json, or is damaged: {:.300}",
                file.name(),
                error.to_string()
            ),
        })
    })
}

/// Refuses a file that holds more than any shard does, since parsing it could exhaust memory.
fn refuse_oversized(file: &TextFile) -> Result<(), Error> {
    /// A histogram has up to 10^6 elements.
    const MOST_ELEMENTS: usize = 1 << 22;
    /// A census has up to 2^21 cells in each of fewer than 32 stages.
    const MOST_NUMBERS: usize = 1 << 26;
    /// Several times those of the longest value.
    const MOST_DIGITS: usize = 1 << 21;
    let bytes = file.text().as_bytes();
    let mut numbers = bytes.split(|byte| !byte.is_ascii_digit()).filter(|run| !run.is_empty());
    if bytes.len() > MOST_DIGITS
        && (bytes.iter().filter(|byte| matches!(byte, b',' | b'[' | b'{')).count() > MOST_ELEMENTS
            || numbers.clone().any(|number| number.len() > MOST_DIGITS)
            || numbers.nth(MOST_NUMBERS).is_some())
    {
        let name = file.name();
        return Err(Error::input(format!("{name} is too large to be a result of --shard")));
    }
    Ok(())
}

/// Joins all the shards of one run. `read` gives the file at each index below `count`, and is called
/// twice for each, so that only one is in memory at a time.
pub fn merge(
    count: usize,
    read: impl Fn(usize) -> Result<TextFile, Error>,
) -> Result<Merged, Error> {
    let mut places: BTreeMap<u32, (usize, String)> = BTreeMap::new();
    let mut run: Option<(Header, String)> = None;
    let mut doubled = Vec::new();
    for index in 0..count {
        let file = read(index)?;
        refuse_oversized(&file)?;
        let (header, name) = (parse::<Header>(&file)?, file.name().to_owned());
        if !(1..=FORMAT).contains(&header.format) {
            return Err(Error::input(format!(
                "{name} has format {}, and this version reads up to {FORMAT}; upgrade nestfloor",
                header.format
            )));
        }
        let shard = header.shard.ok_or_else(|| {
            Error::input(format!("{name} is not a shard; make each with --shard I/N"))
        })?;
        if let Some((first, first_name)) = &run
            && (first.command != header.command || first.shards() != header.shards())
        {
            let describe = |header: &Header| json!({"command": header.command, "number of shards": header.shards()});
            refuse_mismatch([&describe(first), &describe(&header)], [first_name, &name])?;
        }
        if let Some((_, other)) = places.insert(shard.index(), (index, name.clone()))
            && doubled.len() < NAMED
        {
            doubled.push(format!("shard {shard} is given twice, in {other} and {name}"));
        }
        run.get_or_insert((header, name));
    }
    let (header, name) = run.ok_or_else(|| Error::input("give the files of all the shards"))?;
    let problems: Vec<String> =
        doubled.into_iter().chain(missing(&places, header.shards())).collect();
    if !problems.is_empty() {
        return Err(Error::input(problems.join("; ")));
    }
    let files = places.into_values().map(|(index, _)| read(index));
    match header.command.as_str() {
        "compare" => join(files).map(|whole| Merged::Comparison(Box::new(whole))),
        "dist" => join(files).map(|whole| Merged::Distribution(Box::new(whole))),
        "seq" => join(files).map(|whole| Merged::Sum(Box::new(whole))),
        _ => Err(Error::input(format!("{name} is not from compare, dist or seq --sum"))),
    }
}

fn missing<T>(present: &BTreeMap<u32, T>, shards: u32) -> Option<String> {
    let absent = (1..=shards).filter(|index| !present.contains_key(index));
    let names: Vec<String> =
        absent.clone().take(NAMED).map(|index| format!("{index}/{shards}")).collect();
    match absent.count() {
        0 => None,
        1 => Some(format!("shard {} is missing", names[0])),
        2..=NAMED => Some(format!("shards {} are missing", names.join(", "))),
        count => {
            Some(format!("shards {} and {} more are missing", names.join(", "), count - NAMED))
        }
    }
}

fn refuse_mismatch(
    [ours, theirs]: [&Value; 2],
    [our_name, their_name]: [&str; 2],
) -> Result<(), Error> {
    match ours.as_object().into_iter().flatten().find(|&(key, value)| theirs[key] != *value) {
        None => Ok(()),
        Some((key, value)) => Err(Error::input(format!(
            "{their_name} does not match {our_name} in its {key}: {:.300} against {:.300}",
            theirs[key].to_string(),
            value.to_string()
        ))),
    }
}

fn join<T: Part>(files: impl Iterator<Item = Result<TextFile, Error>>) -> Result<T, Error> {
    let mut joined: Option<(T, String)> = None;
    for file in files {
        let file = file?;
        let part: T = parse(&file)?;
        let terms =
            part.scope().part().map_or(0, |range| range.count().to_u64().unwrap_or(u64::MAX));
        if let Some((all, first_name)) = &joined {
            let scope = |part: &T| {
                let Scope { formula, subject, range, .. } = part.scope();
                json!({"formula": formula.to_string(), "range": range.to_string(), "code": subject.code, "inputs": subject.bindings, "constants": subject.constants.to_string(), "fma": subject.fma})
            };
            refuse_mismatch([&scope(all), &scope(&part)], [first_name, file.name()])?;
            refuse_mismatch([&all.settings(), &part.settings()], [first_name, file.name()])?;
        }
        if !part.is_whole(terms) {
            return Err(Error::input(format!(
                "{} is damaged: its counts do not add up; run that shard again",
                file.name()
            )));
        }
        match &mut joined {
            Some((all, _)) => {
                all.add(part);
                all.check_size()?;
            }
            None => joined = Some((part, file.name().to_owned())),
        }
    }
    joined.ok_or_else(|| Error::input("there are no shards"))?.0.finish()
}
