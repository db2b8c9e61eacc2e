//! The loudness figures of input and output.

use crate::editor::monitor::Monitor;
use crate::editor::theme::{self, ALERT, WARM};
use crate::editor::widgets::{Button, Cut, figure, readout, tenths, text};
use egui::{Align2, Color32, FontId, Rect, Ui};

const ROW_HEIGHT: f32 = 16.0;
const MAIN_ROW_HEIGHT: f32 = 24.0;
pub const HEIGHT: f32 = 5.0 * ROW_HEIGHT + MAIN_ROW_HEIGHT + 4.0;
const COLUMN_WIDTHS: [f32; 2] = [36.0, 52.0];

pub fn show(ui: &Ui, mut area: Rect, monitor: &mut Monitor) {
    let mut heading = area.cut_top(ROW_HEIGHT + 2.0, 2.0);
    for (name, width) in ["In", "Out"].into_iter().zip(COLUMN_WIDTHS).rev() {
        text(
            ui,
            heading.cut_right(width, 0.0),
            Align2::RIGHT_CENTER,
            name,
            theme::SMALL,
            theme::DIM,
        );
    }
    text(ui, heading.cut_left(34.0, 2.0), Align2::LEFT_CENTER, "LUFS", theme::SMALL, theme::DIM);
    let help = "Starts the loudness figures, the history and the held peaks afresh";
    let reset = Button::new("Reset", help).named("Reset the loudness").small();
    if reset.show(ui, heading.cut_left(48.0, 0.0)).clicked() {
        monitor.reset();
    }

    let (loudness, readings) = (&monitor.loudness, monitor.loudness.readings);
    let main = area.cut_top(MAIN_ROW_HEIGHT, 0.0);
    let (name, help, ink) = if loudness.has_gap {
        ("Integrated, gaps", "Some sound never reached the meter, so this may be off", ALERT)
    } else if loudness.is_mixed {
        let help = "This holds sound from before you changed a setting; Reset, and play again";
        ("Integrated, mixed", help, WARM)
    } else {
        ("Integrated", "The loudness of all that has played since Reset", theme::TEXT)
    };
    show_row(ui, main, (name, help, ink), readings.integrated, (theme::LARGE, ink));
    for (name, help, pair) in [
        ("Short-term", "The loudness of the last 3 s", readings.short_term),
        ("Momentary", "The loudness of the last 0.4 s", readings.momentary),
        ("Range, LU", "How far the loud parts lie above the quiet ones: LRA", readings.range),
        (
            "Peak to loudness",
            "How many dB the true peak lies above the integrated loudness: PLR",
            readings.peak_to_loudness,
        ),
    ] {
        let row = area.cut_top(ROW_HEIGHT, 0.0);
        show_row(ui, row, (name, help, theme::DIM), pair, (theme::SMALL, theme::TEXT));
    }
}

fn show_row(
    ui: &Ui,
    mut row: Rect,
    (name, help, name_ink): (&str, &str, Color32),
    pair: [Option<f32>; 2],
    (output_font, output_ink): (FontId, Color32),
) {
    let [input, output] = pair.map(|value| value.map_or("–".into(), tenths));
    let [output_cell, input_cell] = [1, 0].map(|index| row.cut_right(COLUMN_WIDTHS[index], 0.0));
    readout(ui, row, Align2::LEFT_CENTER, name, theme::SMALL, name_ink).on_hover_text(help);
    let [input_name, output_name] = ["in", "out"].map(|place| format!("{name} {place}"));
    figure(ui, input_cell, Align2::RIGHT_CENTER, (&input_name, &input), theme::SMALL, theme::DIM);
    figure(ui, output_cell, Align2::RIGHT_CENTER, (&output_name, &output), output_font, output_ink);
}
