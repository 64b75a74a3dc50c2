//! Section 3 of the paper: distribution mod 1.
//!
//! [`Cells`] gives exact fractional parts at the filters' speed. The rest is the paper's two lemmas,
//! and the law that the Theorem's sequence follows.

mod cells;
#[doc(hidden)]
pub mod counts;
mod law;
mod lemma;
mod quadrature;

pub use cells::{CellProgram, Cells};
pub use law::{Coefficient, LimitLaw, g, product_density};
pub use lemma::{f, p_hat};
