//! A quick look while tuning: `cargo bench --bench quick`.

#[expect(dead_code, reason = "criterion does the timing here")]
#[path = "peers/clipper.rs"]
mod clipper;
#[expect(dead_code, reason = "only the IIR filters race here")]
#[path = "peers/halfband.rs"]
mod halfband;

use clipper::{Clipper, PlainClip};
use criterion::{Criterion, criterion_group, criterion_main};
use halfband::{Filter, Halfband};
use rampdrive_common::analysis::speed::{BLOCK_FRAMES, StereoRun};
use rampdrive_dsp::{Curve, Engine, Guard, Settings};
use std::time::Duration;

/// Reports the time per stereo frame.
fn bench(criterion: &mut Criterion, name: &str, mut process: impl FnMut(&mut [&mut [f32]])) {
    let mut run = StereoRun::of_noise(1.0);
    criterion.bench_function(name, |bencher| {
        bencher.iter_custom(|frames| {
            let runs = frames.div_ceil(StereoRun::FRAMES as u64);
            let total: f64 = (0..runs).map(|_| run.time(BLOCK_FRAMES, &mut process)).sum();
            Duration::from_secs_f64(total / runs as f64 * frames as f64 * 1e-9)
        });
    });
}

fn clip_at_64x(criterion: &mut Criterion) {
    let mut settings = Settings::default();
    (settings.curve, settings.drive_db, settings.guard) = (Curve::Hard, 12.0, Guard::Off);
    let mut engine = Engine::new(48_000.0, 2, &settings).expect("48 kHz stereo is in range");
    bench(criterion, "Rampdrive 8x8", |block| engine.process(block));

    let clip = PlainClip(fearless_simd::Level::new(), 10_f32.powf(settings.drive_db / 20.0));
    let mut peer = Halfband::new(Filter::Iir, 64, 48_000.0, &clip);
    bench(criterion, "halfband IIR 64x", |block| peer.process(block));
}

criterion_group!(benches, clip_at_64x);
criterion_main!(benches);
