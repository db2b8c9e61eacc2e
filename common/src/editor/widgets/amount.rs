//! How many decibels were taken off, as a number and a bar.

use super::cut::Cut;
use super::paint::{figure, text};
use crate::editor::monitor::meter::Meter;
use crate::editor::theme;
use egui::{Align2, Color32, Rect, Ui, remap_clamp};

/// A bar from 0 to `span` dB. What comes before a comma in `name` is for screen readers only.
pub fn amount(ui: &Ui, mut area: Rect, name: &str, meter: Meter, span: f32, colour: Color32) {
    let label = name.rsplit(", ").next().unwrap_or(name);
    let words = area.cut_top(18.0, 2.0);
    text(ui, words, Align2::LEFT_CENTER, label, theme::SMALL, theme::DIM);
    let held = tenths(meter.held) + " dB";
    figure(ui, words, Align2::RIGHT_CENTER, (name, &held), theme::BODY, theme::TEXT);
    let right = remap_clamp(meter.now, 0.0..=span, area.x_range());
    ui.painter().rect_filled(area, 2.0, theme::WELL);
    ui.painter().rect_filled(area.with_max_x(right), 2.0, colour);
}

pub fn tenths(db: f32) -> String {
    format!("{:.1}", (db * 10.0).round() / 10.0 + 0.0)
}
