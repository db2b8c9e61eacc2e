//! The editor in a real window, with sound running on another thread.

use crate::hosted::*;
use crate::screen::{HostWindow, has_own_screen, wait_until, xdotool};
use serde_json::{Value, json};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

in_both_formats!(
    fifty_openings_mid_drag_too_leave_no_gesture_open_and_no_memory_behind,
    the_size_is_limited_saved_and_right_from_the_first_opening_at_any_scale,
    dragging_the_corner_resizes_the_hosts_window,
    the_host_gets_every_key_that_the_editor_does_not_use,
    a_project_keeps_the_view_and_both_sides
);

const DRIVE_KNOB: &str = "89 140";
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

fn drive(plugin: &mut impl Hosted) -> f64 {
    plugin.idle();
    plugin.state()["params"]["drive"]["f32"].as_f64().unwrap()
}

fn click(place: &str) {
    xdotool(&format!("mousemove {place} sleep 0.2 click 1 sleep 0.4"));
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
                    let step = if drive(plugin) < 18.0 { "0 -6" } else { "0 6" };
                    xdotool(&format!("mouseup 1 mousemove {DRIVE_KNOB} sleep 0.2 mousedown 1"));
                    (0..3)
                        .for_each(|_| xdotool(&format!("sleep 0.1 mousemove_relative -- {step}")));
                    xdotool("sleep 0.2");
                    plugin.idle();
                    xdotool("sleep 0.05");
                    drive(plugin) != before && is_dragging(plugin)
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

fn the_size_is_limited_saved_and_right_from_the_first_opening_at_any_scale<P: Shows>() {
    if !has_own_screen() {
        return;
    }
    let (mut plugin, window) = (P::insert(), HostWindow::new());
    assert_eq!(plugin.open(window.id, None), [1080, 640]);
    assert_eq!([plugin.resize([10, 10]), plugin.resize([1100, 700])], [[960, 560], [1100, 700]]);
    plugin.close();

    // The screen's scale goes before the host's.
    for (dpi, scale, pixels) in [
        (None, None, [1100, 700]),
        (None, Some(1.5), [1650, 1050]),
        (Some(192), None, [2200, 1400]),
        (Some(192), Some(1.5), [2200, 1400]),
    ] {
        dpi.inspect(|&dpi| window.set_dpi(dpi));
        let mut restored = P::insert();
        restored.restore(&plugin.state());
        for _opening in 0..2 {
            assert_eq!([restored.open(window.id, scale), window.inner_size()], [pixels; 2]);
            assert_eq!(restored.state()["fields"]["window"], "1100x700");
            restored.close();
        }
    }
}

#[test]
fn ardour_is_told_the_smallest_size_and_then_asked_for_the_saved_one() {
    if !has_own_screen() {
        return;
    }
    let (mut plugin, window) = (crate::vst3::host::Plugin::new(Some("Ardour")), HostWindow::new());
    let mut state = plugin.state();
    state["fields"]["window"] = json!("1500x950");
    plugin.restore(&state);
    assert_eq!(plugin.open(window.id, None), [960, 560]);
    wait_until("a request", || {
        plugin.idle();
        plugin.wanted_size() == Some([1500, 950])
    });
    assert_eq!(window.inner_size(), [1500, 950]);
}

fn drag_corner(plugin: &mut impl Shows, window: &HostWindow) {
    let [width, height] = window.inner_size();
    xdotool(&format!("mousemove {} {} sleep 0.3 mousedown 1", width - 7, height - 7));
    for step in ["mousemove 1113 663", "mousemove 1193 693", "mouseup 1"] {
        xdotool(&format!("sleep 0.1 {step} sleep 0.3"));
        plugin.idle();
        plugin.wanted_size().inspect(|&size| window.resize(size));
    }
}

fn dragging_the_corner_resizes_the_hosts_window<P: Shows>() {
    if !has_own_screen() {
        return;
    }
    let (mut plugin, window) = (P::insert(), HostWindow::new());
    window.resize(plugin.open(window.id, None));
    xdotool("sleep 1");
    plugin.idle();
    xdotool("mousemove 1073 633 sleep 0.3 mousedown 1 sleep 0.3 mousemove 1100 650");
    xdotool("sleep 0.3 mouseup 1 sleep 0.3");
    assert_eq!(window.inner_size(), [1080, 640], "it must wait for the host");
    plugin.close();

    plugin.open(window.id, None);
    wait_until("the new size", || {
        drag_corner(&mut plugin, &window);
        [plugin.wanted_size(), Some(window.inner_size())] == [Some([1200, 700]); 2]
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
        xdotool("sleep 0.5 key 2 1 space Return");
        wait_until("the typed value", || (drive(plugin) - 21.0).abs() < 0.001);
        xdotool("sleep 0.5 key space");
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
