//! The choice of curve: one of those built in, or the drawn one.

use crate::editor::controls::Controls;
use crate::editor::memory::View;
use crate::editor::theme::{CONTROL_HEIGHT, TEXT, WARM};
use crate::editor::widgets::{Button, Choice, Cut, caption, context_menu};
use crate::params::table::{CURVE, DRAWN};
use egui::{Rect, Ui};

const SPACING: f32 = 3.0;

/// A heading and two rows of buttons, cut from the top of `area`.
pub fn show(ui: &Ui, area: &mut Rect, controls: &mut Controls) {
    caption(ui, area, CURVE.name);
    let rows = [(); 2].map(|()| {
        // The last column has the longest words.
        let mut row = area.cut_top(CONTROL_HEIGHT, SPACING);
        let last = row.cut_right(0.3 * row.width(), SPACING);
        let [a, b, c] = [0, 1, 2].map(|index| row.column(index, 3, SPACING));
        [a, b, c, last]
    });
    let [built_in @ .., drawn, enlarge] = rows.as_flattened() else { return };
    for (index, &place) in built_in.iter().enumerate() {
        show_built_in(ui, place, index as f32, controls);
    }
    Choice { parameter: DRAWN, accent: WARM }.show_switch(ui, *drawn, controls);

    let is_large = controls.memory().view == View::Curve;
    let help = "Shows the curve large, with its harmonics and the tools for drawing";
    if Button::new("Enlarge", help).lit(is_large, TEXT).show(ui, *enlarge).clicked() {
        controls.memory().view = if is_large { View::default() } else { View::Curve };
        ui.ctx().request_repaint();
    }
}

/// Whoever picks one wants to hear it, so that turns the drawn curve off.
fn show_built_in(ui: &Ui, area: Rect, value: f32, controls: &mut Controls) {
    let (label, mut settings) = (CURVE.display(value), controls.settings());
    let (name, is_heard) =
        (format!("{} {label}", CURVE.name), !settings.drawn && controls.value(CURVE) == value);
    let response = Button::new(&label, CURVE.help).named(&name).lit(is_heard, WARM).show(ui, area);
    if response.clicked() {
        CURVE.set(&mut settings, value);
        settings.drawn = false;
        controls.load(&settings);
    }
    context_menu(&response, CURVE, false, controls);
}
