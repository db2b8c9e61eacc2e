//! One file being written, and measured as it is.

use super::ideal_peak::IdealPeakMeter;
use super::levels::{LevelMeter, Levels};
use super::report::Report;
use crate::files::metadata::Metadata;
use crate::files::spec::Spec;
use crate::files::writing::{Writer, Written};
use anyhow::Result;

/// 0.2 dB. An ideal converter's peak may pass the ceiling by this share with no word said.
const TOLERATED_EXCESS: f64 = 0.0233;

/// What is known of an input once all of it is read.
pub struct InputSummary {
    pub levels: Levels,
    pub warnings: Vec<String>,
    pub late_metadata: Metadata,
    pub is_marked_as_loop: bool,
}

pub struct Output {
    writer: Writer,
    frames: u64,
    meter: LevelMeter,
    /// With the ceiling that it is held to.
    ideal_peak: Option<(IdealPeakMeter, f64)>,
}

impl Output {
    pub fn new(writer: Writer, true_peak_ceiling: Option<f64>) -> Self {
        let meter = |ceiling: f64| {
            IdealPeakMeter::new(writer.spec.channels, (ceiling * TOLERATED_EXCESS) as f32)
        };
        let ideal_peak = true_peak_ceiling.map(|ceiling| (meter(ceiling), ceiling));
        Self { frames: 0, meter: LevelMeter::new(&writer.spec), ideal_peak, writer }
    }

    pub fn write(&mut self, samples: &mut [f64]) -> Result<()> {
        self.writer.write(samples)?;
        self.frames += (samples.len() / self.writer.spec.channels) as u64;
        self.meter.add(samples);
        self.ideal_peak.iter_mut().for_each(|(meter, _)| meter.add(samples));
        Ok(())
    }

    pub fn finish(mut self, input: InputSummary) -> Result<(Written, Report)> {
        let report = Report {
            spec: Spec { frames: Some(self.frames), ..self.writer.spec },
            before: input.levels,
            after: self.meter.finish(),
            found: None,
            is_marked_as_loop: input.is_marked_as_loop,
            warnings: input.warnings,
        };
        let mut written = self.writer.finish(input.late_metadata)?;
        let excess = self.ideal_peak.map(|(meter, ceiling)| f64::from(meter.finish()) / ceiling);
        if let Some(excess) = excess.filter(|&excess| excess > 1.0 + TOLERATED_EXCESS) {
            written.warn(format!(
                "it has sound near half the sample rate, which true-peak meters miss: an ideal \
                 converter would pass the ceiling by {:.1} dB",
                20.0 * excess.log10()
            ));
        }
        Ok((written, report))
    }
}
