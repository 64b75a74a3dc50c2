//! Tests that drive other programs. `make test-outside` installs those and runs these.

use std::process::Command;
use std::time::{Duration, Instant};

use crate::docs::{blocks, checkout, shell};
use crate::support::{json, run_with_input, timeless};

/// The document that Chromium makes of `html`.
fn in_browser(html: &str) -> String {
    let is_root = Command::new("id").arg("-u").output().unwrap().stdout == b"0\n";
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.html");
    std::fs::write(&page, html).unwrap();
    let mut browser = Command::new("chromium");
    browser.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]);
    browser.args(["--disable-sync", "--dump-dom"]);
    browser.args(["--disable-background-networking", "--disable-component-update"]);
    browser.args(is_root.then_some("--no-sandbox"));
    browser.arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
    String::from_utf8(browser.arg(&page).output().unwrap().stdout).unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn reports_load_in_a_browser_and_fit_its_window() {
    // The page's name shows up in its command line, where it must stay text.
    const NAME: &str = "<img src=x onerror=alert(1)>&'.html";
    let mut frames = String::new();
    for (line, verdict, figures) in [
        ("compare floor(0.29*n) --n 1..1e4 --backend all", "Fastest exact backend", 2),
        ("compare int(i*(1/h)) --from python --for i=0..200 --for h=1..99", "As written", 5),
        ("identity pi e 7/3 -sqrt(2)", "Fastest backend", 2),
        ("dist nest(pi*n,3) --n 1..1e4", "The largest Weyl sum", 3),
        ("theorem 2^(1/3) 3 --n 1..1e4", "Predicted: not uniform", 5),
        ("survey --max-k 3 --n 1..1e3", "", 2),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let named = folder.path().join(NAME);
        let words: Vec<&str> = line.split(' ').chain(["--html", named.to_str().unwrap()]).collect();
        assert_eq!(run_with_input(&words, b"").status, 0);
        let page = std::fs::read_to_string(named).unwrap();

        let dom = in_browser(&page);
        assert!(
            dom.contains(&format!("<p class=\"verdict\">{verdict}")) && dom.contains("<table>"),
            "{line}: {dom}"
        );
        assert_eq!(dom.matches("<figure>").count(), figures, "{line}");
        assert!(dom.contains("&lt;img src=x") && dom.contains(" instructions.</p>"), "{line}");
        assert!(
            ["<img", "<script", "<link", "NaN"].iter().all(|unwanted| !dom.contains(unwanted)),
            "{line}"
        );
        // Chromium's own window cannot be as narrow as a phone.
        let page = page.replace('&', "&amp;").replace('"', "&quot;");
        for width in [390, 1280] {
            frames +=
                &format!("<iframe title=\"{line}\" width={width} srcdoc=\"{page}\"></iframe>");
        }
    }
    let script = include_str!("layout.js");
    let dom = in_browser(&format!("<meta charset=utf-8><body>{frames}<script>{script}</script>"));
    assert!(dom.contains("<body>faults: []"), "{dom}");
}

/// Runs the recipe in the docs, kills one job while it works, and runs the recipe again.
#[test]
#[ignore = "needs GNU Parallel"]
fn parallel_resumes_after_a_killed_job() {
    let folder = tempfile::tempdir().unwrap();
    let recipe = blocks(&checkout().join("docs/shards.md"), "sh").remove(0).replace("1e11", "4e7");
    let (jobs, merge) = recipe.trim_end().rsplit_once('\n').unwrap();
    let script = |script: &str| {
        let mut shell = shell(folder.path(), script);
        shell.env("HOME", folder.path());
        shell
    };

    // The third job leaves its process id where this test can find it.
    let shim = format!(
        "#!/bin/sh\ncase \"$*\" in *' 3/8 '*) echo $$ > pid ;; esac\nexec '{}' \"$@\"\n",
        crate::support::BINARY
    );
    std::fs::write(folder.path().join("nestfloor"), shim).unwrap();
    let mut first =
        script(&format!("chmod +x nestfloor; PATH=$PWD:$PATH; {jobs}")).spawn().unwrap();
    let started = Instant::now();
    while !script("test -s pid && kill -9 $(cat pid)").status().unwrap().success() {
        assert!(
            started.elapsed() < Duration::from_secs(60),
            "the third job was never seen running"
        );
        std::thread::sleep(Duration::from_millis(5));
    }
    assert!(!first.wait().unwrap().success());
    let refused = script(merge).output().unwrap();
    assert!(
        String::from_utf8_lossy(&refused.stderr).contains("shard 3/8 is missing"),
        "{refused:?}"
    );

    assert!(script(jobs).status().unwrap().success());
    let log = std::fs::read_to_string(folder.path().join("jobs.log")).unwrap();
    assert_eq!(log.lines().count(), 1 + 8 + 1, "only the killed job runs again:\n{log}");
    let merged =
        serde_json::from_slice(&script(&format!("{merge} --json")).output().unwrap().stdout)
            .unwrap();
    assert_eq!(
        timeless(merged),
        timeless(json("compare floor(sqrt(2)*n*floor(sqrt(2)*n)) --n 1..4e7 --backend f64,dd"))
    );
}
