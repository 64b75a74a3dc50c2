//! What the name of an output leads to.

use std::fmt;
use std::fs::{File, Metadata};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use crate::Error;

use super::replace::Replacement;
use super::system::{self, FileId};

/// The most symbolic links in a chain, as on Linux.
const MOST_LINKS: usize = 40;

/// A place that was found fit to write to.
#[derive(Clone)]
pub struct Target {
    /// What messages call it.
    name: String,
    route: Route,
    /// The file that is there now, unless that is a device such as `/dev/null`, which many can share.
    file: Option<FileId>,
}

#[derive(Clone, PartialEq)]
enum Route {
    StandardOutput,
    /// A descriptor that this process was given. Opening its file anew would lose its offset.
    Descriptor(i32),
    /// A device, a pipe or another process's descriptor, which can only be added to.
    Stream(PathBuf),
    /// A file to make or replace. No part of its path is a link.
    File(PathBuf),
}

impl Target {
    pub fn standard_output() -> Self {
        let file = system::standard_output_metadata().as_ref().and_then(FileId::of);
        Self { name: "standard output".to_owned(), route: Route::StandardOutput, file }
    }

    /// Fails now, and not after a long run, if `path` cannot be written.
    pub fn new(path: &Path) -> Result<Self, Error> {
        let name = path.display().to_string();
        let find = || {
            let found = match path.metadata() {
                Err(error) if error.kind() == ErrorKind::NotFound => None,
                found => Some(found?),
            };
            let route = Route::to(path, found.as_ref())?;
            route.check()?;
            Ok(Self { name: name.clone(), route, file: found.as_ref().and_then(FileId::of) })
        };
        find().map_err(|cause| refusal(&name, &cause))
    }

    pub fn is_standard_output(&self) -> bool {
        self.route == Route::StandardOutput
    }

    pub fn is_terminal(&self) -> bool {
        match self.route {
            Route::StandardOutput => io::stdout().is_terminal(),
            Route::Descriptor(number) => system::duplicate(number).is_ok_and(|to| to.is_terminal()),
            Route::Stream(_) | Route::File(_) => false,
        }
    }

    /// Whether what it holds now will be gone.
    pub fn is_replaced(&self) -> bool {
        matches!(self.route, Route::File(_))
    }

    pub(super) fn leads_to(&self, file: &Metadata) -> bool {
        self.file.is_some() && self.file == FileId::of(file)
    }

    pub(super) fn clashes_with(&self, other: &Self) -> bool {
        let is_same_file = self.file.is_some() && self.file == other.file;
        match (&self.route, &other.route) {
            (Route::File(path), Route::File(other)) => is_same_file || path == other,
            // As in `--html /dev/stdout`, where the report follows the page.
            (Route::StandardOutput, Route::Descriptor(_)) => false,
            _ => is_same_file,
        }
    }

    /// Lets `write` fill it. A file is whole or untouched.
    ///
    /// A reader that has seen enough, as in `seq … | head`, stops `write`. That is no error, so the
    /// run goes on to its other outputs and its own exit status.
    pub fn write(
        &self,
        write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let attempt = || match &self.route {
            Route::StandardOutput => buffered(io::stdout().lock(), write),
            Route::Descriptor(number) => buffered(system::duplicate(*number)?, write),
            Route::Stream(path) => buffered(File::options().append(true).open(path)?, write),
            Route::File(path) => {
                let replacement = Replacement::new(path)?;
                buffered(replacement.file(), write)?;
                Ok(replacement.finish()?)
            }
        };
        match attempt() {
            Err(Error::Io(cause)) if cause.kind() == ErrorKind::BrokenPipe => Ok(()),
            Err(Error::Io(cause)) => Err(refusal(&self.name, &cause)),
            outcome => outcome,
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

impl Route {
    /// Follows the links from `path`, where `found` is. `canonicalize` would stop at a link that
    /// dangles, and would go through a descriptor to its file.
    fn to(path: &Path, found: Option<&Metadata>) -> io::Result<Self> {
        if found.is_some_and(Metadata::is_dir) {
            return Err(names_a_folder());
        }
        let mut next = path.to_owned();
        for _ in 0..=MOST_LINKS {
            // `Path` overlooks a closing `/` or `/.`.
            let is_last = |name: &&std::ffi::OsStr| {
                next.as_os_str().as_encoded_bytes().ends_with(name.as_encoded_bytes())
            };
            let name = next.file_name().filter(is_last).ok_or_else(names_a_folder)?;
            let folder = Path::new(".").join(next.parent().unwrap_or(&next)).canonicalize()?;
            let here = folder.join(name);
            if lists_descriptors(&folder) {
                let number = name.to_str().and_then(|name| name.parse().ok());
                let own = number.filter(|_| is_of_this_process(&folder));
                return Ok(own.map_or(Self::Stream(here), Self::Descriptor));
            }
            match here.read_link() {
                Ok(link) => next = folder.join(link),
                Err(_) if found.is_none_or(Metadata::is_file) => return Ok(Self::File(here)),
                Err(_) => return Ok(Self::Stream(here)),
            }
        }
        Err(io::Error::other("too many symbolic links"))
    }

    fn check(&self) -> io::Result<()> {
        match self {
            Self::StandardOutput => Ok(()),
            Self::Descriptor(number) => system::duplicate(*number).map(drop),
            Self::Stream(path) => system::check_stream(path),
            Self::File(path) => Replacement::new(path).map(drop),
        }
    }
}

/// Linux has `/proc/PID/fd` and `/proc/PID/task/TID/fd`. On other systems `/dev/fd` is no link.
fn lists_descriptors(folder: &Path) -> bool {
    folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
}

fn is_of_this_process(descriptors: &Path) -> bool {
    descriptors.starts_with("/dev")
        || Path::new("/proc/self").canonicalize().is_ok_and(|own| descriptors.starts_with(own))
}

fn names_a_folder() -> io::Error {
    io::Error::other("that names a folder; add a file's name")
}

fn refusal(name: &str, error: &io::Error) -> Error {
    Error::input(format!("cannot write {name}: {}", super::cause(error)))
}

fn buffered(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut out = BufWriter::new(out);
    let written = write(&mut out);
    let flushed = out.flush();
    written.and(flushed.map_err(Error::from))
}
