//! Each module of the crate uses only those before it, so no two import one another in a circle.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// The modules, from the lowest up. From `identity` on they are studies, which may use one another in this order.
const ORDER: &[&str] = &[
    "numbers",
    "program",
    "generic",
    "backends",
    "certified",
    "names",
    "identity",
    "distribution",
    "linear",
    "sufficient",
    "jumps",
    "yardstick",
    "proof",
    "inputs",
    "sequence",
    "check",
];

/// The one file that names later modules: it re-exports their items under the public path `backends`.
const FACADE: &str = "backends/mod.rs";

/// A path's segments, for each path in `text` that starts with `prefix`. A `use` with braces has several.
fn paths(text: &str, prefix: &str) -> Vec<Vec<String>> {
    let code: Vec<&str> =
        text.lines().map(|line| line.split("//").next().unwrap_or(line)).collect();
    let mut found = Vec::new();
    for rest in code.join("\n").split(prefix).skip(1) {
        let (mut path, mut braces) = (String::new(), Vec::new());
        for c in rest.chars() {
            match c {
                '{' if path.is_empty() || path.ends_with(':') => braces.push(path.len()),
                _ if c.is_alphanumeric() || c == '_' || c == ':' => path.push(c),
                _ if c.is_whitespace() && !braces.is_empty() => {}
                _ => {
                    found.push(path.split("::").map(String::from).collect());
                    if c == '}' {
                        braces.pop();
                    }
                    let Some(&length) = braces.last() else { break };
                    path.truncate(length);
                }
            }
        }
    }
    found.retain(|path: &Vec<String>| path.last().is_some_and(|name| !name.is_empty()));
    found
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

fn rank(module: &str) -> Option<usize> {
    ORDER.iter().position(|&name| name == module)
}

#[test]
fn no_module_uses_a_later_one() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let read = |file: &Path| fs::read_to_string(source.join(file)).unwrap();
    // The module that defines each item which `lib.rs` or the facade re-exports.
    let reexports = [
        paths(&read("lib.rs".as_ref()), "pub use "),
        paths(&read(FACADE.as_ref()), "pub use crate::"),
    ];
    let homes: BTreeMap<&str, &str> =
        reexports.iter().flatten().map(|path| (&*path[path.len() - 1], &*path[0])).collect();
    assert_eq!([homes["Backend"], homes["Certified"]], ["generic", "certified"]);

    let mut faults = Vec::new();
    for file in files(&source) {
        let file = file.strip_prefix(&source).unwrap();
        if file == Path::new("lib.rs") || file == Path::new(FACADE) || file.ends_with("tests.rs") {
            continue;
        }
        let module = Path::new(file.iter().next().unwrap()).file_stem().unwrap().to_str().unwrap();
        let own = rank(module).unwrap_or_else(|| panic!("give `{module}` its place in ORDER"));
        let text = read(file);
        for path in paths(text.split("#[cfg(test)]\nmod tests {").next().unwrap(), "crate::") {
            let item = &*path[usize::from(path[0] == "backends" && path.len() > 1)];
            if rank(homes.get(item).unwrap_or(&&*path[0])) > Some(own) {
                faults.push(format!("{} uses crate::{}", file.display(), path.join("::")));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn paths_are_read_from_nested_braces_and_from_expressions() {
    let text =
        "use crate::{a::{B, C},\n D};\n// crate::hidden\nlet x = crate::e::f(1); if crate::G { 0 }";
    let found: Vec<String> = paths(text, "crate::").iter().map(|path| path.join("::")).collect();
    assert_eq!(found, ["a::B", "a::C", "D", "e::f", "G"]);
}
