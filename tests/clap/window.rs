//! The editor in a real window, opened and closed while sound runs on another thread.

use crate::host::*;
use crate::rig::{Rig, wait_for};
use crate::state::saved_json;
use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use clack_host::events::spaces::CoreEventSpace;
use std::process::Command;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::time::Duration;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, WindowClass};
use x11rb::rust_connection::RustConnection;

/// Runs the calling test again with a screen of its own. True in the process that has it.
fn has_own_screen() -> bool {
    if !is_rerun() {
        let rig = Rig::new().unwrap().with_screen().unwrap();
        // Else glibc keeps freed memory for reuse, which would look like a leak.
        assert!(
            rerun_this_test(&mut rig.command(std::env::current_exe().unwrap()))
                .envs([("MALLOC_ARENA_MAX", "1"), ("MALLOC_MMAP_THRESHOLD_", "65536")])
                .status()
                .unwrap()
                .success()
        );
    }
    is_rerun()
}

struct HostWindow {
    _connection: RustConnection,
    id: u32,
}

impl HostWindow {
    fn new() -> Self {
        let (connection, screen) = x11rb::connect(None).unwrap();
        let (id, root) = (connection.generate_id().unwrap(), connection.setup().roots[screen].root);
        let class = WindowClass::INPUT_OUTPUT;
        connection
            .create_window(0, id, root, 0, 0, 2400, 1600, 0, class, 0, &Default::default())
            .unwrap();
        connection.map_window(id).unwrap().check().unwrap();
        Self { _connection: connection, id }
    }

    fn open(&self, plugin: &mut Plugin) -> PluginGui {
        let gui = plugin.extension::<PluginGui>();
        let handle = plugin.0.plugin_handle();
        gui.create(&handle, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })
            .unwrap();
        // SAFETY: framework glue. The window outlives the editor.
        unsafe { gui.set_parent(&handle, Window::from_x11_handle(self.id.into())) }.unwrap();
        gui.show(&handle).unwrap();
        gui
    }
}

fn xdotool(arguments: &str) {
    assert!(Command::new("xdotool").args(arguments.split(' ')).status().unwrap().success());
}

#[test]
fn fifty_openings_mid_drag_too_leave_no_gesture_open_and_no_memory_behind() {
    if !has_own_screen() {
        return;
    }
    let (mut plugin, window) = (Plugin::new(), HostWindow::new());
    let mut processor = plugin.start(48_000.0, 2);
    static IS_DONE: AtomicBool = AtomicBool::new(false);
    static BEGUN: AtomicU32 = AtomicU32::new(0);
    static ENDED: AtomicU32 = AtomicU32::new(0);
    let audio = std::thread::spawn(move || {
        while !IS_DONE.load(Relaxed) {
            for event in &processor.process(&mut noise(1, 2, 256), &[]) {
                match event.as_core_event() {
                    Some(CoreEventSpace::ParamGestureBegin(_)) => _ = BEGUN.fetch_add(1, Relaxed),
                    Some(CoreEventSpace::ParamGestureEnd(_)) => _ = ENDED.fetch_add(1, Relaxed),
                    _ => {}
                }
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        processor
    });

    let mut megabytes = Vec::new();
    for opening in 0..50 {
        let gui = window.open(&mut plugin);
        let is_dragging = || BEGUN.load(Relaxed) > ENDED.load(Relaxed);
        if opening % 5 == 0 {
            let before = plugin.texts()[1].clone();
            let drag_drive = || {
                xdotool("mouseup 1 mousemove 89 140 sleep 0.2 mousedown 1 sleep 0.1");
                xdotool("mousemove 89 132 sleep 0.1 mousemove 89 128 sleep 0.3");
                plugin.0.call_on_main_thread_callback();
                (is_dragging() && plugin.texts()[1] != before).then_some(())
            };
            wait_for("a gesture", drag_drive).unwrap();
        } else {
            std::thread::sleep(Duration::from_millis(100));
        }
        gui.destroy(&plugin.0.plugin_handle());
        xdotool("mouseup 1");
        wait_for("the gesture's end", || (!is_dragging()).then_some(())).unwrap();
        megabytes.push(memory_stats::memory_stats().unwrap().physical_mem as f64 / 1e6);
    }
    IS_DONE.store(true, Relaxed);
    plugin.stop(audio.join().unwrap());

    assert!(BEGUN.load(Relaxed) >= 10 && plugin.texts()[1] != "6.0 dB");
    // The least of ten, since the allocator gives memory back in fits and starts.
    let [early, late] =
        [10, 40].map(|from| megabytes[from..from + 10].iter().copied().fold(f64::MAX, f64::min));
    println!("resident after 10 openings: {early:.1} MB, after 40: {late:.1} MB");
    assert!(late < early + 10.0, "{megabytes:.0?}");
}

#[test]
fn the_size_is_limited_saved_and_restored() {
    if !has_own_screen() {
        return;
    }
    let (mut plugin, window) = (Plugin::new(), HostWindow::new());
    let gui = window.open(&mut plugin);
    let [tiny, smallest, large] =
        [(10, 10), (960, 560), (1300, 800)].map(|(width, height)| GuiSize { width, height });
    assert_eq!(gui.adjust_size(&plugin.0.plugin_handle(), tiny), Some(smallest));
    gui.set_size(&plugin.0.plugin_handle(), large).unwrap();
    wait_for("the new size", || {
        (saved_json(&mut plugin)["fields"]["window"] == "1300x800").then_some(())
    })
    .unwrap();
    gui.destroy(&plugin.0.plugin_handle());

    let mut restored = Plugin::new();
    assert!(restored.load(&plugin.save()));
    let gui = window.open(&mut restored);
    assert_eq!(gui.get_size(&restored.0.plugin_handle()), Some(large));
    gui.set_scale(&restored.0.plugin_handle(), 1.5).unwrap();
    let scaled = Some(GuiSize { width: 1950, height: 1200 });
    wait_for("the scaled size", || {
        (gui.get_size(&restored.0.plugin_handle()) == scaled).then_some(())
    })
    .unwrap();
    gui.destroy(&restored.0.plugin_handle());
}

#[test]
fn dragging_the_corner_asks_the_host_for_a_new_size() {
    if !has_own_screen() {
        return;
    }
    let (mut plugin, window) = (Plugin::new(), HostWindow::new());
    let gui = window.open(&mut plugin);
    let drag_corner = || {
        xdotool("mousemove 1073 633 sleep 0.3 mousedown 1 sleep 0.3 mousemove 1113 663");
        xdotool("sleep 0.3 mousemove 1193 693 sleep 0.3 mouseup 1 sleep 0.3");
        plugin.0.call_on_main_thread_callback();
        plugin.0.access_shared_handler(|host| host.width.load(Relaxed) > 1080).then_some(())
    };
    wait_for("a request", drag_corner).unwrap();
    gui.destroy(&plugin.0.plugin_handle());
}
