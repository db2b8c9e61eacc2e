//! Aliasing against cost, for Rampdrive and its peers. `cargo xtask bench` runs this.
//!
//! It prints Markdown tables, or only those of the part that its argument names.
//! `RAMPDRIVE_MUSIC` names the file of mixes, `RAMPDRIVE_JUCE` names the program built from `juce.cpp`, and
//! `RAMPDRIVE_CHART` the SVG to draw.

mod adaa;
mod advice;
mod antiderivatives;
mod clipper;
mod contenders;
mod costs;
mod detail;
mod editor;
mod halfband;
#[path = "../../dsp/tests/reference/ideal.rs"]
mod ideal;
mod instructions;
mod juce;
mod null;
mod presets;
mod rubato;
mod signals;
mod tables;
#[path = "../../dsp/tests/reference/treble.rs"]
mod treble;

use anyhow::Result;
use contenders::{HARD_GAIN, Race, TANH_GAIN};
use instructions::Instructions;
use rampdrive_common::params::amplitude;
use signals::{OVERS_DB, Signal};
use std::path::PathBuf;

fn main() -> Result<()> {
    let chosen = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let runs = |part: &str| chosen.as_deref().is_none_or(|chosen| chosen == part);
    // First, while the allocator has no freed memory to hand out again.
    if runs("editor") {
        editor::print_memory()?;
        editor::print_frames()?;
    }
    println!("\nWhere a table does not say otherwise, it is for {}.", Instructions::usual().0);
    if runs("peers") {
        race_the_peers(&Signal::mixes()?)?;
    }
    if runs("presets") {
        presets::print_costs(&Signal::mixes()?)?;
    }
    if runs("options") {
        costs::print_options()?;
        costs::print_interpolator()?;
        costs::print_worst_blocks()?;
    }
    if runs("sound") {
        advice::print_fronts_and_factors()?;
        detail::print_errors()?;
    }
    Ok(())
}

fn race_the_peers(mixes: &Signal) -> Result<()> {
    let (usual, mut names) = (Instructions::usual(), vec!["noise".to_owned()]);
    for over_db in OVERS_DB {
        let share = 100.0 * mixes.share_above(amplitude(-over_db));
        println!(
            "At {over_db} dB over, the mixes clip in {share:.1} % of their runs of 16 samples."
        );
        names.push(format!("{over_db} dB over"));
    }
    let gains = OVERS_DB.map(|over_db| amplitude(over_db) / HARD_GAIN);

    let juce = std::env::var_os("RAMPDRIVE_JUCE").map(PathBuf::from);
    let everyone = |rate: f64| Race::of_hard(usual, rate)?.with_oversamplers(juce.as_deref());
    let (hard, at_44_khz) =
        (everyone(48_000.0)?.run(mixes, &gains), everyone(44_100.0)?.run(mixes, &[]));
    tables::print_scores("hard at +12 dB", &names, &hard, Some(&at_44_khz));
    tables::print_ratios("hard at +12 dB", &names, &hard);
    if let Some(path) = std::env::var_os("RAMPDRIVE_CHART") {
        std::fs::write(path, tables::chart(&hard, usual.0)?)?;
    }
    if let Some(avx512) = Instructions::avx512() {
        let hard = Race::of_hard(avx512, 48_000.0)?.run(mixes, &gains);
        tables::print_ratios("hard at +12 dB, AVX-512", &names, &hard);
    }

    let tanh = Race::of_tanh(usual, 48_000.0)?.run(mixes, &[amplitude(OVERS_DB[1]) / TANH_GAIN]);
    tables::print_ratios("tanh at +24 dB", &[names[0].clone(), names[2].clone()], &tanh);
    Ok(())
}
