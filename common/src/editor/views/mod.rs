//! The pictures, and the tabs that choose one.

mod aliasing;
mod bands;
mod curve;
pub mod handles;
mod harmonics;
mod interpolator;
mod masking;
mod plot;
mod spectrum;
mod timeline;
pub mod transfer;
mod waveform;

use super::controls::Controls;
use super::memory::View;
use super::monitor::Monitor;
use super::theme::{self, CONTROL_HEIGHT, GAP};
use super::widgets::{Button, Cut, panel};
use egui::{Rect, Ui};

const TABS: [(View, &str, &str); 6] = [
    (View::Waveform, "Waveform", "The last seconds, with what was taken off"),
    (View::Spectrum, "Spectrum", "The input's and the output's frequencies, or the error's"),
    (View::History, "History", "The loudness of the whole song, and what was taken off"),
    (View::Bands, "Bands", "What gets driven: up to four bands, mid/side and tilt"),
    (
        View::Aliasing,
        "Aliasing",
        "A test tone through these settings, and which Front and L to use",
    ),
    (View::Interpolator, "Interpolator", "How Rick Lyons' interpolator makes L samples from one"),
];

pub struct Views {
    waveform: waveform::Waveform,
    spectrum: spectrum::Spectrum,
    masking: masking::Masking,
    aliasing: aliasing::Aliasing,
    harmonics: harmonics::Harmonics,
}

impl Views {
    pub fn new() -> Self {
        Self {
            waveform: waveform::Waveform::new(),
            spectrum: spectrum::Spectrum::new(),
            masking: masking::Masking::SILENT,
            aliasing: aliasing::Aliasing::new(),
            harmonics: harmonics::Harmonics::default(),
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        area: Rect,
        shown: View,
        controls: &mut Controls,
        monitor: &mut Monitor,
    ) {
        let mut area = panel(ui, area);
        show_tabs(ui, area.cut_top(CONTROL_HEIGHT, GAP), shown, controls);
        let settings = controls.settings();
        match shown {
            View::Waveform => self.waveform.show(ui, area, &settings, &mut monitor.history),
            View::Spectrum => self.show_spectrum(ui, area, controls, monitor),
            View::History => {
                timeline::show(ui, area, &monitor.loudness, controls.memory().chosen_target());
            }
            View::Bands => bands::show(ui, area, &mut self.spectrum, controls, monitor),
            View::Aliasing => self.aliasing.show(ui, area, controls, monitor.rate),
            View::Interpolator => interpolator::show(ui, area, &settings),
            View::Curve => curve::show(ui, area, &mut self.harmonics, controls, monitor),
        }
    }

    fn show_spectrum(&mut self, ui: &Ui, area: Rect, controls: &Controls, monitor: &Monitor) {
        let shows_error = controls.memory().shows_error;
        let help =
            "Shows the distortion under the masking curve: what the music hides, and what not";
        let place = area.with_min_x(area.right() - 56.0).with_max_y(area.top() + 19.0);
        let switch = Button::new("Error", help).small().lit(shows_error, theme::COOL);
        controls.memory().shows_error ^= switch.show(ui, place).clicked();
        if shows_error {
            self.masking.show(ui, area, &self.spectrum, &controls.settings(), monitor);
        } else {
            self.spectrum.show(ui, area, monitor);
        }
    }
}

fn show_tabs(ui: &Ui, mut row: Rect, shown: View, controls: &Controls) {
    const SPACING: f32 = 3.0;
    let width =
        |label: &str| ui.painter().layout_no_wrap(label.into(), theme::BODY, theme::TEXT).size().x;
    let words: f32 = TABS.iter().map(|(_, label, _)| width(label)).sum();
    let padding = (row.width() + SPACING - words) / TABS.len() as f32 - SPACING;
    for (view, label, help) in TABS {
        let tab = Button::new(label, help).lit(view == shown, theme::TEXT);
        if tab.show(ui, row.cut_left(width(label) + padding, SPACING)).clicked() {
            controls.memory().view = view;
            ui.ctx().request_repaint();
        }
    }
}
