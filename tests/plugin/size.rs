//! The size and the scale of the editor's window.

use crate::hosted::*;
use crate::screen::{HostWindow, has_own_screen, wait_until, xdotool};
use crate::window::{DRIVE_KNOB, drive};
use serde_json::json;

in_both_formats!(
    the_size_is_limited_saved_and_right_from_the_first_opening_at_any_scale,
    an_open_window_follows_the_hosts_scale_and_a_loaded_size,
    dragging_the_corner_resizes_the_hosts_window
);

fn the_size_is_limited_saved_and_right_from_the_first_opening_at_any_scale<P: Shows>() {
    if !has_own_screen() {
        return;
    }
    let (mut plugin, window) = (P::insert(), HostWindow::new());
    assert_eq!(plugin.open(window.id, None), [1080, 640]);
    assert_eq!([plugin.resize([10, 10]), plugin.resize([1100, 700])], [[960, 560], [1100, 700]]);
    plugin.close();

    // The host's scale goes before the screen's.
    for (dpi, scale, pixels) in [
        (None, None, [1100, 700]),
        (None, Some(1.5), [1650, 1050]),
        (Some(192), None, [2200, 1400]),
        (Some(192), Some(1.5), [1650, 1050]),
        (Some(96), Some(2.0), [2200, 1400]),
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

/// Waits until the editor has asked the host for `size`, and has it.
pub fn expect_size(plugin: &mut impl Shows, window: &HostWindow, size: [u32; 2]) {
    wait_until(&format!("the size {size:?}"), || {
        plugin.idle();
        [plugin.wanted_size(), Some(window.inner_size())] == [Some(size); 2]
    });
}

fn an_open_window_follows_the_hosts_scale_and_a_loaded_size<P: Shows>() {
    if !has_own_screen() {
        return;
    }
    let (mut plugin, window) = (P::insert(), HostWindow::new());
    window.set_dpi(96);
    plugin.open(window.id, None);
    assert!(!plugin.set_scale(0.0) && !plugin.set_scale(f64::NAN) && plugin.set_scale(1.5));
    expect_size(&mut plugin, &window, [1620, 960]);
    // The controls have grown with the window.
    let [x, y] = [0, 1].map(|at| DRIVE_KNOB.split(' ').nth(at).unwrap().parse::<u32>().unwrap());
    wait_until("an edit", || {
        xdotool(&format!("mousemove {} {} sleep 0.2 click 4 sleep 0.2", x * 3 / 2, y * 3 / 2));
        drive(&mut plugin) > 6.0
    });

    let mut state = plugin.state();
    assert_eq!(state["fields"]["window"], "1080x640");
    state["fields"]["window"] = json!("1000x600");
    plugin.restore(&state);
    expect_size(&mut plugin, &window, [1500, 900]);
    plugin.close();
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
    // That is the smallest at the least zoom.
    assert_eq!(plugin.open(window.id, None), [720, 420]);
    expect_size(&mut plugin, &window, [1500, 950]);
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
