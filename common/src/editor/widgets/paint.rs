//! Panels and text: what is only looked at.

use super::cut::Cut;
use crate::editor::theme::{self, PADDING};
use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, FontId, Id, Rect, Response, Role, Sense, Ui, WidgetInfo};

/// Paints a panel and returns the room inside it.
pub fn panel(ui: &Ui, area: Rect) -> Rect {
    ui.painter().rect_filled(area, 8.0, theme::PANEL);
    area.shrink(PADDING)
}

/// Text that stays inside `area`: it wraps while there is height, and then ends in an ellipsis.
pub fn text(ui: &Ui, area: Rect, align: Align2, text: &str, font: FontId, colour: Color32) -> Rect {
    let max_rows = ((area.height() / (1.15 * font.size)) as usize).max(1);
    let mut job = LayoutJob::simple(text.into(), font, colour, area.width());
    job.wrap = TextWrapping { max_rows, break_anywhere: max_rows == 1, ..job.wrap };
    let galley = ui.painter().layout_job(job);
    let placed = align.align_size_within_rect(galley.size(), area);
    ui.painter().galley(placed.min, galley, colour);
    placed
}

/// Text that a screen reader finds too.
pub fn readout(
    ui: &Ui,
    area: Rect,
    align: Align2,
    words: &str,
    font: FontId,
    colour: Color32,
) -> Response {
    let id = Id::unique(("readout", area.min.x.to_bits(), area.min.y.to_bits()));
    let response = ui.interact(text(ui, area, align, words, font, colour), id, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, words));
    response
}

/// A number whose place alone says what it is. A screen reader is told its name as well.
pub fn figure(
    ui: &Ui,
    area: Rect,
    align: Align2,
    (name, value): (&str, &str),
    font: FontId,
    colour: Color32,
) {
    text(ui, area, align, value, font, colour);
    let response = ui.interact(area, Id::unique(("figure", name)), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("{name}: {value}")));
}

/// The small heading above a control.
pub fn caption(ui: &Ui, area: &mut Rect, words: &str) {
    text(ui, area.cut_top(16.0, 3.0), Align2::LEFT_CENTER, words, theme::SMALL, theme::DIM);
}

/// Minutes and seconds.
pub fn clock(seconds: f64) -> String {
    format!("{}:{:02}", seconds as u64 / 60, seconds as u64 % 60)
}
