//! The meters, and what happens after the curve.

use super::matcher::Matcher;
use super::meters;
use crate::editor::controls::Controls;
use crate::editor::monitor::Monitor;
use crate::editor::theme::{self, ALERT, CONTROL_HEIGHT, GAP, WARM};
use crate::editor::widgets::{Choice, Cut, panel, readout};
use crate::params::table::{AUTO_GAIN, DELTA, GUARD, LINK};
use egui::{Align2, Color32, Rect, Ui};
use rampdrive_dsp::{Guard, Phase, Settings};

pub fn show(
    ui: &mut Ui,
    area: Rect,
    controls: &mut Controls,
    monitor: &mut Monitor,
    matcher: &mut Matcher,
) {
    let (mut area, settings) = (panel(ui, area), controls.settings());
    let mut lower = area.cut_bottom(137.0, GAP);
    meters::show(ui, area, &settings, monitor);

    Choice { parameter: GUARD, accent: WARM }.show(ui, &mut lower, 1, controls);
    let (promise, ink) = describe_guard(&settings);
    readout(ui, lower.cut_top(30.0, 4.0), Align2::LEFT_TOP, promise, theme::SMALL, ink);
    let rows = [(); 2].map(|()| lower.cut_top(CONTROL_HEIGHT, 3.0));
    let place = |index: usize| rows[index / 2].column(index % 2, 2, 3.0);
    // Auto Gain overrules Link.
    let link = if settings.auto_gain { theme::FAINT } else { WARM };
    for (index, parameter, accent) in [(0, AUTO_GAIN, WARM), (1, LINK, link), (3, DELTA, ALERT)] {
        Choice { parameter, accent }.show_switch(ui, place(index), controls);
    }
    matcher.show(ui, place(2), controls);
}

fn describe_guard(settings: &Settings) -> (&'static str, Color32) {
    match (settings.guard, settings.phase) {
        (Guard::Off, _) => ("Peaks can pass the ceiling.", theme::DIM),
        (_, Phase::Minimum) => ("Minimum phase: no look-ahead, sample peaks only.", WARM),
        (Guard::True, _) => ("Peaks between samples stay under the ceiling too.", theme::DIM),
        _ => ("No sample passes the ceiling.", theme::DIM),
    }
}
