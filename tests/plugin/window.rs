//! The editor in a real window, with sound running on another thread.

use crate::hosted::*;
use crate::screen::{HostWindow, has_own_screen, wait_until, xdotool};
use crate::stress::start_watchdog;
use rampdrive_plugin::internals::newest_window;
use serde_json::{Value, json};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

in_both_formats!(
    fifty_openings_mid_drag_too_leave_no_gesture_open_and_no_memory_behind,
    an_editor_that_is_closed_at_once_never_holds_up_the_host,
    a_host_that_offers_nothing_still_gets_an_editor_that_works,
    the_host_gets_every_key_that_the_editor_does_not_use,
    a_project_keeps_the_view_and_both_sides,
    an_editor_that_is_left_alone_draws_seldom_and_in_silence_never
);

pub const DRIVE_KNOB: &str = "89 140";
const DRIVE_VALUE: &str = "89 208";
const B_BUTTON: &str = "740 24";
const SPECTRUM_TAB: &str = "490 73";

fn with_sound<P: Hosted>(plugin: &mut P, work: impl FnOnce(&mut P)) {
    let (mut audio, is_done) = (plugin.activate(48_000.0), std::sync::Arc::<AtomicBool>::default());
    let stop = is_done.clone();
    let player = std::thread::spawn(move || {
        while !stop.load(Relaxed) {
            audio.play(&mut noise(1, 2, 256), &[]);
            std::thread::sleep(Duration::from_millis(5));
        }
        audio
    });
    work(plugin);
    is_done.store(true, Relaxed);
    plugin.deactivate(player.join().unwrap());
}

pub fn drive(plugin: &mut impl Hosted) -> f64 {
    plugin.idle();
    plugin.state()["params"]["drive"]["f32"].as_f64().unwrap()
}

fn click(place: &str) {
    xdotool(&format!("mousemove {place} sleep 0.2 click 1 sleep 0.4"));
}

/// Returns once the editor, with sound playing, has seen all input so far. A built library's frames
/// cannot be counted.
fn let_editor_catch_up() {
    let Some(window) = newest_window() else { return xdotool("sleep 0.5") };
    let start = window.cumulative_frame_nr();
    wait_until("three frames", || window.cumulative_frame_nr() >= start + 3);
}

fn fifty_openings_mid_drag_too_leave_no_gesture_open_and_no_memory_behind<P: Shows>() {
    if !has_own_screen() {
        return;
    }
    let (mut plugin, window, mut megabytes) = (P::insert(), HostWindow::new(), Vec::new());
    let is_dragging = |plugin: &P| plugin.gestures()[0] > plugin.gestures()[1];
    with_sound(&mut plugin, |plugin| {
        for opening in 0..50 {
            plugin.open(window.id, None);
            if opening % 5 == 0 {
                let before = drive(plugin);
                wait_until("a gesture", || {
                    // Always towards the middle, so that Drive cannot get stuck at an end.
                    let step = if drive(plugin) < 18.0 { "0 -3" } else { "0 3" };
                    xdotool(&format!("mouseup 1 mousemove {DRIVE_KNOB} sleep 0.2 mousedown 1"));
                    // The button stays down for many steps, since a busy machine draws few frames.
                    (0..40).any(|_| {
                        xdotool(&format!("mousemove_relative -- {step} sleep 0.15"));
                        plugin.idle();
                        drive(plugin) != before && is_dragging(plugin)
                    })
                });
            } else {
                std::thread::sleep(Duration::from_millis(100));
            }
            plugin.close();
            xdotool("mouseup 1");
            wait_until("the gesture's end", || !is_dragging(plugin));
            megabytes.push(memory_stats::memory_stats().unwrap().physical_mem as f64 / 1e6);
        }
    });

    assert!(plugin.gestures()[0] >= 10);
    // Each new load of it would use up one of the host's thread keys.
    assert!(std::fs::read_to_string("/proc/self/maps").unwrap().contains("libEGL.so"));
    // The least of ten, since the allocator gives memory back in fits and starts.
    let [early, late] =
        [10, 40].map(|from| megabytes[from..from + 10].iter().copied().fold(f64::MAX, f64::min));
    println!("resident after 10 openings: {early:.1} MB, after 40: {late:.1} MB");
    assert!(late < early + 10.0, "{megabytes:.0?}");
}

fn an_editor_that_is_closed_at_once_never_holds_up_the_host<P: Shows>() {
    if !has_own_screen() {
        return;
    }
    let (mut plugin, window, _watchdog) = (P::insert(), HostWindow::new(), start_watchdog());
    (0..60).for_each(|_| assert_eq!(plugin.probe(), [1080, 640]));
    for _ in 0..5 {
        plugin.open(window.id, None);
        plugin.close();
    }
}

#[test]
fn a_clap_editor_that_is_given_a_parent_and_never_shown_closes() {
    if !has_own_screen() {
        return;
    }
    let mut plugin = crate::clap::host::Plugin::new();
    let (window, _watchdog) = (HostWindow::new(), start_watchdog());
    for _ in 0..20 {
        plugin.embed(window.id, None);
        plugin.close();
    }
}

fn a_host_that_offers_nothing_still_gets_an_editor_that_works<P: Shows>() {
    if !has_own_screen() {
        return;
    }
    let (mut plugin, window) = (P::insert_by(Manner::Bare), HostWindow::new());
    plugin.open(window.id, None);
    wait_until("an edit to be saved, with no block played", || {
        xdotool(&format!("mousemove {DRIVE_KNOB} sleep 0.2 click 4 sleep 0.2"));
        drive(&mut plugin) > 6.0
    });
    plugin.close();
}

fn the_host_gets_every_key_that_the_editor_does_not_use<P: Shows>() {
    if !has_own_screen() {
        return;
    }
    const SPACE: u32 = 0x20;
    let (mut plugin, window) = (P::insert(), HostWindow::new());
    plugin.open(window.id, None);
    with_sound(&mut plugin, |plugin| {
        wait_until("the knob to take an arrow", || {
            click(DRIVE_KNOB);
            xdotool("key Up sleep 0.3");
            drive(plugin) > 6.0
        });
        let_editor_catch_up();
        window.keys();
        let mut keys = Vec::new();
        let mut expect = |last: u32| {
            wait_until("the host's keys", || {
                keys.extend(window.keys());
                keys.last() == Some(&(last, false))
            });
            std::mem::take(&mut keys)
        };
        xdotool("key space Up r");
        assert_eq!(
            expect('r'.into()),
            [(SPACE, true), (SPACE, false), (0x72, true), (0x72, false)]
        );

        click(DRIVE_VALUE);
        let_editor_catch_up();
        xdotool("key 2 1 space Return");
        wait_until("the typed value", || (drive(plugin) - 21.0).abs() < 0.001);
        let_editor_catch_up();
        xdotool("key space");
        assert_eq!(expect(SPACE), [(SPACE, true), (SPACE, false)]);
    });
    plugin.close();
}

fn a_project_keeps_the_view_and_both_sides<P: Shows>() {
    if !has_own_screen() {
        return;
    }
    let editor = |plugin: &mut P| -> Value {
        serde_json::from_str(plugin.state()["fields"]["editor"].as_str().unwrap()).unwrap()
    };
    let (mut plugin, window) = (P::insert(), HostWindow::new());
    plugin.restore(&serde_json::from_str(include_str!("../saved/state-v2.json")).unwrap());
    plugin.open(window.id, None);
    with_sound(&mut plugin, |plugin| {
        wait_until("the view", || {
            click(SPECTRUM_TAB);
            editor(plugin)["view"] == "spectrum"
        });
        click(B_BUTTON);
        wait_until("the saved side B", || (drive(plugin) - 2.0).abs() < 0.001);
    });
    plugin.close();
    let saved = editor(&mut plugin);
    assert_eq!(saved["heard"]["preset"]["name"], "Master Clip");
    assert_eq!(saved["other"]["preset"]["name"], "Mine \"A\" ü");
    assert_eq!(
        (&saved["is-on-b"], &saved["other"]["settings"]["drive"]),
        (&json!(true), &json!(13.5))
    );
}

fn an_editor_that_is_left_alone_draws_seldom_and_in_silence_never<P: Shows>() {
    if LIBRARY.is_some() || !has_own_screen() {
        return;
    }
    let (mut plugin, window) = (P::insert(), HostWindow::new());
    xdotool("mousemove 2000 1500");
    plugin.open(window.id, None);
    let frames = || newest_window().unwrap().cumulative_frame_nr();
    let frames_per_second = || {
        let (before, start) = (frames(), Instant::now());
        std::thread::sleep(Duration::from_secs(2));
        (frames() - before) as f64 / start.elapsed().as_secs_f64()
    };
    with_sound(&mut plugin, |_| {
        wait_until("the first frames", || frames() > 10);
        let pace = frames_per_second();
        assert!(pace > 0.0 && pace < 15.0, "{pace}");
    });
    wait_until("the editor to rest", || frames_per_second() == 0.0);
    plugin.close();
}
