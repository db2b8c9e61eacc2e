//! What the editor may wish of a host's window: a zoom, and the host's own menu.
//!
//! These tests stand in for the editor, which takes the plugin that is linked in.

use crate::hosted::*;
use crate::screen::{HostWindow, has_own_screen, wait_until};
use crate::size::expect_size;
use rampdrive_common::editor::{HostMenu, WindowSize};
use rampdrive_common::params::table::CEILING;
use rampdrive_plugin::internals::{Inside, newest_window};
use std::sync::atomic::Ordering::SeqCst;

in_both_formats!(
    the_zoom_multiplies_the_hosts_scale_and_keeps_the_size_in_points,
    the_hosts_menu_opens_for_the_parameter_and_at_the_place_that_was_clicked
);

fn zooms(mut plugin: impl Shows) {
    Inside::of_newest().unwrap().window_size().set_zoom(1.5);
    let window = HostWindow::new();
    assert_eq!(plugin.open(window.id, Some(0.5)), [810, 480]);
    let context = newest_window().unwrap();
    for (zoom, size) in [(2.0, [1080, 640]), (0.75, [405, 240]), (1.25, [675, 400])] {
        WindowSize::of(&context).set_zoom(zoom);
        context.request_repaint();
        expect_size(&mut plugin, &window, size);
        wait_until("the new scale", || context.pixels_per_point() == 0.5 * zoom);
        assert_eq!(plugin.state()["fields"]["window"], "1080x640");
    }
    assert_eq!(plugin.resize([10, 500]), [600, 500]);
    assert_eq!(plugin.state()["fields"]["window"], "960x800");

    // While the host does not answer, the window keeps its size and shows the whole editor.
    WindowSize::of(&context).set_zoom(2.0);
    let frame = context.cumulative_frame_nr();
    wait_until("a few frames", || {
        context.request_repaint();
        context.cumulative_frame_nr() > frame + 3
    });
    assert_eq!(window.inner_size(), [600, 500]);
    assert!((600.0 / context.pixels_per_point() - 960.0).abs() < 2.0);
    plugin.close();
}

fn the_zoom_multiplies_the_hosts_scale_and_keeps_the_size_in_points<P: Shows>() {
    if LIBRARY.is_none() && has_own_screen() {
        zooms(P::insert_by(Manner::CallsBack));
    }
}

#[test]
fn a_clap_host_that_never_calls_back_is_asked_from_its_timer() {
    if LIBRARY.is_none() && has_own_screen() {
        let plugin = crate::clap::host::Plugin::new();
        plugin.1.ignores_callbacks.store(true, SeqCst);
        zooms(plugin);
    }
}

fn the_hosts_menu_opens_for_the_parameter_and_at_the_place_that_was_clicked<P: Shows>() {
    if LIBRARY.is_some() || !has_own_screen() {
        return;
    }
    let (mut plugin, window) = (P::insert_by(Manner::CallsBack), HostWindow::new());
    plugin.open(window.id, Some(0.5));
    let context = newest_window().unwrap();
    wait_until("the offer", || {
        plugin.idle();
        HostMenu::is_offered(&context)
    });
    HostMenu::request(&context, CEILING, [200.0, 100.0].into());
    context.request_repaint();
    wait_until("the menu", || {
        plugin.idle();
        plugin.menu() == Some((number_of("ceiling"), [100, 50]))
    });
    plugin.close();
}
