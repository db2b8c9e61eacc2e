//! The sound: Drive and Ceiling first, then the curve and what refines it.

use crate::editor::controls::Controls;
use crate::editor::monitor::Monitor;
use crate::editor::theme::{GAP, WARM};
use crate::editor::views::transfer;
use crate::editor::widgets::{Choice, Cut, Knob, panel};
use crate::params::table::{BIAS, CEILING, CURVE, DRIVE, KNEE, MIX, OUTPUT};
use egui::{Rect, Ui};
use rampdrive_dsp::Curve;

pub fn show(ui: &mut Ui, area: Rect, controls: &mut Controls, monitor: &Monitor) {
    let mut area = panel(ui, area);
    let main = area.cut_top((0.29 * area.height()).clamp(140.0, 210.0), 4.0);
    for (index, parameter) in [DRIVE, CEILING].into_iter().enumerate() {
        Knob::new(parameter, WARM).show(ui, main.column(index, 2, GAP), controls);
    }
    Choice { parameter: CURVE, accent: WARM }.show(ui, &mut area, 2, controls);

    let small = area.cut_bottom(88.0, GAP);
    for (index, parameter) in [KNEE, BIAS, MIX, OUTPUT].into_iter().enumerate() {
        let matters = parameter != KNEE || controls.settings().curve == Curve::Hard;
        Knob { parameter, accent: WARM, matters }.show(ui, small.column(index, 4, 0.0), controls);
    }
    area.min.y += 5.0;
    transfer::show(ui, area, &controls.settings(), monitor);
}
