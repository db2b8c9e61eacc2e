//! A stream of samples into WAV, AIFF or FLAC.

use super::chunked::ChunkedWriter;
use super::destination::{Container, Destination};
use super::flac::FlacWriter;
use super::quantizer::{Quantizer, Rounding};
use crate::files::metadata::{Carrier, Changes, Family, Metadata};
use crate::files::rate_change::RateChange;
use crate::files::speakers::Layout;
use crate::files::spec::Spec;
use crate::files::standard_stream::is_standard_stream;
use anyhow::{Context, Result, bail, ensure};
use rampdrive_common::storage::staged::{SealedFile, StagedFile};
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Stdout};
use std::time::SystemTime;

/// What an output takes over from its input.
#[derive(Default)]
pub struct Heritage {
    pub metadata: Metadata,
    /// The places in `metadata` are moved by this.
    pub rate_change: Option<RateChange>,
    pub modified: Option<SystemTime>,
}

pub struct Writer {
    name: String,
    pub spec: Spec,
    carrier: Carrier,
    lost_layout: Option<&'static str>,
    /// Declared before `staged`, so that the file is closed before it is removed.
    sink: Sink,
    staged: Option<StagedFile>,
    quantizer: Option<Quantizer>,
    modified: Option<SystemTime>,
}

enum Sink {
    File(ChunkedWriter<BufWriter<File>>),
    Pipe(ChunkedWriter<Stdout>),
    Flac(Box<FlacWriter<BufWriter<File>>>),
}

impl Writer {
    /// `spec.frames` is stated in a pipe's header, so it must be exact or unknown.
    pub fn create(
        to: &Destination,
        spec: Spec,
        rounding: Rounding,
        heritage: Heritage,
    ) -> Result<Self> {
        Self::open(to, spec, rounding, heritage)
            .with_context(|| format!("cannot write {}", to.name()))
    }

    fn open(to: &Destination, input: Spec, rounding: Rounding, heritage: Heritage) -> Result<Self> {
        let Heritage { metadata, rate_change, modified } = heritage;
        let family = match Container::of(&to.path) {
            Some(Container::Wav) => Family::Wav,
            Some(Container::Aiff) => Family::Aiff,
            Some(Container::Flac) => Family::Flac,
            None => bail!("its name must end in {}", Container::ENDINGS),
        };
        let spec = Spec { depth: to.depth_for(input.depth)?, ..input };
        let changes = Changes { has_new_depth: spec.depth != input.depth, rate: rate_change };
        let mut carrier = Carrier::new(family, changes);
        let mut chunks = carrier.carry(metadata, &spec);

        let (sink, staged) = if is_standard_stream(&to.path) {
            ensure!(!io::stdout().is_terminal(), "it is a terminal; send it to a file or a pipe");
            chunks.extend(carrier.id3_chunk());
            (Sink::Pipe(ChunkedWriter::new(io::stdout(), family, spec, &chunks)?), None)
        } else {
            let staged = StagedFile::new(&to.path, to.replace)?;
            let file = BufWriter::with_capacity(1 << 16, staged.file().try_clone()?);
            let sink = match family {
                Family::Flac => Sink::Flac(Box::new(FlacWriter::new(file, &spec, chunks)?)),
                _ => Sink::File(ChunkedWriter::new(file, family, spec, &chunks)?),
            };
            (sink, Some(staged))
        };
        let (name, quantizer) = (to.name(), Quantizer::new(spec.depth, rounding));
        Ok(Self {
            name,
            spec,
            carrier,
            lost_layout: lost_layout(&spec, family),
            sink,
            staged,
            quantizer,
            modified,
        })
    }

    /// Writes whole frames, interleaved. `samples` become what the file holds.
    pub fn write(&mut self, samples: &mut [f64]) -> Result<()> {
        let integers = self.quantizer.as_mut().map_or(&[][..], |q| q.quantize(samples));
        let written = match &mut self.sink {
            Sink::File(file) => file.write(samples, integers),
            Sink::Pipe(pipe) => pipe.write(samples, integers),
            Sink::Flac(flac) => flac.write(integers),
        };
        written.with_context(|| format!("cannot write {}", self.name))
    }

    /// Completes the file, with the metadata that was found only after its sound.
    pub fn finish(self, late: Metadata) -> Result<Written> {
        let Self { name, spec, mut carrier, lost_layout, sink, staged, quantizer, modified } = self;
        let mut trailing = Vec::new();
        if matches!(sink, Sink::File(_)) {
            trailing = carrier.carry(late, &spec);
            trailing.extend(carrier.id3_chunk());
        } else {
            carrier.leave_behind(late);
        }
        let complete = || {
            match sink {
                Sink::File(file) => file.finish(&trailing)?,
                Sink::Pipe(pipe) => pipe.finish_pipe()?,
                Sink::Flac(flac) => flac.finish()?,
            }
            if let Some((staged, time)) = staged.as_ref().zip(modified) {
                staged.file().set_modified(time).context("its time cannot be set")?;
            }
            staged.map(StagedFile::seal).transpose()
        };
        let file = complete().with_context(|| format!("cannot write {name}"))?;

        let mut lost = carrier.into_losses();
        lost.extend(lost_layout.map(Into::into));
        lost.sort();
        let loss = (!lost.is_empty()).then(|| format!("not carried over: {}", lost.join("; ")));
        let clipping = quantizer.and_then(|quantizer| quantizer.warning());
        Ok(Written { name, file, warnings: clipping.into_iter().chain(loss).collect() })
    }
}

fn lost_layout(spec: &Spec, family: Family) -> Option<&'static str> {
    match (spec.layout, family) {
        (Layout::BFormat, Family::Flac) => Some("the mark of Ambisonic B-format"),
        (Layout::BFormat, Family::Aiff) if spec.channels != 4 => {
            Some("the mark of Ambisonic B-format")
        }
        (Layout::Listed(_), Family::Wav | Family::Flac) if spec.layout != Layout::NO_SPEAKERS => {
            Some("the speakers' names, in an order that only AIFF can state")
        }
        _ => None,
    }
}

/// A whole file that does not have its name yet. Dropping it removes it.
pub struct Written {
    name: String,
    file: Option<SealedFile>,
    warnings: Vec<String>,
}

impl Written {
    /// `warning` follows the file's name.
    pub fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    /// Returns what the user should know of it.
    pub fn commit(self) -> Result<Vec<String>> {
        let Self { name, file, warnings } = self;
        file.map_or(Ok(()), SealedFile::commit).with_context(|| format!("cannot write {name}"))?;
        Ok(warnings.iter().map(|warning| format!("{name}: {warning}")).collect())
    }
}
