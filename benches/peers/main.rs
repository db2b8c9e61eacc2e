//! Aliasing against cost, for Rampdrive and its peers. `cargo xtask bench` runs this.
//!
//! It prints Markdown tables. `RAMPDRIVE_JUCE` names the program built from `juce.cpp`, and
//! `RAMPDRIVE_CHART` the SVG to draw.

mod contenders;
mod costs;
mod halfband;
mod juce;
mod rubato;

use anyhow::Result;
use contenders::{Score, race};
use plotters::coord::combinators::IntoLogRange;
use rampdrive::internals::plot::{Chart, Mark, Series};
use std::path::PathBuf;

fn main() -> Result<()> {
    // First, while the allocator has no freed memory to hand out again.
    costs::print_memory()?;
    let juce = std::env::var_os("RAMPDRIVE_JUCE").map(PathBuf::from);
    let (scores, at_44_khz) = (race(48_000.0, juce.as_deref())?, race(44_100.0, juce.as_deref())?);

    println!(
        "\n| chain | ns at 48 kHz | alias figure | ns at 44.1 kHz | alias figure |\n|---|--:|--:|--:|--:|"
    );
    for (Score { family, setting, ns, alias_db }, other) in scores.iter().zip(&at_44_khz) {
        println!(
            "| {family} {setting} | {ns:.1} | {alias_db:.1} | {:.1} | {:.1} |",
            other.ns, other.alias_db
        );
    }
    println!("\n| Rampdrive | beside | times as fast | dB cleaner |\n|---|---|--:|--:|");
    let find = |family: &str, setting: &str| {
        scores.iter().find(|s| s.family == family && s.setting == setting)
    };
    for (setting, family, times) in [
        ("4x4", "JUCE FIR", "16x"),
        ("4x4", "JUCE IIR", "16x"),
        ("8x8", "halfband IIR", "64x"),
        ("8x8", "halfband IIR", "4x"),
        ("8x8", "rubato FFT", "64x"),
        ("16x16", "halfband IIR", "16x"),
    ] {
        if let (Some(ours), Some(peer)) = (find("Rampdrive", setting), find(family, times)) {
            let (speed, margin) = (peer.ns / ours.ns, peer.alias_db - ours.alias_db);
            println!("| {setting} | {family} {times} | {speed:.1} | {margin:+.1} |");
        }
    }
    if let Some(path) = std::env::var_os("RAMPDRIVE_CHART") {
        std::fs::write(path, chart(&scores)?)?;
    }

    costs::print_options()?;
    costs::print_interpolator()?;
    costs::print_worst_block()?;
    costs::print_editor_frame()
}

fn chart(scores: &[Score]) -> Result<String> {
    let is_square =
        |setting: &str| setting.split_once('x').is_some_and(|(front, factor)| front == factor);
    let shown: Vec<&Score> =
        scores.iter().filter(|s| s.family != "Rampdrive" || is_square(&s.setting)).collect();
    let point = |score: &&Score| (score.ns, score.alias_db);
    let series = |family: &[&Score]| Series {
        name: family[0].family.into(),
        mark: Mark::Line,
        points: family.iter().map(point).collect(),
    };
    let is_named =
        |score: &&&Score| ["Rampdrive", "halfband IIR", "JUCE FIR"].contains(&score.family);
    let chart = Chart {
        title: "A hard clipper at +12 dB, 48 kHz: lower left is better",
        x_label: "nanoseconds per stereo frame",
        y_label: "alias figure, dB",
        series: shown.chunk_by(|a, b| a.family == b.family).map(series).collect(),
        notes: shown
            .iter()
            .filter(is_named)
            .map(|score| (score.setting.clone(), point(score)))
            .collect(),
    };
    chart.to_svg((5.0..5000.0).log_scale(), -130.0..-40.0)
}
