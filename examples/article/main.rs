//! Reproduces Rick Lyons' article: prints the operation counts, and draws the charts into the
//! folder given. `cargo xtask article` runs this.

mod charts;
mod counting;

use anyhow::{Context, Result};
use std::path::PathBuf;

fn main() -> Result<()> {
    let folder = PathBuf::from(std::env::args_os().nth(1).context("name a folder")?);
    println!("Additions, multiplications and divisions per output sample:\n");
    println!("| method | L = 3 | L = 8 |\n|---|---|---|");
    let cell = |counts: [f64; 3]| {
        counts.map(|count| ((count * 100.0).round() / 100.0).to_string()).join(", ")
    };
    for ((method, at_3), (_, at_8)) in
        counting::workloads(3)?.into_iter().zip(counting::workloads(8)?)
    {
        println!("| {method} | {} | {} |", cell(at_3), cell(at_8));
    }
    println!();
    for (name, svg) in [
        ("sequences.svg", charts::sequences()?),
        ("error-by-amplitude.svg", charts::error_against_amplitude()?),
        ("error-by-frequency.svg", charts::error_against_frequency()?),
        ("aliasing.svg", charts::aliasing()?),
    ] {
        std::fs::write(folder.join(name), svg)?;
        println!("Drew {}", folder.join(name).display());
    }
    Ok(())
}
