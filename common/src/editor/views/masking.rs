//! The error under the masking curve: what the music hides, and what sticks out.

use super::plot::legend;
use super::spectrum::{Spectrum, Trace, axes, powers};
use crate::editor::monitor::{Monitor, RECENT_FRAMES};
use crate::editor::theme::{self, ALERT, COOL};
use crate::editor::widgets::{readout, tenths};
use crate::params::as_it_will_be_heard;
use egui::{Align2, Rect, Ui, pos2};
use rampdrive_dsp::{Phase, Settings, masking_threshold};
use realfft::num_complex::Complex32;

/// An error under this is not worth pointing out, wherever the masking curve lies.
const NEGLIGIBLE_DB: f32 = -105.0;

pub struct Masking {
    error: Trace,
    threshold: Trace,
}

impl Masking {
    pub const SILENT: Self = Self { error: Trace::SILENT, threshold: Trace::SILENT };

    pub fn show(
        &mut self,
        ui: &Ui,
        mut area: Rect,
        spectrum: &Spectrum,
        settings: &Settings,
        monitor: &Monitor,
    ) {
        let names = [(theme::TEXT, "Error, dBFS"), (COOL, "Masking curve"), (ALERT, "Sticks out")];
        legend(ui, &mut area, &names);
        let (plot, acting) = (axes(ui, area), settings.acting(monitor.channels));
        let tell = |words: &str, ink| {
            readout(ui, plot.area.shrink(7.0), Align2::RIGHT_TOP, words, theme::SMALL, ink);
        };
        if acting.phase == Phase::Minimum {
            return tell(
                "Minimum phase shifts the sound, so the error cannot be told apart",
                theme::DIM,
            );
        } else if acting != as_it_will_be_heard(acting) {
            return tell("Turn Bypass, Delta and Solo off to see the error", theme::DIM);
        }

        let [music, error] = separate(spectrum.transform(monitor));
        let mut threshold = powers(&music);
        masking_threshold(&mut threshold, monitor.rate as f32 / RECENT_FRAMES as f32);
        self.threshold.follow_mean(ui, &threshold, monitor.rate);
        self.error.follow_mean(ui, &powers(&error), monitor.rate);

        let [error, threshold] = [&self.error, &self.threshold].map(|trace| trace.points(&plot));
        plot.fill_under(&threshold, COOL);
        let above = error.iter().zip(&threshold).map(|(e, &t)| (pos2(e.x, e.y.min(t.y)), t));
        plot.fill_between(above, [ALERT; 2]);
        plot.painter.line(threshold, (1.5, COOL));
        plot.painter.line(error, (1.2, theme::TEXT));

        let pairs = self.error.0.into_iter().zip(self.threshold.0);
        let excesses = pairs.filter(|&(error, _)| error > NEGLIGIBLE_DB).map(|(e, t)| e - t);
        match excesses.reduce(f32::max) {
            None => tell("No error", theme::DIM),
            Some(db @ ..0.0) => tell(&format!("Hidden, with {} dB to spare", tenths(-db)), COOL),
            Some(db) => tell(&format!("Sticks out by up to {} dB", tenths(db)), theme::TEXT),
        }
    }
}

/// Splits the output into the input at the gain that fits it best, and the rest. So Drive, Link
/// and Output, which only change the level, are no error.
fn separate([mut input, mut output]: [[Vec<Complex32>; 2]; 2]) -> [[Vec<Complex32>; 2]; 2] {
    let pairs = input.iter().flatten().zip(output.iter().flatten());
    let (shared, own) = pairs.fold((0.0, f64::MIN_POSITIVE), |(shared, own), (x, y)| {
        (shared + f64::from((y * x.conj()).re), own + f64::from(x.norm_sqr()))
    });
    for (x, y) in input.iter_mut().flatten().zip(output.iter_mut().flatten()) {
        *x *= (shared / own) as f32;
        *y -= *x;
    }
    [input, output]
}
