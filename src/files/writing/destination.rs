//! Where a result goes, and in what form.

use crate::files::spec::Depth;
use crate::files::standard_stream::is_standard_stream;
use anyhow::{Result, bail, ensure};
use same_file::Handle;
use std::io;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Container {
    Wav,
    Aiff,
    Flac,
}

impl Container {
    /// The names that an output may have, for messages.
    pub const ENDINGS: &str = ".aiff, .wav or .flac";

    pub fn extension(self) -> &'static str {
        match self {
            Self::Wav => "wav",
            Self::Aiff => "aiff",
            Self::Flac => "flac",
        }
    }

    /// What the name asks for. Standard output gets WAV.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "wav" => Some(Self::Wav),
            Some(extension) if extension == "flac" => Some(Self::Flac),
            Some(extension) if ["aif", "aiff", "aifc"].iter().any(|aiff| extension == *aiff) => {
                Some(Self::Aiff)
            }
            _ => is_standard_stream(path).then_some(Self::Wav),
        }
    }
}

#[derive(Clone)]
pub struct Destination {
    pub path: PathBuf,
    /// `None` keeps the input's depth, as far as the container can.
    pub depth: Option<Depth>,
    pub replace: bool,
}

impl Destination {
    pub fn name(&self) -> String {
        match is_standard_stream(&self.path) {
            true => "standard output".into(),
            false => self.path.display().to_string(),
        }
    }

    /// The depth that an input of depth `own` is written in.
    pub fn depth_for(&self, own: Depth) -> Result<Depth> {
        Ok(match (Container::of(&self.path), self.depth, own) {
            (Some(Container::Flac), Some(Depth::F32), _) => bail!("FLAC cannot hold f32"),
            (Some(Container::Flac), None, Depth::F32 | Depth::F64 | Depth::Integer(32)) => {
                Depth::Integer(24)
            }
            (_, asked, own) => asked.unwrap_or(own),
        })
    }

    /// Fails if writing here would destroy `input`, under any of its names.
    pub fn spare(&self, input: &Path) -> Result<()> {
        let identify = |path: &Path, standard: fn() -> io::Result<Handle>| {
            let handle = match is_standard_stream(path) {
                true => standard().ok(),
                // Opening a named pipe would wait for its other end.
                false => path.is_file().then(|| Handle::from_path(path).ok())?,
            };
            handle.filter(|handle| handle.as_file().metadata().is_ok_and(|file| file.is_file()))
        };
        let output = identify(&self.path, Handle::stdout);
        let is_input = output.is_some() && output == identify(input, Handle::stdin);
        ensure!(!is_input, "cannot write {}: an input is never overwritten", self.name());
        Ok(())
    }
}
