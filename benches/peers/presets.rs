//! What every factory preset costs on real mixes, and a few settings that are in none.

use crate::contenders::hard;
use crate::instructions::Instructions;
use crate::signals::{OVERS_DB, Signal, Stopwatch, take_turns};
use crate::tables::{cells, print_header};
use anyhow::Result;
use rampdrive_common::params::amplitude;
use rampdrive_common::presets::Library;
use rampdrive_dsp::{Front, Guard, Phase, Settings};

pub fn print_costs(mixes: &Signal) -> Result<()> {
    let mut rows = Vec::new();
    for preset in Library::of_user().list().into_iter().filter(|preset| preset.job().is_some()) {
        rows.push((preset.name.clone(), preset.load()?));
    }
    let with = |name: &str, change: fn(&mut Settings)| {
        let mut settings = hard(Front::X8, 8);
        change(&mut settings);
        (format!("`hard`, {name}"), settings)
    };
    rows.extend([
        with("guard off", |_| ()),
        with("16x16, guard `true`", |s| {
            (s.front, s.factor, s.guard) = (Front::X16, 16, Guard::True)
        }),
        with("minimum phase", |s| s.phase = Phase::Minimum),
        with("tilt", |s| s.tilt_db = 6.0),
        with("four bands", |s| s.bands = 4),
    ]);

    let sets = [Instructions::usual()].into_iter().chain(Instructions::avx512());
    let columns = Vec::from_iter(sets.flat_map(|set| OVERS_DB.map(|over_db| (set, over_db))));
    let mut runs = Vec::new();
    for (_, settings) in &rows {
        for (set, over_db) in &columns {
            let gain = amplitude(over_db + settings.ceiling_db - settings.drive_db);
            runs.push((set.engine(48_000.0, settings)?, gain, Stopwatch::default()));
        }
    }
    take_turns(|| {
        runs.iter_mut().for_each(|(engine, gain, watch)| watch.run(engine, mixes, *gain))
    });

    let names =
        Vec::from_iter(columns.iter().map(|(set, over_db)| format!("{}, {over_db} dB", set.0)));
    print_header("ns per stereo frame", &names);
    for ((name, _), runs) in rows.iter().zip(runs.chunks(columns.len())) {
        println!("| {name} |{}", cells(runs.iter().map(|(.., watch)| watch.ns())));
    }
    Ok(())
}
