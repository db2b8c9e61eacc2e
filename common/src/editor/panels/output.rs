//! The meters, what happens after the curve, and the ways of listening.

use super::{levels, loudness};
use crate::editor::controls::Controls;
use crate::editor::matcher::Matcher;
use crate::editor::monitor::Monitor;
use crate::editor::theme::{self, ALERT, CONTROL_HEIGHT, COOL, GAP, WARM};
use crate::editor::widgets::{Button, Choice, Cut, LOCK_SIZE, lock, panel, readout, tenths};
use crate::params::table::{AUTO_GAIN, DELTA, GUARD, LINK};
use egui::{Align2, Color32, Rect, Ui, Vec2, vec2};
use rampdrive_dsp::{Guard, Phase, Settings};

pub fn show(
    ui: &mut Ui,
    area: Rect,
    controls: &mut Controls,
    monitor: &mut Monitor,
    matcher: &mut Matcher,
) {
    let (mut area, settings) = (panel(ui, area), controls.settings());
    let mut lower = area.cut_bottom(108.0, GAP);
    let figures = area.cut_bottom(loudness::HEIGHT, GAP);
    levels::show(ui, area, controls, monitor);
    loudness::show(ui, figures, monitor);

    let caption = lower.with_max_y(lower.top() + 16.0);
    let (promise, ink) = describe_guard(&settings);
    readout(ui, caption, Align2::RIGHT_CENTER, promise, theme::SMALL, ink);
    let beside_name = caption.left_center() + vec2(45.0, -1.0);
    lock(ui, Rect::from_center_size(beside_name, Vec2::splat(LOCK_SIZE)), GUARD, controls);
    Choice { parameter: GUARD, accent: WARM }.show(ui, &mut lower, controls);

    let gains = lower.cut_top(CONTROL_HEIGHT, GAP);
    // Auto Gain overrules Link.
    let link = if settings.auto_gain { theme::FAINT } else { WARM };
    for (index, (parameter, accent)) in [(AUTO_GAIN, WARM), (LINK, link)].into_iter().enumerate() {
        Choice { parameter, accent }.show_switch(ui, gains.column(index, 2, 3.0), controls);
    }
    let delta = lower.cut_right((lower.width() - 6.0) / 3.0, 3.0);
    show_match(ui, lower, matcher);
    Choice { parameter: DELTA, accent: ALERT }.show_switch(ui, delta, controls);
}

fn show_match(ui: &Ui, area: Rect, matcher: &mut Matcher) {
    let gain_db = matcher.gain_db();
    let label = gain_db.map_or("Match".into(), |db| format!("Match {} dB", tenths(db)));
    let help = "Plays the result as loud as the input, to compare them fairly. It is only for \
        listening: the meters and an export keep the real level";
    let button = Button::new(&label, help).named("Match").lit(gain_db.is_some(), COOL);
    if button.show(ui, area).clicked() {
        matcher.toggle();
    }
}

fn describe_guard(settings: &Settings) -> (&'static str, Color32) {
    match (settings.guard, settings.phase) {
        (Guard::Off, _) => ("Peaks can pass", theme::DIM),
        (Guard::True, Phase::Minimum) => ("Sample peaks only", WARM),
        (Guard::True, _) => ("Holds true peaks", theme::DIM),
        _ => ("Holds sample peaks", theme::DIM),
    }
}
