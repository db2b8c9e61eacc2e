//! The header that each frame of MPEG audio has, and each frame of AAC outside a container.

/// In kbit/s, for indices 1 to 14.
const MPEG1_BIT_RATES: [[u16; 14]; 3] = [
    [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
    [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
    [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
];
const MPEG2_LAYER1_BIT_RATES: [u16; 14] =
    [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256];
const MPEG2_BIT_RATES: [u16; 14] = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
pub const AAC_RATES: [u32; 13] = [
    96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000,
    7350,
];

#[derive(Clone, Copy, PartialEq)]
pub enum Coding {
    Layer(u8),
    /// With the two bytes of configuration that a container would hold.
    Aac([u8; 2]),
}

#[derive(Clone, Copy)]
pub struct FrameHeader {
    pub coding: Coding,
    pub rate: u32,
    pub channels: usize,
    /// Of the whole frame.
    pub bytes: usize,
    /// Of the part that the codec is not given.
    pub skipped_bytes: usize,
    pub frames: u64,
}

impl FrameHeader {
    pub const MOST_BYTES: usize = 7;

    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let &[0xff, kind @ 0xe0..=0xff, speed, mode] = bytes.first_chunk()? else { return None };
        let (version, layer) = (kind >> 3 & 3, 4 - (kind >> 1 & 3));
        if layer == 4 {
            return Self::parse_adts(bytes.first_chunk()?);
        }
        let halvings = [Some(2), None, Some(1), Some(0)][usize::from(version)]?;
        let rate = [44_100, 48_000, 32_000].get(usize::from(speed >> 2 & 3))? >> halvings;
        let bit_rates = match (halvings, layer) {
            (0, _) => &MPEG1_BIT_RATES[usize::from(layer - 1)],
            (_, 1) => &MPEG2_LAYER1_BIT_RATES,
            _ => &MPEG2_BIT_RATES,
        };
        let kilobits = u32::from(*bit_rates.get(usize::from(speed >> 4).checked_sub(1)?)?);
        let (frames, slot_bytes) = match (layer, halvings) {
            (1, _) => (384, 4),
            (3, 1..) => (576, 1),
            _ => (1152, 1),
        };
        let slots = frames * 125 * kilobits / rate / slot_bytes + u32::from(speed >> 1 & 1);
        Some(Self {
            coding: Coding::Layer(layer),
            rate,
            channels: if mode >> 6 == 3 { 1 } else { 2 },
            bytes: (slots * slot_bytes) as usize,
            skipped_bytes: 0,
            frames: frames.into(),
        })
    }

    fn parse_adts(&[_, kind, speed, mode, size, fullness, blocks]: &[u8; 7]) -> Option<Self> {
        let (object, rate_index) = ((speed >> 6) + 1, speed >> 2 & 15);
        let channels = (speed & 1) << 2 | mode >> 6;
        let bytes =
            usize::from(mode & 3) << 11 | usize::from(size) << 3 | usize::from(fullness >> 5);
        let skipped_bytes = if kind & 1 == 0 { 9 } else { 7 };
        (kind >= 0xf0 && bytes > skipped_bytes && blocks & 3 == 0).then_some(Self {
            coding: Coding::Aac([object << 3 | rate_index >> 1, rate_index << 7 | channels << 3]),
            rate: *AAC_RATES.get(usize::from(rate_index))?,
            channels: channels.into(),
            bytes,
            skipped_bytes,
            frames: 1024,
        })
    }

    /// Never so for AAC, whose coding includes its channels.
    pub fn differs_only_in_channels(&self, other: &Self) -> bool {
        (self.coding, self.rate) == (other.coding, other.rate) && self.channels != other.channels
    }

    /// Whether both are of one run of frames.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.coding, self.rate, self.channels) == (other.coding, other.rate, other.channels)
    }
}
