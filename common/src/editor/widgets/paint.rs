//! Panels and text: what is only looked at.

use super::cut::Cut;
use crate::editor::theme::{self, PADDING};
use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, FontId, Rect, Response, StrokeKind, Ui};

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
    let id = egui::Id::unique(("readout", area.min.x.to_bits(), area.min.y.to_bits()));
    let response =
        ui.interact(text(ui, area, align, words, font, colour), id, egui::Sense::hover());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, words));
    response
}

/// The small heading above a control.
pub fn caption(ui: &Ui, area: &mut Rect, words: &str) {
    text(ui, area.cut_top(16.0, 3.0), Align2::LEFT_CENTER, words, theme::SMALL, theme::DIM);
}

pub fn show_focus(ui: &Ui, response: &Response) {
    if response.has_focus() {
        ui.painter().rect_stroke(
            response.rect,
            theme::ROUNDING,
            (1.0, theme::FAINT),
            StrokeKind::Outside,
        );
    }
}
