//! A second connection listens to the editor's window, and sends unused keys to the host's.

use crate::editor::KeysInUse;
use crate::workarounds::x11::Observer;
use anyhow::Result;
use egui::{Key, Ui};
use nice_plug_egui::Frame;
use std::collections::HashSet;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, EventMask, KeyPressEvent, Keycode,
};

/// X11's symbols for [`KeysInUse::NAVIGATION`].
const SYMBOLS: [u32; 7] = [0xff09, 0xff52, 0xff54, 0xff51, 0xff53, 0xff0d, 0xff1b];

#[derive(Default)]
pub struct KeyRelay {
    /// Made in the first frame. If it fails, the editor works on without.
    observer: Option<Result<Observer>>,
    /// As of the last frame.
    in_use: KeysInUse,
    /// Keys that went down in the host, and so must come up there.
    passed: HashSet<Keycode>,
}

impl KeyRelay {
    /// For the end of each frame. Every key brings a frame about.
    pub fn update(&mut self, ui: &Ui, frame: &mut Frame, in_use: KeysInUse) {
        let observer = self.observer.take().unwrap_or_else(|| listen(frame));
        if let Ok(observer) = &observer {
            // On a busy computer a key shares its frame with the click that gave it a use.
            self.in_use = self.in_use.max(in_use);
            // A fault here costs the host one key.
            let _ = self.relay(observer, ui.input(|input| !input.raw.events.is_empty()));
        }
        (self.observer, self.in_use) = (Some(observer), in_use);
    }

    fn relay(&mut self, observer: &Observer, has_news: bool) -> Result<()> {
        let connection = &observer.connection;
        if has_news {
            // A round trip, so that all keys that baseview has seen have arrived here too.
            connection.get_input_focus()?.reply()?;
        }
        while let Some(event) = connection.poll_for_event()? {
            let event = match event {
                Event::KeyPress(event) if !self.in_use.include(key_of(observer, &event)?) => {
                    self.passed.insert(event.detail);
                    event
                }
                Event::KeyRelease(event) if self.passed.remove(&event.detail) => event,
                _ => continue,
            };
            if let Some(&host) = observer.host_windows()?.last() {
                let event = KeyPressEvent { event: host, child: x11rb::NONE, ..event };
                connection.send_event(false, host, EventMask::NO_EVENT, event)?.check()?;
            }
        }
        Ok(())
    }
}

fn listen(frame: &Frame) -> Result<Observer> {
    let observer = Observer::of(frame)?;
    let keys =
        ChangeWindowAttributesAux::new().event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
    observer.connection.change_window_attributes(observer.window, &keys)?.check()?;
    Ok(observer)
}

fn key_of(observer: &Observer, event: &KeyPressEvent) -> Result<Option<Key>> {
    let symbols = observer.connection.get_keyboard_mapping(event.detail, 1)?.reply()?.keysyms;
    let place = SYMBOLS.iter().position(|symbol| symbols.first() == Some(symbol));
    Ok(place.map(|place| KeysInUse::NAVIGATION[place]))
}
