//! The harmonics that the curve makes of a sine at full scale.

use super::plot::{Plot, inside_axes};
use crate::editor::theme::{self, COOL, WARM};
use crate::params::decibels;
use egui::{Align2, Id, Rect, Role, Sense, Ui, WidgetInfo};
use rampdrive_dsp::Settings;
use realfft::RealFftPlanner;
use std::f32::consts::TAU;

const COUNT: usize = 15;
const FLOOR_DB: f32 = -90.0;
/// One cycle has this many samples, so that what folds back from above stays under the floor.
const SAMPLES: usize = 4096;

#[derive(Default)]
pub struct Harmonics {
    /// The levels in dB, the fundamental first, and the settings that they are for.
    known: Option<([f32; COUNT], Settings)>,
}

impl Harmonics {
    pub fn show(&mut self, ui: &Ui, area: Rect, settings: &Settings) {
        self.known.take_if(|(_, then)| then != settings);
        let (levels, _) = self.known.get_or_insert_with(|| (levels_db(settings), *settings));
        let plot = Plot::new(ui, inside_axes(area), 0.4..=COUNT as f32 + 0.6, FLOOR_DB..=22.0);
        for db in [0.0, -40.0, -80.0_f32] {
            plot.rule_y(db, &db.to_string());
        }
        for (number, &db) in (1_u8..).zip(&*levels) {
            let x = f32::from(number);
            plot.rule_x(x, &number.to_string());
            let bar = Rect::from_two_pos(plot.at(x - 0.3, db), plot.at(x + 0.3, FLOOR_DB));
            plot.painter.rect_filled(bar, 0.0, if number % 2 == 0 { COOL } else { WARM });
        }
        plot.note(Align2::RIGHT_TOP, "Harmonics of a full-scale sine, in dB", theme::DIM);
        ui.interact(plot.area, Id::unique("harmonics"), Sense::hover()).widget_info(|| {
            let audible = (1..).zip(*levels).filter(|&(_, db)| db > FLOOR_DB);
            let each = Vec::from_iter(audible.map(|(number, db)| format!("{number}: {db:.1} dB")));
            WidgetInfo::labeled(Role::Label, true, format!("Harmonics. {}", each.join(", ")))
        });
    }
}

/// The levels count from the strongest harmonic, since a curve may leave nothing of the fundamental.
fn levels_db(settings: &Settings) -> [f32; COUNT] {
    let mut cycle = Vec::from_iter((0..SAMPLES).map(|n| (TAU * n as f32 / SAMPLES as f32).sin()));
    settings.transfer(&mut cycle);
    let fft = RealFftPlanner::new().plan_fft_forward(SAMPLES);
    let mut bins = fft.make_output_vec();
    fft.process(&mut cycle, &mut bins).expect("the lengths are those of the plan");
    let levels: [f32; COUNT] = std::array::from_fn(|index| bins[index + 1].norm());
    let strongest = levels.into_iter().fold(f32::MIN_POSITIVE, f32::max);
    levels.map(|level| decibels(level / strongest).max(FLOOR_DB))
}
