//! Compares iai-callgrind's JSON, on standard input, with the counts in `instructions.json`.
//!
//! It fails if a kernel needs over 10% more instructions than recorded. With `--record`, it records
//! the counts for this compiler and instruction set.

use std::collections::BTreeMap;
use std::error::Error;
use std::process::Command;

use nestfloor::InstructionSet;
use serde_json::Value;

type Counts = BTreeMap<String, u64>;

const RECORDS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/instructions.json");

fn count(line: &str) -> Option<(String, u64)> {
    let summary: Value = serde_json::from_str(line).ok()?;
    let name = format!("{} {}", summary["function_name"].as_str()?, summary["id"].as_str()?);
    let metrics = summary.pointer("/profiles/0/summaries/total/summary/Callgrind/Ir/metrics")?;
    // The second of `Both` is the run before.
    let new = metrics.get("Left").or(metrics.pointer("/Both/0"))?;
    Some((name, new["Int"].as_u64()?))
}

fn key() -> Result<String, Box<dyn Error>> {
    let compiler = String::from_utf8(Command::new("rustc").arg("--version").output()?.stdout)?;
    let version = compiler.split(' ').nth(1).ok_or("rustc gave no version")?;
    // valgrind hides AVX-512.
    let set = InstructionSet::available()
        .into_iter()
        .map(InstructionSet::name)
        .rfind(|&name| name != "avx512");
    Ok(format!("rustc {version}, {}, {}", std::env::consts::ARCH, set.unwrap_or_default()))
}

fn main() -> Result<(), Box<dyn Error>> {
    let lines = std::io::stdin().lines().collect::<Result<Vec<_>, _>>()?;
    let counts: Counts =
        lines.iter().map(|line| count(line)).collect::<Option<_>>().ok_or("unexpected JSON")?;
    if counts.is_empty() {
        return Err("no kernel was counted".into());
    }
    let (key, mut records): (_, BTreeMap<String, Counts>) =
        (key()?, serde_json::from_str(&std::fs::read_to_string(RECORDS)?)?);
    if std::env::args().any(|argument| argument == "--record") {
        records.insert(key.clone(), counts.clone());
        std::fs::write(RECORDS, serde_json::to_string_pretty(&records)? + "\n")?;
    }
    let Some(recorded) = records.get(&key) else {
        println!(
            "{counts:#?}\nNothing is recorded for {key}. `make instructions-record` records these."
        );
        return Ok(());
    };
    if !recorded.keys().eq(counts.keys()) {
        return Err(
            "the kernels counted are not those recorded; run `make instructions-record`".into()
        );
    }
    println!("Instructions with {key}, against those recorded:");
    let mut slower = Vec::new();
    for ((name, &count), &before) in counts.iter().zip(recorded.values()) {
        println!("{name:32}{count:>12}{:>+8.1}%", 100.0 * (count as f64 / before as f64 - 1.0));
        slower.extend((10 * count > 11 * before).then_some(name));
    }
    if slower.is_empty() {
        Ok(())
    } else {
        Err(format!("over 10% more instructions: {slower:?}").into())
    }
}
