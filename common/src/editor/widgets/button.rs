//! Buttons, alone and in groups of which one is lit.

use super::context_menu::context_menu;
use super::cut::Cut;
use super::paint::{caption, text};
use crate::editor::controls::Controls;
use crate::editor::theme::{self, CONTROL_HEIGHT, ROUNDING};
use crate::params::Parameter;
use egui::{Align2, Color32, FontId, Id, Popup, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

pub struct Button<'a> {
    label: &'a str,
    /// What a screen reader calls it. No two buttons share one.
    name: &'a str,
    help: &'a str,
    lit: Option<bool>,
    accent: Color32,
    enabled: bool,
    font: FontId,
    has_arrow: bool,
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
            has_arrow: false,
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

    /// For one that opens a menu.
    pub fn with_arrow(self) -> Self {
        Self { has_arrow: true, ..self }
    }

    pub fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    pub fn show(self, ui: &Ui, area: Rect) -> Response {
        let Self { label, name, help, lit, accent, enabled, font, has_arrow } = self;
        let id = Id::unique(("button", name));
        let sense = match enabled {
            true => Sense::click(),
            // A button that Enter has just disabled keeps the focus.
            false if ui.memory(|memory| memory.has_focus(id)) => Sense::focusable_noninteractive(),
            false => Sense::hover(),
        };
        let response = ui.interact(area, id, sense).on_hover_text(help);
        ui.ctx().accesskit_node_builder(id, |node| {
            node.set_description(if name.contains(label) {
                help.into()
            } else {
                format!("{label}. {help}")
            });
        });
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
        if has_arrow {
            let tip = area.right_center() + vec2(-CONTROL_HEIGHT / 2.0, 2.5);
            let arrow = vec![tip + vec2(-4.5, -4.5), tip, tip + vec2(4.5, -4.5)];
            ui.painter().line(arrow, (1.3, theme::DIM));
        }
        response
    }
}

/// The menu that a click on `button` opens.
pub fn menu<T>(button: &Response, contents: impl FnOnce(&mut Ui) -> T) -> Option<T> {
    show_menu(Popup::menu(button).width(button.rect.width()).gap(2.0), contents)
}

pub(super) fn show_menu<T>(menu: Popup, contents: impl FnOnce(&mut Ui) -> T) -> Option<T> {
    let shown = menu.show(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.spacing_mut().button_padding = vec2(6.0, 3.0);
        contents(ui)
    });
    shown.map(|shown| shown.inner)
}

/// A part of a picture that acts as a button. Returns whether it was clicked.
pub fn hot_spot(ui: &Ui, area: Rect, name: &str, help: &str) -> bool {
    let response = ui.interact(area, Id::unique(name), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
    response.on_hover_text(help).clicked()
}

/// A parameter with a few values.
pub struct Choice {
    pub parameter: &'static Parameter,
    pub accent: Color32,
}

impl Choice {
    const SPACING: f32 = 3.0;

    /// A heading and a button for each value, cut from the top of `area`.
    pub(in crate::editor) fn show(self, ui: &Ui, area: &mut Rect, controls: &mut Controls) {
        caption(ui, area, self.parameter.name);
        self.show_row(ui, area.cut_top(CONTROL_HEIGHT, Self::SPACING), controls);
    }

    /// The buttons alone.
    pub(in crate::editor) fn show_row(self, ui: &Ui, row: Rect, controls: &mut Controls) {
        let Self { parameter, accent } = self;
        let (lowest, highest) = parameter.bounds();
        let count = (highest - lowest) as usize + 1;
        for index in 0..count {
            let value = lowest + index as f32;
            let label = parameter.display(value);
            let name = format!("{} {label}", parameter.name);
            let button = Button::new(&label, parameter.help).named(&name);
            let place = row.column(index, count, Self::SPACING);
            let response = button.lit(controls.value(parameter) == value, accent).show(ui, place);
            if response.clicked() {
                controls.change(parameter, value);
            }
            context_menu(&response, parameter, false, controls);
        }
    }

    /// One button that turns the parameter on and off.
    pub(in crate::editor) fn show_switch(self, ui: &Ui, area: Rect, controls: &mut Controls) {
        let Self { parameter, accent } = self;
        let is_on = controls.value(parameter) != 0.0;
        let response =
            Button::new(parameter.name, parameter.help).lit(is_on, accent).show(ui, area);
        if response.clicked() {
            controls.change(parameter, f32::from(!is_on));
        }
        context_menu(&response, parameter, false, controls);
    }
}
