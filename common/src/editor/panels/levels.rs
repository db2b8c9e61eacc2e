//! The peaks of input and output, left and right, and what was taken off them.

use crate::editor::controls::Controls;
use crate::editor::monitor::Monitor;
use crate::editor::monitor::meter::{FLOOR_DB, Levels, Meter};
use crate::editor::theme::{self, ALERT, COOL, GAP, WARM};
use crate::editor::widgets::{Cut, amount, figure, hot_spot, tenths, text};
use egui::{Align2, Color32, Rangef, Rect, Ui, lerp, pos2, remap_clamp, vec2};

const ROW_HEIGHT: f32 = 16.0;
const SCALE_WIDTH: f32 = 30.0;

/// Where levels lie on a bar.
struct Scale {
    /// Levels in dB and their shares of the height, from the bottom. It is straight between them.
    bends: &'static [(f32, f32)],
    marks: &'static [i32],
}

const TOP_ENLARGED: Scale = Scale {
    bends: &[(-60.0, 0.0), (-24.0, 0.14), (-12.0, 0.3), (0.0, 0.94), (3.0, 1.0)],
    marks: &[0, -3, -6, -9, -12, -24],
};
const EVEN: Scale = Scale { bends: &[(-60.0, 0.0), (6.0, 1.0)], marks: &[0, -12, -24, -36, -48] };

impl Scale {
    fn y(&self, db: f32, heights: Rangef) -> f32 {
        let rise = |&[(from, low), (to, high)]: &[(f32, f32); 2]| {
            remap_clamp(db, from..=to, 0.0..=high - low)
        };
        lerp(heights.flipped(), self.bends.array_windows().map(rise).sum::<f32>())
    }
}

pub fn show(ui: &Ui, mut area: Rect, controls: &Controls, monitor: &mut Monitor) {
    for (name, meter, span, colour) in
        [("Guard reduction", monitor.guard, 6.0, COOL), ("Clipped", monitor.clipped, 12.0, ALERT)]
    {
        amount(ui, area.cut_bottom(24.0, GAP / 2.0), name, meter, span, colour);
    }
    let scale = if controls.memory().has_even_scale { EVEN } else { TOP_ENLARGED };
    let mut names = area.cut_left(SCALE_WIDTH, 2.0);
    names.min.y += ROW_HEIGHT;
    for name in ["Peak", "True"] {
        text(
            ui,
            names.cut_top(ROW_HEIGHT, 0.0),
            Align2::LEFT_CENTER,
            name,
            theme::SMALL,
            theme::DIM,
        );
    }
    names.min.y += 4.0;
    let heights = names.y_range();

    let [input, output] = [0, 1].map(|index| area.column(index, 2, 6.0));
    show_pair(ui, input, ("In", theme::DIM), &monitor.input, &scale, heights);
    let bars = show_pair(ui, output, ("Out", WARM), &monitor.output, &scale, heights);
    for &db in scale.marks {
        let at = pos2(names.right() - 4.0, scale.y(db as f32, heights));
        ui.painter().text(at, Align2::RIGHT_CENTER, db, theme::SMALL, theme::AXIS);
        ui.painter().hline(area.x_range(), at.y, (1.0, theme::PANEL));
    }
    let ceiling = scale.y(controls.settings().ceiling_db, heights);
    for x in [bars.min - 5.0, bars.max + 1.0] {
        ui.painter().hline(x..=x + 4.0, ceiling, (2.0, WARM));
    }

    let help = "Switches between an even scale and one that enlarges the top 12 dB";
    controls.memory().has_even_scale ^= hot_spot(ui, names, "Meter scale", help);
    let help = "The numbers hold the highest sample peak and true peak; click to reset them";
    if hot_spot(ui, area, "Reset the held peaks", help) {
        monitor.release_holds();
    }
}

/// Returns how far the two bars reach across.
fn show_pair(
    ui: &Ui,
    area: Rect,
    (name, colour): (&str, Color32),
    levels: &Levels,
    scale: &Scale,
    heights: Rangef,
) -> Rangef {
    let bars = Rect::from_x_y_ranges(area.x_range(), heights).shrink2(vec2(6.0, 0.0));
    for (side, (letter, side_name)) in [("L", "left"), ("R", "right")].into_iter().enumerate() {
        let mut column = area.column(side, 2, 0.0);
        let (heading, words) = (column.cut_top(ROW_HEIGHT, 0.0), format!("{name} {letter}"));
        text(ui, heading, Align2::CENTER_CENTER, &words, theme::SMALL, theme::DIM);
        for (kind, meter) in [("peak", levels.sample[side]), ("true peak", levels.true_peak[side])]
        {
            let (cell, name) =
                (column.cut_top(ROW_HEIGHT, 0.0), format!("{name} {side_name} {kind}"));
            show_held(ui, cell, &name, meter);
        }
        let (bar, meter) = (bars.column(side, 2, 3.0), levels.sample[side]);
        ui.painter().rect_filled(bar, 2.0, theme::WELL);
        ui.painter().rect_filled(bar.with_min_y(scale.y(meter.now, heights)), 2.0, colour);
        if meter.held > scale.bends[0].0 {
            ui.painter().hline(bar.x_range(), scale.y(meter.held, heights), (2.0, theme::TEXT));
        }
    }
    bars.x_range()
}

/// An over is dark on light, which shows without colour too.
fn show_held(ui: &Ui, cell: Rect, name: &str, meter: Meter) {
    if meter.was_over {
        ui.painter().rect_filled(cell.shrink2(vec2(1.0, 0.5)), 3.0, ALERT);
    }
    let ink = if meter.was_over { theme::BACKGROUND } else { theme::TEXT };
    let held = if meter.held > FLOOR_DB { tenths(meter.held) } else { "–".into() };
    figure(ui, cell, Align2::CENTER_CENTER, (name, &held), theme::SMALL, ink);
}
