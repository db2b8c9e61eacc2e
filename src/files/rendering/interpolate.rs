//! A file through the bare interpolator: L times the frames at L times the rate.

use crate::files::metadata::Metadata;
use crate::files::reading::Reader;
use crate::files::spec::Spec;
use crate::files::writing::{Destination, Heritage, Rounding, Writer};
use anyhow::{Context, Result};
use rampdrive_dsp::interpolator::{FixedInterpolator, FloatInterpolator, Interpolate};
use std::path::Path;

/// About how many samples are made at once, whatever L is.
const BLOCK_SAMPLES: usize = 1 << 16;

/// Works in fixed point if there are `bits`, with full scale at 0 dBFS. Returns warnings.
pub fn interpolate(
    input: &Path,
    destination: &Destination,
    factor: u32,
    bits: Option<u32>,
    progress: impl FnMut(Option<f64>),
) -> Result<Vec<String>> {
    destination.spare(input)?;
    let mut reader = Reader::open(input)?;
    let rate = reader.spec.rate.checked_mul(factor).context("the new rate is too high to store")?;
    let frames = reader.exact_frames().and_then(|frames| frames.checked_mul(factor.into()));
    // Dither would hide the arithmetic, which is what this command is for.
    let rounding = Rounding { ceiling: 1.0, dither: false };
    let mut writer = Writer::create(
        destination,
        Spec { rate, frames, ..reader.spec },
        rounding,
        Heritage::default(),
    )?;

    match bits {
        None => {
            let interpolator = FloatInterpolator::<f64>::new(factor)?;
            let enter = |sample: f64| if sample.is_finite() { sample } else { 0.0 };
            stream(&mut reader, &mut writer, interpolator, enter, |sample| sample, progress)?;
        }
        Some(bits) => {
            let interpolator = FixedInterpolator::<i64>::new(factor, bits)?;
            let full_scale = (1_u64 << (bits - 1)) as f64;
            let enter = |sample: f64| (sample * full_scale).round() as i64;
            let leave = |integer: i64| integer as f64 / full_scale;
            stream(&mut reader, &mut writer, interpolator, enter, leave, progress)?;
        }
    }
    Ok([reader.warnings(), writer.finish(Metadata::default())?.commit()?].concat())
}

fn stream<I: Interpolate<Sample: Copy + Default> + Clone>(
    reader: &mut Reader,
    writer: &mut Writer,
    interpolator: I,
    enter: impl Fn(f64) -> I::Sample,
    leave: impl Fn(I::Sample) -> f64,
    mut progress: impl FnMut(Option<f64>),
) -> Result<()> {
    let (channels, factor) = (reader.spec.channels, interpolator.factor());
    let mut interpolators = vec![interpolator; channels];
    let (mut inputs, mut outputs, mut samples) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(block) = reader.next_block()? {
        for block in block.chunks(BLOCK_SAMPLES.div_ceil(channels * factor) * channels) {
            samples.resize(block.len() * factor, 0.0);
            outputs.resize(samples.len() / channels, I::Sample::default());
            for (channel, interpolator) in interpolators.iter_mut().enumerate() {
                inputs.clear();
                inputs.extend(block.chunks_exact(channels).map(|frame| enter(frame[channel])));
                interpolator.process(&inputs, &mut outputs);
                for (frame, &output) in samples.chunks_exact_mut(channels).zip(&outputs) {
                    frame[channel] = leave(output);
                }
            }
            writer.write(&mut samples)?;
        }
        progress(reader.share_read());
    }
    Ok(())
}
