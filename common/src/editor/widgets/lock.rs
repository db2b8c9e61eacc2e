//! A padlock that keeps one parameter as it is when a preset is loaded.

use crate::editor::controls::Controls;
use crate::editor::theme;
use crate::params::Parameter;
use egui::{Id, Rect, Role, Sense, Ui, Vec2, WidgetInfo, pos2, vec2};
use std::f32::consts::PI;

pub const LOCK_SIZE: f32 = 18.0;

pub(in crate::editor) fn lock(ui: &Ui, area: Rect, parameter: &Parameter, controls: &Controls) {
    let (name, locks) = (format!("Lock {}", parameter.name), &mut controls.memory().locks);
    let response = ui.interact(area, Id::unique(&name), Sense::click());
    if response.clicked() && !locks.remove(parameter.id) {
        locks.insert(parameter.id.into());
    }
    let is_locked = locks.contains(parameter.id);
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_locked, &name));
    let ink = match (is_locked, response.hovered()) {
        (true, _) => theme::WARM,
        (false, true) => theme::TEXT,
        (false, false) => theme::FAINT,
    };
    response.on_hover_text(format!("Keeps {} as it is when you load a preset", parameter.name));

    // An open shackle stands beside the body, so that the state shows without colour too.
    let body = Rect::from_center_size(area.center() + vec2(0.0, 2.5), vec2(10.0, 7.0));
    let centre = pos2(body.center().x + if is_locked { 0.0 } else { 5.5 }, body.top() - 2.5);
    let arc = (0..=8).map(|step| centre + 2.8 * Vec2::angled(PI * (1.0 + step as f32 / 8.0)));
    let [first, last] = [-2.8, 2.8].map(|x| centre + vec2(x, 2.5));
    ui.painter().line([first].into_iter().chain(arc).chain([last]).collect(), (1.4, ink));
    ui.painter().rect_filled(body, 1.5, ink);
}
