//! Runs a container's packets through their codec, and keeps the sound in time.

use super::clock::Clock;
use super::codecs::{Codec, Outcome};
use super::demuxer::{Demuxer, Length, Packet, Packets, Piece, Stream};
use super::format::{Format, GAP_BLOCK_FRAMES, LONGEST_GAP_FRAMES, Notes, Opened, SILENCED};
use super::refusal::Refusal;
use crate::files::guarded::guarded;
use crate::files::speakers::Layout;
use crate::files::spec::Spec;
use anyhow::{Result, bail, ensure};

/// After a seek, a lossy codec needs the packets before to come right.
const RUN_UP_FRAMES: u64 = 1 << 14;
/// No codec's packet is longer, whatever a damaged container says.
const LONGEST_PACKET_FRAMES: u64 = 1 << 16;
/// 12 dB over full scale. A loud master comes out of a lossy codec only a few dB over.
const WILD_LEVEL: f64 = 4.0;

struct Decoder {
    demuxer: Box<dyn Demuxer>,
    codec: Box<dyn Codec>,
    spec: Spec,
    /// Frames to drop: an encoder's delay, or the way to where a seek asked for.
    surplus: u64,
    /// Frames of silence that are due.
    gap: u64,
    /// The packet that follows that silence.
    waiting: Option<Packet>,
    clock: Clock,
    /// Of what a lossy codec has made.
    peak: f64,
    has_decoded: bool,
    has_failed: bool,
}

pub fn open(Packets { mut demuxer, length }: Packets) -> Result<Opened> {
    let counted =
        matches!(length, Length::ToBeCounted).then(|| count(&mut *demuxer)).transpose()?;
    let Some(Piece::Stream(Stream { codec, delay })) = demuxer.next(&mut Notes::default())? else {
        bail!("it ends before its sound");
    };
    let (mut spec, mut slack) = (codec.spec(), 0);
    spec.check_limits()?;
    if let Length::Stated { frames, slack: stated } = length {
        (spec.frames, slack) = (Some(frames), stated);
    }
    if let Some((frames, has_stereo)) = counted {
        spec.frames = Some(frames);
        if has_stereo && spec.channels == 1 {
            (spec.channels, spec.layout) = (2, Layout::Unstated);
        }
    }
    let decoder = Decoder {
        demuxer,
        codec,
        spec,
        surplus: delay,
        gap: 0,
        waiting: None,
        clock: Clock::new(spec.rate),
        peak: 0.0,
        has_decoded: false,
        has_failed: false,
    };
    Ok(Opened { format: Box::new(decoder), spec, slack })
}

/// The frames, and whether any stream is stereo. Errors are left for the reading itself to meet.
fn count(demuxer: &mut dyn Demuxer) -> Result<(u64, bool)> {
    let (mut frames, mut delay, mut has_stereo) = (0, 0, false);
    while let Ok(Some(piece)) = demuxer.next(&mut Notes::default()) {
        match piece {
            Piece::Stream(stream) => {
                has_stereo |= stream.codec.spec().channels == 2;
                delay += stream.delay;
            }
            Piece::Channels(channels) => has_stereo |= channels == 2,
            Piece::Packet(packet) => frames += packet.frames.saturating_sub(packet.padding),
            Piece::Gap(gap) => frames += gap.min(LONGEST_GAP_FRAMES),
        }
    }
    demuxer.seek(0)?;
    Ok((frames.saturating_sub(delay), has_stereo))
}

impl Decoder {
    fn join(&mut self, Stream { codec, delay }: Stream) -> Result<()> {
        let (old, new) = (self.spec, codec.spec());
        if new.rate != old.rate {
            return Err(Refusal::of(format!(
                "a chain of streams at {} and {} Hz",
                old.rate, new.rate
            )));
        }
        if new.channels != old.channels && new.channels + old.channels != 3 {
            let counts = format!("{} and {} channels", old.channels, new.channels);
            return Err(Refusal::of(format!("a chain of streams with {counts}")));
        }
        self.codec = codec;
        self.surplus += delay;
        Ok(())
    }

    fn decode(&mut self, packet: Packet, samples: &mut Vec<f64>, notes: &mut Notes) -> Result<()> {
        let heard = packet.frames.saturating_sub(packet.padding).min(LONGEST_PACKET_FRAMES);
        if heard > 0 && self.surplus > heard + RUN_UP_FRAMES {
            self.surplus -= heard;
            self.clock.advance(heard);
            return Ok(());
        }
        let outcome = guarded(|| self.codec.decode(&packet.data, packet.frames, samples));
        if outcome.transpose()? != Some(Outcome::Decoded) {
            samples.clear();
            if self.surplus <= heard {
                notes.fault(SILENCED);
            }
            // Silence keeps the rest in time.
            (self.gap, self.has_failed) = (heard, true);
            self.clock.advance(heard);
            return Ok(());
        }
        self.has_decoded = true;
        if samples.is_empty() {
            // The first packet after a seek only primes some codecs.
            self.surplus = self.surplus.saturating_sub(heard);
            self.clock.advance(heard);
        }
        if self.codec.is_lossy() {
            self.peak = samples.iter().fold(self.peak, |peak, sample| peak.max(sample.abs()));
        }

        let channels = self.codec.spec().channels;
        self.clock.advance((samples.len() / channels) as u64);
        let kept = (samples.len() / channels).saturating_sub(packet.padding as usize) as u64;
        samples.truncate(kept.min(packet.most_frames.unwrap_or(kept)) as usize * channels);
        if channels < self.spec.channels {
            *samples = samples.iter().flat_map(|&sample| [sample; 2]).collect();
        } else if channels > self.spec.channels {
            notes.fault("turns from mono to stereo, which from a pipe is mixed down to mono");
            *samples =
                samples.as_chunks().0.iter().map(|[left, right]| (left + right) / 2.0).collect();
        }
        Ok(())
    }

    fn conclude(&self, notes: &mut Notes) -> Result<()> {
        ensure!(self.has_decoded || !self.has_failed, "none of its sound can be decoded");
        self.codec.verdict().into_iter().for_each(|fault| notes.fault(fault));
        self.clock.verdict().into_iter().for_each(|fault| notes.fault(&fault));
        if self.peak > WILD_LEVEL {
            let peak_db = 20.0 * self.peak.log10();
            notes.fault(&format!(
                "decodes to {peak_db:+.1} dBFS, far above full scale, so it may be damaged or misread"
            ));
        }
        Ok(())
    }
}

impl Format for Decoder {
    fn read(&mut self, samples: &mut Vec<f64>, notes: &mut Notes) -> Result<()> {
        while samples.is_empty() {
            if self.gap > 0 {
                let frames = self.gap.min(GAP_BLOCK_FRAMES);
                samples.resize(frames as usize * self.spec.channels, 0.0);
                self.gap -= frames;
            } else if let Some(packet) = self.waiting.take() {
                self.decode(packet, samples, notes)?;
            } else {
                match self.demuxer.next(notes)? {
                    Some(Piece::Stream(stream)) => self.join(stream)?,
                    Some(Piece::Packet(packet)) => {
                        self.gap =
                            packet.stamp.map_or(0, |at| self.clock.silence_before(at, notes));
                        self.waiting = Some(packet);
                    }
                    // The codec sees that in the packets themselves.
                    Some(Piece::Channels(_)) => {}
                    Some(Piece::Gap(frames)) => {
                        notes.fault(SILENCED);
                        self.gap = frames.min(LONGEST_GAP_FRAMES);
                    }
                    None => return self.conclude(notes),
                }
            }
            let dropped = self.surplus.min((samples.len() / self.spec.channels) as u64);
            samples.drain(..dropped as usize * self.spec.channels);
            self.surplus -= dropped;
        }
        Ok(())
    }

    fn seek(&mut self, frame: u64) -> Result<()> {
        let landed = self.demuxer.seek(frame.saturating_sub(RUN_UP_FRAMES))?;
        self.codec.reset();
        (self.clock, self.waiting) = (Clock::new(self.spec.rate), None);
        (self.surplus, self.gap) = (frame.saturating_add_signed(landed.saturating_neg()), 0);
        Ok(())
    }
}
