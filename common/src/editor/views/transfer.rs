//! The transfer curve, lit as far as the signal reaches.

use super::plot::Plot;
use crate::editor::drawing;
use crate::editor::monitor::{Monitor, meter::FLOOR_DB};
use crate::editor::theme;
use crate::params::amplitude;
use egui::{Align2, Pos2, Rect, Ui};
use rampdrive_dsp::{Points, Settings};

#[derive(Clone, Copy, PartialEq)]
pub enum Size {
    Small,
    /// Its grid lines are named, so it needs margins.
    Large,
}

/// Both axes are in ceilings, and the input is taken after Drive. So the bend stays in view.
pub fn draw(ui: &Ui, area: Rect, settings: &Settings, monitor: &Monitor, size: Size) -> Plot {
    // A drawn curve stands still under its points, and Bias moves the signal along it.
    let (bias, mut shown) = (settings.bias_percent / 100.0, *settings);
    let (reach, height, centre) = match settings.drawn {
        true => (1.04 * Points::INPUT.end(), 1.2, bias),
        false => (3.0, 1.35 + bias.abs(), 0.0),
    };
    shown.bias_percent -= 100.0 * centre;
    let plot = Plot::new(ui, area, -reach..=reach, -height..=height);
    draw_grid(&plot, reach, size);

    let count = if size == Size::Large { 400 } else { 160 };
    let trace = |from: f32, to: f32| -> Vec<Pos2> {
        let xs = (0..=count).map(|point| egui::lerp(from..=to, point as f32 / count as f32));
        let ys = drawing::levels(&shown, xs.clone());
        xs.zip(ys).map(|(x, y)| plot.at(x, y)).collect()
    };
    plot.painter.line(trace(-reach, reach), (1.5, theme::DIM));
    if monitor.input.now() > FLOOR_DB {
        let peak = amplitude(monitor.input.now() + settings.drive_db - settings.ceiling_db);
        let lit = trace((centre - peak).max(-0.97 * reach), (centre + peak).min(0.97 * reach));
        let ends = [lit[0], lit[count]];
        plot.painter.line(lit, (2.5, theme::WARM));
        // Beside a drawn curve's points, dots would pass for more of them.
        for end in ends.into_iter().filter(|_| !settings.drawn) {
            plot.painter.circle_filled(
                end,
                4.0,
                if peak > 1.0 { theme::ALERT } else { theme::WARM },
            );
        }
    }
    plot.note(Align2::LEFT_TOP, "Out", theme::FAINT);
    plot.note(Align2::RIGHT_BOTTOM, "In, after Drive", theme::FAINT);
    plot
}

fn draw_grid(plot: &Plot, reach: f32, size: Size) {
    if size == Size::Small {
        for level in [-1.0, 0.0, 1.0] {
            plot.rule_x(level, "");
            plot.rule_y(level, "");
        }
        return;
    }
    for x in (-4..=4_i8).map(f32::from).filter(|x| x.abs() < reach) {
        plot.rule_x(x, &x.to_string());
    }
    for y in [-1.0, -0.5, 0.0, 0.5, 1.0_f32] {
        plot.rule_y(y, &y.to_string());
    }
}
