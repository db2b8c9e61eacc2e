//! A test tone through the current settings, beside the same with no oversampling.

use super::plot::{Plot, inside_axes, legend};
use crate::analysis::advice::Advice;
use crate::analysis::aliasing::{ToneSpectrum, without_oversampling};
use crate::analysis::passband_hz;
use crate::editor::controls::Controls;
use crate::editor::job::Latest;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{Button, Cut, readout, slider, text};
use crate::params::as_it_will_be_heard;
use egui::{Align2, Color32, Mesh, Rangef, Rect, Ui};
use rampdrive_dsp::Settings;

const LOWEST_HZ: f64 = 100.0;
const FLOOR_DB: f32 = -150.0;

#[derive(Clone, Copy, PartialEq)]
struct Question {
    settings: Settings,
    rate: f64,
    hz: f64,
}

struct Answer {
    ours: ToneSpectrum,
    plain: ToneSpectrum,
}

pub struct Aliasing {
    hz: f64,
    tone: Latest<Question, Answer>,
    advice: Latest<(Settings, f64), Advice>,
}

impl Aliasing {
    pub fn new() -> Self {
        Self { hz: 4990.0, tone: Latest::new(), advice: Latest::new() }
    }

    pub fn show(&mut self, ui: &Ui, mut area: Rect, controls: &mut Controls, rate: f64) {
        let top_hz = passband_hz(rate);
        self.show_advice(ui, area.cut_bottom(22.0, 4.0), controls, rate);
        let (mut pitch, figures) = (area.cut_bottom(20.0, 4.0), area.cut_top(24.0, 2.0));
        let label = pitch.cut_left(128.0, GAP);
        let span = (top_hz / LOWEST_HZ).ln();
        let share = ((self.hz / LOWEST_HZ).ln() / span) as f32;
        let help = "The pitch of the full-scale test tone, which is never heard";
        if let Some(share) = slider(ui, pitch, "Test tone", help, share, theme::WARM) {
            self.hz = LOWEST_HZ * (f64::from(share) * span).exp();
        }
        if !self.tone.ask(Question { settings: controls.settings(), rate, hz: self.hz }, measure) {
            ui.ctx().request_repaint_after_secs(0.02);
        }

        let plain_colour = theme::HOVERED.lerp_to_gamma(theme::FAINT, 0.5);
        let names = [
            (theme::WARM, "Harmonics, dBFS"),
            (theme::ALERT, "Aliases"),
            (plain_colour, "Aliases with no oversampling"),
        ];
        legend(ui, &mut area, &names);
        let plot = Plot::new(ui, inside_axes(area), 0.0..=top_hz as f32, FLOOR_DB..=10.0);
        for khz in [5, 10, 15].into_iter().filter(|&khz| f64::from(khz) * 1e3 < top_hz) {
            plot.rule_x(khz as f32 * 1e3, &format!("{khz} kHz"));
        }
        for db in (-120..=0).step_by(30) {
            plot.rule_y(db as f32, &db.to_string());
        }

        if controls.settings().mask {
            plot.note(Align2::RIGHT_TOP, "Without Mask, which only turns a tone down", theme::DIM);
        }
        let Some(Answer { ours, plain }) = &self.tone.answer else { return };
        stems(&plot, plain.aliases(), 1.5, plain_colour);
        stems(&plot, ours.aliases(), 1.5, theme::ALERT);
        stems(&plot, ours.harmonics(), 2.5, theme::WARM);
        let words = format!("Test tone {:.0} Hz", ours.tone_hz());
        readout(ui, label, Align2::LEFT_CENTER, &words, theme::BODY, theme::TEXT);
        let words = format!("Aliasing {:.1} dB", ours.alias_db());
        let placed =
            readout(ui, figures, Align2::LEFT_CENTER, &words, theme::LARGE, theme::TEXT).rect;
        let words = format!("{:.1} dB with no oversampling", plain.alias_db());
        readout(
            ui,
            figures.with_min_x(placed.right() + 16.0),
            Align2::LEFT_CENTER,
            &words,
            theme::BODY,
            theme::DIM,
        );
    }

    fn show_advice(&mut self, ui: &Ui, mut row: Rect, controls: &mut Controls, rate: f64) {
        let settings = controls.settings();
        // Taking the advice must not ask for new advice.
        let question = (without_oversampling(as_it_will_be_heard(settings)), rate);
        let find = |(settings, rate), is_wanted: &dyn Fn() -> bool| {
            Advice::find(rate, &settings, is_wanted)
        };
        if !self.advice.ask(question, find) {
            ui.ctx().request_repaint_after_secs(0.1);
            text(
                ui,
                row,
                Align2::LEFT_CENTER,
                "Trying every Front and L…",
                theme::BODY,
                theme::FAINT,
            );
        } else if let Some(advice) = self.advice.answer {
            let is_taken = advice.apply(settings) == settings;
            let help = "Sets Front and L, which were judged by the mean of six tones";
            let button = Button::new(if is_taken { "In use" } else { "Use" }, help)
                .named("Use this Front and L");
            if button.enabled(!is_taken).show(ui, row.cut_right(64.0, GAP)).clicked() {
                controls.load(&advice.apply(settings));
            }
            readout(ui, row, Align2::LEFT_CENTER, &advice.describe(), theme::BODY, theme::COOL);
        }
    }
}

/// Too quick to be worth cancelling.
fn measure(Question { mut settings, rate, hz }: Question, _: &dyn Fn() -> bool) -> Option<Answer> {
    (settings.bypass, settings.mask) = (false, false);
    let ours = ToneSpectrum::of_engine(hz, rate, &settings).ok()?;
    let plain = ToneSpectrum::of_engine(hz, rate, &without_oversampling(settings)).ok()?;
    Some(Answer { ours, plain })
}

fn stems(plot: &Plot, levels: impl Iterator<Item = (f64, f64)>, width: f32, colour: Color32) {
    let mut mesh = Mesh::default();
    for (hz, db) in levels.filter(|&(_, db)| db > FLOOR_DB.into()) {
        let top = plot.at(hz as f32, db as f32);
        let stem = Rect::from_x_y_ranges(
            Rangef::point(top.x).expand(width / 2.0),
            top.y..=plot.area.bottom(),
        );
        mesh.add_colored_rect(stem, colour);
    }
    plot.painter.add(mesh);
}
