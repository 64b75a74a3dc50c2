//! The choice of vector instructions, made at run time.

use fearless_simd::{Level, Simd};

/// A set of vector instructions that this processor has. It never affects a result.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet {
    name: &'static str,
    level: Level,
}

impl InstructionSet {
    /// What every processor of the build's target has.
    pub fn portable() -> Self {
        Self { name: "portable", level: Level::baseline() }
    }

    /// The fastest set here.
    pub fn best() -> Self {
        Self::available().pop().unwrap_or_else(Self::portable)
    }

    /// Every set here, slowest first.
    pub fn available() -> Vec<Self> {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let extensions = [
            ("sse4.2", Level::new().as_sse4_2().map(Level::Sse4_2)),
            ("avx2", Level::new().as_avx2().map(Level::Avx2)),
            ("avx512", Level::new().as_avx512().map(Level::Avx512)),
        ];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let extensions: [(&str, Option<Level>); 0] = [];
        let present = |(name, level): (_, Option<_>)| Some(Self { name, level: level? });
        std::iter::once(Self::portable())
            .chain(extensions.into_iter().filter_map(present))
            .collect()
    }

    /// `portable`, `sse4.2`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// Whether it has integer multiply-adds of 52 bits.
    pub(crate) fn has_ifma(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        return self.level.as_avx512().is_some();
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    /// Its narrowest vectors of doubles with a fused multiply-add.
    pub(crate) fn fused(self) -> Option<impl Simd> {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        return self.level.as_avx2();
        #[cfg(target_arch = "aarch64")]
        return self.level.as_neon();
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
        None::<fearless_simd::Fallback>
    }

    pub(crate) fn level(self) -> Level {
        self.level
    }
}
