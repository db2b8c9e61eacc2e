//! Files dropped on an X11 window, by the XDND protocol. Its `XdndProxy` property sends the
//! messages to a window of ours, since those that baseview receives go no further.

use anyhow::Result;
use percent_encoding::percent_decode;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ClientMessageEvent, ConnectionExt, CreateWindowAux, EventMask, PropMode,
    Window, WindowClass,
};
use x11rb::wrapper::ConnectionExt as _;

const VERSION: u32 = 5;
/// Of the list of files, in words of four bytes. Only its start is wanted.
const MOST_WORDS: u32 = 1 << 14;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        XdndAware, XdndProxy, XdndPosition, XdndStatus, XdndDrop, XdndFinished, XdndSelection,
        XdndActionCopy, UriList: b"text/uri-list",
    }
}

pub struct DropTarget {
    atoms: Atoms,
    window: Window,
    proxy: Window,
    /// Whose file it is.
    source: Window,
}

impl DropTarget {
    pub fn new(connection: &impl Connection, window: Window) -> Result<Self> {
        let (atoms, proxy) = (Atoms::new(connection)?.reply()?, connection.generate_id()?);
        let root = connection.query_tree(window)?.reply()?.root;
        let (class, plain) = (WindowClass::INPUT_ONLY, CreateWindowAux::new());
        connection.create_window(0, proxy, root, 0, 0, 1, 1, 0, class, 0, &plain)?;
        for (owner, property, kind, value) in [
            (proxy, atoms.XdndAware, AtomEnum::ATOM, VERSION),
            (proxy, atoms.XdndProxy, AtomEnum::WINDOW, proxy),
            (window, atoms.XdndProxy, AtomEnum::WINDOW, proxy),
        ] {
            connection.change_property32(PropMode::REPLACE, owner, property, kind, &[value])?;
        }
        Ok(Self { atoms, window, proxy, source: x11rb::NONE })
    }

    pub fn on_message(
        &mut self,
        connection: &impl Connection,
        message: &ClientMessageEvent,
    ) -> Result<()> {
        let Atoms { XdndSelection: selection, UriList: uri_list, .. } = self.atoms;
        let [source, _, time, ..] = message.data.as_data32();
        if message.type_ == self.atoms.XdndPosition {
            self.source = source;
            self.answer(connection, self.atoms.XdndStatus, [1, 0, 0, self.atoms.XdndActionCopy])?;
        } else if message.type_ == self.atoms.XdndDrop {
            connection.convert_selection(self.proxy, selection, uri_list, selection, time)?;
        }
        Ok(())
    }

    /// The first of the files, once the source has handed over their list.
    pub fn receive(&self, connection: &impl Connection) -> Result<Option<PathBuf>> {
        let (property, kind) = (self.atoms.XdndSelection, AtomEnum::ANY);
        let list = connection.get_property(true, self.proxy, property, kind, 0, MOST_WORDS)?;
        let path = first_file(&list.reply()?.value);
        let action = if path.is_some() { self.atoms.XdndActionCopy } else { x11rb::NONE };
        self.answer(connection, self.atoms.XdndFinished, [path.is_some().into(), action, 0, 0])?;
        Ok(path)
    }

    fn answer(
        &self,
        connection: &impl Connection,
        kind: Atom,
        [a, b, c, d]: [u32; 4],
    ) -> Result<()> {
        let message = ClientMessageEvent::new(32, self.source, kind, [self.window, a, b, c, d]);
        connection.send_event(false, self.source, EventMask::NO_EVENT, message)?;
        Ok(())
    }
}

fn first_file(uri_list: &[u8]) -> Option<PathBuf> {
    let uri = uri_list
        .split(|byte| b"\r\n\0".contains(byte))
        .find_map(|uri| uri.strip_prefix(b"file:"))?;
    // After two slashes comes this computer's name, or nothing.
    let path = match uri.strip_prefix(b"//") {
        Some(rest) => &rest[rest.iter().position(|&byte| byte == b'/')?..],
        None => uri,
    };
    Some(OsString::from_vec(percent_decode(path).collect()).into())
}

#[cfg(test)]
mod tests {
    use super::first_file;

    #[test]
    fn every_spelling_of_a_file_is_read_and_nothing_else() {
        for list in [
            "file:///a%20b/%C3%A9.wav\r\nfile:///c",
            "# note\nfile://studio/a b/é.wav\0",
            "file:/a b/é.wav",
        ] {
            assert_eq!(first_file(list.as_bytes()), Some("/a b/é.wav".into()));
        }
        for list in ["", "https://example.org/a.wav", "file://studio"] {
            assert_eq!(first_file(list.as_bytes()), None);
        }
    }
}
