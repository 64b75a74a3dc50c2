//! Finds the files that `merge` is given: by name, by folder, or in a list.

use std::fs::DirEntry;
use std::path::{Path, PathBuf};

use crate::files::TextFile;
use crate::{Error, Shard};

use crate::command::input;
use crate::command::session::Session;

/// Files that can each be read any number of times.
pub struct ShardFiles<'a> {
    session: &'a Session,
    files: Vec<Source>,
}

enum Source {
    Path(PathBuf),
    /// A pipe cannot be read twice, so its text is kept.
    Kept(Box<TextFile>),
}

impl<'a> ShardFiles<'a> {
    pub fn new(session: &'a Session) -> Self {
        Self { session, files: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.files.len()
    }

    pub fn read(&self, index: usize) -> Result<TextFile, Error> {
        match &self.files[index] {
            Source::Path(path) => self.session.text_file(path),
            Source::Kept(file) => Ok(TextFile::clone(file)),
        }
    }

    /// Adds a file, a folder, `@LIST`, or `-` for a shard or a list on standard input.
    pub fn add_argument(&mut self, word: &Path) -> Result<(), Error> {
        match word.to_str().and_then(|word| word.strip_prefix('@')) {
            Some(list) if !word.exists() => self.add_list(Path::new(list)),
            _ if word == Path::new("-") => {
                let file = self.session.text_file(word)?;
                match file.text().trim_start().chars().next() {
                    None | Some('{') => self.push(Source::Kept(Box::new(file))),
                    Some(_) => self.add_names(&file),
                }
            }
            _ => self.add_path(word),
        }
    }

    /// Adds what the file `list` names.
    pub fn add_list(&mut self, list: &Path) -> Result<(), Error> {
        self.add_names(&self.session.text_file(list)?)
    }

    fn add_names(&mut self, list: &TextFile) -> Result<(), Error> {
        /// No system has longer paths.
        const PATH_BYTES: usize = 1 << 15;
        for (number, line) in (1..).zip(list.text().lines().map(str::trim)) {
            let name = line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            let added = match name.unwrap_or(line) {
                "" => Ok(()),
                _ if line.starts_with('#') => Ok(()),
                name if name.len() > PATH_BYTES || name.starts_with('{') => {
                    Err(Error::input("expected the name of a file"))
                }
                name => self.add_path(Path::new(name)),
            };
            added.map_err(|error| {
                Error::input(format!("{}, line {number}: {error}", list.name()))
            })?;
        }
        Ok(())
    }

    fn add_path(&mut self, path: &Path) -> Result<(), Error> {
        match path.metadata().map_err(|cause| input::unreadable(path, &cause))? {
            found if found.is_dir() => self.add_folder(path),
            found if found.is_file() => self.push(Source::Path(path.to_owned())),
            _ => self.push(Source::Kept(Box::new(self.session.text_file(path)?))),
        }
    }

    /// Adds what `folder/*.json` would, but for this run's own outputs.
    fn add_folder(&mut self, folder: &Path) -> Result<(), Error> {
        let is_json = |entry: &DirEntry| {
            let name = entry.file_name().to_string_lossy().to_lowercase();
            name.ends_with(".json") && !name.starts_with('.')
        };
        let entries = folder.read_dir().and_then(|entries| {
            let wanted = entries.filter(|entry| entry.as_ref().map_or(true, is_json));
            wanted.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>()
        });
        let mut paths = entries.map_err(|cause| input::unreadable(folder, &cause))?;
        if paths.is_empty() {
            return Err(Error::input(format!(
                "{} holds no .json files: name the shards, or their own folder",
                folder.display()
            )));
        }
        // So that messages do not depend on the file system's order.
        paths.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        for path in paths {
            if path.metadata().is_ok_and(|found| self.session.claims.on(&found).is_some()) {
                let note = format!("{} is an output, so it is not read as a shard", path.display());
                self.session.show_notes(&[note]);
            } else {
                self.push(Source::Path(path))?;
            }
        }
        Ok(())
    }

    fn push(&mut self, source: Source) -> Result<(), Error> {
        const MOST: u32 = Shard::MAX_COUNT;
        if self.files.len() == MOST as usize {
            return Err(Error::input(format!("the limit is {MOST} shards: name each one once")));
        }
        self.files.push(source);
        Ok(())
    }
}
