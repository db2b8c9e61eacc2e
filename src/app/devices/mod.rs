//! Finding audio devices, and a format that they take.

#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "elsewhere.rs")]
mod system;

mod listed;

pub use listed::{DEFAULT, Direction};
pub use system::{admit_unlisted, is_displaced, quietly};

use anyhow::{Context, Result};
use cpal::traits::{DeviceTrait, HostTrait};
use cpal::{Device, SampleFormat, SupportedStreamConfig, SupportedStreamConfigRange};
use listed::Listed;
use serde::{Deserialize, Serialize};

/// What the user chose. `None` leaves the rate to the device.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Setup {
    pub output: String,
    pub input: String,
    /// Sends the input's first channel to both sides, for a guitar on a stereo interface.
    pub mono_input: bool,
    pub rate: Option<u32>,
    pub buffer: u32,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            output: DEFAULT.into(),
            input: DEFAULT.into(),
            mono_input: false,
            rate: None,
            buffer: 512,
        }
    }
}

impl Direction {
    /// The devices worth choosing: the default if the system has one, and then real ones first.
    pub fn list(self) -> Vec<Listed> {
        let default = self.default_device().map(|device| Listed {
            name: DEFAULT.into(),
            description: "The system's choice".into(),
            device,
        });
        let mut listed = Vec::from_iter(default);
        for device in system::offered(self) {
            if listed.iter().all(|other| other.name != device.name) {
                listed.push(device);
            }
        }
        listed
    }

    pub fn default_device(self) -> Option<Device> {
        match self {
            Self::Input => system::host().default_input_device(),
            Self::Output => system::host().default_output_device(),
        }
    }

    /// By its name or its description, whether or not it is offered.
    pub fn find(self, name: &str) -> Result<Device> {
        let found = if name == DEFAULT { self.default_device() } else { system::find(self, name) };
        found.context("there is no such device")
    }

    /// Stereo and float if the device has them, at `rate` or else at its own.
    pub fn choose_config(
        self,
        device: &Device,
        rate: Option<u32>,
    ) -> Result<SupportedStreamConfig> {
        let (own, ranges): (_, Vec<SupportedStreamConfigRange>) = match self {
            Self::Input => {
                (device.default_input_config()?, device.supported_input_configs()?.collect())
            }
            Self::Output => {
                (device.default_output_config()?, device.supported_output_configs()?.collect())
            }
        };
        let rate = rate.unwrap_or(own.sample_rate());
        let configs = ranges.into_iter().filter_map(|range| range.try_with_sample_rate(rate));
        let merit = |config: &SupportedStreamConfig| {
            let (channels, format) = (config.channels(), config.sample_format());
            let is_deep = matches!(format, SampleFormat::I32 | SampleFormat::I24);
            let formats = (format == SampleFormat::F32, is_deep, format == own.sample_format());
            (channels == 2, channels == own.channels(), formats)
        };
        configs.max_by_key(merit).with_context(|| format!("it cannot run at {rate} Hz"))
    }
}
