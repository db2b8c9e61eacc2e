//! Automation in either format.

use crate::hosted::*;
use rampdrive_dsp::{Engine, Settings};

in_both_formats!(a_step_lands_on_its_sample);

fn a_step_lands_on_its_sample<P: Hosted>() {
    let (mut plugin, mut settings) = (P::insert(), Settings::default());
    let mut audio = plugin.activate(48_000.0);
    let mut engine = Engine::new(48_000.0, 2, &settings).unwrap();
    let [mut ours, mut expected] = [(); 2].map(|()| noise(1, 2, 512));
    // In VST3 a number's step is two points on neighbouring frames. A switch needs only one.
    let changes = [
        (200, "drive", 0.3),
        (200, "mix", 1.0),
        (201, "drive", 0.7),
        (201, "mix", 0.5),
        (299, "drive", 0.7),
        (300, "drive", 0.2),
        (411, "delta", 1.0),
    ];
    audio.play(&mut ours, &changes);
    for (frames, drive_db, mix, delta) in [
        (0..201, 6.0, 100.0, false),
        (201..300, 30.0, 50.0, false),
        (300..411, 0.0, 50.0, false),
        (411..512, 0.0, 50.0, true),
    ] {
        (settings.drive_db, settings.mix_percent, settings.delta) = (drive_db, mix, delta);
        engine.set(&settings);
        through(&mut engine, &mut expected, frames);
    }
    assert!(ours == expected);
    plugin.deactivate(audio);
}
