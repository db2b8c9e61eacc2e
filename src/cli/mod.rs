//! The command line. Exit codes: 0 done, 1 failed, 2 wrong usage.

mod analyze;
mod app;
mod batch;
mod console;
mod inputs;
mod interpolate;
mod interrupt;
mod json;
mod measure;
mod output_flags;
mod pattern;
mod render;
mod report;
mod sound_flags;
#[cfg(windows)]
mod windows;
mod workers;

use clap::{CommandFactory, Parser, Subcommand};
use std::fmt;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  rampdrive                                   open the app
  rampdrive song.flac --preset \"Drum Bus\"     open it with a file playing
  rampdrive --no-window --input default --preset \"Live Guitar\"
  rampdrive render mix.wav loud.wav --curve hard --drive 4 --ceiling -1 --guard true
  rampdrive analyze --curve hard --drive 12 --front 4 --factor 4";

/// A clipper and saturator that oversamples cheaply. With no command, it opens the app.
#[derive(Parser)]
#[command(name = "rampdrive", version, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    app: app::Args,
}

#[derive(Subcommand)]
enum Command {
    /// Lists the audio devices, by the names that --device and --input take
    Devices,
    /// Runs sound files through the clipper
    Render(render::Args),
    /// Prints the peak, true peak, loudness and loudness range of sound files
    Measure(measure::Args),
    /// Runs a file through the bare interpolator: L times the frames at L times the rate
    Interpolate(interpolate::Args),
    /// Measures aliasing, ripple, latency and cost at the given settings
    Analyze(analyze::Args),
}

/// A mistake in the command line that clap cannot see.
#[derive(Debug)]
struct WrongUsage(String);

impl fmt::Display for WrongUsage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The command line's description, for completions and the manual page.
pub fn command() -> clap::Command {
    Cli::command()
}

/// Runs the `rampdrive` command with this process's arguments.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let cli = <Cli as clap::FromArgMatches>::from_arg_matches(&command().get_matches());
    let Cli { command, app } = cli.unwrap_or_else(|error| error.exit());
    #[cfg(windows)]
    windows::clean_up_when_closed();
    let outcome = match command {
        #[cfg(windows)]
        None if !app.no_window && windows::leave_own_console() => {
            app::run(app).inspect_err(windows::show_error)
        }
        None => app::run(app),
        Some(Command::Devices) => app::list_devices(),
        Some(Command::Render(args)) => render::run(args),
        Some(Command::Measure(args)) => measure::run(args),
        Some(Command::Interpolate(args)) => interpolate::run(args),
        Some(Command::Analyze(args)) => analyze::run(args),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    workers::say_error(&error);
    ExitCode::from(if error.is::<WrongUsage>() { 2 } else { 1 })
}
