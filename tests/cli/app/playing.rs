//! With no window.

use super::*;
use std::thread::sleep;
use std::time::Duration;

#[test]
fn a_live_tone_comes_out_with_its_harmonics_and_ctrl_c_ends_it() {
    let rig = rig_with_sound();
    let _player = Running(
        rig.command("paplay").args(["-d", "player", &write_tone(&rig, 60)]).spawn().unwrap(),
    );
    let app = App::start(&rig, &format!("--no-window --input line {CUBIC}")).until_playing();
    listen_for(&rig, "the saturated tone", is_the_cubic_tone);
    app.interrupt().says(0, &["DSP load", "dropouts"]);
}

#[test]
fn a_file_plays_at_its_own_pitch_to_its_end() {
    let rig = rig_with_sound();
    write_tone(&rig, 5);
    let app = App::start(&rig, &format!("tone.wav --no-window --device default {CUBIC}"));
    listen_for(&rig, "the saturated tone", is_the_cubic_tone);
    app.outcome().says(0, &["dropouts"]);
}

#[test]
fn a_lost_server_is_waited_for_but_not_for_ever() {
    let mut rig = rig_with_sound();
    write_tone(&rig, 120);
    let app = App::start(&rig, &format!("tone.wav --no-window {CUBIC}")).until_playing();
    rig.sound_server = None;
    let mut rig = restart_sound(rig);
    listen_for(&rig, "the tone to come back", is_the_cubic_tone);

    rig.sound_server = None;
    app.outcome().says(1, &["error: lost the audio output", "has gone away"]);
    App::start(&rig, "tone.wav --no-window").outcome().says(1, &["cannot open the audio output"]);
}

#[test]
fn a_device_that_is_there_but_stuck_is_not_waited_for_for_ever() {
    let [suspended, frozen] = [rig_with_sound(), rig_with_sound()];
    let apps = [&suspended, &frozen].map(|rig| {
        write_tone(rig, 60);
        App::start(rig, "tone.wav --no-window --device pulseaudio:speakers").until_playing()
    });
    pactl(&suspended, "suspend-sink speakers 1");
    freeze_sound(&frozen);
    for (app, reason) in apps.into_iter().zip(["error: lost the audio output", "does not answer"]) {
        app.outcome().says(1, &[reason]);
    }
}

/// cpal's PulseAudio streams never report one.
#[test]
fn a_dropout_that_no_driver_reports_is_counted() {
    let rig = rig_with_sound();
    write_tone(&rig, 8);
    let app =
        App::start(&rig, &format!("tone.wav --no-window --device pulseaudio:speakers {CUBIC}"));
    listen_for(&rig, "the saturated tone", is_the_cubic_tone);
    sleep(Duration::from_secs(2));
    send_signal(&app.process.0, "STOP");
    sleep(Duration::from_millis(500));
    send_signal(&app.process.0, "CONT");
    let stderr = app.outcome().succeeds().stderr;
    let dropouts: u32 = stderr.split("dropouts ").nth(1).unwrap().trim().parse().unwrap();
    assert!(dropouts > 0, "{stderr}");
}

#[test]
fn only_the_sound_has_real_time_priority_and_only_where_it_is_allowed() {
    let is_allowed = Command::new("chrt").args(["--fifo", "4", "true"]).output().unwrap();
    let rig = rig_with_sound();
    write_tone(&rig, 60);
    for (device, is_safe) in [("default", false), ("pulseaudio:speakers", true)] {
        let app = App::start(&rig, &format!("tone.wav --no-window --device {device}"));
        let app = app.until_playing();
        listen_for(&rig, "the tone", |sound| peak(sound) > 0.1);
        let threads = app.threads();
        let is_real_time = |name: &str| {
            threads.iter().find(|thread| thread.name.starts_with(name)).unwrap().is_real_time
        };
        assert_eq!(["feeder", "player"].map(is_real_time), [false; 2]);
        let has_any = threads.iter().any(|thread| thread.is_real_time);
        assert_eq!(has_any, is_safe && is_allowed.status.success(), "{device}");
    }
}
