//! A question or a message in front of everything else.

use super::button::Button;
use super::cut::Cut;
use crate::editor::theme::{self, CONTROL_HEIGHT, GAP};
use egui::{Id, Modal, RichText, Ui, vec2};

/// Returns whether the dialog is done: `contents` said so, or the user dismissed it.
pub fn dialog(ui: &Ui, title: &str, contents: impl FnOnce(&mut Ui) -> bool) -> bool {
    let frame = egui::Frame::window(ui.style()).shadow(egui::Shadow::NONE);
    let response = Modal::new(Id::unique(title)).frame(frame).show(ui.ctx(), |ui| {
        ui.set_width(420.0);
        ui.label(RichText::new(title).font(theme::LARGE));
        contents(ui)
    });
    response.inner || response.should_close()
}

/// A dialog that only tells. Returns whether it was closed.
pub fn notice(ui: &Ui, title: &str, words: &str) -> bool {
    dialog(ui, title, |ui| {
        ui.label(words);
        dialog_buttons(ui, &[("Close", "Closes this message")]).is_some()
    })
}

/// A row of labels and tooltips, from the right: the action first, and Cancel last. Returns
/// the label that was clicked.
pub fn dialog_buttons<'a>(ui: &mut Ui, buttons: &[(&'a str, &str)]) -> Option<&'a str> {
    let (_, mut row) = ui.allocate_space(vec2(ui.available_width(), CONTROL_HEIGHT));
    let mut clicked = None;
    for &(label, help) in buttons {
        if Button::new(label, help).show(ui, row.cut_right(100.0, GAP)).clicked() {
            clicked = Some(label);
        }
    }
    clicked
}
