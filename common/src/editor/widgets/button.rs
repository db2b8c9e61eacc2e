//! Buttons, alone and in groups of which one is lit.

use super::cut::Cut;
use super::paint::{caption, show_focus, text};
use crate::editor::controls::Controls;
use crate::editor::theme::{self, CONTROL_HEIGHT, ROUNDING};
use crate::params::Parameter;
use egui::{Align2, Color32, FontId, Id, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

pub struct Button<'a> {
    label: &'a str,
    /// What a screen reader calls it. No two buttons share one.
    name: &'a str,
    help: &'a str,
    lit: Option<bool>,
    accent: Color32,
    enabled: bool,
    font: FontId,
}

impl<'a> Button<'a> {
    pub fn new(label: &'a str, help: &'a str) -> Self {
        Self {
            label,
            name: label,
            help,
            lit: None,
            accent: theme::WARM,
            enabled: true,
            font: theme::BODY,
        }
    }

    pub fn named(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    pub fn lit(self, lit: bool, accent: Color32) -> Self {
        Self { lit: Some(lit), accent, ..self }
    }

    pub fn small(self) -> Self {
        Self { font: theme::SMALL, ..self }
    }

    pub fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    pub fn show(self, ui: &Ui, area: Rect) -> Response {
        let Self { label, name, help, lit, accent, enabled, font } = self;
        let sense = if enabled { Sense::click() } else { Sense::hover() };
        let response = ui.interact(area, Id::unique(("button", name)), sense).on_hover_text(help);
        response.widget_info(|| WidgetInfo {
            selected: lit,
            ..WidgetInfo::labeled(Role::Button, enabled, name)
        });
        let (fill, ink) = match lit {
            _ if !enabled => (theme::GRID, theme::FAINT),
            Some(true) => (theme::RAISED.lerp_to_gamma(accent, 0.2), accent),
            _ if response.hovered() => (theme::HOVERED, theme::TEXT),
            Some(false) => (theme::RAISED, theme::DIM),
            None => (theme::RAISED, theme::TEXT),
        };
        ui.painter().rect_filled(area, ROUNDING, fill);
        if enabled && lit == Some(true) {
            ui.painter().rect_stroke(area, ROUNDING, (1.0, accent), egui::StrokeKind::Inside);
        }
        text(ui, area.shrink2(vec2(2.0, 0.0)), Align2::CENTER_CENTER, label, font, ink);
        show_focus(ui, &response);
        response
    }
}

/// A parameter with a few values.
pub struct Choice {
    pub parameter: &'static Parameter,
    pub accent: Color32,
}

impl Choice {
    const SPACING: f32 = 3.0;

    /// A heading and a button for each value, cut from the top of `area`.
    pub(in crate::editor) fn show(
        self,
        ui: &Ui,
        area: &mut Rect,
        rows: usize,
        controls: &mut Controls,
    ) {
        let Self { parameter, accent } = self;
        caption(ui, area, parameter.name);
        let (lowest, highest) = parameter.bounds();
        let count = (highest - lowest) as usize + 1;
        let columns = count.div_ceil(rows);
        for row in 0..rows {
            let strip = area.cut_top(CONTROL_HEIGHT, Self::SPACING);
            for index in row * columns..count.min((row + 1) * columns) {
                let value = lowest + index as f32;
                let label = parameter.display(value);
                let name = format!("{} {label}", parameter.name);
                let button = Button::new(&label, parameter.help).named(&name);
                let place = strip.column(index % columns, columns, Self::SPACING);
                if button.lit(controls.value(parameter) == value, accent).show(ui, place).clicked()
                {
                    controls.change(parameter, value);
                }
            }
        }
    }

    /// One button that turns the parameter on and off.
    pub(in crate::editor) fn show_switch(self, ui: &Ui, area: Rect, controls: &mut Controls) {
        let Self { parameter, accent } = self;
        let is_on = controls.value(parameter) != 0.0;
        if Button::new(parameter.name, parameter.help).lit(is_on, accent).show(ui, area).clicked() {
            controls.change(parameter, f32::from(!is_on));
        }
    }
}
