//! Moves markers, loops and time stamps to the frames that they have at a new sample rate.

use super::store::{Chunk, Family};
use super::xml;
use crate::files::bytes::ByteOrder::{self, Big, Little};
use crate::files::rate_change::RateChange;

/// The new text of a tag that counts frames.
pub fn retime_field(name: &str, text: &str, rate: RateChange) -> Option<String> {
    const NAMES: &[&str] = &[
        "TIME_REFERENCE",
        "LOOPSTART",
        "LOOP_START",
        "LOOPEND",
        "LOOP_END",
        "LOOPLENGTH",
        "LOOP_LENGTH",
    ];
    let frames = text.trim().parse().ok().filter(|_| NAMES.contains(&name))?;
    Some(rate.frame(frames).to_string())
}

/// `None` if the chunk has places that cannot be moved.
pub fn retime_chunk(Chunk { family, id, body }: &mut Chunk, rate: RateChange) -> Option<()> {
    let order = if *family == Family::Wav { Little } else { Big };
    let mut places = Places { body, order, rate };
    match (*family, &*id) {
        (Family::Wav, b"bext") => places.shift(338, 8),
        // A point has its place in the order of playing, and in the sound.
        (Family::Wav, b"cue ") => places
            .records(0, 4, 24)?
            .try_for_each(|at| places.shift(at + 4, 4).and(places.shift(at + 20, 4))),
        (Family::Wav, b"plst") => {
            places.records(0, 4, 12)?.try_for_each(|at| places.shift(at + 4, 4))
        }
        (Family::Wav, b"smpl") => places.sampler_loops(),
        (Family::Wav, b"LIST" | b"list") if places.body.starts_with(b"adtl") => places.regions(),
        (Family::Wav, b"cart") => places.radio_timers(),
        (Family::Aiff, b"MARK") => places.aiff_markers(),
        (Family::Flac, [5, ..]) => places.cue_sheet(),
        (_, b"iXML") => retime_ixml(body, rate),
        (_, b"axml") => restate_adm_rate(body, rate),
        // Programs' own regions, slices and markers.
        (_, b"regn" | b"strc" | b"trns" | b"ResU" | b"tlst" | b"r64m") => None,
        _ => Some(()),
    }
}

struct Places<'a> {
    body: &'a mut [u8],
    order: ByteOrder,
    rate: RateChange,
}

impl Places<'_> {
    fn change(&mut self, at: usize, bytes: usize, new: impl FnOnce(u64) -> u64) -> Option<()> {
        let number = new(self.order.field(self.body, at, bytes)?);
        let field = &mut self.body[at..][..bytes];
        field.copy_from_slice(&number.to_le_bytes()[..bytes]);
        if self.order == Big {
            field.reverse();
        }
        (self.order.number(field) == number).then_some(())
    }

    fn shift(&mut self, at: usize, bytes: usize) -> Option<()> {
        let rate = self.rate;
        self.change(at, bytes, |frame| rate.frame(frame))
    }

    /// Where each of a list of records starts. Their number is stated at `count_at`.
    fn records(
        &self,
        count_at: usize,
        first: usize,
        bytes: usize,
    ) -> Option<impl Iterator<Item = usize> + use<>> {
        let count = self.order.field(self.body, count_at, 4)?;
        Some((first..).step_by(bytes).take(count as usize))
    }

    fn sampler_loops(&mut self) -> Option<()> {
        let rate = self.rate;
        self.change(8, 4, |_nanoseconds| (1e9 / rate.to as f64).round() as u64)?;
        self.records(28, 36, 24)?.try_for_each(|at| {
            self.shift(at + 8, 4)?;
            // Its end is the last frame played.
            self.change(at + 12, 4, |last| rate.frame(last + 1).saturating_sub(1))
        })
    }

    fn regions(&mut self) -> Option<()> {
        let mut at = 4;
        while let Some(size) = Little.field(self.body, at + 4, 4) {
            if self.body[at..].starts_with(b"ltxt") {
                self.shift(at + 12, 4)?;
            }
            at += 8 + size.next_multiple_of(2) as usize;
        }
        Some(())
    }

    /// AES46 has eight, each a name and a frame. One with no name is not in use.
    fn radio_timers(&mut self) -> Option<()> {
        (684..).step_by(8).take(8).try_for_each(|at| match Little.field(self.body, at, 4)? {
            0 => Some(()),
            _ => self.shift(at + 4, 4),
        })
    }

    fn aiff_markers(&mut self) -> Option<()> {
        let mut at = 2;
        for _ in 0..Big.field(self.body, 0, 2)? {
            self.shift(at + 2, 4)?;
            at += 6 + (usize::from(*self.body.get(at + 6)?) + 1).next_multiple_of(2);
        }
        Some(())
    }

    fn cue_sheet(&mut self) -> Option<()> {
        const CD_LEAD_OUT: u64 = 170;
        const LEAD_OUT: u64 = 255;
        // It is no longer that of a CD, which alone has a lead-in.
        let (mut at, was_cd) = (396, self.body.get(136)? & 0x80 != 0);
        self.body[128..137].fill(0);
        for _ in 0..*self.body.get(395)? {
            self.shift(at, 8)?;
            self.change(
                at + 8,
                1,
                |track| if was_cd && track == CD_LEAD_OUT { LEAD_OUT } else { track },
            )?;
            let indices = usize::from(*self.body.get(at + 35)?);
            (0..indices).try_for_each(|index| self.shift(at + 36 + 12 * index, 8))?;
            at += 36 + 12 * indices;
        }
        Some(())
    }
}

fn retime_ixml(body: &mut Vec<u8>, rate: RateChange) -> Option<()> {
    const HALVES: [[&str; 2]; 3] = [
        ["TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_HI", "TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO"],
        ["BWF_TIME_REFERENCE_HIGH", "BWF_TIME_REFERENCE_LOW"],
        ["SYNC_POINT_HIGH", "SYNC_POINT_LOW"],
    ];
    let wholes = ["FILE_SAMPLE_RATE", "TIMESTAMP_SAMPLE_RATE", "SYNC_POINT_EVENT_DURATION"];
    let numbers = wholes.into_iter().flat_map(|name| xml::numbers(body, name));
    let mut changes: Vec<_> = numbers.map(|(place, number)| (place, rate.frame(number))).collect();
    for [highs, lows] in HALVES.map(|names| names.map(|name| xml::numbers(body, name))) {
        if highs.len() != lows.len() {
            return None;
        }
        for ((high_place, high), (low_place, low)) in highs.into_iter().zip(lows) {
            let frame = rate.frame(high << 32 | low);
            changes.extend([(high_place, frame >> 32), (low_place, frame & 0xffff_ffff)]);
        }
    }
    xml::replace(body, changes);
    Some(())
}

/// ADM counts in seconds, but states each track's rate.
fn restate_adm_rate(body: &mut Vec<u8>, rate: RateChange) -> Option<()> {
    let [old, new] = [rate.from, rate.to].map(|hz| format!("sampleRate=\"{hz}\""));
    *body = str::from_utf8(body).ok()?.replace(&old, &new).into();
    Some(())
}
