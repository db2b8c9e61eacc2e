//! The pictures, and the tabs that choose one.

mod aliasing;
mod interpolator;
mod plot;
mod spectrum;
pub mod transfer;
mod waveform;

use super::controls::Controls;
use super::memory::View;
use super::monitor::Monitor;
use super::theme::{self, CONTROL_HEIGHT, GAP};
use super::widgets::{Button, Cut, panel};
use egui::{Rect, Ui};

const TABS: [(View, &str, &str); 4] = [
    (View::Waveform, "Waveform", "The last three seconds, with what the curve takes off in red"),
    (View::Spectrum, "Spectrum", "The input's and the output's frequencies"),
    (View::Aliasing, "Aliasing", "A test tone through these settings: harmonics and aliases"),
    (View::Interpolator, "Interpolator", "How Rick Lyons' interpolator makes L samples from one"),
];

pub struct Views {
    spectrum: spectrum::Spectrum,
    aliasing: aliasing::Aliasing,
}

impl Views {
    pub fn new() -> Self {
        Self { spectrum: spectrum::Spectrum::new(), aliasing: aliasing::Aliasing::new() }
    }

    pub fn show(&mut self, ui: &mut Ui, area: Rect, controls: &Controls, monitor: &Monitor) {
        let mut area = panel(ui, area);
        let tabs = area.cut_top(CONTROL_HEIGHT, GAP);
        let mut shown = controls.memory().view;
        for (index, (view, label, help)) in TABS.into_iter().enumerate() {
            let tab = Button::new(label, help).lit(view == shown, theme::TEXT);
            if tab.show(ui, tabs.column(index, TABS.len(), 3.0)).clicked() {
                (shown, controls.memory().view) = (view, view);
            }
        }
        let settings = controls.settings();
        match shown {
            View::Waveform => waveform::show(ui, area, &settings, monitor),
            View::Spectrum => self.spectrum.show(ui, area, monitor),
            View::Aliasing => self.aliasing.show(ui, area, &settings, monitor.rate),
            View::Interpolator => interpolator::show(ui, area, &settings),
        }
    }
}
