//! Writes files whole or not at all.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use nestfloor_harness::Error;
use tempfile::NamedTempFile;

/// What went wrong with a file, without the name of any temporary one.
pub fn cause(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "no such file or folder".to_owned(),
        kind => kind.to_string(),
    }
}

fn refusal(path: &Path, error: &io::Error) -> Error {
    Error::input(format!("cannot write {}: {}", path.display(), cause(error)))
}

/// Where a file should land, or `None` for a device or pipe, which must not be replaced.
fn destination(path: &Path) -> io::Result<Option<PathBuf>> {
    match path.metadata() {
        Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() => Ok(None),
        Ok(_) => path.canonicalize().map(Some),
        Err(_) => std::path::absolute(path).map(Some),
    }
}

fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder.prefix(".nestfloor-").tempfile_in(path.parent().unwrap_or(path))
}

/// Fails now, and not after a long run, if `path` cannot be written.
pub fn check_writable(path: &Path) -> Result<(), Error> {
    let attempt = || destination(path)?.as_deref().map(temporary_beside).transpose();
    attempt().map(drop).map_err(|cause| refusal(path, &cause))
}

pub fn write_buffered(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut out = BufWriter::new(out);
    let written = write(&mut out);
    let flushed = out.flush();
    written.and(flushed.map_err(Error::from))
}

/// Lets `write` fill a temporary file, which takes the name `path` only once it is complete.
pub fn write_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    let attempt = || {
        let Some(destination) = destination(path)? else {
            return write_buffered(std::fs::File::create(path)?, write);
        };
        let file = temporary_beside(&destination)?;
        write_buffered(file.as_file(), write)?;
        file.as_file().sync_all()?;
        file.persist(destination).map_err(|failure| failure.error)?;
        Ok(())
    };
    attempt().map_err(|error| match error {
        Error::Io(cause) => refusal(path, &cause),
        other => other,
    })
}
