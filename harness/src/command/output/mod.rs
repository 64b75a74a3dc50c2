//! Where results go, and the care that none is lost on the way.

mod replace;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "elsewhere.rs")]
mod system;
mod target;

use std::cell::RefCell;
use std::fs::Metadata;
use std::io;

use crate::Error;

pub use system::standard_input_metadata;
pub use target::Target;

/// What went wrong with a file, without an error number.
pub fn cause(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "no such file or folder".to_owned(),
        _ if error.get_ref().is_some() => error.to_string(),
        kind => kind.to_string(),
    }
}

/// All that a run is going to write.
#[derive(Default)]
pub struct Claims(RefCell<Vec<Target>>);

impl Claims {
    /// Adds `target`, unless it and an earlier one would spoil each other.
    pub fn add(&self, target: Target) -> Result<(), Error> {
        let mut targets = self.0.borrow_mut();
        if let Some(other) = targets.iter().find(|other| other.clashes_with(&target)) {
            return Err(Error::input(format!(
                "{other} and {target} are the same file: give each output its own"
            )));
        }
        targets.push(target);
        Ok(())
    }

    /// The target that leads to `file`, if there is one.
    pub fn on(&self, file: &Metadata) -> Option<Target> {
        self.0.borrow().iter().find(|target| target.leads_to(file)).cloned()
    }
}
