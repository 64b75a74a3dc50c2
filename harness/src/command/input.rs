//! Opens users' files.

use std::fs::{File, Metadata};
use std::io::Read;
use std::path::Path;

use crate::Error;

use crate::command::output::{self, Claims, Target};

/// A file that is open for reading.
pub struct Input {
    /// What messages call it.
    pub name: String,
    pub source: Box<dyn Read>,
    /// In bytes, unless it is a pipe or a device.
    pub length: Option<u64>,
}

impl Input {
    /// Opens `path`, or standard input for `-`. Refuses a file that one of `outputs` would replace.
    pub fn open(path: &Path, outputs: &Claims) -> Result<Self, Error> {
        let (name, source, found): (_, Box<dyn Read>, _) = if path == Path::new("-") {
            let source = Box::new(std::io::stdin().lock());
            ("standard input".to_owned(), source, output::standard_input_metadata())
        } else {
            let file = File::open(path).map_err(|cause| unreadable(path, &cause))?;
            let found = file.metadata().ok();
            (path.display().to_string(), Box::new(file), found)
        };
        let output = found.as_ref().and_then(|found| outputs.on(found));
        if let Some(output) = output.filter(Target::is_replaced) {
            return Err(Error::input(format!(
                "the output {output} and the input {name} are the same file: write to another"
            )));
        }
        let length = found.filter(Metadata::is_file).map(|found| found.len());
        Ok(Self { name, source, length })
    }
}

pub fn unreadable(path: &Path, cause: &std::io::Error) -> Error {
    Error::input(format!("cannot read {}: {}", path.display(), output::cause(cause)))
}
