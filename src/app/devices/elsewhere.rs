//! The devices of Windows and macOS, which have one sound system each.

use super::listed::{DEFAULT, Direction, Listed};
use cpal::traits::HostTrait;
use cpal::{Device, DeviceId};

pub use cpal::default_host as host;

/// People know these devices by their descriptions. An id only settles a tie.
pub fn offered(direction: Direction) -> Vec<Listed> {
    let mut offered: Vec<Listed> = Vec::new();
    for mut listed in Listed::all_of(&host(), direction).unwrap_or_default() {
        if offered.iter().all(|other| other.name != listed.description) {
            listed.name.clone_from(&listed.description);
        }
        offered.push(listed);
    }
    offered
}

pub fn find(direction: Direction, name: &str) -> Option<Device> {
    let by_id = || host().device_by_id(&DeviceId::new(host().id(), name));
    Listed::pick(&offered(direction), name).or_else(by_id)
}

/// macOS takes an output along to a new default device, but not an input.
pub fn is_displaced(direction: Direction, name: &str, device: &Device) -> bool {
    cfg!(target_os = "macos")
        && (direction == Direction::Input && name == DEFAULT)
        && host().default_input_device().as_ref() != Some(device)
}

/// Every device is listed.
pub fn admit_unlisted(_: [&str; 2]) {}

/// These systems print nothing.
pub fn quietly() {}
