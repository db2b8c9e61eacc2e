//! AAC-LC in mono and stereo, which is as far as Symphonia goes.
//!
//! HE-AAC can pass for AAC-LC at half the rate, with its treble in extra data that Symphonia skips.
//! That would be a dull render with no word, so the packets are watched for it.

use super::codec::{Codec, Outcome};
use super::frame_header::AAC_RATES;
use super::symphonia::{Symphonia, parameters};
use crate::files::reading::refusal::Refusal;
use crate::files::speakers::Layout;
use crate::files::spec::{Depth, Spec};
use anyhow::Result;
use symphonia::core::codecs::audio::well_known::CODEC_ID_AAC;

const LOW_COMPLEXITY: u32 = 2;
const HIGHEST_HE_CORE_RATE: u32 = 32_000;
/// Plain AAC looks like HE-AAC in one packet of sixty, and the same packet may repeat. So it takes
/// this many different ones, which are also most of those seen.
const CONVINCING_PACKETS: usize = 6;

struct Aac {
    core: Symphonia,
    packets: usize,
    /// The lengths and ends of the packets that seem to have the extra treble.
    suspects: Vec<(usize, Option<[u8; 4]>)>,
}

pub fn open(configuration: &[u8]) -> Result<Box<dyn Codec>> {
    let field = |at, count| bits(configuration, at, count).ok_or(Refusal::Broken("AAC"));
    let (rate, channels) = (AAC_RATES.get(field(5, 4)? as usize), field(9, 4)? as usize);
    // One flag announces a core coder's delay of 14 bits, and the next a single bit more.
    let flag = |at: usize| bits(configuration, at, 1).unwrap_or(0) as usize;
    let second_flag_at = 15 + 14 * flag(14);
    let extension_at = second_flag_at + 1 + flag(second_flag_at);
    let states_extension = bits(configuration, extension_at, 17) == Some(0x2b7 << 6 | 5 << 1 | 1);
    let rate = match (field(0, 5)?, rate) {
        (5 | 29, _) => return Err(Refusal::of("HE-AAC")),
        _ if states_extension => return Err(Refusal::of("HE-AAC")),
        (LOW_COMPLEXITY, Some(&rate)) if (1..=2).contains(&channels) => rate,
        (LOW_COMPLEXITY, Some(_)) => {
            return Err(Refusal::of("AAC other than plain mono or stereo"));
        }
        _ => return Err(Refusal::of("AAC other than AAC-LC")),
    };
    let spec = Spec::new(rate, channels, Layout::Unstated, Depth::F32);
    let mut parameters = parameters(CODEC_ID_AAC, &spec);
    // Those flags and what follows say nothing about AAC-LC, and Symphonia refuses some of it.
    parameters.with_extra_data([configuration[0], configuration[1] & !0b11].into());
    let core =
        Symphonia::new(&parameters, spec).ok_or_else(|| Refusal::of("AAC other than AAC-LC"))?;
    Ok(Box::new(Aac { core, packets: 0, suspects: Vec::new() }))
}

impl Codec for Aac {
    fn spec(&self) -> Spec {
        self.core.spec()
    }

    fn decode(&mut self, packet: &[u8], frames: u64, samples: &mut Vec<f64>) -> Result<Outcome> {
        self.packets += 1;
        if self.spec().rate <= HIGHEST_HE_CORE_RATE && self.packets <= 4 * CONVINCING_PACKETS {
            let mark = (packet.len(), packet.last_chunk().copied());
            if self.suspects.contains(&mark) {
                self.packets -= 1;
            } else if ends_in_extra_treble(packet) {
                self.suspects.push(mark);
            }
            if self.suspects.len() == CONVINCING_PACKETS {
                return Err(Refusal::of("HE-AAC"));
            }
        }
        self.core.decode(packet, frames, samples)
    }

    fn reset(&mut self) {
        self.core.reset();
    }

    fn is_lossy(&self) -> bool {
        true
    }
}

/// Whether a fill element with band replication data comes last, but for padding.
fn ends_in_extra_treble(packet: &[u8]) -> bool {
    const FILL: u32 = 6;
    let Some(last) = packet.iter().rposition(|&byte| byte != 0) else { return false };
    // Three ones mark the end, and zeros fill their byte.
    let mut end = (8 * last + 8 - packet[last].trailing_zeros() as usize).saturating_sub(3);
    // Returns where a fill element of `count` bytes would start, and its kind, if one ends at `end`.
    let fill_before = |end: usize, count: usize| {
        let (header, size) = match count as u32 {
            short @ ..15 => (7, FILL << 4 | short),
            long => (15, (FILL << 4 | 15) << 8 | (long - 14)),
        };
        let start = end.checked_sub(8 * count + header)?;
        let kind = if count == 0 { 0 } else { bits(packet, start + header, 4)? };
        (bits(packet, start, header)? == size).then_some((start, kind))
    };
    for _ in 0..4 {
        let fills = || (0..270).filter_map(|count| fill_before(end, count));
        if fills().any(|(_, kind)| matches!(kind, 13 | 14)) {
            return true;
        }
        let Some((start, _)) = fills().rfind(|&(_, kind)| kind <= 1) else { break };
        end = start;
    }
    false
}

fn bits(bytes: &[u8], at: usize, count: usize) -> Option<u32> {
    let bit = |index: usize| Some(u32::from(bytes.get(index / 8)? >> (7 - index % 8) & 1));
    (at..at + count).try_fold(0, |number, index| Some(number << 1 | bit(index)?))
}
