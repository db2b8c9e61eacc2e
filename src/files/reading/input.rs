//! A file or a pipe that a render may have to read more than once.

use super::reader::Reader;
use crate::files::standard_stream::{input_name, is_standard_stream};
use anyhow::{Context, Result};
use std::fs::File;
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

pub struct Input {
    path: PathBuf,
    copy: Option<File>,
}

impl Input {
    /// A pipe that `is_read_again` is copied to a temporary file.
    pub fn new(path: &Path, is_read_again: bool) -> Result<Self> {
        let mut copy = None;
        if is_read_again && (is_standard_stream(path) || !path.is_file()) {
            let mut copy_pipe = || -> io::Result<_> {
                let file = copy.insert(tempfile::tempfile()?);
                match is_standard_stream(path) {
                    true => io::copy(&mut io::stdin(), file),
                    false => io::copy(&mut File::open(path)?, file),
                }
            };
            copy_pipe().with_context(|| format!("cannot read {}", input_name(path)))?;
        }
        Ok(Self { path: path.into(), copy })
    }

    pub fn name(&self) -> String {
        input_name(&self.path)
    }

    pub fn open(&self) -> Result<Reader> {
        let Some(mut copy) = self.copy.as_ref() else { return Reader::open(&self.path) };
        copy.rewind()?;
        Reader::of_file(self.name(), copy.try_clone()?)
    }
}
