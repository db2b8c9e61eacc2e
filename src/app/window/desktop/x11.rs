//! Watches the window over a connection of our own.

use super::news::News;
use super::xdnd::DropTarget;
use anyhow::Result;
use nice_plug_egui::Frame;
use rampdrive_common::workarounds::x11::Observer;
use std::sync::Arc;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, MapState,
};

/// ICCCM's number for a minimised window.
const ICONIC: u32 = 3;

/// Keeps `news` up to date, on a thread that ends with the display or the program.
pub fn watch(frame: &Frame, news: Arc<News>) {
    if let Ok(observer) = Observer::of(frame) {
        std::thread::spawn(move || follow(observer, &news));
    }
}

fn follow(Observer { connection, window }: Observer, news: &News) -> Result<()> {
    let events = EventMask::STRUCTURE_NOTIFY | EventMask::PROPERTY_CHANGE;
    connection
        .change_window_attributes(window, &ChangeWindowAttributesAux::new().event_mask(events))?;
    let wm_state = connection.intern_atom(false, b"WM_STATE")?.reply()?.atom;
    let mut drop_target = DropTarget::new(&connection, window)?;
    loop {
        connection.flush()?;
        match connection.wait_for_event()? {
            // Some window managers leave a minimised window mapped, to show previews of it.
            Event::MapNotify(_) | Event::UnmapNotify(_) | Event::PropertyNotify(_) => {
                let state =
                    connection.get_property(false, window, wm_state, AtomEnum::ANY, 0, 1)?;
                let state = state.reply()?.value32().and_then(|mut words| words.next());
                let map_state = connection.get_window_attributes(window)?.reply()?.map_state;
                news.set_minimised(state == Some(ICONIC) || map_state == MapState::UNMAPPED);
            }
            Event::ClientMessage(message) => drop_target.on_message(&connection, &message)?,
            Event::SelectionNotify(_) => {
                drop_target.receive(&connection)?.into_iter().for_each(|path| news.drop_file(path));
            }
            _ => {}
        }
    }
}
