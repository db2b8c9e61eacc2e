//! Rate conversion, pulled one frame at a time. Only `new` allocates.

use super::frame::{Frame, SILENCE};
use anyhow::Result;
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{
    Adjustable, Async, FixedAsync, Resampler as _, SincInterpolationParameters, WindowFunction,
};

/// Short, because a live input waits for a whole chunk.
pub const CHUNK_FRAMES: usize = 16;

pub struct Resampler {
    inner: Async<f32>,
    input: Vec<Frame>,
    output: [Frame; CHUNK_FRAMES],
    next: usize,
}

impl Resampler {
    /// More `taps` keep more treble, and delay the sound by half their number.
    pub fn new(from_hz: u32, to_hz: u32, taps: usize) -> Result<Self> {
        let filter = SincInterpolationParameters::new(taps, WindowFunction::BlackmanHarris);
        let ratio = f64::from(to_hz) / f64::from(from_hz);
        let inner = Async::new_sinc(ratio, 1.05, &filter, CHUNK_FRAMES, 2, FixedAsync::Output)?;
        let input = vec![SILENCE; inner.input_frames_max()];
        Ok(Self { inner, input, output: [SILENCE; CHUNK_FRAMES], next: CHUNK_FRAMES })
    }

    /// Takes the input faster by this share, which must be under 5 %.
    pub fn hurry(&mut self, share: f64) {
        let _ = self.inner.set_resample_ratio_relative(1.0 / (1.0 + share), false);
    }

    pub fn pull(&mut self, source: impl FnMut() -> Frame) -> Frame {
        if self.next == CHUNK_FRAMES {
            self.next = 0;
            if self.convert(source).is_none() {
                self.output.fill(SILENCE);
            }
        }
        self.next += 1;
        self.output[self.next - 1]
    }

    fn convert(&mut self, source: impl FnMut() -> Frame) -> Option<(usize, usize)> {
        let input = self.input.get_mut(..self.inner.input_frames_next())?;
        input.fill_with(source);
        let input = InterleavedSlice::new(input.as_flattened(), 2, input.len()).ok()?;
        let mut output =
            InterleavedSlice::new_mut(self.output.as_flattened_mut(), 2, CHUNK_FRAMES).ok()?;
        self.inner.process_into_buffer(&input, &mut output, None).ok()
    }
}
