//! JUCE's oversampling, in a process of its own that times itself. See `juce.cpp`.

use crate::clipper::{BLOCK_FRAMES, Clipper};
use anyhow::Result;
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

pub struct Juce {
    child: Child,
    last_seconds: f64,
}

impl Juce {
    pub fn start(program: &Path, filter: &str, times: u32, gain: f32) -> Result<Self> {
        let numbers = [times.ilog2().to_string(), gain.to_string(), BLOCK_FRAMES.to_string()];
        let mut command = Command::new(program);
        command.arg(filter).args(numbers).stdin(Stdio::piped()).stdout(Stdio::piped());
        Ok(Self { child: command.spawn()?, last_seconds: 0.0 })
    }

    fn exchange(&mut self, block: &mut [&mut [f32]]) -> Option<()> {
        let frames = block[0].len();
        let mut bytes = (frames as u32).to_ne_bytes().to_vec();
        bytes.extend(block.concat().iter().flat_map(|sample| sample.to_ne_bytes()));
        self.child.stdin.as_mut()?.write_all(&bytes).ok()?;

        bytes.resize(8 * frames + 8, 0);
        self.child.stdout.as_mut()?.read_exact(&mut bytes).ok()?;
        for (sample, bytes) in
            block.iter_mut().flat_map(|channel| channel.iter_mut()).zip(bytes.as_chunks().0)
        {
            *sample = f32::from_ne_bytes(*bytes);
        }
        self.last_seconds = f64::from_ne_bytes(*bytes.last_chunk()?);
        Some(())
    }
}

impl Clipper for Juce {
    fn process(&mut self, block: &mut [&mut [f32]]) {
        self.exchange(block).expect("the JUCE program should answer");
    }

    fn time(&mut self, left: &mut [f32], right: &mut [f32]) -> f64 {
        self.process(&mut [left, right]);
        self.last_seconds
    }
}
