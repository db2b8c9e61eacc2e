//! The sound: Drive, Ceiling and the loudness target first, then the curve and what refines it.

use super::signs;
use super::target::Target;
use crate::editor::controls::Controls;
use crate::editor::monitor::Monitor;
use crate::editor::theme::{self, GAP, WARM};
use crate::editor::views::transfer;
use crate::editor::widgets::{Choice, Cut, Knob, LOCK_SIZE, lock, panel, readout};
use crate::params::table::{BIAS, CEILING, CURVE, DETAIL, DRIVE, KNEE, MIX, OUTPUT};
use egui::{Align2, Rect, Ui, Vec2, vec2};
use rampdrive_dsp::{Curve, Phase};

pub fn show(
    ui: &mut Ui,
    area: Rect,
    controls: &mut Controls,
    monitor: &Monitor,
    target: &mut Target,
) {
    let mut area = panel(ui, area);
    let main = area.cut_top((0.28 * area.height()).clamp(130.0, 210.0), 4.0);
    for (index, parameter) in [DRIVE, CEILING].into_iter().enumerate() {
        let column = main.column(index, 2, GAP);
        Knob::new(parameter, WARM).show(ui, column, controls);
        let beside_name = column.center_top() + vec2(38.0, LOCK_SIZE / 2.0);
        lock(ui, Rect::from_center_size(beside_name, Vec2::splat(LOCK_SIZE)), parameter, controls);
    }
    target.show(ui, area.cut_top(Target::HEIGHT, GAP), controls, &monitor.loudness);
    signs::show(ui, area.with_max_y(area.top() + 16.0), controls);
    Choice { parameter: CURVE, accent: WARM }.show(ui, &mut area, 2, controls);

    let (small, settings) = (area.cut_bottom(82.0, GAP), controls.settings());
    let has_detail = settings.phase == Phase::Linear;
    let knobs = [
        (KNEE, settings.curve == Curve::Hard),
        (BIAS, true),
        (DETAIL, has_detail),
        (MIX, true),
        (OUTPUT, true),
    ];
    for (index, (parameter, matters)) in knobs.into_iter().enumerate() {
        Knob { parameter, accent: WARM, matters }.show(
            ui,
            small.column(index, knobs.len(), 0.0),
            controls,
        );
    }
    if !has_detail && settings.detail_percent > 0.0 {
        let words = "Detail is off: minimum phase cannot look ahead.";
        readout(ui, area.cut_bottom(16.0, 4.0), Align2::CENTER_CENTER, words, theme::SMALL, WARM);
    }
    area.min.y += 5.0;
    transfer::show(ui, area, &settings, monitor);
}
