//! The bytes of a file or a pipe, with room to look ahead.

use crate::files::standard_stream::is_standard_stream;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

const LEAST_READ_BYTES: usize = 1 << 16;

enum Origin {
    /// Copies share the file's cursor, so each read says where it starts.
    File {
        file: Arc<File>,
        length: u64,
    },
    Pipe(Box<dyn Read + Send + Sync>),
}

pub struct Source {
    origin: Origin,
    buffer: Vec<u8>,
    /// The part of `buffer` that is read from the origin and not yet passed.
    ahead: std::ops::Range<usize>,
    position: u64,
}

impl Source {
    /// A file, a named pipe, or standard input for `-`.
    pub fn open(path: &Path) -> io::Result<Self> {
        if is_standard_stream(path) {
            return Ok(Self::new(Origin::Pipe(Box::new(io::stdin()))));
        }
        let file = File::open(path)?;
        let kind = file.metadata()?;
        match kind.is_file() {
            true => Ok(Self::new(Origin::File { file: file.into(), length: kind.len() })),
            false if kind.is_dir() => Err(io::Error::other("it is a folder")),
            false => Ok(Self::new(Origin::Pipe(Box::new(file)))),
        }
    }

    fn new(origin: Origin) -> Self {
        Self { origin, buffer: Vec::new(), ahead: 0..0, position: 0 }
    }

    /// What is left of a pipe is copied to a temporary file, which has no name to clean up.
    pub fn into_seekable(mut self) -> io::Result<Self> {
        if self.length().is_some() {
            return Ok(self);
        }
        let mut file = tempfile::tempfile()?;
        let length = io::copy(&mut self, &mut file)?;
        Ok(Self::new(Origin::File { file: file.into(), length }))
    }

    /// The same file at the same position.
    pub fn duplicate(&self) -> io::Result<Self> {
        let Origin::File { file, length } = &self.origin else { return Err(not_seekable()) };
        let origin = Origin::File { file: file.clone(), length: *length };
        Ok(Self { position: self.position, ..Self::new(origin) })
    }

    /// `None` for a pipe.
    pub fn length(&self) -> Option<u64> {
        if let Origin::File { length, .. } = self.origin { Some(length) } else { None }
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// How many bytes follow, if that is known.
    pub fn remaining(&self) -> Option<u64> {
        self.length().map(|length| length.saturating_sub(self.position))
    }

    /// The next `count` bytes, or as many as there are. They are still there to be read.
    pub fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        if self.ahead.len() < count {
            self.buffer.copy_within(self.ahead.clone(), 0);
            self.ahead = 0..self.ahead.len();
            self.buffer.resize(self.buffer.len().max(count + LEAST_READ_BYTES), 0);
            while self.ahead.end < count && self.fill()? > 0 {}
        }
        Ok(&self.buffer[self.ahead.start..][..count.min(self.ahead.len())])
    }

    /// The next `count` bytes, or as many as there are.
    pub fn take_bytes(&mut self, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(count.min(self.remaining().unwrap_or(count)) as usize);
        self.by_ref().take(count).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Stops at the end.
    pub fn skip(&mut self, count: u64) -> io::Result<()> {
        match self.remaining() {
            Some(remaining) => self.go_to(self.position + count.min(remaining)),
            None => io::copy(&mut self.by_ref().take(count), &mut io::sink()).map(drop),
        }
    }

    pub fn go_to(&mut self, position: u64) -> io::Result<()> {
        match position.checked_sub(self.position).filter(|&step| step <= self.ahead.len() as u64) {
            Some(step) => self.ahead.start += step as usize,
            None if self.length().is_some() => self.ahead = 0..0,
            None => return Err(not_seekable()),
        }
        self.position = position;
        Ok(())
    }

    fn fill(&mut self) -> io::Result<usize> {
        let (room, from) =
            (&mut self.buffer[self.ahead.end..], self.position + self.ahead.len() as u64);
        loop {
            let read = match &mut self.origin {
                Origin::File { length, .. } if from >= *length => Ok(0),
                Origin::File { file, .. } => {
                    (&**file).seek(SeekFrom::Start(from)).and_then(|_| (&**file).read(room))
                }
                Origin::Pipe(pipe) => pipe.read(room),
            };
            if !read.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted) {
                return read.inspect(|count| self.ahead.end += count);
            }
        }
    }
}

fn not_seekable() -> io::Error {
    io::Error::other("a pipe can be read only from start to end")
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.peek(1)?;
        let count = (&self.buffer[self.ahead.clone()]).read(buffer)?;
        self.go_to(self.position + count as u64).map(|()| count)
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.length().and_then(|end| end.checked_add_signed(step)),
        };
        let position =
            position.filter(|&position| position < 1 << 62).ok_or(ErrorKind::UnexpectedEof)?;
        self.go_to(position).map(|()| position)
    }
}
