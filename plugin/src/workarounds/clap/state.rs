//! State through CLAP's streams, framed as the framework frames it: its length, and then the JSON.

use super::Layer;
use crate::state;
use clap_sys::ext::state::clap_plugin_state;
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};
use std::io::{self, ErrorKind, Read, Write};

pub static STATE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };

/// Tells the host if the points were edited. For the main thread.
pub(super) fn report_change(layer: &Layer) {
    if layer.instance.values.take_is_dirty() {
        layer.host.mark_dirty();
    }
}

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: framework glue. `plugin` came from `create`, and the stream is null or the host's.
    let (layer, stream) = unsafe { (Layer::of(plugin), stream.as_ref()) };
    state::succeeds("save", || {
        let json = state::save(&layer.instance)?;
        let length = (json.len() as u64).to_le_bytes();
        Stream(stream.ok_or(ErrorKind::InvalidInput)?).write_all(&[&length[..], &json].concat())
    })
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: framework glue. `plugin` came from `create`, and the stream is null or the host's.
    let (layer, stream) = unsafe { (Layer::keep(plugin), stream.as_ref()) };
    let is_loaded = state::succeeds("load", || {
        let (mut stream, mut length) = (Stream(stream.ok_or(ErrorKind::InvalidInput)?), [0; 8]);
        stream.read_exact(&mut length)?;
        state::load(&layer.instance, stream.take(u64::from_le_bytes(length)))
    });
    // CLAP asks for this call as a part of loading. A restart has to wait for the next callback.
    if is_loaded {
        layer.host.rescan_values();
    }
    is_loaded
}

struct Stream<'a, T>(&'a T);

impl Read for Stream<'_, clap_istream> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let read = self.0.read.ok_or(ErrorKind::Unsupported)?;
        // SAFETY: framework glue. The host writes no more than it is given room for.
        let count = unsafe { read(self.0, room.as_mut_ptr().cast(), room.len() as u64) };
        state::checked_count(count, room.len())
    }
}

impl Write for Stream<'_, clap_ostream> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let write = self.0.write.ok_or(ErrorKind::Unsupported)?;
        // SAFETY: framework glue. The host only reads the bytes.
        let count = unsafe { write(self.0, bytes.as_ptr().cast(), bytes.len() as u64) };
        state::checked_count(count, bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
