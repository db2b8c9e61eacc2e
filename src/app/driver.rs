//! What lies behind a device, and what that means for us.

use super::devices::Direction;
use cpal::DeviceId;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Driver {
    /// A sound card by way of ALSA, JACK or Core Audio.
    Direct,
    /// Which `default` usually is.
    AlsaPlugin,
    /// PipeWire answers there too.
    PulseAudio,
    Wasapi,
}

impl Driver {
    pub fn of(device: &DeviceId) -> Self {
        let is_a_card = ["hw:", "plughw:"].iter().any(|kind| device.id().starts_with(kind));
        // By name, since each system has only its own hosts.
        match device.host().name() {
            "ALSA" if !is_a_card => Self::AlsaPlugin,
            "PulseAudio" => Self::PulseAudio,
            "WASAPI" => Self::Wasapi,
            _ => Self::Direct,
        }
    }

    /// Whether its thread can spin while it waits. With real-time priority it would then starve the
    /// server that it waits for.
    pub fn can_spin(self) -> bool {
        self == Self::AlsaPlugin
    }

    /// Whether sound can be lost with no report, so that only the [lag](super::dropouts) tells.
    ///
    /// Elsewhere the lag is no guide: that of a plugin's input wanders by a whole buffer.
    pub fn hides_dropouts(self, direction: Direction) -> bool {
        match self {
            Self::Direct => false,
            Self::AlsaPlugin | Self::Wasapi => direction == Direction::Output,
            Self::PulseAudio => true,
        }
    }
}

#[cfg(all(test, any(target_os = "linux", windows)))]
mod tests {
    use super::*;
    use cpal::HostId;

    #[test]
    fn a_device_tells_its_driver() {
        #[cfg(target_os = "linux")]
        let cases = [
            (HostId::Alsa, "hw:CARD=USB,DEV=0", Driver::Direct),
            (HostId::Alsa, "plughw:1", Driver::Direct),
            (HostId::Jack, "output", Driver::Direct),
            (HostId::Alsa, "default", Driver::AlsaPlugin),
            (HostId::Alsa, "plug:dmix", Driver::AlsaPlugin),
            (HostId::PulseAudio, "hw:1", Driver::PulseAudio),
        ];
        #[cfg(windows)]
        let cases = [(HostId::Wasapi, "speakers", Driver::Wasapi)];
        for (host, id, driver) in cases {
            assert_eq!(Driver::of(&DeviceId::new(host, id)), driver, "{id}");
        }
    }
}
