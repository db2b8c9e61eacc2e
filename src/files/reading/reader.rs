//! Any supported file as a stream of samples. Its content tells the format, never its name.

use super::decoder::Decoder;
use super::format::Format;
use super::pcm::{self, PcmReader};
use crate::files::riff::Chunk;
use crate::files::spec::Spec;
use crate::files::standard_stream::{input_name, is_standard_stream};
use anyhow::{Context, Result, bail};
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use symphonia::core::io::{MediaSource, ReadOnlySource};

pub struct Reader {
    /// The file, as messages call it.
    pub name: String,
    pub spec: Spec,
    format: Box<dyn Format>,
    samples: Vec<f64>,
    position: u64,
}

impl Reader {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let peeked = match is_standard_stream(path) {
            true => peek_pipe(io::stdin()),
            false => File::open(path).and_then(peek_file),
        };
        Self::new(input_name(path), peeked)
    }

    pub fn of_file(name: String, file: File) -> Result<Self> {
        Self::new(name, peek_file(file))
    }

    fn new(name: String, peeked: io::Result<Peeked>) -> Result<Self> {
        let (spec, format) = open_format(peeked).with_context(|| format!("cannot read {name}"))?;
        Ok(Self { name, spec, format, samples: Vec::new(), position: 0 })
    }

    /// The next frames, interleaved, with full scale at 1.
    pub fn next_block(&mut self) -> Result<Option<&[f64]>> {
        self.samples.clear();
        self.format
            .read(&mut self.samples)
            .with_context(|| format!("cannot read {}", self.name))?;
        self.position += (self.samples.len() / self.spec.channels) as u64;
        Ok(Some(&self.samples[..]).filter(|samples| !samples.is_empty()))
    }

    /// The frame that is read next.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// How far reading has come, from 0 to 1, if the length is known.
    pub fn share_read(&self) -> Option<f64> {
        self.spec.frames.map(|frames| (self.position as f64 / frames.max(1) as f64).min(1.0))
    }

    pub fn seek(&mut self, frame: u64) -> Result<()> {
        self.format.seek(frame).with_context(|| format!("cannot seek in {}", self.name))?;
        self.position = frame;
        Ok(())
    }

    pub fn take_chunks(&mut self) -> Vec<Chunk> {
        self.format.take_chunks()
    }

    /// What the user should know, once all has been read.
    pub fn warnings(&self) -> Vec<String> {
        let most_promised = self.position + self.format.overstated_frames();
        let shortfall =
            self.spec.frames.filter(|&promised| promised > most_promised).map(|promised| {
                format!("is truncated or damaged: it holds {} of {promised} frames", self.position)
            });
        let fault = shortfall.or_else(|| self.format.damage());
        fault.iter().map(|fault| format!("{} {fault}", self.name)).collect()
    }
}

fn open_format(peeked: io::Result<Peeked>) -> Result<(Spec, Box<dyn Format>)> {
    let (start, source) = peeked?;
    let dialect = match &start[..start.len().min(4)] {
        [] => bail!("it is empty"),
        b"RIFX" => bail!("it is RIFX, big-endian WAV; convert it to WAV first"),
        b"RIFF" | b"RF64" | b"BW64" => &pcm::WAV,
        b"FORM" => &pcm::AIFF,
        // A CAF names its codec at the end of these bytes.
        b"caff" if !start.ends_with(b"alac") => &pcm::CAF,
        _ => return Decoder::open(source).map(|(spec, decoder)| (spec, Box::new(decoder) as _)),
    };
    PcmReader::open(source, dialect).map(|(spec, reader)| (spec, Box::new(reader) as _))
}

/// The first bytes, and the whole stream with them still in it.
type Peeked = (Vec<u8>, Box<dyn MediaSource>);

fn peek_file(mut file: File) -> io::Result<Peeked> {
    if !file.metadata()?.is_file() {
        return peek_pipe(file);
    }
    let start = read_start(&mut file)?;
    file.rewind()?;
    Ok((start, Box::new(file)))
}

fn peek_pipe(mut pipe: impl Read + Send + Sync + 'static) -> io::Result<Peeked> {
    let start = read_start(&mut pipe)?;
    Ok((start.clone(), Box::new(ReadOnlySource::new(io::Cursor::new(start).chain(pipe)))))
}

fn read_start(stream: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    stream.take(32).read_to_end(&mut start)?;
    Ok(start)
}
