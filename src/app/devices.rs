//! Finding audio devices, and a format that they take.

use anyhow::{Context, Result, anyhow};
use cpal::traits::{DeviceTrait, HostTrait};
use cpal::{Device, DeviceId, SampleFormat, SupportedStreamConfig, SupportedStreamConfigRange};
use serde::{Deserialize, Serialize};

/// The name that follows the system's choice.
pub const DEFAULT: &str = "default";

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

pub struct Listed {
    /// What the flags and the saved settings call the device.
    pub name: String,
    description: String,
    device: Device,
}

impl Listed {
    /// The name, and after a gap the description if that adds anything.
    pub fn label(&self) -> String {
        let Self { name, description, .. } = self;
        if name == description { name.clone() } else { format!("{name}    ({description})") }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Input,
    Output,
}

impl Direction {
    pub fn noun(self) -> &'static str {
        if self == Self::Input { "input" } else { "output" }
    }

    /// The default first, if the system has one.
    pub fn list(self) -> Vec<Listed> {
        let host = system_host();
        let (default, devices) = match self {
            Self::Input => (host.default_input_device(), host.input_devices()),
            Self::Output => (host.default_output_device(), host.output_devices()),
        };
        let description = "The system's choice".into();
        let default = default.map(|device| Listed { name: DEFAULT.into(), description, device });
        let mut listed: Vec<Listed> = default.into_iter().collect();
        for device in devices.into_iter().flatten() {
            let (Ok(id), Ok(description)) = (device.id(), device.description()) else { continue };
            let (id, description) = (id.id().to_owned(), description.name().to_owned());
            // ALSA's ids are the names that people know. Elsewhere they only settle a tie.
            let is_taken = |name: &str| listed.iter().any(|other| other.name == name);
            let name = if cfg!(target_os = "linux") || is_taken(&description) {
                id
            } else {
                description.clone()
            };
            if !is_taken(&name) {
                listed.push(Listed { name, description, device });
            }
        }
        listed
    }

    pub fn find(self, name: &str) -> Result<Device> {
        let listed = self.list();
        let found = (listed.iter().find(|listed| listed.name == name))
            .or_else(|| listed.iter().find(|listed| listed.description.eq_ignore_ascii_case(name)));
        let unlisted = || {
            let host = system_host();
            host.device_by_id(&DeviceId::new(host.id(), name))
        };
        let found = found.map(|listed| listed.device.clone()).or_else(unlisted);
        found.ok_or_else(|| anyhow!("there is no such device"))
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

/// On Linux cpal would prefer PulseAudio, but the names in flags and settings are ALSA's.
fn system_host() -> cpal::Host {
    #[cfg(target_os = "linux")]
    if let Ok(host) = cpal::host_from_id(cpal::HostId::Alsa) {
        return host;
    }
    cpal::default_host()
}
