//! Backends of different types, in one list.

use std::any::Any;

use rug::Integer;

use crate::{Backend, Computed, Format, Kernel, Program};

/// A [`Backend`] with its number type hidden, for lists of different backends.
pub trait AnyBackend: Send + Sync + sealed::Sealed {
    /// The backend, to ask what type it is.
    fn as_any(&self) -> &dyn Any;

    /// See [`Backend::name`].
    fn label(&self) -> String;

    /// See [`Backend::format`].
    fn number_format(&self) -> Format;

    /// See [`Backend::bits`].
    fn number_bits(&self) -> u32;

    /// See [`Backend::kernel`].
    fn new_kernel(&self, program: &Program) -> Box<dyn Kernel>;

    /// See [`Program::trace`].
    fn trace(&self, program: &Program, n: &Integer) -> Vec<Computed>;

    /// See [`Program::trace_parts`].
    fn trace_parts(&self, program: &Program, n: &Integer) -> Vec<Computed>;
}

mod sealed {
    pub trait Sealed {}

    impl<B: super::Backend> Sealed for B {}
}

impl<B: Backend> AnyBackend for B {
    fn as_any(&self) -> &dyn Any {
        self
    }

    fn label(&self) -> String {
        self.name()
    }

    fn number_format(&self) -> Format {
        self.format()
    }

    fn number_bits(&self) -> u32 {
        self.bits()
    }

    fn new_kernel(&self, program: &Program) -> Box<dyn Kernel> {
        self.kernel(program)
    }

    fn trace(&self, program: &Program, n: &Integer) -> Vec<Computed> {
        program.trace(self, n)
    }

    fn trace_parts(&self, program: &Program, n: &Integer) -> Vec<Computed> {
        program.trace_parts(self, n)
    }
}
