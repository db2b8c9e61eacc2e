//! What a voice keeps for each channel.

use super::clipped::Extremes;
use super::context::Context;
use super::dc_filter::DcFilter;
use super::handover::Handover;
use super::lane::Lane;
use crate::oversampling::fall::Fall;
use crate::realtime::{Block, CHUNK};
use crate::settings::MOST_BANDS;
use core::ops::Range;

/// In mid/side, `lanes`, `untilt` and `fall` are the mid's or the side's.
#[derive(Clone)]
pub struct Channel {
    /// One for each band.
    pub lanes: [Lane; MOST_BANDS],
    /// The state of the inverse tilt.
    pub untilt: f32,
    /// Of what the last clip takes in, and of the driven input where there is a last clip.
    pub overall: Extremes,
    pub fall: Fall,
    /// The frames that the oversampler has skipped since it last ran.
    pub skipped: usize,
    pub handover: Handover,
    pub dc_filter: DcFilter,
    pub output: Block,
}

impl Channel {
    pub fn new(context: &Context) -> Self {
        Self {
            lanes: [(); MOST_BANDS].map(|()| Lane::new(context)),
            untilt: 0.0,
            overall: Extremes::default(),
            fall: Fall::new(&context.filters),
            skipped: 0,
            handover: Handover::default(),
            dc_filter: DcFilter::new(context.sample_rate),
            output: [0.0; CHUNK],
        }
    }

    /// Begins from silence, in `bands`.
    pub fn start(&mut self, bands: Range<usize>, handover: Handover) {
        self.lanes[bands].iter_mut().for_each(Lane::clear);
        self.fall.clear();
        self.dc_filter.clear();
        (self.untilt, self.overall, self.skipped) = Default::default();
        self.handover = handover;
    }
}
