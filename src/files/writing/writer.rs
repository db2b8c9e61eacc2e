//! A stream of samples into WAV or FLAC, which appears whole or not at all.

use super::destination::{Container, Destination};
use super::flac::{self, FlacWriter};
use super::quantizer::{Quantizer, Rounding};
use super::wav::WavWriter;
use crate::files::riff::Chunk;
use crate::files::spec::{Depth, Spec};
use crate::files::standard_stream::is_standard_stream;
use crate::storage::staged::{SealedFile, StagedFile};
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Stdout};

pub struct Writer {
    name: String,
    pub spec: Spec,
    /// Declared before `staged`, so that the file is closed before it is removed.
    sink: Sink,
    staged: Option<StagedFile>,
    quantizer: Option<Quantizer>,
    bytes: Vec<u8>,
    loses_positions: bool,
}

enum Sink {
    Wav(WavWriter<BufWriter<File>>),
    Pipe(WavWriter<Stdout>),
    Flac(Box<FlacWriter>),
}

impl Writer {
    pub fn create(
        to: &Destination,
        spec: Spec,
        rounding: Rounding,
        chunks: &[Chunk],
    ) -> Result<Self> {
        Self::open(to, spec, rounding, chunks)
            .with_context(|| format!("cannot write {}", to.name()))
    }

    fn open(
        to: &Destination,
        mut spec: Spec,
        rounding: Rounding,
        chunks: &[Chunk],
    ) -> Result<Self> {
        let container = Container::of(&to.path).context("its name must end in .wav or .flac")?;
        spec.depth = to.depth_for(spec.depth)?;
        let bits = 8 * spec.depth.bytes() as u32;
        let (sink, staged) = if is_standard_stream(&to.path) {
            ensure!(!io::stdout().is_terminal(), "it is a terminal; send it to a file or a pipe");
            (Sink::Pipe(WavWriter::new(io::stdout(), spec, chunks)?), None)
        } else {
            let staged = StagedFile::new(&to.path, to.replace)?;
            let file = staged.file().try_clone()?;
            let sink = match container {
                Container::Wav => Sink::Wav(WavWriter::new(BufWriter::new(file), spec, chunks)?),
                Container::Flac => Sink::Flac(Box::new(flac::create(file, &spec, bits)?)),
            };
            (sink, Some(staged))
        };
        let quantizer = Quantizer::new(spec.depth, rounding);
        let loses_positions =
            container == Container::Flac && chunks.iter().any(Chunk::holds_positions);
        let name = to.name();
        Ok(Self { name, spec, sink, staged, quantizer, bytes: Vec::new(), loses_positions })
    }

    /// Writes whole frames, interleaved. `samples` become what the file holds.
    pub fn write(&mut self, samples: &mut [f64]) -> Result<()> {
        let integers = self.quantizer.as_mut().map_or(&[][..], |q| q.quantize(samples));
        let (bytes, width) = (&mut self.bytes, self.spec.depth.bytes());

        bytes.clear();
        match self.spec.depth {
            _ if matches!(self.sink, Sink::Flac(_)) => {}
            Depth::F64 => bytes.extend(samples.iter().flat_map(|sample| sample.to_le_bytes())),
            Depth::F32 => bytes.extend(samples.iter().flat_map(|&x| (x as f32).to_le_bytes())),
            Depth::Integer(8) => bytes.extend(integers.iter().map(|integer| (integer + 128) as u8)),
            Depth::Integer(_) => {
                bytes.extend(integers.iter().flat_map(|n| n.to_le_bytes().into_iter().take(width)));
            }
        }
        let written = match &mut self.sink {
            Sink::Wav(wav) => wav.write(bytes).map_err(anyhow::Error::from),
            Sink::Pipe(wav) => wav.write(bytes).map_err(anyhow::Error::from),
            Sink::Flac(flac) => flac.write(integers).map_err(anyhow::Error::from),
        };
        written.with_context(|| format!("cannot write {}", self.name))
    }

    /// Completes the file, with the chunks found after the input's sound.
    pub fn finish(self, trailing: &[Chunk]) -> Result<Written> {
        let Self { name, sink, staged, quantizer, loses_positions, .. } = self;
        let drops_trailing =
            !matches!(sink, Sink::Wav(_)) && trailing.iter().any(Chunk::holds_positions);
        let complete = || {
            match sink {
                Sink::Wav(wav) => wav.finish(trailing)?,
                Sink::Pipe(wav) => wav.finish_pipe()?,
                Sink::Flac(flac) => flac.finalize()?,
            }
            staged.map(StagedFile::seal).transpose()
        };
        let file = complete().with_context(|| format!("cannot write {name}"))?;

        let clipping = quantizer.and_then(|quantizer| quantizer.warning());
        let loss = (loses_positions || drops_trailing)
            .then(|| "time stamp, markers and loops are kept only in a WAV file".to_owned());
        let warnings = clipping.into_iter().chain(loss).collect();
        Ok(Written { name, file, warnings })
    }
}

/// A whole file that does not have its name yet. Dropping it removes it.
pub struct Written {
    name: String,
    file: Option<SealedFile>,
    warnings: Vec<String>,
}

impl Written {
    /// Returns what the user should know of it.
    pub fn commit(self) -> Result<Vec<String>> {
        let Self { name, file, warnings } = self;
        file.map_or(Ok(()), SealedFile::commit).with_context(|| format!("cannot write {name}"))?;
        Ok(warnings.iter().map(|warning| format!("{name}: {warning}")).collect())
    }
}
