//! One row for L, the arithmetic and what they come to. Front, Phase and Bits open above it.

use crate::editor::controls::Controls;
use crate::editor::monitor::Monitor;
use crate::editor::theme::{self, CONTROL_HEIGHT, COOL, GAP, PADDING};
use crate::editor::widgets::{Button, Choice, Cut, Knob, panel, readout};
use crate::params::table::{ARITHMETIC, BITS, FACTOR, FRONT, PHASE};
use egui::{Align2, Rect, Ui, vec2};
use rampdrive_dsp::interpolator::Widths;
use rampdrive_dsp::{Arithmetic, Phase, Settings};

const ROW_HEIGHT: f32 = 36.0;
const REST_HEIGHT: f32 = 80.0;
const MARGIN: f32 = 7.0;

#[derive(Default)]
pub struct Oversampling {
    is_open: bool,
}

impl Oversampling {
    pub fn height(&self) -> f32 {
        ROW_HEIGHT + 2.0 * MARGIN + if self.is_open { REST_HEIGHT } else { 0.0 }
    }

    pub fn show(&mut self, ui: &mut Ui, area: Rect, controls: &mut Controls, monitor: &Monitor) {
        let mut area = panel(ui, area).expand2(vec2(0.0, PADDING - MARGIN));
        let mut row = area.cut_bottom(ROW_HEIGHT, 4.0);
        let centred = |area: Rect| area.shrink2(vec2(0.0, (ROW_HEIGHT - CONTROL_HEIGHT) / 2.0));
        Knob::new(FACTOR, COOL).show(ui, row.cut_left(84.0, 4.0), controls);
        let numbers = centred(row.cut_left(103.0, PADDING));
        Choice { parameter: ARITHMETIC, accent: COOL }.show_row(ui, numbers, controls);

        let (settings, was_open) = (controls.settings(), self.is_open);
        let more = Button::new("More", "Shows Front, Phase and Bits").named("More oversampling");
        let place = centred(row.cut_right(50.0, 4.0));
        self.is_open ^= more.lit(was_open, COOL).show(ui, place).clicked();
        let rate = describe_rate(&settings, monitor.rate);
        readout(ui, row.cut_top(18.0, 0.0), Align2::LEFT_CENTER, &rate, theme::SMALL, COOL);
        let milliseconds = monitor.latency as f64 / monitor.rate * 1000.0;
        let latency = match settings.phase {
            Phase::Minimum => format!("Minimum phase, {milliseconds:.1} ms"),
            _ => format!("Latency {milliseconds:.1} ms"),
        };
        readout(ui, row, Align2::LEFT_CENTER, &latency, theme::SMALL, theme::DIM);
        if was_open {
            show_rest(ui, area, controls, monitor);
        }
        if was_open != self.is_open {
            ui.ctx().request_repaint();
        }
    }
}

fn show_rest(ui: &mut Ui, mut area: Rect, controls: &mut Controls, monitor: &Monitor) {
    area.min.y += 3.0;
    let (mut row, settings) = (area.cut_top(45.0, 4.0), controls.settings());
    let bits = row.cut_right(80.0, GAP).with_min_y(row.bottom() - 32.0);
    let mut front = row.cut_left(0.54 * row.width(), PADDING);
    Choice { parameter: FRONT, accent: COOL }.show(ui, &mut front, controls);
    let latency = format!("{} samples", monitor.latency);
    let caption = row.with_max_y(row.top() + 16.0);
    readout(ui, caption, Align2::RIGHT_CENTER, &latency, theme::SMALL, theme::DIM);
    Choice { parameter: PHASE, accent: COOL }.show(ui, &mut row, controls);
    let matters = settings.arithmetic == Arithmetic::Fixed;
    Knob { parameter: BITS, accent: COOL, matters }.show(ui, bits, controls);
    readout(ui, area, Align2::LEFT_CENTER, &describe_numbers(&settings), theme::SMALL, theme::DIM);
}

fn describe_rate(settings: &Settings, rate: f64) -> String {
    let (front, factor) = (settings.front.times(), settings.factor);
    let top = match rate * f64::from(front * factor) {
        hz @ ..1e6 => format!("{} kHz", (hz / 100.0).round() / 10.0),
        hz => format!("{:.2} MHz", hz / 1e6),
    };
    format!("{front} x {factor} = {}x, {top}", front * factor)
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
