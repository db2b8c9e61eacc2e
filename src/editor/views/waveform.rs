//! The last few seconds, scrolling, with the clipped part marked.

use super::plot::{Plot, inside_axes, legend};
use crate::editor::monitor::{COLUMNS, Monitor};
use crate::editor::theme;
use crate::params::amplitude;
use crate::tap::SHOWN_SECONDS;
use egui::{Align2, Color32, Mesh, Rect, Shape, Ui};
use rampdrive_dsp::Settings;

pub fn show(ui: &Ui, mut area: Rect, settings: &Settings, monitor: &Monitor) {
    let (driven, clipped) = (theme::FAINT, theme::ALERT.gamma_multiply(0.8));
    legend(
        ui,
        &mut area,
        &[
            (theme::WARM, "Output"),
            (driven, "Input after Drive"),
            (clipped, "Past the ceiling (dashed, dBFS)"),
        ],
    );
    let ceiling = amplitude(settings.ceiling_db);
    let plot =
        Plot::new(ui, inside_axes(area), 0.0..=COLUMNS as f32, -2.0 * ceiling..=2.0 * ceiling);
    for seconds in 1..SHOWN_SECONDS as usize {
        plot.rule_x(
            COLUMNS as f32 * (1.0 - seconds as f32 / SHOWN_SECONDS as f32),
            &format!("-{seconds} s"),
        );
    }
    plot.rule_y(0.0, "");

    let mut mesh = Mesh::default();
    for (index, column) in monitor.columns.iter().enumerate() {
        let mut bar = |low: f32, high: f32, colour: Color32| {
            if high > low {
                let corners = (plot.at(index as f32, high), plot.at(index as f32 + 1.0, low));
                mesh.add_colored_rect(
                    Rect::from_min_max(corners.0, corners.1).intersect(plot.area),
                    colour,
                );
            }
        };
        bar(column.driven.min.max(-column.ceiling), column.driven.max.min(column.ceiling), driven);
        bar(column.ceiling, column.driven.max, clipped);
        bar(column.driven.min, -column.ceiling, clipped);
        bar(column.output.min, column.output.max, theme::WARM);
    }
    let is_silent = mesh.is_empty();
    plot.painter.add(mesh);

    for level in [-ceiling, ceiling] {
        plot.rule_y(level, &format!("{:.1}", settings.ceiling_db));
        let ends = [plot.at(0.0, level), plot.at(COLUMNS as f32, level)];
        plot.painter.extend(Shape::dashed_line(&ends, (1.0, theme::DIM), 5.0, 5.0));
    }

    if is_silent {
        plot.note(Align2::CENTER_TOP, "No signal", theme::DIM);
    }
}
