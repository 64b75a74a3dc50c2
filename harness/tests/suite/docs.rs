//! The commands that the README, the docs and `--help` show.

use std::path::{Path, PathBuf};
use std::process::Command;

use nestfloor::backends::BackendName;

use crate::support::{BINARY, output};

pub fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The text of each fenced block of `language` in a page.
pub fn blocks(page: &Path, language: &str) -> Vec<String> {
    let text = std::fs::read_to_string(page).unwrap();
    let fenced = text.split("```").skip(1).step_by(2);
    fenced
        .filter_map(|block| Some(block.strip_prefix(language)?.strip_prefix('\n')?.to_owned()))
        .collect()
}

/// A shell in `folder`, in which `nestfloor` is the binary under test.
pub fn shell(folder: &Path, script: &str) -> Command {
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut shell = Command::new("sh");
    shell.args(["-c", script]).current_dir(folder).env("PATH", path);
    shell
}

/// The words of a line, less what depends on time.
fn timeless(line: &str) -> Vec<&str> {
    let mut words: Vec<&str> = line.split_whitespace().collect();
    if line.starts_with("Fastest") {
        words.pop();
    } else if line.contains("  ")
        && words.first().is_some_and(|first| first.parse::<BackendName>().is_ok())
    {
        // A row closes with a time, and perhaps its unit.
        let has_unit = words.last().is_some_and(|last| last.ends_with('s'));
        words.truncate(words.len() - 1 - usize::from(has_unit));
    }
    words
}

/// Runs `command`, and checks that it prints the `shown` lines in order. A line `...` skips any number.
fn assert_prints(folder: &Path, command: &str, shown: &str) {
    let ran = shell(folder, &format!("({command}) 2>&1")).output().unwrap();
    let printed = String::from_utf8(ran.stdout).unwrap();
    assert!(
        ran.status.success() || shown.contains("error: ") || shown.contains("differs"),
        "{command}: {printed}"
    );
    let lines = printed.trim_end().lines().filter(|line| !line.starts_with("Within the noise"));
    let (mut lines, mut skipping) = (lines.map(timeless), false);
    for want in shown.trim_end().lines().map(timeless) {
        if !std::mem::replace(&mut skipping, want == ["..."]) && !skipping {
            assert_eq!(lines.next(), Some(want), "{command}:\n{printed}");
        } else if !skipping {
            assert!(lines.any(|line| line == want), "{command}: no {want:?} in\n{printed}");
        }
    }
    assert!(skipping || lines.next().is_none(), "{command} prints more:\n{printed}");
}

fn pages() -> Vec<PathBuf> {
    let docs = checkout().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.is_file())
        .chain(["README.md", "CONTRIBUTING.md"].map(|page| checkout().join(page)))
        .collect()
}

#[test]
fn the_docs_show_real_output() {
    let mut commands = 0;
    for page in pages() {
        let folder = tempfile::tempdir().unwrap();
        for block in blocks(&page, "console") {
            for step in format!("\n{block}").split("\n$ ").skip(1) {
                let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
                assert_prints(folder.path(), command, shown);
                commands += 1;
            }
        }
    }
    assert!(commands > 30);
}

/// A command whose output is not shown. A long run is cut short.
fn assert_succeeds(folder: &Path, command: &str) {
    let short = command.replace("..1e9", "..1e4").replace("..1e8", "..1e4");
    let short = if short.contains("survey") {
        format!("{} --n 1..1e3 --max-k 3", short.split(" --").next().unwrap())
    } else {
        short
    };
    let ran = shell(folder, &short).output().unwrap();
    assert!(ran.status.success(), "{command}: {}", String::from_utf8_lossy(&ran.stderr));
}

#[test]
fn the_other_commands_in_the_docs_run() {
    for page in pages() {
        let folder = tempfile::tempdir().unwrap();
        for block in blocks(&page, "sh").iter().filter(|block| block.starts_with("nestfloor ")) {
            block.lines().for_each(|line| assert_succeeds(folder.path(), line));
        }
    }
}

#[test]
fn every_command_has_examples_that_run() {
    let help = output("--help");
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    for command in listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
    {
        let (folder, help) =
            (tempfile::tempdir().unwrap(), output(&format!("help {command}").replace(" help", "")));
        let examples: Vec<&str> =
            help.lines().filter(|line| line.starts_with("  nestfloor ")).collect();
        assert!(!examples.is_empty(), "{command}");
        examples.iter().for_each(|example| assert_succeeds(folder.path(), example));
    }
}

#[test]
fn the_readme_repeats_rows_of_the_measurements() {
    let [readme, measurements] = ["README.md", "docs/measurements.md"]
        .map(|page| std::fs::read_to_string(checkout().join(page)).unwrap());
    let rows: Vec<&str> = readme.lines().filter(|line| line.contains('×')).collect();
    assert!(rows.len() > 3);
    for row in rows {
        // It may leave out the last peers.
        let start = row.trim_end_matches(" |");
        assert!(measurements.lines().any(|line| line.starts_with(start)), "{row}");
    }
}

#[test]
fn links_lead_to_files() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        // `log[2](n)` is no link.
        let text: String = text.split('`').step_by(2).collect();
        for link in text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(page.parent().unwrap().join(link).exists(), "{}: {link}", page.display());
        }
    }
}
