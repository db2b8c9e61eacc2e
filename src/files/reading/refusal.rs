//! Why a file is not read, where the reason is its format.

use std::fmt;

#[derive(Debug)]
pub enum Refusal {
    /// A format that has a name, as in "it is ...".
    Unsupported(String),
    /// A format that we read, in a file whose structure is broken.
    Broken(&'static str),
    Unknown,
    /// A film with no sound track, or a picture in a film's container.
    Soundless,
}

impl Refusal {
    pub fn of(format: impl Into<String>) -> anyhow::Error {
        Self::Unsupported(format.into()).into()
    }

    /// The command that may help. Only a name that no shell would act on is put into it.
    pub fn advice(&self, name: &str) -> Option<String> {
        let is_plain = |c: char| c.is_alphanumeric() || "._-/".contains(c);
        let file = if name.chars().all(is_plain) && !name.starts_with('-') { name } else { "FILE" };
        let pipe = format!("ffmpeg -i {file} -c:a pcm_f32le -f wav - | rampdrive render - out.wav");
        match self {
            Self::Unsupported(_) => Some(format!("use {pipe}")),
            Self::Broken(_) | Self::Unknown => Some(format!("try {pipe}")),
            Self::Soundless => None,
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsupported(format) => write!(f, "it is {format}, which Rampdrive does not read"),
            Self::Broken(format) => write!(f, "it is {format}, but cut short or damaged"),
            Self::Unknown => {
                f.write_str("it is not WAV, AIFF, FLAC, MP3 or any format that Rampdrive knows")
            }
            Self::Soundless => f.write_str("it has no sound track"),
        }
    }
}

impl std::error::Error for Refusal {}
