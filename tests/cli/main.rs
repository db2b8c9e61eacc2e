//! The `rampdrive` command, run as a user would. ffmpeg makes the files and judges the results.

mod analyze;
#[cfg(target_os = "linux")]
mod app;
mod batch;
mod codecs;
mod films;
mod interpolate;
mod library;
mod loudness;
mod measure;
mod metadata;
mod mutation;
mod ogg;
mod rate;
mod reading;
mod render;
#[cfg(target_os = "linux")]
#[path = "../rig/mod.rs"]
mod rig;
mod safety;
mod seams;
mod speakers;
mod support;
#[cfg(unix)]
mod tags;
mod tail;
#[cfg(windows)]
mod windows;
mod writing;
