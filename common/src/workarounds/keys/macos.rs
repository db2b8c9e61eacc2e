//! On macOS baseview passes on the keys that it is told to.

use crate::editor::KeysInUse;
use egui::Ui;
use nice_plug_egui::{Frame, KeyCapture};

/// As baseview names [`KeysInUse::NAVIGATION`].
const NAMES: [&str; 7] =
    ["Tab", "ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight", "Enter", "Escape"];

#[derive(Default)]
pub struct KeyRelay {}

impl KeyRelay {
    pub fn update(&mut self, _: &Ui, frame: &mut Frame, in_use: KeysInUse) {
        let ours = KeysInUse::NAVIGATION.into_iter().zip(NAMES);
        let ours = ours.filter(|&(key, _)| in_use.include(Some(key)));
        frame.set_key_capture(match in_use {
            KeysInUse::All => KeyCapture::CaptureAll,
            _ => KeyCapture::CaptureKeys(ours.flat_map(|(_, name)| name.parse()).collect()),
        });
    }
}
