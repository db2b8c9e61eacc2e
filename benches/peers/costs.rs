//! What Rampdrive's own options cost, beside its plainest setting.

use crate::contenders::hard;
use crate::instructions::Instructions;
use crate::signals::take_turns;
use anyhow::{Context, Result};
use rampdrive_common::analysis::speed::{BLOCK_FRAMES, StereoRun};
use rampdrive_dsp::interpolator::{FloatInterpolator, Interpolate};
use rampdrive_dsp::{Arithmetic, Curve, Front, Guard, Phase, Points, Settings, Stereo};
use std::hint::black_box;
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
    let (mut engine, mut run) =
        (Instructions::usual().engine(RATE, &settings)?, StereoRun::of_noise(level));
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
    let mut engine = Instructions::usual().engine(RATE, &settings)?;
    let (mut burst, mut silence) = (StereoRun::of_noise(1.0), StereoRun::of_noise(0.0));
    Ok(Box::new(move || {
        burst.time(BLOCK_FRAMES, |block| engine.process(block));
        (0..6).map(|_| silence.time(BLOCK_FRAMES, |block| engine.process(block))).sum::<f64>() / 6.0
    }))
}

fn draw(settings: &mut Settings, points: &[[f32; 2]]) {
    (settings.drawn, settings.points) = (true, Points::new(points).expect("they are in range"));
}

/// As many as there can be, on both sides of zero.
fn many_points() -> [[f32; 2]; Points::MOST] {
    std::array::from_fn(|index| 0.3 * (index as f32 - 7.5)).map(|input| [input, input.tanh()])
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
        ("drawn, 3 points", "tanh", with(|s| draw(s, &[[0.3, 0.4], [0.8, 0.7], [1.6, 0.9]]))?),
        ("drawn, 16 points", "tanh", with(|s| draw(s, &many_points()))?),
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
    println!(
        "\n| 8x8 on noise with | ns per stereo frame | times | the cost of |\n|---|--:|--:|---|"
    );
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
    let mut settings = hard(Front::X16, 64);
    (settings.curve, settings.arithmetic, settings.guard) =
        (Curve::Fold, Arithmetic::Fixed, Guard::True);
    settings.mask = true;
    println!(
        "\n| 16x64, fixed, Mask, always switching | median, % of a block | 99.9th percentile |\n|---|--:|--:|"
    );
    print_worst_block("`fold`", settings)?;
    (settings.bands, settings.stereo, settings.tilt_db) = (4, Stereo::MidSide, 6.0);
    print_worst_block("`fold`, four bands, mid/side, tilt", settings)?;
    draw(&mut settings, &many_points());
    print_worst_block("the same with 16 drawn points", settings)
}

fn print_worst_block(name: &str, mut settings: Settings) -> Result<()> {
    let (mut engine, mut run) =
        (Instructions::usual().engine(RATE, &settings)?, StereoRun::of_noise(1.0));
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
    let [median, worst] = [500, 999]
        .map(|rank| 100.0 * times[times.len() * rank / 1000] * RATE / BLOCK_FRAMES as f64);
    println!("| {name} | {median:.0} | {worst:.0} |");
    Ok(())
}
