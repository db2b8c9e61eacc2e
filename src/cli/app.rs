//! `rampdrive` with no command, and `rampdrive devices`.

use super::sound_flags::SoundFlags;
use super::{WrongUsage, console, interrupt};
use crate::app::devices::Direction;
use crate::app::{Launch, headless, window};
use anyhow::{Result, ensure};
use rampdrive_common::storage::printable;
use std::path::PathBuf;
use std::time::Duration;

/// How long the app gets to close its devices after Ctrl-C.
const GRACE: Duration = Duration::from_secs(3);
/// A window has settings to save too, and a busy disk can take many seconds over them.
const WINDOW_GRACE: Duration = Duration::from_secs(20);

#[derive(clap::Args)]
pub struct Args {
    /// A sound file to play
    file: Option<PathBuf>,
    /// Plays this live input, such as `default`. Mind the feedback: use headphones
    #[arg(long, value_name = "DEVICE", conflicts_with = "file")]
    input: Option<String>,
    /// The output device [default: the one last chosen]
    #[arg(long, value_name = "DEVICE")]
    device: Option<String>,
    /// Plays FILE to its end, or --input until Ctrl-C, with no window
    #[arg(long)]
    pub no_window: bool,
    #[command(flatten)]
    sound: SoundFlags,
}

pub fn run(args: Args) -> Result<()> {
    let Args { file, input, device, no_window, sound } = args;
    ensure!(
        !no_window || file.is_some() || input.is_some(),
        WrongUsage("--no-window needs a FILE to play, or --input DEVICE".into())
    );
    let quit = interrupt::watch(if no_window { GRACE } else { WINDOW_GRACE }, 0)?;
    let launch = Launch { file, input, output: device, adjust: &sound.load()?, quit };
    if no_window { headless::run(launch, console::say) } else { window::run(launch) }
}

pub fn list_devices() -> Result<()> {
    for (heading, direction) in
        [("Outputs (--device):", Direction::Output), ("Inputs (--input):", Direction::Input)]
    {
        let names: Vec<String> =
            direction.list().iter().map(|device| printable(&device.label())).collect();
        let names = if names.is_empty() { "(none)".into() } else { names.join("\n  ") };
        console::print(&format!("{heading}\n  {names}"))?;
    }
    Ok(())
}
