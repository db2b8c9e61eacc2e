//! For this project's tests and benchmarks. Any release may change it.

use crate::Engine;
use crate::realtime::simd::*;

/// The names of the instruction sets that this processor has, the fastest first.
pub fn instruction_sets() -> impl Iterator<Item = &'static str> {
    Isa::available().map(|(name, _)| name)
}

/// Makes `engine` use one of the [`instruction_sets`], and panics on any other name.
pub fn use_instruction_set(engine: &mut Engine, name: &str) {
    let (_, isa) = Isa::available().find(|(known, _)| *known == name).expect("an instruction set");
    engine.chain.context.isa = isa;
}
