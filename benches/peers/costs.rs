//! What Rampdrive's own options cost, beside its plainest setting.

use crate::contenders::hard;
use crate::signals::take_turns;
use anyhow::{Context, Result};
use rampdrive_common::analysis::speed::{BLOCK_FRAMES, StereoRun};
use rampdrive_common::editor::{Editor, SharedMemory, theme};
use rampdrive_common::params::SharedSettings;
use rampdrive_common::presets::Library;
use rampdrive_common::tap::{Feed, TappedEngine};
use rampdrive_dsp::interpolator::{FloatInterpolator, Interpolate};
use rampdrive_dsp::{Arithmetic, Curve, Engine, Front, Guard, Phase, Settings, Stereo};
use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

const RATE: f64 = 48_000.0;

/// Gives nanoseconds per stereo frame.
type Timer = Box<dyn FnMut() -> f64>;

/// Times the hard 8x8 engine with `change` made. `each_block` may change more before every block.
fn timer(
    change: fn(&mut Settings),
    level: f32,
    block: usize,
    each_block: fn(&mut Settings),
) -> Result<Timer> {
    let mut settings = hard(Front::X8, 8);
    change(&mut settings);
    let (mut engine, mut run) = (Engine::new(RATE, 2, &settings)?, StereoRun::of_noise(level));
    Ok(Box::new(move || {
        run.time(block, |block| {
            each_block(&mut settings);
            engine.set(&settings);
            engine.process(block);
        })
    }))
}

/// Times what follows a burst: recursive filters and the guard, decaying in silence.
fn tail_timer(change: fn(&mut Settings)) -> Result<Timer> {
    let mut settings = hard(Front::X8, 8);
    change(&mut settings);
    let mut engine = Engine::new(RATE, 2, &settings)?;
    let (mut burst, mut silence) = (StereoRun::of_noise(1.0), StereoRun::of_noise(0.0));
    Ok(Box::new(move || {
        burst.time(BLOCK_FRAMES, |block| engine.process(block));
        (0..6).map(|_| silence.time(BLOCK_FRAMES, |block| engine.process(block))).sum::<f64>() / 6.0
    }))
}

pub fn print_options() -> Result<()> {
    const PLAIN: &str = "hard, guard off";
    const RECURSIVE: &str = "tube, guard, minimum phase";
    const MINIMUM: &str = "minimum phase";
    const DEFAULTS: &str = "defaults, guard at work";
    const FINE: &str = "16x16";
    let with = |change: fn(&mut Settings)| timer(change, 1.0, BLOCK_FRAMES, |_| ());
    let recursive: fn(&mut Settings) =
        |s| (s.curve, s.guard, s.phase) = (Curve::Tube, Guard::Sample, Phase::Minimum);
    let sweep: fn(&mut Settings) = |s| s.drive_db = (s.drive_db + 0.1) % 24.0;
    let mut rows = [
        (PLAIN, PLAIN, with(|_| ())?),
        (
            "defaults, under the ceiling",
            PLAIN,
            timer(|s| *s = Settings::default(), 0.25, BLOCK_FRAMES, |_| ())?,
        ),
        (DEFAULTS, PLAIN, with(|s| *s = Settings::default())?),
        ("hard with knee", PLAIN, with(|s| s.knee_percent = 50.0)?),
        ("cubic", PLAIN, with(|s| s.curve = Curve::Cubic)?),
        ("tanh", PLAIN, with(|s| s.curve = Curve::Tanh)?),
        ("algebraic", PLAIN, with(|s| s.curve = Curve::Algebraic)?),
        ("tube", PLAIN, with(|s| s.curve = Curve::Tube)?),
        ("fold", PLAIN, with(|s| s.curve = Curve::Fold)?),
        ("guard sample", PLAIN, with(|s| s.guard = Guard::Sample)?),
        ("guard true", PLAIN, with(|s| s.guard = Guard::True)?),
        ("fixed point", PLAIN, with(|s| s.arithmetic = Arithmetic::Fixed)?),
        (MINIMUM, PLAIN, with(|s| s.phase = Phase::Minimum)?),
        ("Detail", PLAIN, with(|s| s.detail_percent = 100.0)?),
        ("mid/side", PLAIN, with(|s| s.stereo = Stereo::MidSide)?),
        ("tilt", PLAIN, with(|s| s.tilt_db = 6.0)?),
        ("two bands", PLAIN, with(|s| s.bands = 2)?),
        ("four bands", PLAIN, with(|s| s.bands = 4)?),
        ("four bands, defaults", DEFAULTS, with(|s| (*s, s.bands) = (Settings::default(), 4))?),
        ("four bands, minimum phase", MINIMUM, with(|s| (s.bands, s.phase) = (4, Phase::Minimum))?),
        (FINE, PLAIN, with(|s| *s = hard(Front::X16, 16))?),
        ("four bands, 16x16", FINE, with(|s| (*s, s.bands) = (hard(Front::X16, 16), 4))?),
        ("never near the ceiling", PLAIN, timer(|_| (), 0.05, BLOCK_FRAMES, |_| ())?),
        ("digital silence", PLAIN, timer(|_| (), 0.0, BLOCK_FRAMES, |_| ())?),
        ("Drive moving on every block", PLAIN, timer(|_| (), 1.0, BLOCK_FRAMES, sweep)?),
        ("blocks of 512", PLAIN, timer(|_| (), 1.0, 512, |_| ())?),
        ("blocks of 16", "blocks of 512", timer(|_| (), 1.0, 16, |_| ())?),
        ("denormal input", PLAIN, timer(|_| (), 1e-39, BLOCK_FRAMES, |_| ())?),
        (RECURSIVE, PLAIN, with(recursive)?),
        ("the same on denormal input", RECURSIVE, timer(recursive, 1e-39, BLOCK_FRAMES, |_| ())?),
        ("the same on a decaying tail", RECURSIVE, tail_timer(recursive)?),
    ]
    .map(|(name, base, timer)| (name, base, timer, f64::MAX));
    take_turns(|| rows.iter_mut().for_each(|(_, _, timer, best)| *best = best.min(timer())));
    println!("\n| 8x8 with | ns per stereo frame | times | the cost of |\n|---|--:|--:|---|");
    for (name, base, _, ns) in &rows {
        let (.., base_ns) = rows.iter().find(|row| row.0 == *base).context("no such row")?;
        println!("| {name} | {ns:.1} | {:.2} | {base} |", ns / base_ns);
    }
    Ok(())
}

pub fn print_interpolator() -> Result<()> {
    let input: Vec<f32> = (0..512).map(|index| (index as f32).sin()).collect();
    let mut buffer = vec![0.0; 4096];
    let row = |factor| Ok((FloatInterpolator::<f32>::new(factor)?, f64::MAX, f64::MAX));
    let mut rows = [8, 9, 11, 16, 33, 64].into_iter().map(row).collect::<Result<Vec<_>>>()?;
    take_turns(|| {
        for (interpolator, ours, fill) in &mut rows {
            let length = buffer.len() - buffer.len() % interpolator.factor();
            let mut time = |work: &mut dyn FnMut(&mut [f32])| {
                let start = Instant::now();
                (0..64).for_each(|_| work(black_box(&mut buffer[..length])));
                start.elapsed().as_secs_f64() * 1e9 / (64 * length) as f64
            };
            *ours = ours.min(time(&mut |output| _ = interpolator.process(&input, output)));
            *fill = fill.min(time(&mut |output| output.fill(black_box(0.5))));
        }
    });
    println!(
        "\n| bare interpolator, f32 | ns per output | times filling the buffer |\n|---|--:|--:|"
    );
    for (interpolator, ours, fill) in rows {
        println!("| L = {} | {ours:.3} | {:.2} |", interpolator.factor(), ours / fill);
    }
    Ok(())
}

/// Switching runs two wet paths at once, so this is the most that the engine can be asked for.
pub fn print_worst_blocks() -> Result<()> {
    print_worst_block(1, Stereo::LeftRight, 0.0)?;
    print_worst_block(4, Stereo::MidSide, 6.0)
}

fn print_worst_block(bands: u32, stereo: Stereo, tilt_db: f32) -> Result<()> {
    let mut settings = hard(Front::X16, 64);
    (settings.curve, settings.arithmetic, settings.guard) =
        (Curve::Fold, Arithmetic::Fixed, Guard::True);
    (settings.bands, settings.stereo, settings.tilt_db) = (bands, stereo, tilt_db);
    let (mut engine, mut run) = (Engine::new(RATE, 2, &settings)?, StereoRun::of_noise(1.0));
    let mut times = Vec::new();
    while times.len() < 10_000 {
        run.time(BLOCK_FRAMES, |block| {
            let start = Instant::now();
            settings.bits = if settings.bits == 16 { 24 } else { settings.bits - 1 };
            engine.set(&settings);
            engine.process(block);
            times.push(start.elapsed().as_secs_f64());
        });
    }
    times.sort_by(f64::total_cmp);
    let [median, worst] = [times[times.len() / 2], times[times.len() * 999 / 1000]];
    let share = 100.0 * worst * RATE / BLOCK_FRAMES as f64;
    println!(
        "\nFold at 16x64, fixed, guard true, {bands} bands, {stereo:?}, tilt {tilt_db}, always switching: \
         a block takes {:.0} us, and {:.0} us at the 99.9th percentile, which is {share:.0} % of its time.",
        median * 1e6,
        worst * 1e6,
    );
    Ok(())
}

pub fn print_memory() -> Result<()> {
    const INSTANCES: usize = 200;
    let resident = || {
        memory_stats::memory_stats().map(|stats| stats.physical_mem).context("no memory figures")
    };
    let before = resident()?;
    let new = |_| TappedEngine::new(RATE, 2, &Settings::default(), &Arc::default());
    let mut engines = (0..INSTANCES).map(new).collect::<Result<Vec<_>, _>>()?;
    let each = (resident()? - before) / INSTANCES / 1000;
    engines.clear();
    println!("A stereo instance with its editor closed holds {each} kB.");
    Ok(())
}

/// Layout and tessellation with sound running: all but the drawing, which the GPU does.
pub fn print_editor_frame() -> Result<()> {
    let (feed, settings) = (Arc::<Feed>::default(), Settings::default());
    let mut engine = TappedEngine::new(RATE, 2, &settings, &feed)?;
    let memory = Arc::<SharedMemory>::default();
    let mut editor = Editor::new(
        Box::new(SharedSettings::new(&settings)),
        feed,
        memory.clone(),
        Library::of_user(),
    );
    let context = egui::Context::default();
    theme::install(&context);
    let screen = egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(1080.0, 640.0));
    let mut random = fastrand::Rng::with_seed(1);

    println!("\n| editor view | ms to build a frame |\n|---|--:|");
    for view in ["waveform", "spectrum", "bands", "aliasing", "interpolator"] {
        *memory.lock() = serde_json::from_value(serde_json::json!({ "view": view }))?;
        let frame = |_| {
            let [mut left, mut right] = [(); 2].map(|()| [(); 800].map(|()| random.f32() - 0.5));
            engine.process(&mut [&mut left, &mut right]);
            let start = Instant::now();
            let input = egui::RawInput { screen_rect: Some(screen), ..Default::default() };
            let mut output = context.run_ui(input, |ui| editor.show(ui, screen));
            output.textures_delta.clear();
            black_box(context.tessellate(output.shapes, output.pixels_per_point));
            start.elapsed().as_secs_f64() * 1e3
        };
        let mut times: Vec<f64> = (0..800).map(frame).collect();
        times.sort_by(f64::total_cmp);
        println!("| {view} | {:.2} |", times[times.len() / 2]);
    }
    Ok(())
}
