//! The instruction sets that are raced, the same for Rampdrive and for the peers that can choose.

use anyhow::Result;
use fearless_simd::Level;
use rampdrive_dsp::internals::{instruction_sets, use_instruction_set};
use rampdrive_dsp::{Engine, Settings};

#[derive(Clone, Copy)]
pub struct Instructions(pub &'static str);

impl Instructions {
    /// What most users have: AVX2 where there is one, and else the best that there is.
    pub fn usual() -> Self {
        let best = instruction_sets().next().unwrap_or_default();
        Self(instruction_sets().find(|&name| name == "AVX2").unwrap_or(best))
    }

    pub fn avx512() -> Option<Self> {
        instruction_sets().find(|&name| name == "AVX-512").map(Self)
    }

    /// A stereo engine that uses them.
    pub fn engine(self, rate: f64, settings: &Settings) -> Result<Engine> {
        let mut engine = Engine::new(rate, 2, settings)?;
        use_instruction_set(&mut engine, self.0);
        Ok(engine)
    }

    pub fn level(self) -> Level {
        #[cfg(target_arch = "x86_64")]
        if let ("AVX2", Some(avx2)) = (self.0, Level::new().as_avx2()) {
            return Level::Avx2(avx2);
        }
        Level::new()
    }
}
