//! Front, L and the arithmetic, and what they come to.

use crate::editor::controls::Controls;
use crate::editor::monitor::Monitor;
use crate::editor::theme::{self, COOL, GAP};
use crate::editor::widgets::{Choice, Cut, Knob, panel, readout};
use crate::params::table::{ARITHMETIC, BITS, FACTOR, FRONT, PHASE};
use egui::{Align2, Rect, Ui};
use rampdrive_dsp::interpolator::Widths;
use rampdrive_dsp::{Arithmetic, Settings};

pub fn show(ui: &mut Ui, area: Rect, controls: &mut Controls, monitor: &Monitor) {
    let mut area = panel(ui, area);
    let (mut title, footer) = (area.cut_top(24.0, 6.0), area.cut_bottom(18.0, 6.0));
    let spare = ((area.width() - 420.0) / 5.0).max(0.0);

    let mut filters = area.cut_left(164.0 + 2.0 * spare, GAP);
    Choice { parameter: FRONT, accent: COOL }.show(ui, &mut filters, 1, controls);
    filters.min.y += 5.0;
    Choice { parameter: PHASE, accent: COOL }.show(ui, &mut filters, 1, controls);
    Knob::new(FACTOR, COOL).show(ui, area.cut_left(88.0 + spare, GAP), controls);
    let mut numbers = area.cut_left(72.0 + spare, GAP);
    Choice { parameter: ARITHMETIC, accent: COOL }.show(ui, &mut numbers, 2, controls);
    let settings = controls.settings();
    let is_fixed = settings.arithmetic == Arithmetic::Fixed;
    Knob { parameter: BITS, accent: COOL, matters: is_fixed }.show(
        ui,
        area.with_max_y(area.top() + 90.0),
        controls,
    );

    let latency = describe_latency(monitor.latency, monitor.rate);
    readout(
        ui,
        title.cut_right(190.0, 0.0),
        Align2::RIGHT_CENTER,
        &latency,
        theme::SMALL,
        theme::DIM,
    );
    readout(
        ui,
        title,
        Align2::LEFT_CENTER,
        &describe_rate(&settings, monitor.rate),
        theme::LARGE,
        COOL,
    );
    readout(
        ui,
        footer,
        Align2::LEFT_BOTTOM,
        &describe_numbers(&settings),
        theme::SMALL,
        theme::DIM,
    );
}

fn describe_rate(settings: &Settings, rate: f64) -> String {
    let (front, factor) = (settings.front.times(), settings.factor);
    let top = match rate * f64::from(front * factor) {
        hz @ ..1e6 => format!("{} kHz", (hz / 100.0).round() / 10.0),
        hz => format!("{:.2} MHz", hz / 1e6),
    };
    format!("{front} x {factor} = {}x, {top}", front * factor)
}

fn describe_latency(frames: usize, rate: f64) -> String {
    format!("Latency {frames} samples, {:.2} ms", frames as f64 / rate * 1000.0)
}

fn describe_numbers(settings: &Settings) -> String {
    match Widths::new(settings.factor, settings.bits) {
        Ok(Widths { difference, accumulator, shift, .. })
            if settings.arithmetic == Arithmetic::Fixed =>
        {
            let scaling = shift.map_or("a multiply".into(), |bits| format!("a shift by {bits}"));
            format!(
                "Difference {difference} bits, accumulator {accumulator} bits, 1/L is {scaling}"
            )
        }
        _ => "Half-band filters oversample by Front, then straight lines by L".into(),
    }
}
