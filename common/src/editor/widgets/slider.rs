//! A horizontal slider, for what is not a parameter.

use super::steps::{arrow_presses, assisted_steps};
use crate::editor::theme;
use egui::{Color32, Id, Key, Rect, Sense, Ui, WidgetInfo, pos2, vec2};

/// Shows `share`, from 0 to 1, and returns where the user moved it to.
pub fn slider(
    ui: &Ui,
    area: Rect,
    name: &str,
    help: &str,
    share: f32,
    accent: Color32,
) -> Option<f32> {
    const HANDLE: f32 = 6.0;
    const STEP: f32 = 0.02;
    let response = ui.interact(area, Id::unique(name), Sense::click_and_drag()).on_hover_text(help);
    response.widget_info(|| WidgetInfo::slider(true, share.into(), name));
    let track = Rect::from_center_size(area.center(), vec2(area.width() - 2.0 * HANDLE, 4.0));
    let x = egui::lerp(track.x_range(), share.clamp(0.0, 1.0));
    ui.painter().rect_filled(track, 2.0, theme::HOVERED);
    ui.painter().rect_filled(track.with_max_x(x), 2.0, accent);
    ui.painter().circle_filled(pos2(x, track.center().y), HANDLE, theme::TEXT);

    let is_moved = ui.input(|i| i.pointer.primary_pressed() || i.pointer.delta().x != 0.0);
    let pointer = response.interact_pointer_pos().filter(|_| is_moved);
    let keys = arrow_presses(ui, &response, [Key::ArrowLeft, Key::ArrowRight])
        + assisted_steps(ui, &response, share, (0.0, 1.0), STEP);
    let by_pointer = pointer.map(|pointer| (pointer.x - track.left()) / track.width());
    by_pointer.or((keys != 0.0).then_some(share + STEP * keys)).map(|share| share.clamp(0.0, 1.0))
}
