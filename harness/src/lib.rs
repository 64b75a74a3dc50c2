//! Cross-checks and times backends against the reference.
//!
//! Each module is a study that returns a typed result. The `nestfloor` command only renders those.
//!
//! ```
//! use nestfloor::backends::{Certified, F64};
//! use nestfloor_harness::{Silent, compare};
//!
//! let program = "floor(sqrt(2)*n*floor(sqrt(2)*n))".parse()?;
//! let options = compare::Options::default();
//! let result = compare::run(&program, &"1..20000".parse()?, &[&F64, &Certified], &options, &Silent)?;
//! assert_eq!(result.backends[0].first_wrong.as_ref().unwrap().n, 11_482);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod clock;
// The binary and the Python package call it, and it may change.
#[doc(hidden)]
pub mod command;
pub mod compare;
mod diagnosis;
pub mod dist;
mod error;
pub mod expand;
pub mod explain;
pub mod files;
pub mod fix;
pub mod hunt;
pub mod identity;
pub mod linear;
pub mod merge;
mod point;
mod progress;
pub mod prove;
pub mod read;
mod scope;
pub mod seq;
// This, `snippets` and `inputs` serve the project's own tests, fuzz targets and command, and may change.
#[doc(hidden)]
pub mod shell;
#[doc(hidden)]
pub mod snippets;
mod subject;
mod text;
pub mod theorem;
mod threads;
mod value;

pub use clock::thread_timed;
pub use error::Error;
#[doc(hidden)]
pub use nestfloor::inputs;
pub use point::Point;
pub use progress::{Progress, Silent};
pub use scope::{Scope, Shard};
pub use subject::{Binding, Source, Subject};
pub use value::{Digits, Mismatch, Value};

/// The `format` number of the JSON that this version writes.
pub const FORMAT: u32 = 1;
