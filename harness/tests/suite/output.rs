//! No output is lost, and none destroys anything else.
#![cfg(target_os = "linux")]

use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::docs::shell;
use crate::support::{BINARY, script};

const TERMS: &str = "nestfloor seq n --n 1..2";
const REPORT: &str = "nestfloor compare n --n 1..2 --backend f64";
/// A run that would not end, and so shows that a refusal comes before it.
const ENDLESS: &str = "nestfloor dist 'exp(1/n)' --n 1..1e13";

#[track_caller]
fn assert_prints(text: &str, want: &str) {
    let run = script(text);
    assert_eq!(run.out, want, "{text}: {run:?}");
}

#[track_caller]
fn assert_refused(text: &str, words: &str) {
    let run = script(text);
    assert!(run.status == 2 && run.err.contains(words), "{text}: {run:?}");
}

#[test]
fn a_file_is_whole_or_untouched() {
    let failing = "nestfloor seq 1/n --n -9999..1 --output f";
    assert_prints(&format!("{TERMS} --output f; {failing}; cat f; ls -A"), "1 1\n2 2\nf\n");
}

#[test]
fn a_descriptor_keeps_its_offset_and_its_flags() {
    for name in [
        "/dev/stdout",
        "/dev/stderr",
        "/dev/fd/1",
        "/dev/fd/7",
        "/dev/../dev/fd//7",
        "/proc/self/fd/7",
        "/proc/thread-self/fd/2",
        "link",
        "folder/7",
    ] {
        for (redirection, kept) in [(">>", "old\n"), (">", "")] {
            let text = format!(
                "echo old > log; ln -s /dev/fd/7 first; ln -s first link; ln -s /dev/fd folder
                 {{ echo a; {TERMS} --output {name}; echo b; }} {redirection} log 2>&1 7>&1; cat log"
            );
            assert_prints(&text, &format!("{kept}a\n1 1\n2 2\nb\n"));
        }
    }
    let others = format!("echo a > log; exec 7>> log; {TERMS} --output /proc/$$/fd/7; cat log");
    assert_prints(&others, "a\n1 1\n2 2\n");
    for flag in ["--html", "--plot"] {
        let text = format!("echo old > log; {REPORT} {flag} /dev/stdout >> log; cat log");
        let out = script(&text).out;
        assert!(out.starts_with("old\n<") && out.contains("\nn for n = 1..2"), "{out}");
    }
}

#[test]
fn a_named_pipe_is_written_through() {
    assert_prints(
        &format!("mkfifo p; {TERMS} --output p & cat p; test -p p && ls"),
        "1 1\n2 2\np\n",
    );
}

#[test]
fn a_closed_pipe_does_not_change_the_exit_status() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("b"), "1 1\n2 3\n").unwrap();
    for (line, status) in [
        ("seq n --check b", 1),
        ("seq n --check b --json --output /dev/stdout", 1),
        ("seq 2*n-1 --check b --csv", 0),
        ("shift floor(n/3) --n 0..1e6 --check 21846,0,16", 1),
        ("seq floor(9/(n-3000)) --n 1..9999 --json", 3),
        ("seq floor( --n 1", 2),
        ("seq n*n --n 1..9 --sum --stats --output sum", 0),
        ("dist pi*n --n 1..9 --html /dev/stdout --output report", 0),
    ] {
        let (_, closed) = std::io::pipe().unwrap();
        let mut command = Command::new(BINARY);
        command.args(line.split(' ')).current_dir(&folder);
        command.stdout(closed.try_clone().unwrap()).stderr(closed);
        assert_eq!(command.status().unwrap().code(), Some(status), "{line}");
    }
    assert!(["sum", "report"].iter().all(|name| folder.path().join(name).exists()));
}

/// Waits until `child` has written a megabyte more.
fn await_writing(child: &mut Child) {
    let file = format!("/proc/{}/io", child.id());
    let written = || {
        let counts = std::fs::read_to_string(&file).unwrap();
        counts.lines().find_map(|line| line.strip_prefix("wchar: ")?.parse::<u64>().ok()).unwrap()
    };
    let goal = written() + (1 << 20);
    while written() < goal {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::yield_now();
    }
}

#[test]
fn a_signal_ends_the_run_and_leaves_no_file() {
    for signal in [Signal::SIGTERM, Signal::SIGKILL] {
        let folder = tempfile::tempdir().unwrap();
        let text = "echo old > f; trap '' HUP; exec nestfloor seq n --n 1..1e30 --output f";
        let mut child = shell(folder.path(), text).spawn().unwrap();
        for signal in [Signal::SIGHUP, signal] {
            await_writing(&mut child);
            kill(Pid::from_raw(child.id() as i32), signal).unwrap();
        }
        assert_eq!(child.wait().unwrap().signal(), Some(signal as i32));
        assert_eq!(shell(folder.path(), "ls -A; cat f").output().unwrap().stdout, b"f\nold\n");
    }
}

#[test]
fn overwriting_keeps_the_mode_and_the_links() {
    for mode in ["600", "664", "755"] {
        let text = format!("touch f; chmod {mode} f; {TERMS} --output f; stat -c %a f");
        assert_prints(&text, &format!("{mode}\n"));
    }
    assert_prints(&format!("umask 027; {TERMS} --output f; stat -c %a f"), "640\n");
    let chain = "mkdir d; ln -s d/second first; ln -s ../f d/second";
    let text = format!("{chain}; {TERMS} --output first; readlink first d/second; cat f");
    assert_prints(&text, "d/second\n../f\n1 1\n2 2\n");
}

#[test]
fn a_read_only_file_is_refused() {
    // Root may write any file, unless it gives that right up.
    let run = script(&format!(
        "echo old > f; chmod 444 f; [ $(id -u) != 0 ] || user='setpriv --bounding-set -dac_override'
         $user {TERMS} --output f; echo $?; cat f"
    ));
    assert!(run.out == "2\nold\n" && run.err.contains("permission denied"), "{run:?}");
}

#[test]
fn what_cannot_be_written_is_refused_before_the_run() {
    let long = "x".repeat(300);
    for (name, words) in [
        ("missing/", "names a folder"),
        ("missing/.", "names a folder"),
        ("missing/..", "names a folder"),
        (".", "names a folder"),
        ("slash", "names a folder"),
        ("missing/f", "no such file or folder"),
        ("missing/../g", "no such file or folder"),
        ("astray", "no such file or folder"),
        ("f/", "not a directory"),
        ("loop", "loop"),
        ("/dev/fd/9", "descriptor 9 is not open for writing"),
        ("/dev/stdin < f", "descriptor 0 is not open for writing"),
        (&long, "cannot write"),
    ] {
        let files = "touch f; ln -s missing/ slash; ln -s missing/f astray; ln -s loop loop";
        for flag in ["--output", "--html"] {
            assert_refused(&format!("{files}; {ENDLESS} {flag} {name}"), words);
        }
    }
}

#[test]
fn two_outputs_cannot_share_a_file() {
    for outputs in [
        "--html r --output ./r",
        "--html r --plot d/../r",
        "--html d/r --output folder/r",
        "--html r --output dangling",
        "--html f --output hard",
        "--html f --output /dev/stdout >> f",
        "--html /dev/fd/3 --plot /dev/fd/4 3> f 4> f",
        "--html r > r",
    ] {
        let files = "mkdir d; ln -s d folder; ln -s r dangling; touch f; ln f hard";
        assert_refused(&format!("{files}; {ENDLESS} {outputs}"), "the same file");
    }
    assert_prints(&format!("{REPORT} --html /dev/null --output /dev/null; echo $?"), "0\n");
}

#[test]
fn an_output_cannot_replace_an_input() {
    for line in [
        "seq n --check f --output ./f",
        "seq n --check - --output f < f",
        "identity --file f --html hard",
        "compare x --for x=@hard --plot f",
        "merge f --output f",
    ] {
        let run = script(&format!("echo 1 1 > f; ln f hard; nestfloor {line}; echo $?; cat f"));
        assert!(run.out == "2\n1 1\n" && run.err.contains("the same file"), "{line}: {run:?}");
    }
}

#[test]
fn a_picture_that_fails_does_not_cost_the_report() {
    let ran = script(
        "nestfloor dist 'pi*n' --n 1..30 --html /dev/full --output kept; echo $?; head -1 kept",
    );
    assert!(ran.out.starts_with("2\nFractional parts") && ran.err.contains("/dev/full"), "{ran:?}");
}
