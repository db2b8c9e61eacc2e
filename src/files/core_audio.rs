//! Core Audio's channel layout, as AIFF and CAF store it.

use super::speakers::{Layout, MOST_CHANNELS, Speaker};

const BY_LABELS: u32 = 0;
const BY_MASK: u32 = 1;
const B_FORMAT: u32 = 107;
const DISCRETE: u32 = 147;
const LABEL_BYTES: usize = 20;

// A label is one more than the speaker's place in WAV's mask.
const L: u32 = 1;
const R: u32 = 2;
const C: u32 = 3;
const LFE: u32 = 4;
const LS: u32 = 5;
const RS: u32 = 6;
const LC: u32 = 7;
const RC: u32 = 8;
const CS: u32 = 9;
/// The rear pair. Beside it, the surround pair is at the sides.
const RLS: u32 = 33;
const RRS: u32 = 34;
const SECOND_LFE: u32 = 37;
const MONO: u32 = 42;
const UNKNOWN: u32 = u32::MAX;

/// A chunk that cannot be understood states nothing.
pub fn parse(chunk: &[u8], channels: usize) -> Layout {
    let word = |at: usize| Some(u32::from_be_bytes(*chunk.get(at..)?.first_chunk()?));
    let labels: Vec<u32> = match word(0).map(|tag| tag >> 16) {
        None => return Layout::Unstated,
        Some(BY_MASK) => return Layout::of_mask(word(4).unwrap_or(0)),
        Some(B_FORMAT) if channels == 4 => return Layout::BFormat,
        Some(BY_LABELS) => {
            (0..channels.min(MOST_CHANNELS)).map_while(|n| word(12 + n * LABEL_BYTES)).collect()
        }
        Some(tag) => match labels_of(tag) {
            Some(labels) => labels.into(),
            None => return Layout::NO_SPEAKERS,
        },
    };
    let has_rear = labels.contains(&RLS);
    let speaker = |&label: &u32| match label {
        LS if has_rear => Some(Speaker::SideLeft),
        RS if has_rear => Some(Speaker::SideRight),
        RLS => Some(Speaker::BackLeft),
        RRS => Some(Speaker::BackRight),
        SECOND_LFE => Some(Speaker::Lfe),
        MONO => Some(Speaker::Centre),
        _ => Speaker::ALL.get((label as usize).wrapping_sub(1)).copied(),
    };
    match labels.len() == channels {
        true => Layout::of_speakers(&labels.iter().map(speaker).collect::<Vec<_>>()),
        false => Layout::Unstated,
    }
}

fn labels_of(tag: u32) -> Option<&'static [u32]> {
    Some(match tag {
        100 => &[C],
        101..=103 | 105 | 106 => &[L, R],
        108 | 132 => &[L, R, LS, RS],
        109 | 118 => &[L, R, LS, RS, C],
        110 | 139 => &[L, R, LS, RS, C, CS],
        113 => &[L, R, C],
        114 => &[C, L, R],
        115 => &[L, R, C, CS],
        116 => &[C, L, R, CS],
        117 => &[L, R, C, LS, RS],
        119 => &[L, C, R, LS, RS],
        120 => &[C, L, R, LS, RS],
        121 => &[L, R, C, LFE, LS, RS],
        122 => &[L, R, LS, RS, C, LFE],
        123 => &[L, C, R, LS, RS, LFE],
        124 => &[C, L, R, LS, RS, LFE],
        125 => &[L, R, C, LFE, LS, RS, CS],
        126 => &[L, R, C, LFE, LS, RS, LC, RC],
        127 => &[C, LC, RC, L, R, LS, RS, LFE],
        128 => &[L, R, C, LFE, LS, RS, RLS, RRS],
        129 => &[L, R, LS, RS, C, LFE, LC, RC],
        130 => &[L, R, C, LFE, LS, RS, UNKNOWN, UNKNOWN],
        131 => &[L, R, CS],
        133 => &[L, R, LFE],
        134 => &[L, R, LFE, CS],
        135 => &[L, R, LFE, LS, RS],
        136 => &[L, R, C, LFE],
        137 => &[L, R, C, LFE, CS],
        138 => &[L, R, LS, RS, LFE],
        140 => &[L, R, LS, RS, C, RLS, RRS],
        141 => &[C, L, R, LS, RS, CS],
        142 => &[C, L, R, LS, RS, CS, LFE],
        143 => &[C, L, R, LS, RS, RLS, RRS],
        144 => &[C, L, R, LS, RS, RLS, RRS, CS],
        148 => &[L, R, LS, RS, C, LC, RC],
        149 => &[C, LFE],
        150 => &[L, C, R],
        151 => &[L, C, R, CS],
        152 => &[L, C, R, LFE],
        153 => &[L, R, CS, LFE],
        154 => &[L, C, R, CS, LFE],
        183 => &[C, L, R, LS, RS, RLS, RRS, LFE],
        _ => return None,
    })
}

/// The chunk that states `layout`.
pub fn build(layout: Layout, channels: usize) -> Vec<u8> {
    let tagged = |tag: u32| vec![tag << 16 | channels as u32, 0, 0];
    let speakers = layout.speakers(channels);
    let words = match layout {
        Layout::Mask(mask) if mask.count_ones() as usize == channels => {
            vec![BY_MASK << 16, mask, 0]
        }
        Layout::BFormat if channels == 4 => tagged(B_FORMAT),
        _ if layout == Layout::Unstated || speakers.iter().all(Option::is_none) => tagged(DISCRETE),
        _ => {
            let has_sides = speakers.contains(&Some(Speaker::SideLeft))
                && speakers.contains(&Some(Speaker::BackLeft));
            let label = |speaker| match speaker {
                Some(Speaker::SideLeft) if has_sides => LS,
                Some(Speaker::SideRight) if has_sides => RS,
                Some(Speaker::BackLeft) if has_sides => RLS,
                Some(Speaker::BackRight) if has_sides => RRS,
                Some(speaker) => speaker as u32 + 1,
                None => UNKNOWN,
            };
            let labels = speakers.into_iter().flat_map(|speaker| [label(speaker), 0, 0, 0, 0]);
            [BY_LABELS, 0, channels as u32].into_iter().chain(labels).collect()
        }
    };
    words.into_iter().flat_map(u32::to_be_bytes).collect()
}
