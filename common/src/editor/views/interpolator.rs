//! The library's interpolator at work on a few samples: difference, hold, accumulate.

use super::plot::{Plot, legend};
use crate::editor::theme::{self, COOL, WARM};
use crate::editor::widgets::{Cut, text};
use egui::{Align2, Rect, Ui};
use rampdrive_dsp::interpolator::{FixedInterpolator, FloatInterpolator, Interpolate};
use rampdrive_dsp::{Arithmetic, Error, Settings};

const SEGMENTS: usize = 6;

/// The wave that the inputs are taken from, by input sample.
fn wave(time: f32) -> f32 {
    0.85 * (0.8 * time).sin()
}

/// The outputs, and the size of one bit in fixed point.
fn interpolate(settings: &Settings) -> Result<(Vec<f32>, Option<f32>), Error> {
    let inputs: [f32; SEGMENTS] = std::array::from_fn(|index| wave(index as f32 + 1.0));
    let length = SEGMENTS * settings.factor as usize;
    if settings.arithmetic != Arithmetic::Fixed {
        let mut outputs = vec![0.0; length];
        FloatInterpolator::new(settings.factor)?.process(&inputs, &mut outputs);
        return Ok((outputs, None));
    }
    // As in the engine: the input is rounded, and the 1/L comes after the integers.
    let bit = Arithmetic::FIXED_FULL_SCALE / (1 << (settings.bits - 1)) as f32;
    let mut sums = vec![0; length];
    let mut interpolator =
        FixedInterpolator::<i32>::with_gain_of_l(settings.factor, settings.bits)?;
    interpolator.process(&inputs.map(|x| (x / bit).round() as i32), &mut sums);
    Ok((sums.iter().map(|&sum| sum as f32 * bit / settings.factor as f32).collect(), Some(bit)))
}

pub fn show(ui: &Ui, mut area: Rect, settings: &Settings) {
    let Ok((outputs, bit)) = interpolate(settings) else { return };
    let factor = settings.factor as usize;
    let words = format!(
        "Rick Lyons' scheme: take the difference of two inputs, hold it for L = {factor} steps, \
         and add 1/L of it at each step."
    );
    text(ui, area.cut_bottom(30.0, 6.0), Align2::LEFT_BOTTOM, &words, theme::SMALL, theme::DIM);
    let input_name = if bit.is_some() { "Inputs, rounded" } else { "Inputs" };
    legend(
        ui,
        &mut area,
        &[
            (theme::TEXT, input_name),
            (COOL, "Outputs"),
            (WARM, "Held difference"),
            (theme::FAINT, "True wave"),
        ],
    );

    let times = -0.15..=SEGMENTS as f32 + 0.15;
    let held =
        Plot::new(ui, area.cut_bottom(0.3 * area.height(), 4.0), times.clone(), -1.15..=1.15);
    let plot = Plot::new(ui, area, times, -1.15..=1.15);
    for lane in [&plot, &held] {
        (0..=SEGMENTS).for_each(|input| lane.rule_x(input as f32, ""));
        lane.rule_y(0.0, "");
    }
    if let Some(bit) = bit.filter(|bit| bit * plot.area.height() > 8.0) {
        let steps = (1.0 / bit) as i32;
        (-steps..=steps).for_each(|step| plot.rule_y(step as f32 * bit, ""));
        plot.note(Align2::RIGHT_TOP, "Level lines are one bit apart", theme::DIM);
    }
    let true_wave = (0..=20 * SEGMENTS).map(|step| step as f32 / 20.0).map(|t| plot.at(t, wave(t)));
    plot.painter.line(true_wave.collect(), (1.0, theme::FAINT));

    let spacing = plot.area.width() / outputs.len() as f32;
    let (stem, dot) = ((0.3 * spacing).clamp(0.5, 1.5), (0.3 * spacing).clamp(1.0, 3.0));
    let mut previous = 0.0;
    for (input, segment) in outputs.chunks(factor).enumerate() {
        let current = segment[factor - 1];
        for (step, &output) in segment.iter().enumerate() {
            let time = input as f32 + (step + 1) as f32 / factor as f32;
            for (lane, value, colour) in [(&plot, output, COOL), (&held, current - previous, WARM)]
            {
                let ends = [lane.at(time, 0.0), lane.at(time, value)];
                lane.painter.line_segment(ends, (stem, colour.gamma_multiply(0.35)));
                lane.painter.circle_filled(ends[1], dot, colour);
            }
        }
        previous = current;
    }
    let inputs = outputs.iter().skip(factor - 1).step_by(factor);
    for (input, &value) in [0.0].iter().chain(inputs).enumerate() {
        plot.painter.circle_stroke(plot.at(input as f32, value), 5.0, (1.5, theme::TEXT));
    }
}
