//! An X screen for one test, and a host's window on it.

#[expect(dead_code, reason = "a plugin needs no sound server")]
#[path = "../rig/mod.rs"]
mod rig;

use std::process::Command;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

/// Runs the calling test again with a screen of its own. True in the process that has it.
pub fn has_own_screen() -> bool {
    has_own_screen_and_panics(0)
}

/// A panic on a thread of the plugin's fails no test by itself, so the messages are counted.
pub fn has_own_screen_and_panics(panics: usize) -> bool {
    if std::env::var_os("RAMPDRIVE_RERUN").is_some() {
        return true;
    }
    let rig = rig::Rig::new().unwrap().with_screen().unwrap();
    let output = (rig.command(std::env::current_exe().unwrap()))
        .args(["--exact", "--nocapture", std::thread::current().name().unwrap()])
        .env("RAMPDRIVE_RERUN", "1")
        // Else glibc keeps freed memory for reuse, which would look like a leak.
        .envs([("MALLOC_ARENA_MAX", "1"), ("MALLOC_MMAP_THRESHOLD_", "65536")])
        .output()
        .unwrap();
    let log = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    println!("{log}");
    assert!(output.status.success() && log.contains("1 passed"), "{}", output.status);
    assert_eq!(log.matches("panicked at").count(), panics);
    false
}

pub fn wait_until(what: &str, mut is_so: impl FnMut() -> bool) {
    rig::wait_for(what, || is_so().then_some(())).unwrap();
}

pub fn xdotool(arguments: &str) {
    assert!(Command::new("xdotool").args(arguments.split(' ')).status().unwrap().success());
}

/// At the top left of the screen.
pub struct HostWindow {
    connection: RustConnection,
    root: Window,
    pub id: Window,
}

impl HostWindow {
    pub fn new() -> Self {
        let (connection, screen) = x11rb::connect(None).unwrap();
        let (id, root) = (connection.generate_id().unwrap(), connection.setup().roots[screen].root);
        let class = WindowClass::INPUT_OUTPUT;
        connection
            .create_window(0, id, root, 0, 0, 2400, 1600, 0, class, 0, &Default::default())
            .unwrap();
        connection.map_window(id).unwrap().check().unwrap();
        Self { connection, root, id }
    }

    pub fn set_dpi(&self, dpi: u32) {
        let (name, text) = (AtomEnum::RESOURCE_MANAGER, format!("Xft.dpi:\t{dpi}\n"));
        (self.connection)
            .change_property8(PropMode::REPLACE, self.root, name, AtomEnum::STRING, text.as_bytes())
            .unwrap()
            .check()
            .unwrap();
    }

    pub fn resize(&self, [width, height]: [u32; 2]) {
        let size = ConfigureWindowAux::new().width(width).height(height);
        self.connection.configure_window(self.id, &size).unwrap().check().unwrap();
    }

    /// The size of the editor's window inside, in pixels.
    pub fn inner_size(&self) -> [u32; 2] {
        let inner = self.connection.query_tree(self.id).unwrap().reply().unwrap().children[0];
        let geometry = self.connection.get_geometry(inner).unwrap().reply().unwrap();
        [geometry.width, geometry.height].map(u32::from)
    }

    /// The symbols of the keys that went down or up here since the last call.
    pub fn keys(&self) -> Vec<(u32, bool)> {
        let events = std::iter::from_fn(|| self.connection.poll_for_event().unwrap());
        let symbol = |code| {
            self.connection.get_keyboard_mapping(code, 1).unwrap().reply().unwrap().keysyms[0]
        };
        let key = |event| match event {
            Event::KeyPress(key) => Some((symbol(key.detail), true)),
            Event::KeyRelease(key) => Some((symbol(key.detail), false)),
            _ => None,
        };
        events.filter_map(key).collect()
    }
}
