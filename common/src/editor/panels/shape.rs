//! The sound: Drive, Ceiling and the loudness target first, then Mask and the curve.

use super::target::Target;
use super::{curves, signs};
use crate::editor::controls::Controls;
use crate::editor::memory::View;
use crate::editor::monitor::Monitor;
use crate::editor::theme::{self, CONTROL_HEIGHT, GAP, WARM};
use crate::editor::views::handles;
use crate::editor::views::transfer::{self, Size};
use crate::editor::widgets::{Choice, Cut, Knob, LOCK_SIZE, lock, panel, readout};
use crate::params::table::{BIAS, CEILING, DETAIL, DRIVE, KNEE, MASK, MIX, OUTPUT};
use egui::{Align2, Rect, Ui, Vec2, vec2};
use rampdrive_dsp::{Curve, Phase, Settings};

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
    show_mask(ui, area.cut_top(CONTROL_HEIGHT + 4.0, 6.0), controls);
    signs::show(ui, area.with_max_y(area.top() + 16.0), controls);
    curves::show(ui, &mut area, controls);

    let (small, settings) = (area.cut_bottom(82.0, GAP), controls.settings());
    let has_detail = settings.phase == Phase::Linear;
    let knobs = [
        (KNEE, settings.curve == Curve::Hard && !settings.drawn),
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
    area.min.y += 5.0;
    let plot = transfer::draw(ui, area, &settings, monitor, Size::Small);
    if settings.drawn && controls.memory().view != View::Curve {
        handles::show(ui, &plot, controls);
    }
}

/// The switch, beside what it does or why it cannot.
fn show_mask(ui: &Ui, mut row: Rect, controls: &mut Controls) {
    let Settings { mask, phase, detail_percent, .. } = controls.settings();
    let (words, ink) = match (phase, mask, detail_percent > 0.0) {
        (Phase::Minimum, true, true) => {
            ("Mask and Detail are off: minimum phase cannot look ahead.", WARM)
        }
        (Phase::Minimum, true, false) => ("Mask is off: minimum phase cannot look ahead.", WARM),
        (Phase::Minimum, false, true) => ("Detail is off: minimum phase cannot look ahead.", WARM),
        (Phase::Minimum, ..) => ("It needs linear phase.", theme::DIM),
        _ => ("Hides the clipping under the music, and adds latency.", theme::DIM),
    };
    let accent = if phase == Phase::Minimum { theme::FAINT } else { WARM };
    let switch = row.cut_left((row.width() - 6.0) / 3.0, GAP).shrink2(vec2(0.0, 2.0));
    Choice { parameter: MASK, accent }.show_switch(ui, switch, controls);
    readout(ui, row, Align2::LEFT_CENTER, words, theme::SMALL, ink);
}
