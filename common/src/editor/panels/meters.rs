//! Peaks, what was taken off them, and loudness.

use crate::editor::monitor::Monitor;
use crate::editor::monitor::loudness::Loudness;
use crate::editor::monitor::meter::{FLOOR_DB, Meter};
use crate::editor::theme::{self, ALERT, COOL, GAP, WARM};
use crate::editor::widgets::{Cut, amount, readout, tenths, text};
use egui::{Align2, Color32, Id, Rect, Role, Sense, Ui, WidgetInfo, pos2, remap_clamp, vec2};
use rampdrive_dsp::Settings;
use std::ops::RangeInclusive;

const LEVELS_DB: RangeInclusive<f32> = -48.0..=6.0;
const ROW_HEIGHT: f32 = 17.0;

pub fn show(ui: &Ui, mut area: Rect, settings: &Settings, monitor: &mut Monitor) {
    let loudness = area.cut_bottom(4.0 * ROW_HEIGHT, 4.0);
    show_peaks(ui, area, settings, monitor);
    show_loudness(ui, loudness, &monitor.loudness);

    let is_reset = |area: Rect, name: &str, help: &str| {
        let response = ui.interact(area, Id::unique(name), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
        response.on_hover_text(help).clicked()
    };
    if is_reset(
        area,
        "Reset the held peaks",
        "The numbers hold their highest value; click to reset them",
    ) {
        monitor.release_holds();
    }
    let help = match monitor.loudness.has_gap {
        true => "Some sound never reached the meter, so Integrated may be off; click to reset it",
        false => "Loudness over 0.4 s, over 3 s, and since the last reset; click to reset it",
    };
    if is_reset(loudness, "Reset the loudness", help) {
        monitor.loudness = Loudness::default();
    }
}

fn show_loudness(ui: &Ui, mut area: Rect, loudness: &Loudness) {
    let mut row = |name: &str, cells: [String; 2], font: egui::FontId, ink: Color32| {
        let mut row = area.cut_top(ROW_HEIGHT, 0.0);
        for cell in cells.iter().rev() {
            readout(ui, row.cut_right(42.0, 0.0), Align2::RIGHT_CENTER, cell, font.clone(), ink);
        }
        let name_ink = if ink == ALERT { ALERT } else { theme::DIM };
        readout(ui, row, Align2::LEFT_CENTER, name, theme::SMALL, name_ink);
    };
    row("LUFS", ["In", "Out"].map(String::from), theme::SMALL, theme::DIM);
    let readings = loudness.readings;
    let (integrated, ink) =
        if loudness.has_gap { ("Integr., gaps", ALERT) } else { ("Integrated", theme::TEXT) };
    for (name, pair, ink) in [
        ("Momentary", readings.momentary, theme::TEXT),
        ("Short-term", readings.short_term, theme::TEXT),
        (integrated, readings.integrated, ink),
    ] {
        row(name, pair.map(|lufs| lufs.map_or("–".into(), tenths)), theme::BODY, ink);
    }
}

fn show_peaks(ui: &Ui, mut area: Rect, settings: &Settings, monitor: &Monitor) {
    for (name, meter, span, colour) in
        [("Guard reduction", monitor.guard, 6.0, COOL), ("Clipped", monitor.clipped, 12.0, ALERT)]
    {
        amount(ui, area.cut_bottom(24.0, GAP / 2.0), name, meter, span, colour);
    }

    let scale = area.cut_left(22.0, 4.0);
    let levels = [
        ("In", monitor.input, theme::DIM),
        ("Out", monitor.output, WARM),
        ("True", monitor.true_peak, WARM),
    ];
    let mut heights = area.y_range();
    for (index, (name, meter, colour)) in levels.into_iter().enumerate() {
        let mut column = area.column(index, levels.len(), 2.0);
        text(ui, column.cut_top(16.0, 0.0), Align2::CENTER_CENTER, name, theme::SMALL, theme::DIM);
        let limit = if index == 0 { 0.0 } else { settings.ceiling_db };
        let is_over = meter.held > limit + 0.1 && !monitor.is_settling;
        let ink = if is_over { ALERT } else { theme::TEXT };
        let held = if meter.held > FLOOR_DB { tenths(meter.held) } else { "–".into() };
        readout(ui, column.cut_top(20.0, 6.0), Align2::CENTER_CENTER, &held, theme::BODY, ink);
        heights = column.y_range();
        show_level(ui, column.shrink2(vec2(10.0, 0.0)), meter, colour);
    }
    for db in [0, -6, -12, -24, -36] {
        let at = pos2(scale.right(), remap_clamp(db as f32, LEVELS_DB, heights.max..=heights.min));
        ui.painter().text(at, Align2::RIGHT_CENTER, db, theme::SMALL, theme::FAINT);
        ui.painter().hline(area.x_range(), at.y, (1.0, theme::PANEL));
    }
    text(
        ui,
        scale.with_max_y(scale.top() + 36.0),
        Align2::RIGHT_BOTTOM,
        "dB",
        theme::SMALL,
        theme::FAINT,
    );
}

fn show_level(ui: &Ui, bar: Rect, meter: Meter, colour: Color32) {
    let y = |db: f32| remap_clamp(db, LEVELS_DB, bar.bottom()..=bar.top());
    ui.painter().rect_filled(bar, 2.0, theme::WELL);
    ui.painter().rect_filled(bar.with_min_y(y(meter.now)), 2.0, colour);
    if meter.held > *LEVELS_DB.start() {
        ui.painter().hline(bar.x_range(), y(meter.held), (2.0, theme::TEXT));
    }
}
