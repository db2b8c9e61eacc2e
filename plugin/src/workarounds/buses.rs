//! Makes whole channels of whatever buffers a host brings.
//!
//! The framework would play what lay in the output buffer when the input bus is missing, and
//! panic or play nothing when an output channel is.

use crate::processor::MOST_CHANNELS;
use std::ops::Range;
use std::ptr::null_mut;

/// The length of the buffer that stands in for a missing output channel.
const SPARE_FRAMES: usize = 64;

/// One block's channels. Any of them may be missing or null.
pub struct Buses<'a> {
    pub inputs: &'a [*mut f32],
    pub outputs: &'a [*mut f32],
    /// How many channels the plugin was activated for.
    pub channels: usize,
}

/// A host's array as a slice, which is empty if the pointer is null or the count negative.
///
/// # Safety
/// `first` is null, or good for `count` items during `'a`.
pub unsafe fn slice_of<'a, T>(first: *const T, count: impl TryInto<usize>) -> &'a [T] {
    match count.try_into() {
        // SAFETY: framework glue, by the caller's promise.
        Ok(count) if !first.is_null() => unsafe { std::slice::from_raw_parts(first, count) },
        _ => &[],
    }
}

impl Buses<'_> {
    /// Copies `frames` of the input to the output, and has `process` work on them there. It gets a
    /// pointer for each channel, and their length. Outputs beyond those channels are silenced.
    ///
    /// # Safety
    /// Each pointer is null or good for `frames`, and those of the outputs can be written.
    pub unsafe fn play(
        &self,
        frames: Range<usize>,
        mut process: impl FnMut(&mut [*mut f32], usize),
    ) {
        let find = |bus: &[*mut f32], index: usize, start: usize| {
            bus.get(index).filter(|first| !first.is_null()).map(|first| first.wrapping_add(start))
        };
        let is_whole = (0..self.channels).all(|index| find(self.outputs, index, 0).is_some());
        let longest = if is_whole { frames.len().max(1) } else { SPARE_FRAMES };
        let mut spares = [[0.0; SPARE_FRAMES]; MOST_CHANNELS];
        for start in frames.clone().step_by(longest) {
            let length = longest.min(frames.end - start);
            let mut channels = [null_mut(); MOST_CHANNELS];
            let channels = &mut channels[..self.channels];
            for (index, (channel, spare)) in channels.iter_mut().zip(&mut spares).enumerate() {
                *channel = find(self.outputs, index, start).unwrap_or(spare.as_mut_ptr());
                // SAFETY: framework glue, by the caller's promise. A spare is `longest` long.
                unsafe {
                    match find(self.inputs, index, start) {
                        Some(input) if input == *channel => {}
                        Some(input) => channel.copy_from(input, length),
                        None => channel.write_bytes(0, length),
                    }
                }
            }
            process(channels, length);
        }
        for index in self.channels..self.outputs.len() {
            if let Some(extra) = find(self.outputs, index, frames.start) {
                // SAFETY: framework glue, by the caller's promise.
                unsafe { extra.write_bytes(0, frames.len()) };
            }
        }
    }
}
