//! Shards, and `nestfloor merge`.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;

use crate::support::{assert_fails, json, output, run_with_input, script, timeless};

/// Runs every shard of `line` into `folder`, and gives the files' names, last shard first.
fn shards(folder: &Path, prefix: &str, line: &str, count: u32) -> Vec<String> {
    let run = |index: u32| {
        let file = folder.join(format!("{prefix}{index}.json")).display().to_string();
        output(&format!("{line} --shard {index}/{count} --json --output {file}"));
        file
    };
    (1..=count).rev().map(run).collect()
}

#[test]
fn merged_shards_are_one_run() {
    let folder = tempfile::tempdir().unwrap();
    for (line, count) in [
        ("compare floor(sqrt(2)*n*floor(sqrt(2)*n)) --n 1..50000", 4),
        ("compare floor(0.29*n) --n -150..3000", 7),
        ("compare pi*n*n --n 1..3 --backend f32", 5),
        ("compare int(w*(x/h)) --from python --for w=1..9 --for x=0..2:0.01 --for h=1..9", 4),
        ("compare floor(0.57*100)", 2),
        // The second shard's term is halfway between two decimals, which cannot be proved.
        ("compare (sqrt(pi^2+2*pi*n+n^2)-pi)/2e20+1e9+0.3 --n 2..3 --backend f32", 2),
        ("dist e*rate --for rate=f32:1..1.001 --for e=3..4", 2),
        ("seq (int)(x*100) --from c --for x=0..9:0.01 --sum --backend written", 2),
        ("dist nest(pi*n,3) --n -7..100000 --bins 7", 3),
        ("dist pi*n --n 1..2 --backend f32", 3),
        ("seq floor(nest(pi*n,3)) --n 1..1e5 --sum", 3),
        ("seq sqrt(n) --n 0..1000 --sum", 3),
        ("seq sqrt(2)*n --n 1..4 --sum --digits 0", 2),
        // The first shard's sum is 0.05.
        ("seq sqrt(n)/20 --n 1..2 --sum --digits 1", 2),
        ("seq sqrt(n)/2 --n 1..2 --sum --digits 0", 3),
        ("seq floor(e*n) --n 1..10^30 --sum", 2),
    ] {
        let files = shards(folder.path(), "part", line, count).join(" ");
        assert_eq!(timeless(json(&format!("merge {files}"))), timeless(json(line)), "{line}");
    }
}

#[test]
fn bad_shards_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let [c, b, a] = &shards(folder.path(), "a", "dist pi*n --n 1..99", 3)[..] else { panic!() };
    assert_fails(&format!("merge {a} {c}"), 2, "shard 2/3 is missing");
    assert_fails(&format!("merge {a} {b} {b} {c}"), 2, "shard 2/3 is given twice");
    for (line, count, words) in [
        ("dist e*n --n 1..99", 3, "formula"),
        ("dist pi*n --n 1..98", 3, "range"),
        ("dist pi*n --n 1..99 --bins 5", 3, "bins"),
        ("dist pi*n --n 1..99 --constants exact", 3, "constants"),
        ("dist pi*n --from python --n 1..99", 3, "code"),
        ("dist pi*n --n 1..99 --for k=2", 3, "inputs"),
        ("dist pi*n --n 1..99", 4, "number of shards"),
        ("compare pi*n --n 1..99", 3, "command"),
    ] {
        let other = shards(folder.path(), "b", line, count).swap_remove(count as usize - 2);
        assert_fails(
            &format!("merge {a} {other} {c}"),
            2,
            &format!("{other} does not match {a} in its {words}"),
        );
    }
    let text = std::fs::read_to_string(b).unwrap();
    for (damaged, words) in [
        (text[..text.len() / 2].to_owned(), "is truncated"),
        (String::new(), "is truncated"),
        (text.replacen("0 1 0", "0 2 0", 1), "is damaged"),
        (text.replace("\"format\": 1", "\"format\": 99"), "has format 99"),
        (output("dist pi*n --n 1..99 --json"), "is not a shard"),
    ] {
        std::fs::write(b, damaged).unwrap();
        assert_fails(&format!("merge {a} {b} {c}"), 2, &format!("{b} {words}"));
    }
    assert_fails("dist pi*n --n 1..9 --shard 0/3", 2, "I from 1 to N");
}

/// Each format's folder holds shards as they were written, `NAME-1.json` and `NAME-2.json`, and what they came to.
#[test]
fn stored_shards_of_every_format_still_merge() {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored");
    for format in 1..=nestfloor_harness::FORMAT {
        let folder = stored.join(format!("format-{format}"));
        let files =
            folder.read_dir().unwrap().map(|entry| entry.unwrap().path().display().to_string());
        let mut commands = BTreeSet::new();
        for file in files {
            let Some(stem) = file.strip_suffix("-merged.json") else { continue };
            let words = ["merge", &format!("{stem}-1.json"), &format!("{stem}-2.json"), "--json"];
            let merged: Value = serde_json::from_str(&run_with_input(&words, b"").out).unwrap();
            let want: Value =
                serde_json::from_str(&std::fs::read_to_string(&file).unwrap()).unwrap();
            assert_eq!(want["format"], format, "{file}");
            assert_eq!(
                merged["constants"],
                want["constants"].as_str().unwrap_or("exact"),
                "{file}"
            );
            for (key, value) in want.as_object().unwrap().iter().filter(|(key, _)| *key != "format")
            {
                assert_eq!(&merged[key], value, "{file}: {key}");
            }
            commands.insert(want["command"].as_str().unwrap().to_owned());
        }
        assert_eq!(Vec::from_iter(commands), ["compare", "dist", "seq"], "format {format}");
    }
}

#[test]
fn stored_sums_that_were_rounded_to_no_places_merge() {
    let stem = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/format-1/no-places");
    let words = ["merge", &format!("{stem}-1.json"), &format!("{stem}-2.json")];
    assert_eq!(run_with_input(&words, b"").out, "14.\n");
}

const THREE_SHARDS: &str = "mkdir parts; echo other > parts/log.txt; for i in 1 2 3; do
    nestfloor seq n --n 1..100 --sum --shard $i/3 --json --output \"parts/a $i.json\"; done";

#[test]
fn shards_may_be_given_by_folder_or_in_a_list() {
    for line in [
        "nestfloor merge parts",
        "nestfloor merge parts > parts/all.json; cat parts/all.json",
        "ls parts/*.json > list; nestfloor merge @list",
        "ls parts/*.json | nestfloor merge --list -",
        "ls parts/*.json | nestfloor merge -",
        "printf '# shards\\r\\n\\r\\n\"parts\"\\r\\n' | nestfloor merge @-",
        "mv parts/*1.json @one; echo parts > list; nestfloor merge @one --list list",
        "mv parts/*1.json one; cat one | nestfloor merge - parts",
        "mv parts/*1.json one; cat one | nestfloor merge /dev/stdin parts",
    ] {
        let run = script(&format!("{THREE_SHARDS}; {line}"));
        assert_eq!(run.out, "5050\n", "{line}: {run:?}");
    }
}

#[test]
fn what_cannot_be_merged_is_named() {
    for (line, words) in [
        ("nestfloor merge .", ". holds no .json files"),
        ("nestfloor merge parts parts", "shard 1/3 is given twice"),
        ("printf 'parts\\nlost\\n' | nestfloor merge @-", "line 2: cannot read lost"),
        ("nestfloor merge --list parts/*1.json", "line 1: expected the name of a file"),
        ("yes '0,' | head -n 5000000 > big; nestfloor merge big", "too large to be a result"),
        (
            "for i in 1 2; do nestfloor seq '1/n^400000' --n 3..4 --sum --shard $i/2 --json > $i.json
             done; nestfloor merge .",
            "the exact sum: too large",
        ),
    ] {
        let run = script(&format!("{THREE_SHARDS}; {line}"));
        assert!(run.status == 2 && run.err.contains(words), "{line}: {run:?}");
    }
}
