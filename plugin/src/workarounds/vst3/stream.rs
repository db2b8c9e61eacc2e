//! A VST3 stream as a reader and a writer.
//!
//! The framework reads only streams that can seek, and calls a save done that the stream refused.

use crate::state::checked_count;
use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::{IBStream, IBStreamTrait, kResultOk};
use std::io::{self, ErrorKind, Read, Write};

pub struct Stream<'a>(ComRef<'a, IBStream>);

impl Stream<'_> {
    /// # Safety
    /// `stream` is null, or alive as long as the result.
    pub unsafe fn at(stream: *mut IBStream) -> io::Result<Self> {
        // SAFETY: framework glue, by the caller's promise.
        unsafe { ComRef::from_raw(stream) }.map(Self).ok_or(ErrorKind::InvalidInput.into())
    }
}

impl Read for Stream<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let mut count = 0;
        // Hosts differ in what they return at the end, so only the count is believed.
        // SAFETY: framework glue. The host writes no more than it is given room for.
        unsafe { self.0.read(room.as_mut_ptr().cast(), room.len() as i32, &mut count) };
        checked_count(count.into(), room.len())
    }
}

impl Write for Stream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (first, mut count) = (bytes.as_ptr().cast_mut().cast(), bytes.len() as i32);
        // SAFETY: framework glue. The host only reads the bytes.
        let result = unsafe { self.0.write(first, count, &mut count) };
        checked_count(if result == kResultOk { count.into() } else { -1 }, bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
