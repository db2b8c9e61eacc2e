//! Aliasing against cost, for Rampdrive and its peers. `cargo xtask bench` runs this.
//!
//! It prints Markdown tables. `RAMPDRIVE_JUCE` names the program built from `juce.cpp`, and
//! `RAMPDRIVE_CHART` the SVG to draw.

mod adaa;
mod advice;
mod antiderivatives;
mod clipper;
mod contenders;
mod costs;
mod detail;
mod halfband;
#[path = "../../dsp/tests/reference/ideal.rs"]
mod ideal;
mod juce;
mod null;
mod rubato;
mod signals;
mod tables;
#[path = "../../dsp/tests/reference/treble.rs"]
mod treble;

use anyhow::Result;
use contenders::{HARD_GAIN, Race};
use signals::Signal;
use std::path::PathBuf;

fn main() -> Result<()> {
    // First, while the allocator has no freed memory to hand out again.
    costs::print_memory()?;
    detail::print_errors()?;
    race_the_peers()?;
    costs::print_options()?;
    advice::print_fronts_and_factors()?;
    costs::print_interpolator()?;
    costs::print_worst_blocks()?;
    costs::print_editor_frame()
}

fn race_the_peers() -> Result<()> {
    let (mix, three_db_over) = (Signal::mix(), 2_f32.sqrt() / HARD_GAIN);
    let (mut names, mut signals) = (vec!["noise"], vec![Signal::noise()]);
    for (name, music) in
        [("mix", Some(mix.clone())), ("drum loop", Signal::recording("loop_breakbeat"))]
    {
        if let Some(music) = music.map(|music| music.with_peak(three_db_over)) {
            let share = 100.0 * music.share_above(1.0 / HARD_GAIN);
            println!("At 3 dB over, the {name} clips in {share:.1} % of its runs of 16 samples.");
            names.push(name);
            signals.push(music);
        }
    }

    let juce = std::env::var_os("RAMPDRIVE_JUCE").map(PathBuf::from);
    let hard = Race::of_hard(48_000.0, juce.as_deref())?.run(&signals, Some(&mix));
    let at_44_khz = Race::of_hard(44_100.0, juce.as_deref())?.run(&signals[..1], None);
    tables::print_scores("hard at +12 dB", &names, &hard, Some(&at_44_khz));
    tables::print_ratios("hard at +12 dB", &names, &hard);
    if let Some(path) = std::env::var_os("RAMPDRIVE_CHART") {
        std::fs::write(path, tables::chart(&hard)?)?;
    }

    let tanh = Race::of_tanh(48_000.0)?.run(&signals[..2], Some(&mix));
    tables::print_scores("tanh at +24 dB", &names[..2], &tanh, None);
    tables::print_ratios("tanh at +24 dB", &names[..2], &tanh);
    Ok(())
}
