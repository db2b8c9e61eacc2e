//! What a host does with a plugin, whatever the format.

use rampdrive_dsp::{Engine, Settings};
use serde_json::Value;
use std::sync::LazyLock;

pub const IDS: [&str; 45] = [
    "curve",
    "drive",
    "knee",
    "bias",
    "ceiling",
    "guard",
    "mix",
    "output",
    "auto-gain",
    "delta",
    "front",
    "factor",
    "arithmetic",
    "bits",
    "phase",
    "bypass",
    "detail",
    "link",
    "stereo",
    "side-drive",
    "tilt",
    "pivot",
    "bands",
    "split1",
    "split2",
    "split3",
    "band1-drive",
    "band2-drive",
    "band3-drive",
    "band4-drive",
    "band1-ceiling",
    "band2-ceiling",
    "band3-ceiling",
    "band4-ceiling",
    "band1-mix",
    "band2-mix",
    "band3-mix",
    "band4-mix",
    "solo",
    "mask",
    "band1-level",
    "band2-level",
    "band3-level",
    "band4-level",
    "drawn",
];

/// Hosts may not automate these.
pub const CHANGE_LATENCY: [&str; 3] = ["phase", "bands", "mask"];

/// A frame, a parameter's id, and a share of its range.
pub type Change = (u32, &'static str, f64);

/// How a host treats its plugin.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Manner {
    #[default]
    Plain,
    /// It offers nothing that it does not have to: no extension, and no context.
    Bare,
    /// It calls back into the plugin from inside each call, and restarts it on the spot.
    CallsBack,
}

/// A plugin, from the host's main thread.
pub trait Hosted: Sized {
    type Audio: Plays + 'static;
    const HAS_MODULATION: bool;

    fn insert_by(manner: Manner) -> Self;
    fn insert() -> Self {
        Self::insert_by(Manner::Plain)
    }
    fn activate(&mut self, rate: f64) -> Self::Audio;
    fn deactivate(&mut self, audio: Self::Audio);
    /// Stops processing and starts it again, without deactivating.
    fn pause(&mut self, audio: Self::Audio) -> Self::Audio;
    /// Says whether the blocks that follow are those of a bounce.
    fn set_offline(&mut self, audio: &mut Self::Audio, is_offline: bool);
    /// Runs whatever the plugin wants run on the main thread.
    fn idle(&mut self);
    /// How often the plugin has asked to be restarted for its latency.
    fn restarts(&self) -> u32;
    fn latency(&mut self) -> usize;
    fn tail(&mut self, audio: &mut Self::Audio) -> usize;
    fn state(&mut self) -> Value;
    fn restore(&mut self, state: &Value);
    /// A parameter's value as the host reads it.
    fn share(&mut self, id: &str) -> f64;
    /// Sets a parameter from the host's own panel, while no block is played.
    fn set(&mut self, audio: Option<&mut Self::Audio>, id: &'static str, share: f64);
    fn modulate(&mut self, audio: Option<&mut Self::Audio>, id: &'static str, share: f64);
    /// Exchanges parameter changes without sound, if the plugin has asked for that.
    fn flush(&mut self, audio: Option<&mut Self::Audio>);
    /// The edits that the host has been told of since the last call.
    fn take_edits(&mut self) -> Vec<(u32, f64)>;
    /// How many gestures have begun, and how many have ended.
    fn gestures(&self) -> [u32; 2];
    /// Whether the plugin has marked the project as changed since the last call.
    fn take_is_dirty(&mut self) -> bool;
}

pub type Bus<'a> = Option<&'a mut [Vec<f32>]>;

pub fn pointers(bus: Bus) -> Option<Vec<*mut f32>> {
    Some(bus?.iter_mut().map(|channel| channel.as_mut_ptr()).collect())
}

/// A plugin, from the host's audio thread.
pub trait Plays: Send {
    /// Processes one block in place. `changes` are in order of time.
    fn play(&mut self, block: &mut [Vec<f32>], changes: &[Change]);
    /// Processes `frames` with buses that may be missing, and whose flags for silence or constancy
    /// are all set in the output. Returns those flags afterwards.
    fn play_apart(&mut self, frames: usize, input: Bus, output: Bus) -> u64;
}

/// A plugin's editor on X11 or Windows, whose handles have 32 bits too.
#[cfg(any(target_os = "linux", windows))]
#[cfg_attr(windows, expect(dead_code))]
pub trait Shows: Hosted {
    /// Returns the size that the host was given for its frame.
    fn open(&mut self, window: u32, scale: Option<f64>) -> [u32; 2];
    fn close(&mut self);
    /// Returns the nearest size that the editor takes, and now has.
    fn resize(&mut self, size: [u32; 2]) -> [u32; 2];
    /// What the editor last asked the host for.
    fn wanted_size(&self) -> Option<[u32; 2]>;
    /// Makes the editor without a window, and returns the size that it names.
    fn probe(&mut self) -> [u32; 2];
    /// Gives an open editor a scale, and returns whether it says that it applied it.
    fn set_scale(&mut self, scale: f64) -> bool;
    /// The parameter and the place of the last menu that the host was asked to show.
    fn menu(&self) -> Option<(u32, [i32; 2])>;
}

/// Makes a test of each function for each format.
macro_rules! in_both_formats {
    // On macOS a VST3 plugin reaches its host through the main run loop, which a test's thread lacks.
    (with_main_loop: $($test:ident),*) => {
        mod with_main_loop {
            mod clap {
                $(#[test] fn $test() { super::super::$test::<crate::clap::host::Plugin>() })*
            }
            #[cfg(not(target_os = "macos"))]
            mod vst3 {
                $(#[test] fn $test() { super::super::$test::<crate::vst3::host::Plugin>() })*
            }
        }
    };
    ($($test:ident),*) => {
        mod clap {
            $(#[test] fn $test() { super::$test::<crate::clap::host::Plugin>() })*
        }
        mod vst3 {
            $(#[test] fn $test() { super::$test::<crate::vst3::host::Plugin>() })*
        }
    };
}
pub(crate) use in_both_formats;

/// Evaluates a call into the plugin.
macro_rules! call {
    ($call:expr) => {{
        // SAFETY: framework glue. The plugin is alive, and so is all that the call lends it.
        unsafe { $call }
    }};
}
pub(crate) use call;

/// The built library under test, if one is named.
pub static LIBRARY: LazyLock<Option<libloading::Library>> = LazyLock::new(|| {
    // Every host comes here first. No plugin may start from the default of whoever runs the tests.
    if std::env::var_os("RAMPDRIVE_RERUN").is_none() {
        // SAFETY: framework glue. In this process only Rust, which takes a lock, reads the environment.
        unsafe { std::env::set_var("RAMPDRIVE_CONFIG", env!("CARGO_TARGET_TMPDIR")) };
    }
    let path = std::env::var_os("RAMPDRIVE_LIBRARY")?;
    // SAFETY: framework glue. The library is our own.
    Some(unsafe { libloading::Library::new(path) }.unwrap())
});

/// The number by which hosts store a parameter's automation: a hash of its id.
pub fn number_of(id: &str) -> u32 {
    id.bytes().fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()))
        & !(1 << 31)
}

pub fn latency_of(rate: f64, settings: &Settings) -> usize {
    Engine::new(rate, 1, settings).unwrap().latency()
}

pub fn through(engine: &mut Engine, block: &mut [Vec<f32>], frames: std::ops::Range<usize>) {
    engine.process(
        &mut block.iter_mut().map(|channel| &mut channel[frames.clone()]).collect::<Vec<_>>(),
    );
}

pub fn noise(seed: u64, channels: usize, frames: usize) -> Vec<Vec<f32>> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..channels).map(|_| (0..frames).map(|_| 2.0 * random.f32() - 1.0).collect()).collect()
}
