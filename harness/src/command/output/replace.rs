//! Writes a file whole or not at all.
//!
//! The new contents have no name until they are complete, so a run that is killed leaves nothing
//! behind. No signal is handled: each keeps its effect, or stays ignored as under `nohup`.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind, Seek};
use std::path::Path;

use tempfile::{Builder, TempPath};

use super::system;

/// The next contents of a file.
pub(super) struct Replacement<'a> {
    path: &'a Path,
    folder: &'a Path,
    /// The file that is there now.
    old: Option<Metadata>,
    contents: File,
}

impl<'a> Replacement<'a> {
    /// Empty contents for `path`, which is absolute and no link.
    pub(super) fn new(path: &'a Path) -> io::Result<Self> {
        // A rename would not ask whether the file may be written.
        let old = match File::options().write(true).open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            old => Some(old?.metadata()?),
        };
        let folder = path.parent().unwrap_or(path);
        let contents = system::linkable_in(folder).or_else(|_| tempfile::tempfile_in(folder));
        let contents = contents.map_err(|error| {
            let cause = super::cause(&error);
            io::Error::other(format!("no file can be made in {}: {cause}", folder.display()))
        })?;
        Ok(Self { path, folder, old, contents })
    }

    pub(super) fn file(&self) -> &File {
        &self.contents
    }

    /// Puts the contents in place.
    pub(super) fn finish(self) -> io::Result<()> {
        self.seal(&self.contents)?;
        // Only a rename replaces a file in one step, and for that the contents need a name.
        system::with_signals_held(|| {
            let named = self.linked().or_else(|_| self.copied())?;
            named.persist(self.path).map_err(|failure| failure.error)
        })
    }

    fn seal(&self, file: &File) -> io::Result<()> {
        if let Some(old) = &self.old {
            system::inherit(file, old);
        }
        file.sync_all()
    }

    fn linked(&self) -> io::Result<TempPath> {
        let link = |name: &Path| system::link(&self.contents, name);
        Ok(hidden_names().make_in(self.folder, link)?.into_temp_path())
    }

    /// For a file system, such as NFS, that cannot give a name to a file without one.
    fn copied(&self) -> io::Result<TempPath> {
        let mut copy = match self.old {
            // This one is private until it has the old file's mode.
            Some(_) => hidden_names().tempfile_in(self.folder)?,
            None => hidden_names().make_in(self.folder, |name| File::create_new(name))?,
        };
        self.file().rewind()?;
        io::copy(&mut self.file(), copy.as_file_mut())?;
        self.seal(copy.as_file())?;
        Ok(copy.into_temp_path())
    }
}

fn hidden_names() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(".nestfloor-");
    builder
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Write;
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    #[test]
    fn contents_that_cannot_be_linked_are_copied() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("terms");
        std::fs::write(&path, "old").unwrap();
        std::fs::set_permissions(&path, PermissionsExt::from_mode(0o640)).unwrap();
        let unlinked = tempfile::NamedTempFile::new_in(&folder).unwrap().into_file();
        let replacement = Replacement { contents: unlinked, ..Replacement::new(&path).unwrap() };
        replacement.file().write_all(b"new").unwrap();
        assert!(replacement.linked().is_err());
        replacement.finish().unwrap();
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "new");
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o640);
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
