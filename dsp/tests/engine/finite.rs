//! No result depends on what a processor's `min` and `max` do with NaN, since there is none.

use crate::random;
use rampdrive_dsp::{Engine, Front, Oversampler, Phase};

/// Whether any operation on this thread has made a NaN or an infinity since the last call.
///
/// The processor notes that even where a `min` or `max` then hides the result, as they do on x86
/// and do not on ARM.
fn take_float_faults() -> bool {
    use std::arch::asm;
    #[cfg(target_arch = "x86_64")]
    // SAFETY: float environment. It clears three flags of MXCSR, which change no result.
    unsafe {
        const INVALID_DIVIDED_OR_OVERFLOWED: u32 = 0b1101;
        let mut status = 0_u32;
        asm!("stmxcsr [{}]", in(reg) &raw mut status);
        asm!("ldmxcsr [{}]", in(reg) &(status & !INVALID_DIVIDED_OR_OVERFLOWED));
        status & INVALID_DIVIDED_OR_OVERFLOWED != 0
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: float environment. It clears FPSR, whose flags change no result.
    unsafe {
        const INVALID_DIVIDED_OR_OVERFLOWED: u64 = 0b111;
        let status: u64;
        asm!("mrs {}, fpsr", "msr fpsr, xzr", out(reg) status);
        status & INVALID_DIVIDED_OR_OVERFLOWED != 0
    }
}

#[test]
fn a_fault_inside_the_crate_is_noticed_behind_a_min() {
    let mut oversampler = Oversampler::new(48e3, Front::X2, 2, Phase::Linear).unwrap();
    let mut samples = [0.0; 64];
    take_float_faults();
    oversampler.process(&mut samples, |x| std::hint::black_box(x).recip().min(1.0));
    assert!(take_float_faults() && samples.iter().all(|sample| sample.is_finite()));
    assert!(!take_float_faults());
}

#[test]
fn nothing_inside_is_infinite_or_nan_while_settings_wander_and_odd_blocks_play() {
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut settings = random::settings(&mut random);
        let rate = [8e3, 44_100.0, 48e3, 96e3][seed as usize % 4];
        let mut engine = Engine::new(rate, 2, &settings).unwrap();
        for _ in 0..60 {
            // The first change comes before the first block, while no ramp has run yet.
            settings = random::wander(&mut random, &settings);
            take_float_faults();
            engine.set(&settings);
            let (frames, kind) = (random.usize(1..200), random.usize(..4));
            let [mut left, mut right] = [0, 1].map(|_| random::sound(&mut random, kind, frames));
            engine.process(&mut [&mut left, &mut right]);
            assert!(!take_float_faults(), "seed {seed}, {frames} frames of {settings:?}");
            assert!(left.iter().chain(&right).all(|sample| sample.is_finite()), "seed {seed}");
        }
    }
}
