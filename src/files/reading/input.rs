//! A file or a pipe that a render may have to read more than once.

use super::reader::Reader;
use super::source::Source;
use crate::files::standard_stream::{input_name, is_standard_stream};
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};

pub struct Input {
    path: PathBuf,
    copy: Option<Source>,
}

impl Input {
    /// A pipe that `is_read_again` is copied to a temporary file.
    pub fn new(path: &Path, is_read_again: bool) -> Result<Self> {
        let is_pipe = is_standard_stream(path) || !path.is_file();
        let copy = (is_read_again && is_pipe).then(|| Source::open(path)?.into_seekable());
        let copy = copy.transpose().with_context(|| format!("cannot read {}", input_name(path)))?;
        Ok(Self { path: path.into(), copy })
    }

    pub fn name(&self) -> String {
        input_name(&self.path)
    }

    pub fn open(&self) -> Result<Reader> {
        match &self.copy {
            Some(copy) => Reader::of_source(self.name(), copy.duplicate()),
            None => Reader::open(&self.path),
        }
    }
}
