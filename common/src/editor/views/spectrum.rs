//! The spectra of input and output.

use super::plot::{Plot, inside_axes, legend};
use crate::editor::monitor::{Monitor, RECENT_FRAMES};
use crate::editor::theme;
use egui::{Pos2, Rect, Ui};
use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};
use std::f32::consts::TAU;
use std::sync::Arc;

const POINTS: usize = 240;
const LOWEST_HZ: f32 = 30.0;
const HIGHEST_HZ: f32 = 22_000.0;
const FLOOR_DB: f32 = -110.0;
const FALL_DB_PER_SECOND: f32 = 50.0;
const AVERAGING_SECONDS: f32 = 0.25;

pub struct Spectrum {
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    input: Trace,
    output: Trace,
}

impl Spectrum {
    pub fn new() -> Self {
        // Blackman-Harris, scaled so that a full-scale sine reads 0 dB.
        const TERMS: [f32; 4] = [0.358_75, -0.488_29, 0.141_28, -0.011_68];
        let weight = |frame: usize| {
            let angle = TAU * frame as f32 / RECENT_FRAMES as f32;
            let sum: f32 =
                TERMS.iter().zip(0_u8..).map(|(term, k)| term * (f32::from(k) * angle).cos()).sum();
            2.0 * sum / (TERMS[0] * RECENT_FRAMES as f32)
        };
        Self {
            fft: RealFftPlanner::new().plan_fft_forward(RECENT_FRAMES),
            window: (0..RECENT_FRAMES).map(weight).collect(),
            input: Trace::SILENT,
            output: Trace::SILENT,
        }
    }

    pub fn show(&mut self, ui: &Ui, mut area: Rect, monitor: &Monitor) {
        legend(ui, &mut area, &[(theme::WARM, "Output, dBFS"), (theme::DIM, "Input")]);
        self.draw(ui, area, monitor);
    }

    /// The plot's x is the logarithm of the frequency.
    pub fn draw(&mut self, ui: &Ui, area: Rect, monitor: &Monitor) -> Plot {
        let [input, output] = self.transform(monitor);
        self.input.follow_peaks(ui, &powers(&input), monitor.rate);
        self.output.follow_peaks(ui, &powers(&output), monitor.rate);
        let plot = axes(ui, area);
        let output = self.output.points(&plot);
        plot.fill_under(&output, theme::WARM);
        plot.painter.line(self.input.points(&plot), (1.0, theme::DIM));
        plot.painter.line(output, (1.5, theme::WARM));
        plot
    }

    /// The bins of input and output, each left and right.
    pub fn transform(&self, monitor: &Monitor) -> [[Vec<Complex32>; 2]; 2] {
        [0, 1].map(|signal| {
            [0, 1].map(|side| {
                let frames = monitor.recent.iter().zip(&self.window);
                let mut weighted = Vec::from_iter(frames.map(|(frame, w)| frame[signal][side] * w));
                let mut bins = self.fft.make_output_vec();
                // It fails only on a wrong length, and would then leave silence.
                let _ = self.fft.process(&mut weighted, &mut bins);
                bins
            })
        })
    }
}

/// The mean of left and right, so that nothing cancels between them.
pub fn powers([left, right]: &[Vec<Complex32>; 2]) -> Vec<f32> {
    left.iter().zip(right).map(|(left, right)| left.norm_sqr().midpoint(right.norm_sqr())).collect()
}

pub fn axes(ui: &Ui, area: Rect) -> Plot {
    let plot = Plot::new(ui, inside_axes(area), LOWEST_HZ.ln()..=HIGHEST_HZ.ln(), FLOOR_DB..=6.0);
    for (hz, label) in
        [(50.0, "50"), (100.0, "100"), (300.0, "300"), (1e3, "1k"), (3e3, "3k"), (1e4, "10 kHz")]
    {
        plot.rule_x(f32::ln(hz), label);
    }
    for db in (-100..=0).step_by(20) {
        plot.rule_y(db as f32, &db.to_string());
    }
    plot
}

/// Levels in dBFS, evenly spaced in pitch.
pub struct Trace(pub [f32; POINTS]);

impl Trace {
    pub const SILENT: Self = Self([FLOOR_DB; POINTS]);

    /// Rises at once and falls slowly, and a tone reads its own level.
    pub fn follow_peaks(&mut self, ui: &Ui, powers: &[f32], rate: f64) {
        let fall = FALL_DB_PER_SECOND * ui.input(|input| input.unstable_dt);
        self.follow(powers, rate, |level, between, bins| {
            (10.0 * bins.iter().copied().fold(between, f32::max).log10()).max(level - fall)
        });
    }

    /// Averages over time and over bins, which is fair to noise.
    pub fn follow_mean(&mut self, ui: &Ui, powers: &[f32], rate: f64) {
        let kept = (-ui.input(|input| input.unstable_dt) / AVERAGING_SECONDS).exp();
        self.follow(powers, rate, |level, between, bins| {
            let mean = (between + bins.iter().sum::<f32>()) / (1 + bins.len()) as f32;
            10.0 * egui::lerp(mean..=10_f32.powf(level / 10.0), kept).log10()
        });
    }

    /// Low down, a point lies between two bins. High up, it stands for many. So `next` is given a
    /// point's level, the power between the nearest bins, and the powers of all the bins it covers.
    fn follow(&mut self, powers: &[f32], rate: f64, next: impl Fn(f32, f32, &[f32]) -> f32) {
        let bin_at = |point: f32| hz_at(point) / rate as f32 * RECENT_FRAMES as f32;
        let size = |bin: usize| powers.get(bin).map_or(0.0, |power| power.sqrt());
        for (point, level) in self.0.iter_mut().enumerate() {
            let [from, centre, to] = [-0.5, 0.0, 0.5].map(|offset| bin_at(point as f32 + offset));
            let between =
                egui::lerp(size(centre as usize)..=size(centre as usize + 1), centre.fract());
            let bins = powers.get(from.ceil() as usize..=to as usize).unwrap_or_default();
            *level = next(*level, between * between, bins).max(FLOOR_DB - 2.0);
        }
    }

    pub fn points(&self, plot: &Plot) -> Vec<Pos2> {
        let at = |(point, &db): (usize, &f32)| plot.at(hz_at(point as f32).ln(), db);
        self.0.iter().enumerate().map(at).collect()
    }
}

fn hz_at(point: f32) -> f32 {
    LOWEST_HZ * (HIGHEST_HZ / LOWEST_HZ).powf(point / (POINTS - 1) as f32)
}
