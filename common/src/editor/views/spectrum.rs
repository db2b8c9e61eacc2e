//! The spectra of input and output.

use super::plot::{Plot, inside_axes, legend};
use crate::editor::monitor::{Monitor, RECENT_FRAMES};
use crate::editor::theme;
use crate::params::decibels;
use egui::{Mesh, Pos2, Rect, Ui, pos2};
use realfft::{RealFftPlanner, RealToComplex};
use std::f32::consts::TAU;
use std::sync::Arc;

const POINTS: usize = 240;
const LOWEST_HZ: f32 = 30.0;
const HIGHEST_HZ: f32 = 22_000.0;
const FLOOR_DB: f32 = -110.0;
const FALL_DB_PER_SECOND: f32 = 50.0;

pub struct Spectrum {
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    /// Input and output in dBFS, evenly spaced in pitch.
    levels: [[f32; POINTS]; 2],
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
            levels: [[FLOOR_DB; POINTS]; 2],
        }
    }

    pub fn show(&mut self, ui: &Ui, mut area: Rect, monitor: &Monitor) {
        legend(ui, &mut area, &[(theme::WARM, "Output, dBFS"), (theme::DIM, "Input")]);
        self.draw(ui, area, monitor);
    }

    /// The plot's x is the logarithm of the frequency.
    pub fn draw(&mut self, ui: &Ui, area: Rect, monitor: &Monitor) -> Plot {
        self.update(monitor, FALL_DB_PER_SECOND * ui.input(|input| input.unstable_dt));
        let plot =
            Plot::new(ui, inside_axes(area), LOWEST_HZ.ln()..=HIGHEST_HZ.ln(), FLOOR_DB..=6.0);
        for (hz, label) in [
            (50.0, "50"),
            (100.0, "100"),
            (300.0, "300"),
            (1e3, "1k"),
            (3e3, "3k"),
            (1e4, "10 kHz"),
        ] {
            plot.rule_x(f32::ln(hz), label);
        }
        for db in (-100..=0).step_by(20) {
            plot.rule_y(db as f32, &db.to_string());
        }

        let [input, output] = self.levels.map(|levels| -> Vec<Pos2> {
            levels
                .iter()
                .enumerate()
                .map(|(point, &db)| plot.at(hz_at(point as f32).ln(), db))
                .collect()
        });
        let mut fill = Mesh::default();
        for (index, &top) in (0..).step_by(2).zip(&output) {
            fill.colored_vertex(top, theme::WARM.gamma_multiply(0.25));
            fill.colored_vertex(pos2(top.x, plot.area.bottom()), theme::WARM.gamma_multiply(0.04));
            if index > 0 {
                fill.add_triangle(index - 2, index - 1, index);
                fill.add_triangle(index - 1, index, index + 1);
            }
        }
        plot.painter.add(fill);
        plot.painter.line(input, (1.0, theme::DIM));
        plot.painter.line(output, (1.5, theme::WARM));
        plot
    }

    fn update(&mut self, monitor: &Monitor, fall: f32) {
        let bin_at = |point: f32| hz_at(point) / monitor.rate as f32 * RECENT_FRAMES as f32;
        let mut bins = self.fft.make_output_vec();
        for (side, levels) in self.levels.iter_mut().enumerate() {
            let weighted =
                monitor.recent.iter().zip(&self.window).map(|(frame, weight)| frame[side] * weight);
            if self.fft.process(&mut weighted.collect::<Vec<f32>>(), &mut bins).is_err() {
                return;
            }
            let size = |bin: usize| bins.get(bin).map_or(0.0, |bin| bin.norm_sqr().sqrt());
            for (point, level) in levels.iter_mut().enumerate() {
                // Low down, a point lies between two bins. High up, it stands for many.
                let [from, centre, to] =
                    [-0.5, 0.0, 0.5].map(|offset| bin_at(point as f32 + offset));
                let between =
                    egui::lerp(size(centre as usize)..=size(centre as usize + 1), centre.fract());
                let largest =
                    (from.ceil() as usize..=to as usize).map(size).fold(between, f32::max);
                *level = decibels(largest).max(*level - fall).max(FLOOR_DB - 2.0);
            }
        }
    }
}

fn hz_at(point: f32) -> f32 {
    LOWEST_HZ * (HIGHEST_HZ / LOWEST_HZ).powf(point / (POINTS - 1) as f32)
}
