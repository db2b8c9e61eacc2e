//! Which speaker each channel is for.

use Speaker::*;

pub const MOST_CHANNELS: usize = 32;

/// In the order of WAV's channel mask.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Speaker {
    Left,
    Right,
    Centre,
    Lfe,
    BackLeft,
    BackRight,
    InnerLeft,
    InnerRight,
    BackCentre,
    SideLeft,
    SideRight,
    Top,
    TopLeft,
    TopCentre,
    TopRight,
    TopBackLeft,
    TopBackCentre,
    TopBackRight,
}

impl Speaker {
    #[rustfmt::skip]
    pub const ALL: [Self; 18] = [
        Left, Right, Centre, Lfe, BackLeft, BackRight, InnerLeft, InnerRight, BackCentre,
        SideLeft, SideRight, Top, TopLeft, TopCentre, TopRight, TopBackLeft, TopBackCentre,
        TopBackRight,
    ];

    pub fn bit(self) -> u32 {
        1 << self as u32
    }
}

/// What a file says of its channels, whose order a render never changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    Unstated,
    /// WAV's channel mask.
    Mask(u32),
    /// An order that no mask can name, or channels that are for no speaker.
    Listed([Option<Speaker>; MOST_CHANNELS]),
    /// Ambisonics in Furse-Malham order.
    BFormat,
}

impl Layout {
    pub const NO_SPEAKERS: Self = Self::Listed([None; MOST_CHANNELS]);

    pub fn of_mask(mask: u32) -> Self {
        let named = mask & ((1 << Speaker::ALL.len()) - 1);
        if named == 0 { Self::Unstated } else { Self::Mask(named) }
    }

    pub fn of_speakers(speakers: &[Option<Speaker>]) -> Self {
        let named: Option<Vec<Speaker>> = speakers.iter().copied().collect();
        match named.filter(|named| named.is_sorted_by(|a, b| a < b)) {
            Some(named) => Self::of_mask(named.iter().map(|speaker| speaker.bit()).sum()),
            None => Self::Listed(std::array::from_fn(|channel| *speakers.get(channel)?)),
        }
    }

    /// The mask to write: 0 leaves the channels unnamed.
    pub fn mask(self) -> u32 {
        if let Self::Mask(mask) = self { mask } else { 0 }
    }

    /// Whether there are enough channels for an LFE to be likely, and no telling which it is.
    pub fn may_hide_lfe(self, channels: usize) -> bool {
        self == Self::Unstated && channels > 6 && usual_mask(channels) == 0
    }

    /// For metering and listening, where a file that says nothing gets the usual layout.
    pub fn speakers(self, channels: usize) -> Vec<Option<Speaker>> {
        let mask = match self {
            Self::Listed(speakers) => return speakers[..channels].into(),
            Self::Unstated => usual_mask(channels),
            _ => self.mask(),
        };
        let mut named = Speaker::ALL.into_iter().filter(|speaker| mask & speaker.bit() != 0);
        (0..channels).map(|_| named.next()).collect()
    }
}

/// Stereo, 5.0, 5.1, 7.1 and 7.1.4. Other numbers of channels have several usual layouts, or none.
fn usual_mask(channels: usize) -> u32 {
    match channels {
        2 => 0x3,
        5 => 0x37,
        6 => 0x3f,
        8 => 0x63f,
        12 => 0x2_d63f,
        _ => 0,
    }
}
