//! The devices of Linux: ALSA's, and those of a PulseAudio, PipeWire or JACK server that is running.

use super::listed::{DEFAULT, Direction, Listed};
use crate::app::priority;
use cpal::platform::JackHost;
use cpal::traits::{DeviceTrait, HostTrait};
use cpal::{Device, DeviceId, Host, HostId};
use std::ffi::{CStr, c_char};
use std::io::Write;
use std::os::fd::IntoRawFd;
use std::sync::{Mutex, PoisonError};

/// ALSA's converters, its names for single speaker sets, and its ways to the servers, which it
/// lists whether or not they run.
const HIDDEN: &str = "null lavrate samplerate speexrate speex upmix vdownmix a52 oss usbstream \
                      surround21 surround40 surround41 surround50 surround51 surround71 jack pulse";
/// The description of a name that ALSA lists only because we told it to.
const UNLISTED: &str = "unlisted";
const PULSEAUDIO: &str = "pulseaudio:";

/// cpal would prefer PulseAudio, but plain names in flags and settings are ALSA's.
pub fn host() -> Host {
    cpal::host_from_id(HostId::Alsa).unwrap_or_else(|_| cpal::default_host())
}

pub fn offered(direction: Direction) -> Vec<Listed> {
    let (cards, others): (Vec<_>, Vec<_>) = (of_alsa(direction).into_iter())
        .filter(|listed| !is_converter(&listed.name))
        .partition(|listed| listed.name.contains("CARD="));
    // A server holds the cards, so its names for them come first.
    let devices = of_pulseaudio(direction).into_iter().chain(cards);
    devices.chain(of_jack(direction)).chain(others).collect()
}

/// Asks a server only if ALSA has no such device.
pub fn find(direction: Direction, name: &str) -> Option<Device> {
    (Listed::pick(&of_alsa(direction), name))
        .or_else(|| Listed::pick(&of_pulseaudio(direction), name))
        .or_else(|| Listed::pick(of_jack(direction).as_slice(), name))
        .or_else(|| by_alsa_id(name))
}

/// A sound server moves the stream of an unplugged device to another, and tells nobody.
pub fn is_displaced(direction: Direction, _: &str, device: &Device) -> bool {
    device.id().is_ok_and(|id| id.host() == HostId::PulseAudio)
        && of_pulseaudio(direction).iter().all(|listed| listed.device != *device)
}

fn is_converter(name: &str) -> bool {
    HIDDEN.split_whitespace().any(|hidden| name.split(':').next() == Some(hidden))
}

fn by_alsa_id(name: &str) -> Option<Device> {
    host().device_by_id(&DeviceId::new(HostId::Alsa, name))
}

fn of_alsa(direction: Direction) -> Vec<Listed> {
    let mut devices = Listed::all_of(&host(), direction).unwrap_or_default();
    devices.retain(|listed| listed.description != UNLISTED);
    devices
}

/// PipeWire answers here too.
fn of_pulseaudio(direction: Direction) -> Vec<Listed> {
    // A dropped connection stays open, and a server takes only so many. So there is one.
    static CONNECTION: Mutex<Option<Host>> = Mutex::new(None);
    let mut connection = CONNECTION.lock().unwrap_or_else(PoisonError::into_inner);
    let list = |connection: &Option<Host>| Listed::all_of(connection.as_ref()?, direction);
    let devices = list(&connection).or_else(|| {
        // The connection's thread is the one that runs our callbacks.
        *connection = priority::for_new_threads(|| cpal::host_from_id(HostId::PulseAudio).ok());
        list(&connection)
    });
    let mut devices = devices.unwrap_or_default();
    devices.iter_mut().for_each(|listed| listed.name.insert_str(0, PULSEAUDIO));
    devices
}

fn of_jack(direction: Direction) -> Option<Listed> {
    // cpal's own devices would show in a patch bay as "cpal_client".
    type JackDevice = <JackHost as HostTrait>::Device;
    let (connects_ports, starts_server) = (true, false);
    let device = match direction {
        Direction::Input => JackDevice::default_input_device,
        Direction::Output => JackDevice::default_output_device,
    }("Rampdrive", connects_ports, starts_server);
    let name = format!("jack:{}", direction.noun());
    Some(Listed { name, description: "JACK".into(), device: device.ok()?.into() })
}

/// Lets names such as `plug:dmix` be found. ALSA opens far more than it lists, but cpal opens only
/// what is listed, so they go into one more configuration file. Call it before using any device.
pub fn admit_unlisted(names: [&str; 2]) {
    unsafe extern "C" {
        safe fn snd_config_topdir() -> *const c_char;
    }
    let is_unlisted = |name: &&str| {
        let is_a_servers = name.starts_with(PULSEAUDIO) || name.starts_with("jack:");
        *name != DEFAULT && !is_a_servers && by_alsa_id(name).is_none()
    };
    let hint = |(index, name): (usize, &str)| {
        let escaped: String = name.bytes().map(|byte| format!("\\{byte:03o}")).collect();
        format!("namehint.pcm.rampdrive{index} \"{escaped}|DESC{UNLISTED}\"\n")
    };
    let hints: String = names.into_iter().filter(is_unlisted).enumerate().map(hint).collect();
    if !hints.is_empty()
        && let Ok(mut file) = tempfile::tempfile()
        && file.write_all(hints.as_bytes()).is_ok()
    {
        let mut files = std::env::var_os("ALSA_CONFIG_PATH").unwrap_or_else(|| {
            // SAFETY: framework glue. ALSA returns a string that lasts.
            let folder = unsafe { CStr::from_ptr(snd_config_topdir()) };
            format!("{}/alsa.conf", folder.to_string_lossy()).into()
        });
        files.push(format!(":/proc/{}/fd/{}", std::process::id(), file.into_raw_fd()));
        // SAFETY: framework glue. Only devices and windows start threads that read the environment.
        unsafe { std::env::set_var("ALSA_CONFIG_PATH", files) };
    }
}

/// Keeps ALSA's complaints on this thread off the terminal, and forgets the earlier ones.
pub fn quietly() {
    let _ = alsa::Output::local_error_handler();
}
