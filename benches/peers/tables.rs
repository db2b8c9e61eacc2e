//! The results of a race, as Markdown and as a chart.

use crate::contenders::{ADAA, OURS, Score};
use anyhow::Result;
use plotters::coord::combinators::IntoLogRange;
use rampdrive_common::analysis::plot::{Chart, Mark, Series};

/// Alias figures that are this close count as alike.
const ALIKE_DB: f64 = 2.0;

/// `signals` names the timed signals. `other` is the same race at 44.1 kHz.
pub fn print_scores(title: &str, signals: &[String], scores: &[Score], other: Option<&[Score]>) {
    let mut columns = vec!["alias figure".into(), "music null".into()];
    columns.extend(signals.iter().map(|signal| format!("ns, {signal}")));
    columns.extend(other.map(|_| "at 44.1 kHz: alias figure; ns, noise".into()));
    print_header(title, &columns);
    for (index, score) in scores.iter().enumerate().filter(|(_, score)| !is_outrun(score, scores)) {
        let Score { family, setting, ns, alias_db, null_db } = score;
        let other = other
            .map(|other| format!(" {:.1}; {:.1} |", other[index].alias_db, other[index].ns[0]));
        println!(
            "| {family} {setting} | {alias_db:.1} | {null_db:.0} |{}{}",
            cells(ns.iter().copied()),
            other.unwrap_or_default()
        );
    }
}

/// Each chain with second-order ADAA beside the fastest setting of ours that is as clean.
pub fn print_ratios(title: &str, signals: &[String], scores: &[Score]) {
    let mut columns = vec!["alias figure".into(), OURS.into(), "alias figure".into()];
    columns.extend(signals.iter().map(|signal| format!("times as fast, {signal}")));
    print_header(title, &columns);
    for peer in scores.iter().filter(|score| score.family == ADAA[1] && !is_outrun(score, scores)) {
        let as_clean =
            scores.iter().filter(|s| s.family == OURS && s.alias_db <= peer.alias_db + ALIKE_DB);
        print!("| {} {} | {:.1} |", peer.family, peer.setting, peer.alias_db);
        match as_clean.min_by(|a, b| a.ns[0].total_cmp(&b.ns[0])) {
            Some(ours) => {
                let ratios = peer.ns.iter().zip(&ours.ns).map(|(peer, ours)| peer / ours);
                println!(" {} | {:.1} |{}", ours.setting, ours.alias_db, cells(ratios));
            }
            None => println!(" none | |{}", " |".repeat(signals.len())),
        }
    }
}

/// Whether the same ADAA at the same ratio is faster behind another cascade, and as clean.
fn is_outrun(score: &Score, scores: &[Score]) -> bool {
    ADAA.contains(&score.family)
        && scores.iter().any(|other| {
            (other.family, ratio(other)) == (score.family, ratio(score))
                && other.ns[0] < score.ns[0]
                && other.alias_db <= score.alias_db + ALIKE_DB
        })
}

fn ratio(score: &Score) -> &str {
    score.setting.split(' ').next().unwrap_or_default()
}

pub fn print_header(title: &str, columns: &[String]) {
    println!("\n| {title} | {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len()));
}

pub fn cells(values: impl Iterator<Item = f64>) -> String {
    values
        .map(|value| if value.is_nan() { " |".into() } else { format!(" {value:.1} |") })
        .collect()
}

/// Aliasing against the time on the first signal.
pub fn chart(scores: &[Score], instructions: &str) -> Result<String> {
    const SHOWN: [&str; 5] = ["2x2", "4x8", "8x8", "8x64", "16x64"];
    let is_shown = |s: &&Score| {
        if s.family == OURS { SHOWN.contains(&ratio(s)) } else { !is_outrun(s, scores) }
    };
    let shown: Vec<&Score> = scores.iter().filter(is_shown).collect();
    let point = |score: &&Score| (score.ns[0], score.alias_db);
    let series = |family: &[&Score]| Series {
        name: family[0].family.into(),
        mark: Mark::Line,
        points: family.iter().map(point).collect(),
    };
    let is_named =
        |score: &&&Score| [OURS, ADAA[1], "halfband IIR", "JUCE FIR"].contains(&score.family);
    let chart = Chart {
        title: &format!(
            "A hard clipper on noise at +12 dB, 48 kHz, {instructions}: lower left is better"
        ),
        x_label: "nanoseconds per stereo frame",
        y_label: "alias figure, dB",
        series: shown.chunk_by(|a, b| a.family == b.family).map(series).collect(),
        notes: shown
            .iter()
            .filter(is_named)
            .map(|score| (ratio(score).into(), point(score)))
            .collect(),
    };
    chart.to_svg((5.0..10_000.0).log_scale(), -140.0..-40.0)
}
