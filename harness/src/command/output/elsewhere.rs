//! Stands in for `unix.rs` on a system without descriptors or signals. Files are told apart by path.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind};
use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
pub enum FileId {}

impl FileId {
    pub fn of(_: &Metadata) -> Option<Self> {
        None
    }
}

pub fn standard_input_metadata() -> Option<Metadata> {
    None
}

pub fn standard_output_metadata() -> Option<Metadata> {
    None
}

pub fn duplicate(_: i32) -> io::Result<File> {
    Err(ErrorKind::Unsupported.into())
}

pub fn check_stream(_: &Path) -> io::Result<()> {
    Ok(())
}

pub fn linkable_in(_: &Path) -> io::Result<File> {
    Err(ErrorKind::Unsupported.into())
}

pub fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

pub fn inherit(_: &File, _: &Metadata) {}

pub fn with_signals_held<T>(work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    work()
}
