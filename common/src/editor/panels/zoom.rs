//! Choosing the zoom, by menu and by keys.

use crate::editor::WindowSize;
use crate::editor::theme;
use crate::editor::widgets::{Button, menu};
use egui::{Key, Modifiers, Rect, RichText, Ui};

const ZOOMS: [f32; 8] = [0.75, 0.9, 1.0, 1.1, 1.25, 1.5, 1.75, 2.0];
const KEYS: &str =
    if cfg!(target_os = "macos") { "Cmd-Up, Cmd-Down" } else { "Ctrl-Up, Ctrl-Down" };

pub fn show(ui: &Ui, area: Rect) {
    let window = WindowSize::of(ui.ctx());
    let describe = |zoom: f32| format!("{:.0} %", 100.0 * zoom);
    let label = describe(window.zoom());
    let button = Button::new(&label, "Makes the whole editor larger or smaller").named("Zoom");
    menu(&button.small().show(ui, area), |ui| {
        for zoom in ZOOMS {
            if ui.selectable_label(zoom == window.zoom(), describe(zoom)).clicked() {
                window.set_zoom(zoom);
            }
        }
        ui.separator();
        ui.label(RichText::new(KEYS).font(theme::SMALL).color(theme::DIM));
    });
}

/// The window library does not pass on plus and minus while Ctrl is down, so these are arrows.
pub fn take_keys(ui: &Ui) {
    let window = WindowSize::of(ui.ctx());
    let is_pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, key));
    let larger = ZOOMS.into_iter().find(|&zoom| zoom > window.zoom());
    let smaller = ZOOMS.into_iter().rfind(|&zoom| zoom < window.zoom());
    for (key, zoom) in [(Key::ArrowUp, larger), (Key::ArrowDown, smaller)] {
        if is_pressed(key)
            && let Some(zoom) = zoom
        {
            window.set_zoom(zoom);
        }
    }
}
