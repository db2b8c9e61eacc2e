//! What Front and L buy, by curve and drive.

use crate::contenders::hard;
use anyhow::Result;
use rampdrive_common::analysis::aliasing::AliasFigure;
use rampdrive_dsp::{Curve, Front};

pub fn print_fronts_and_factors() -> Result<()> {
    let fronts = [Front::X4, Front::X8, Front::X16];
    let routes: Vec<(Front, u32)> =
        fronts.into_iter().flat_map(|front| [1, 4, 16, 64].map(|l| (front, l))).collect();
    let names: String =
        routes.iter().map(|(front, l)| format!(" {}x{l} |", front.times())).collect();
    println!("\n| alias figure |{names}\n|---|{}", "--:|".repeat(routes.len()));
    for (name, curve) in [("hard", Curve::Hard), ("tanh", Curve::Tanh)] {
        for drive_db in [6.0, 12.0, 24.0, 36.0] {
            print!("| `{name}`, {drive_db:+} dB |");
            for &(front, factor) in &routes {
                let mut settings = hard(front, factor);
                (settings.curve, settings.drive_db) = (curve, drive_db);
                print!(" {:.0} |", AliasFigure::of_engine(48_000.0, &settings)?.mean_db());
            }
            println!();
        }
    }
    Ok(())
}
