//! The trait, and all that is written once over it: the generic kernels, blocks of n, and threads.

mod any_backend;
pub(crate) mod backend;
mod block;
pub(crate) mod columns;
mod evaluate;
mod exact;
pub mod interrupt;
mod kernel;
mod machine;
mod operations;
mod pace;
pub(crate) mod subsets;
mod sweep;

pub use any_backend::AnyBackend;
pub use backend::{Backend, Outcome};
pub use block::Block;
pub use evaluate::Computed;
pub(crate) use exact::Exact;
pub use kernel::Kernel;
pub(crate) use machine::{Machine, Value};
pub use pace::Pace;
pub use sweep::sweep;
