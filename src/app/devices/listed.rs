//! A device with the name that the user knows it by.

use cpal::traits::{DeviceTrait, HostTrait};
use cpal::{Device, Host};

/// The name that follows the system's choice.
pub const DEFAULT: &str = "default";

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Input,
    Output,
}

impl Direction {
    pub fn noun(self) -> &'static str {
        if self == Self::Input { "input" } else { "output" }
    }
}

pub struct Listed {
    /// What the flags and the saved settings call the device.
    pub name: String,
    pub(super) description: String,
    pub(super) device: Device,
}

impl Listed {
    /// The devices of `host`, named by their ids. `None` if the host does not answer.
    pub(super) fn all_of(host: &Host, direction: Direction) -> Option<Vec<Self>> {
        let devices = match direction {
            Direction::Input => host.input_devices(),
            Direction::Output => host.output_devices(),
        };
        let listed = devices.ok()?.filter_map(|device| {
            let (id, description) = (device.id().ok()?, device.description().ok()?);
            Some(Self { name: id.id().into(), description: description.name().into(), device })
        });
        Some(listed.collect())
    }

    /// The device of that name, or else of that description.
    pub(super) fn pick(devices: &[Self], name: &str) -> Option<Device> {
        let is_described = |listed: &&Self| listed.description.eq_ignore_ascii_case(name);
        let named = devices.iter().find(|listed| listed.name == name);
        named.or_else(|| devices.iter().find(is_described)).map(|listed| listed.device.clone())
    }

    /// The name, and after a gap the description if that adds anything.
    pub fn label(&self) -> String {
        let Self { name, description, .. } = self;
        if name == description { name.clone() } else { format!("{name}    ({description})") }
    }
}
