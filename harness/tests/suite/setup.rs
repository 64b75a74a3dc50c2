//! `scripts/need`, with mock package managers.
#![cfg(unix)]

use crate::docs::checkout;
use crate::support::{Run, script};

const WANTED: &str =
    "c++:g++ node:nodejs gp:pari-gp python3:python3 ensurepip:python3-venv id:coreutils";

/// Runs it as the user `id`, with only `commands` to be found. Each says how it was called.
fn need(id: u32, commands: &str) -> Run {
    script(&format!(
        r#"mock() {{ printf '#!/bin/sh\n%s\n' "$2" > "$1"; chmod +x "$1"; }}
        mock id 'echo {id}'; ln -s "$(command -v env)" env
        for name in {commands}; do mock $name "echo $name \"\$*\" >&2"; done
        PATH=$PWD '{}' {WANTED}"#,
        checkout().join("scripts/need").display()
    ))
}

#[test]
fn each_package_manager_gets_its_own_names() {
    for (id, commands, call) in [
        (0, "apt-get", "--no-install-recommends g++ nodejs pari-gp python3 python3-venv"),
        (0, "dnf sudo", "\ndnf install -y gcc-c++ nodejs pari-gp python3"),
        (7, "dnf doas", "\ndoas dnf install -y gcc-c++ nodejs pari-gp python3"),
        (7, "pacman sudo", "\nsudo pacman -S --noconfirm --needed gcc nodejs pari python"),
        (7, "brew sudo", "\nbrew install gcc node pari python"),
        (7, "apt-get brew", "\nbrew install gcc node pari python"),
    ] {
        let run = need(id, commands);
        assert!(run.status == 0 && run.err.trim_end().ends_with(call), "{commands}: {run:?}");
    }
}

#[test]
fn without_root_it_says_what_to_run() {
    for (commands, words) in [("dnf", "dnf install -y gcc-c++"), ("sudo", "Debian calls g++")] {
        let run = need(7, commands);
        assert!(run.status == 1 && run.err.starts_with("Missing: c++ node gp"), "{run:?}");
        assert!(run.err.contains(words), "{run:?}");
    }
    let run = need(7, "c++ node gp python3 ensurepip");
    assert_eq!((run.status, run.err.as_str()), (0, ""));
}
