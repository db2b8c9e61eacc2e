//! The flags of the commands that write sound files.

use super::WrongUsage;
use crate::files::{Container, Depth, Destination, is_standard_stream};
use anyhow::{Result, bail, ensure};
use std::path::PathBuf;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    F32,
    S24,
    S16,
}

#[derive(clap::Args)]
pub struct OutputFlags {
    /// The sample format [default: the input's, or f32 for a lossy input]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Replaces an output that exists
    #[arg(long)]
    force: bool,
}

impl OutputFlags {
    pub fn is_float(&self) -> bool {
        matches!(self.format, Some(Format::F32))
    }

    pub fn destination(&self, path: PathBuf) -> Result<Destination> {
        let name = path.display();
        match Container::of(&path) {
            None => {
                bail!(WrongUsage(format!("the output {name} must end in {}", Container::ENDINGS)))
            }
            Some(Container::Flac) if self.is_float() => {
                bail!(WrongUsage(format!("{name} cannot hold f32: FLAC takes s24 or s16")))
            }
            Some(_) => {}
        }
        let depth = self.format.map(|format| match format {
            Format::F32 => Depth::F32,
            Format::S24 => Depth::Integer(24),
            Format::S16 => Depth::Integer(16),
        });
        Ok(Destination { path, depth, replace: self.force })
    }
}

/// The refusal that writing would give, with the flag that lifts it.
pub fn check_is_free(Destination { path, replace, .. }: &Destination) -> Result<()> {
    let is_free = *replace || is_standard_stream(path) || !path.is_file();
    ensure!(is_free, "{} exists already; --force replaces it", path.display());
    Ok(())
}
