//! The reader that the renderer and the app use. A file's content tells its format, never its name.

use super::containers::{Film, chunked, matroska, mp4, mpeg, ogg};
use super::format::{Format, Notes, Opened, TRUNCATED};
use super::refusal::Refusal;
use super::sniff::{Kind, sniff};
use super::source::Source;
use super::{decoder, flac_file, late_start};
use crate::files::metadata::Metadata;
use crate::files::spec::Spec;
use crate::files::standard_stream::input_name;
use anyhow::{Error, Result, anyhow};
use std::io;
use std::path::Path;

pub struct Reader {
    /// The file, as messages call it.
    pub name: String,
    pub spec: Spec,
    slack: u64,
    format: Box<dyn Format>,
    notes: Notes,
    samples: Vec<f64>,
    position: u64,
}

impl Reader {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        Self::of_source(input_name(path), Source::open(path))
    }

    pub(super) fn of_source(name: String, source: io::Result<Source>) -> Result<Self> {
        let mut notes = Notes::default();
        let opened = source.map_err(Error::from).and_then(|source| open(source, &mut notes));
        let Opened { format, spec, slack } = opened.map_err(|error| explain(error, &name))?;
        Ok(Self { name, spec, slack, format, notes, samples: Vec::new(), position: 0 })
    }

    /// The next frames, interleaved, with full scale at 1.
    pub fn next_block(&mut self) -> Result<Option<&[f64]>> {
        self.samples.clear();
        let read = self.format.read(&mut self.samples, &mut self.notes);
        read.map_err(|error| explain(error, &self.name))?;
        self.position += (self.samples.len() / self.spec.channels) as u64;
        if self.position == 0
            && let Some(fault) = self.faults().first()
        {
            return Err(explain(anyhow!("no sound came of it: it {fault}"), &self.name));
        }
        Ok(Some(&self.samples[..]).filter(|samples| !samples.is_empty()))
    }

    /// The frame that is read next.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// The length, if the file states it to the frame.
    pub fn exact_frames(&self) -> Option<u64> {
        self.spec.frames.filter(|_| self.slack == 0)
    }

    /// How far reading has come, from 0 to 1, if the length is known.
    pub fn share_read(&self) -> Option<f64> {
        self.spec.frames.map(|frames| (self.position as f64 / frames.max(1) as f64).min(1.0))
    }

    pub fn seek(&mut self, frame: u64) -> Result<()> {
        let sought = self.format.seek(frame);
        sought.map_err(|error| error.context(format!("cannot seek in {}", self.name)))?;
        self.position = frame;
        Ok(())
    }

    /// What has been found since the last call. Only a pipe has more after its sound.
    pub fn take_metadata(&mut self) -> Metadata {
        std::mem::take(&mut self.notes.metadata)
    }

    /// What the user should know, once all has been read.
    pub fn warnings(&self) -> Vec<String> {
        let Spec { layout, channels, .. } = self.spec;
        let doubt = layout.may_hide_lfe(channels).then(|| {
            format!("names no speakers for its {channels} channels, so its loudness counts them all alike, even an LFE")
        });
        self.faults()
            .into_iter()
            .chain(doubt)
            .map(|fault| format!("{} {fault}", self.name))
            .collect()
    }

    fn faults(&self) -> Vec<String> {
        let mut faults = self.notes.faults.clone();
        let most = self.position.saturating_add(self.slack);
        if let Some(promised) = self.spec.frames.filter(|&promised| promised > most) {
            faults.retain(|fault| fault != TRUNCATED);
            let held = self.position;
            faults.push(format!("{TRUNCATED} or damaged: it holds {held} of {promised} frames"));
        }
        faults
    }
}

fn open(mut source: Source, notes: &mut Notes) -> Result<Opened> {
    let metadata = &mut notes.metadata;
    let Film { packets, late_seconds } = match sniff(&mut source, metadata)? {
        Kind::Flac => return flac_file::open(source, metadata),
        Kind::Chunked(dialect) => return decoder::open(chunked::open(source, dialect, notes)?),
        Kind::Mpeg => return decoder::open(mpeg::open(source, metadata)?),
        Kind::Ogg => return decoder::open(ogg::open(source, metadata)?),
        Kind::Mp4 => mp4::open(source.into_seekable()?, metadata)?,
        Kind::Matroska => matroska::open(source.into_seekable()?, metadata)?,
    };
    Ok(late_start::delay(decoder::open(packets)?, late_seconds, notes))
}

fn explain(error: Error, name: &str) -> Error {
    let error = match error.downcast_ref::<Refusal>().and_then(|refusal| refusal.advice(name)) {
        Some(advice) => anyhow!("{error}; {advice}"),
        None => error,
    };
    error.context(format!("cannot read {name}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::process::Command;

    fn read(reader: &mut Reader, samples: usize) -> Vec<f64> {
        let mut sound = Vec::new();
        while sound.len() < samples
            && let Some(block) = reader.next_block().unwrap()
        {
            sound.extend(block);
        }
        sound
    }

    #[test]
    fn a_seek_lands_on_its_frame_in_every_format() {
        let formats = [
            ("a.w64", "pcm_s24le"),
            ("a.wav", "adpcm_ms"),
            ("a.caf", "alac"),
            ("a.flac", "flac"),
            ("a.mp3", "libmp3lame"),
            ("a.ogg", "libvorbis"),
            ("a.opus", "libopus"),
            ("a.m4a", "aac -aac_pns 0"),
            ("a.mka", "flac"),
            ("a.webm", "libopus"),
            ("b.webm", "libvorbis"),
        ];
        let folder = tempfile::tempdir().unwrap();
        // Its bursts make the lossy codecs change their block size.
        let mut arguments = "-v error -f lavfi -i \
            aevalsrc=0.4*sin(n*n/9e6+n/99)+0.4*random(0)*exp(-mod(n\\,7001)/900):s=48000:d=2"
            .to_owned();
        formats.iter().for_each(|(name, codec)| arguments += &format!(" -c:a {codec} {name}"));
        let mut ffmpeg = Command::new("ffmpeg");
        ffmpeg.args(arguments.split(' ')).current_dir(&folder);
        assert!(ffmpeg.status().expect("this test needs ffmpeg").success());
        let link = std::fs::read(folder.path().join("a.ogg")).unwrap();
        std::fs::write(folder.path().join("chain.ogg"), link.repeat(2)).unwrap();

        for name in formats.map(|(name, _)| name).into_iter().chain(["chain.ogg"]) {
            let mut reader = Reader::open(&folder.path().join(name)).unwrap();
            let whole = read(&mut reader, usize::MAX);
            // Matroska keeps time in milliseconds, too coarse to tell Vorbis' early frames by.
            let slack = match name {
                "a.mka" | "a.webm" => 48,
                "b.webm" => 48 + 448,
                _ => 0,
            };
            assert!(
                reader.spec.frames.unwrap().abs_diff(whole.len() as u64) <= reader.slack.min(4096),
                "{name}"
            );
            for frame in [whole.len() - 3000, 500, 50_001] {
                reader.seek(frame as u64).unwrap();
                let sound = read(&mut reader, 2000);
                let error_from = |start: usize| {
                    let pairs = sound[..2000].iter().zip(&whole[start..]);
                    pairs.fold(0.0, |most, (a, b)| (a - b).abs().max(most))
                };
                let error = (frame - slack..=frame + slack).map(error_from).fold(1.0, f64::min);
                assert!(error < 1e-3, "{name} at {frame}: {error}");
            }
        }
    }
}
