//! The transfer curve, lit as far as the signal reaches.

use super::plot::Plot;
use crate::editor::monitor::{Monitor, meter::FLOOR_DB};
use crate::editor::theme;
use crate::params::amplitude;
use egui::{Align2, Pos2, Rect, Ui};
use rampdrive_dsp::Settings;

const POINTS: usize = 257;
/// The plot's half width, in ceilings after drive. So the bend stays in view at any drive.
const REACH: f32 = 3.0;

pub fn show(ui: &Ui, area: Rect, settings: &Settings, monitor: &Monitor) {
    let ceiling = amplitude(settings.ceiling_db);
    let input_per_ceiling = ceiling / amplitude(settings.drive_db);
    let height = 1.35 + settings.bias_percent.abs() / 100.0;
    let plot = Plot::new(ui, area, -REACH..=REACH, -height..=height);
    for level in [-1.0, 0.0, 1.0] {
        plot.rule_x(level, "");
        plot.rule_y(level, "");
    }
    let trace = |reach: f32| -> Vec<Pos2> {
        let xs = (0..POINTS).map(|point| reach * (2.0 * point as f32 / (POINTS - 1) as f32 - 1.0));
        let mut levels: Vec<f32> = xs.clone().map(|x| x * input_per_ceiling).collect();
        settings.transfer(&mut levels);
        xs.zip(levels).map(|(x, y)| plot.at(x, y / ceiling)).collect()
    };
    plot.painter.line(trace(REACH), (1.5, theme::DIM));

    if monitor.input.now() > FLOOR_DB {
        let lit = trace((amplitude(monitor.input.now()) / input_per_ceiling).min(0.97 * REACH));
        let ends = [lit[0], lit[POINTS - 1]];
        plot.painter.line(lit, (2.5, theme::WARM));
        let colour = if amplitude(monitor.input.now()) > input_per_ceiling {
            theme::ALERT
        } else {
            theme::WARM
        };
        for end in ends {
            plot.painter.circle_filled(end, 4.0, colour);
        }
    }
    plot.note(Align2::LEFT_TOP, "Out", theme::FAINT);
    plot.note(Align2::RIGHT_BOTTOM, "In, after Drive", theme::FAINT);
}
