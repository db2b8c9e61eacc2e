//! What baseview knows of the X server and does not tell.

use anyhow::{Result, bail};
use nice_plug_egui::Frame;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::protocol::xproto::{AtomEnum, ConnectionExt, Window};
use x11rb::rust_connection::RustConnection;

/// The scale that baseview will give a window whatever the host says, if the screen has one.
pub fn screen_scale() -> Option<f64> {
    let (connection, _) = x11rb::connect(None).ok()?;
    let resources = x11rb::resource_manager::new_from_default(&connection).ok()?;
    let dpi = resources.get_value::<u32>("Xft.dpi", "").ok()??;
    (dpi > 0).then(|| f64::from(dpi) / 96.0)
}

/// A connection of our own, and the editor's window.
pub struct Observer {
    pub connection: RustConnection,
    pub window: Window,
}

impl Observer {
    pub fn of(frame: &Frame) -> Result<Self> {
        let window = match frame.baseview_window().window_handle().map(|handle| handle.as_raw()) {
            Ok(RawWindowHandle::Xlib(handle)) => handle.window as Window,
            _ => bail!("the window is not X11's"),
        };
        Ok(Self { connection: x11rb::connect(None)?.0, window })
    }

    /// From the editor's parent out to the host's own window, leaving out a window manager's frame.
    pub fn host_windows(&self) -> Result<Vec<Window>> {
        let connection = &self.connection;
        let state = connection.intern_atom(false, b"WM_STATE")?.reply()?.atom;
        let (mut windows, mut window) = (Vec::new(), self.window);
        loop {
            let tree = connection.query_tree(window)?.reply()?;
            let managed = connection.get_property(false, window, state, AtomEnum::ANY, 0, 0)?;
            if managed.reply()?.type_ != x11rb::NONE || tree.parent == tree.root {
                return Ok(windows);
            }
            window = tree.parent;
            windows.push(window);
        }
    }
}
