//! What Mask costs at its least and at its most: `cargo bench -p rampdrive-dsp`.

use rampdrive_dsp::{Curve, Engine, Error, Front, Guard, Settings};
use std::time::Instant;

const RATE: f64 = 48_000.0;
const BLOCK_FRAMES: usize = 32;
const BLOCKS: usize = 1500;
const TURNS: usize = 10;

fn main() -> Result<(), Error> {
    println!(
        "| noise, in stereo blocks of {BLOCK_FRAMES} | Mask | ns a frame | slowest block, % of its time |"
    );
    println!("|---|---|--:|--:|");
    for (name, level) in [("under the ceiling", 0.1), ("12 dB over", 4.0)] {
        for mask in [false, true] {
            let seconds = time_blocks(mask, level)?;
            let ns = seconds.iter().sum::<f64>() * 1e9 / (BLOCKS * BLOCK_FRAMES) as f64;
            let slowest = seconds.into_iter().fold(0.0, f64::max) * RATE / BLOCK_FRAMES as f64;
            let switch = if mask { "on" } else { "off" };
            println!("| {name} | {switch} | {ns:.0} | {:.1} |", 100.0 * slowest);
        }
    }
    Ok(())
}

/// Each block keeps its best time, which leaves out what the system took and not what the block did.
fn time_blocks(mask: bool, level: f32) -> Result<Vec<f64>, Error> {
    let mut settings = Settings::default();
    (settings.curve, settings.drive_db, settings.guard) = (Curve::Hard, 0.0, Guard::True);
    (settings.front, settings.factor, settings.mask) = (Front::X16, 16, mask);
    let (mut engine, mut best) = (Engine::new(RATE, 2, &settings)?, vec![f64::MAX; BLOCKS]);
    for _ in 0..TURNS {
        engine.reset();
        let mut random = fastrand::Rng::with_seed(1);
        for best in &mut best {
            let mut noise = || [(); BLOCK_FRAMES].map(|()| level * (2.0 * random.f32() - 1.0));
            let (mut left, mut right) = (noise(), noise());
            let start = Instant::now();
            engine.process(&mut [&mut left, &mut right]);
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    Ok(best)
}
