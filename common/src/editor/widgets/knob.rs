//! A knob: drag, wheel, arrow keys, a typed value, a menu, and double-click to reset.
//! Shift is fine.

use super::context_menu::context_menu;
use super::cut::Cut;
use super::field::{Field, Typing};
use super::paint::text;
use super::steps::{arrow_presses, assisted_steps, wheel_steps};
use crate::editor::controls::Controls;
use crate::editor::theme;
use crate::params::{Kind, Parameter, Unit};
use egui::{
    Align2, Color32, CursorIcon, Id, Key, PointerButton, Rect, Response, Sense, Tooltip, Ui, Vec2,
    WidgetInfo,
};
use std::f32::consts::PI;

/// How far the pointer goes for the whole range.
const TRAVEL: f32 = 260.0;
const FINE: f32 = 0.1;

pub struct Knob {
    pub parameter: &'static Parameter,
    pub accent: Color32,
    /// False dims the knob: with the other settings as they are, it does nothing.
    pub matters: bool,
}

impl Knob {
    pub fn new(parameter: &'static Parameter, accent: Color32) -> Self {
        Self { parameter, accent, matters: true }
    }

    /// The size of `area` chooses the look: large, small, or flat with the words beside the dial.
    pub(in crate::editor) fn show(self, ui: &mut Ui, mut area: Rect, controls: &mut Controls) {
        let (parameter, whole) = (self.parameter, area);
        let (is_large, is_flat) = (area.height() > 125.0, area.height() < 50.0);
        let (name_font, font) = match (is_large, is_flat) {
            (true, _) => (theme::BODY, theme::LARGE),
            (_, false) => (theme::SMALL, theme::BODY),
            (_, true) => (theme::SMALL, theme::SMALL),
        };
        let (name_area, value_area, align) = if is_flat {
            let mut words = area;
            area = words.cut_left(area.height() - 4.0, 2.0);
            (words.cut_top(area.height() / 2.0, 0.0), words, Align2::LEFT_CENTER)
        } else {
            let name_area = area.cut_top(name_font.size + 4.0, 2.0);
            (name_area, area.cut_bottom(font.size + 6.0, 0.0), Align2::CENTER_CENTER)
        };
        // A band's knobs stand under its name.
        let name = parameter.name.strip_prefix(parameter.group).unwrap_or(parameter.name).trim();
        text(
            ui,
            name_area,
            align,
            name,
            name_font,
            if is_large { theme::TEXT } else { theme::DIM },
        );

        let dial = Rect::from_center_size(area.center(), Vec2::splat(area.size().min_elem()));
        let response = ui.interact(dial, Id::unique(parameter.id), Sense::click_and_drag());
        let response = response.on_hover_cursor(CursorIcon::ResizeVertical);
        self.turn(ui, &response, controls);
        let value = controls.value(parameter);
        let shown = parameter.display(value);
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(shown.clone()),
            ..WidgetInfo::slider(true, value.into(), parameter.name)
        });
        self.paint(ui, &response, value);

        let is_entered = response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let (name, ink, control) =
            (&format!("{} value", parameter.name), self.ink(), Some(response.id));
        let field = Field { name, shown: shown.clone(), font, align, ink, control };
        let mut response = response;
        match field.show(ui, value_area, is_entered) {
            Typing::Not(label) => response |= label,
            Typing::Done { text, .. } if text != shown => {
                parameter.parse_nearest(&text).inspect(|&value| controls.change(parameter, value));
            }
            _ => {}
        }
        if context_menu(&response, parameter, true, controls) {
            Field::begin(ui, name, shown);
        }
        // Anchored to the whole knob, so that it never covers the value.
        let mut tooltip = Tooltip::for_enabled(&response);
        tooltip.popup = tooltip.popup.anchor(whole);
        tooltip.show(|ui| {
            ui.set_max_width(ui.spacing().tooltip_width);
            ui.label(parameter.help);
        });
    }

    fn turn(&self, ui: &Ui, response: &Response, controls: &mut Controls) {
        let parameter = self.parameter;
        let value = controls.value(parameter);
        let is_fine = ui.input(|input| input.modifiers.shift);
        let step = match (&parameter.kind, parameter.unit, is_fine) {
            (_, Unit::Hertz, false) => (0.05 * value).round(),
            (_, Unit::Hertz, true) => 1.0,
            (Kind::Continuous(_), Unit::Decibels, false) => 0.5,
            (Kind::Continuous(_), _, true) => 0.1,
            _ => 1.0,
        };
        // A tap is over within one frame.
        if response.is_pointer_button_down_on() || response.clicked() {
            response.request_focus();
        }

        let assisted = assisted_steps(ui, response, value, parameter.bounds(), step);
        if response.dragged_by(PointerButton::Primary) {
            // The unrounded position is kept, or a slow drag would never leave a step.
            let kept = ui
                .data(|data| data.get_temp(response.id))
                .filter(|_| controls.is_dragging(parameter));
            let delta = response.drag_delta();
            let moved = (delta.x - delta.y) / TRAVEL * if is_fine { FINE } else { 1.0 };
            let share = (kept.unwrap_or(parameter.share_of(value)) + moved).clamp(0.0, 1.0);
            ui.data_mut(|data| data.insert_temp(response.id, share));
            let grain = if is_fine && parameter.unit != Unit::Hertz {
                0.01
            } else if parameter.unit == Unit::Decibels {
                0.1
            } else {
                1.0
            };
            controls.drag(parameter, (parameter.at_share(share) / grain).round() * grain);
        } else if response.double_clicked() {
            controls.change(parameter, parameter.default());
        } else {
            let steps = assisted
                + wheel_steps(ui, response)
                + arrow_presses(ui, response, [Key::ArrowDown, Key::ArrowUp])
                + arrow_presses(ui, response, [Key::ArrowLeft, Key::ArrowRight]);
            if steps != 0.0 {
                controls.nudge(parameter, value + steps * step);
            }
        }
    }

    fn paint(&self, ui: &Ui, response: &Response, value: f32) {
        let (painter, centre) = (ui.painter(), response.rect.center());
        let width = (response.rect.width() / 16.0).max(2.5);
        let radius = (response.rect.width() - width) / 2.0 - 1.0;
        let direction = |share: f32| Vec2::angled(PI * (0.75 + 1.5 * share));
        let arc = |from: f32, to: f32, colour: Color32| {
            let shares = (0..=40).map(|step| egui::lerp(from..=to, step as f32 / 40.0));
            painter.line(
                shares.map(|share| centre + radius * direction(share)).collect(),
                (width, colour),
            );
        };
        // The arc grows from zero if the range has values on both sides of it.
        let zero = Some(self.parameter.share_of(0.0)).filter(|share| (0.0..1.0).contains(share));
        let (zero, share) = (zero.unwrap_or(0.0), self.parameter.share_of(value));
        arc(0.0, 1.0, theme::WELL);
        if share != zero {
            arc(zero, share, if self.matters { self.accent } else { theme::FAINT });
        }

        let cap = radius - 1.6 * width;
        let is_active = response.hovered() || response.dragged();
        painter.circle_filled(centre, cap, if is_active { theme::HOVERED } else { theme::RAISED });
        let pointer = [0.4, 0.92].map(|reach| centre + cap * reach * direction(share));
        painter.line_segment(pointer, (0.55 * width, self.ink()));
    }

    fn ink(&self) -> Color32 {
        if self.matters { theme::TEXT } else { theme::FAINT }
    }
}
