//! The meters, and what happens after the curve.

use crate::editor::controls::Controls;
use crate::editor::monitor::{FLOOR_DB, Meter, Monitor};
use crate::editor::theme::{self, ALERT, CONTROL_HEIGHT, COOL, GAP, WARM};
use crate::editor::widgets::{Choice, Cut, panel, readout, text};
use crate::params::table::{AUTO_GAIN, DELTA, GUARD};
use egui::{Align2, Color32, Id, Rect, Role, Sense, Ui, WidgetInfo, pos2, remap_clamp, vec2};
use rampdrive_dsp::{Guard, Phase, Settings};
use std::ops::RangeInclusive;

const LEVELS_DB: RangeInclusive<f32> = -48.0..=6.0;

pub fn show(ui: &mut Ui, area: Rect, controls: &mut Controls, monitor: &mut Monitor) {
    let mut area = panel(ui, area);
    let mut lower = area.cut_bottom(146.0, 2.0 * GAP);
    show_meters(ui, area, &controls.settings(), monitor);

    Choice { parameter: GUARD, accent: WARM }.show(ui, &mut lower, 1, controls);
    let (promise, ink) = describe_guard(&controls.settings());
    readout(ui, lower.cut_top(32.0, GAP), Align2::LEFT_TOP, promise, theme::SMALL, ink);
    for (parameter, accent) in [(AUTO_GAIN, WARM), (DELTA, ALERT)] {
        Choice { parameter, accent }.show_switch(ui, lower.cut_top(CONTROL_HEIGHT, 6.0), controls);
    }
}

fn describe_guard(settings: &Settings) -> (&'static str, Color32) {
    match (settings.guard, settings.phase) {
        (Guard::Off, _) => ("Peaks can pass the ceiling.", theme::DIM),
        (_, Phase::Minimum) => ("Minimum phase: no look-ahead, sample peaks only.", WARM),
        (Guard::True, _) => ("Peaks between samples stay under the ceiling too.", theme::DIM),
        _ => ("No sample passes the ceiling.", theme::DIM),
    }
}

fn show_meters(ui: &Ui, mut area: Rect, settings: &Settings, monitor: &mut Monitor) {
    let response = ui.interact(area, Id::unique("meters"), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Reset the held peaks"));
    if response.on_hover_text("The numbers hold their highest value; click to reset them").clicked()
    {
        monitor.release_holds();
    }

    for (name, meter, span, colour) in
        [("Guard reduction", monitor.guard, 6.0, COOL), ("Clipped", monitor.clipped, 24.0, ALERT)]
    {
        show_amount(ui, area.cut_bottom(26.0, GAP), name, meter, span, colour);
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
        let ink = if meter.held > limit + 0.1 { ALERT } else { theme::TEXT };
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

/// A bar from 0 to `span` dB.
fn show_amount(ui: &Ui, mut area: Rect, name: &str, meter: Meter, span: f32, colour: Color32) {
    let words = area.cut_top(18.0, 2.0);
    text(ui, words, Align2::LEFT_CENTER, name, theme::SMALL, theme::DIM);
    readout(
        ui,
        words,
        Align2::RIGHT_CENTER,
        &(tenths(meter.held) + " dB"),
        theme::BODY,
        theme::TEXT,
    );
    let right = remap_clamp(meter.now, 0.0..=span, area.x_range());
    ui.painter().rect_filled(area, 2.0, theme::WELL);
    ui.painter().rect_filled(area.with_max_x(right), 2.0, colour);
}

fn tenths(db: f32) -> String {
    format!("{:.1}", (db * 10.0).round() / 10.0 + 0.0)
}
