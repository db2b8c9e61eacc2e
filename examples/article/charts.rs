//! The article's claims as charts, from the library's own output.

use anyhow::Result;
use plotters::coord::combinators::IntoLogRange;
use rampdrive_common::analysis::aliasing::AliasFigure;
use rampdrive_common::analysis::plot::{Chart, Mark, Series};
use rampdrive_dsp::interpolator::comparison::ScaleFirst;
use rampdrive_dsp::interpolator::{FixedInterpolator, FloatInterpolator, Interpolate};
use rampdrive_dsp::{Arithmetic, Curve, Front, Guard, Settings};
use std::f64::consts::TAU;

const RATE: f64 = 48_000.0;

pub fn sequences() -> Result<String> {
    let (inputs, mut outputs) = ([1.0, -3.0, 0.0], [0.0; 9]);
    FloatInterpolator::<f64>::new(3)?.process(&inputs, &mut outputs);
    let steps =
        [0.0].iter().chain(&outputs).zip(&outputs).map(|(before, after)| 3.0 * (after - before));
    let numbered = |values: Vec<f64>| (0..).map(f64::from).zip(values).collect();
    let series = vec![
        Series {
            name: "x(k), the inputs".into(),
            mark: Mark::Stems(0.0),
            points: [2.0, 5.0, 8.0].into_iter().zip(inputs).collect(),
        },
        Series {
            name: "y(n), the outputs".into(),
            mark: Mark::Line,
            points: numbered(outputs.into()),
        },
        Series {
            name: "v(n), the held differences".into(),
            mark: Mark::Line,
            points: numbered(steps.collect()),
        },
    ];
    let chart = Chart {
        title: "L = 3, x = 1, -3, 0",
        x_label: "output sample n",
        y_label: "value",
        series,
        notes: Vec::new(),
    };
    chart.to_svg(-0.5..8.5, -4.5..6.0)
}

/// The largest error in LSB over a second of a 16-bit tone at L = 8, scaling first and last.
fn fixed_errors(hz: f64, amplitude: f64) -> Result<[f64; 2]> {
    let tone: Vec<f64> =
        (0..48_000).map(|n| (amplitude * (TAU * hz * f64::from(n) / RATE).sin()).round()).collect();
    let mut exact = vec![0.0; 8 * tone.len()];
    FloatInterpolator::new(8)?.process(&tone, &mut exact);
    let integers: Vec<i64> = tone.iter().map(|&sample| sample as i64).collect();
    let error = |interpolator: &mut dyn Interpolate<Sample = i64>| {
        let mut outputs = vec![0; exact.len()];
        interpolator.process(&integers, &mut outputs);
        outputs.iter().zip(&exact).map(|(&y, exact)| (y as f64 - exact).abs()).fold(0.0, f64::max)
    };
    Ok([error(&mut ScaleFirst::new(8, 16)?), error(&mut FixedInterpolator::new(8, 16)?)])
}

/// The error as a share of the tone, against `xs`, which `tone` turns into frequency and amplitude.
fn error_chart(
    title: &str,
    x_label: &str,
    xs: &[f64],
    tone: fn(f64) -> (f64, f64),
) -> Result<String> {
    let mut series = ["1/L before the accumulator", "1/L last"].map(|name| Series {
        name: name.into(),
        mark: Mark::Line,
        points: Vec::new(),
    });
    for &x in xs {
        let (hz, amplitude) = tone(x);
        for (series, error) in series.iter_mut().zip(fixed_errors(hz, amplitude)?) {
            series.points.push((x, 20.0 * (error / amplitude).log10()));
        }
    }
    let y_label = "largest error, dB relative to the tone";
    let chart = Chart { title, x_label, y_label, series: series.into(), notes: Vec::new() };
    chart.to_svg((0.8 * xs[0]..1.2 * xs[xs.len() - 1]).log_scale(), -100.0..120.0)
}

pub fn error_against_amplitude() -> Result<String> {
    let amplitudes = [10.0, 30.0, 100.0, 300.0, 1e3, 3e3, 1e4, 3e4];
    error_chart("Fixed point, L = 8: one second at 50 Hz", "amplitude, LSB", &amplitudes, |x| {
        (50.0, x)
    })
}

pub fn error_against_frequency() -> Result<String> {
    let frequencies = [11.0, 31.0, 101.0, 307.0, 1009.0, 3001.0, 10_007.0];
    error_chart("Fixed point, L = 8: one second at 100 LSB", "Hz", &frequencies, |x| (x, 100.0))
}

fn alias_figure(front: Front, factor: u32, arithmetic: Arithmetic) -> Result<f64> {
    let mut settings = Settings::default();
    (settings.curve, settings.drive_db, settings.guard) = (Curve::Hard, 12.0, Guard::Off);
    (settings.front, settings.factor, settings.arithmetic) = (front, factor, arithmetic);
    Ok(AliasFigure::of_engine(RATE, &settings)?.mean_db())
}

pub fn aliasing() -> Result<String> {
    let series = |front: Front| {
        let point =
            |factor: u32| Ok((factor.into(), alias_figure(front, factor, Arithmetic::Float)?));
        let points = [1, 2, 4, 8, 16, 32, 64].into_iter().map(point).collect::<Result<_>>()?;
        Ok(Series { name: format!("Front {}", front.times()), mark: Mark::Line, points })
    };
    let fronts = [Front::X1, Front::X2, Front::X4, Front::X8, Front::X16];
    let chart = Chart {
        title: "A hard clipper at +12 dB, 48 kHz",
        x_label: "L",
        y_label: "alias figure, dB",
        series: fronts.into_iter().map(series).collect::<Result<_>>()?,
        notes: Vec::new(),
    };
    chart.to_svg((0.9..180.0).log_scale().base(2.0), -140.0..-15.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scaling_first_loses_a_quiet_low_tone_and_scaling_last_keeps_any() {
        for (hz, amplitude) in [(50.0, 100.0), (50.0, 3e4), (10_007.0, 100.0)] {
            let [first, last] = fixed_errors(hz, amplitude).unwrap();
            assert!(first > 100.0 && last < 1.0, "{hz} Hz, {amplitude} LSB: {first}, {last}");
        }
    }

    #[test]
    fn the_interpolator_belongs_last_and_straight_lines_set_a_limit() {
        // In fixed point the lines are never bowed.
        let [alone, square, long] = [(Front::X1, 64), (Front::X8, 8), (Front::X8, 64)]
            .map(|(front, factor)| alias_figure(front, factor, Arithmetic::Fixed).unwrap());
        assert!(square < alone - 55.0, "{square} {alone}");
        // Eight times the rate would be 36 dB, if straight lines were exact.
        assert!(long > square - 15.0, "{long} {square}");
    }
}
