//! The window as the host's main thread sees it, in either format.
//!
//! The window never calls the host and never resizes itself. It leaves its wishes in a mailbox, and
//! takes the size that the host grants. Ardour would intercept any other attempt, and where a host
//! did not follow, part of the editor would be out of reach.

use crate::instance::{Instance, News, Notify};
use crate::values::Edits;
use nice_plug::editor::ParentWindowHandle;
use rampdrive_common::workarounds::closing::SafeWindow;
use rampdrive_common::workarounds::scaling::Native;
use std::cell::RefCell;
use std::ffi::c_void;
use std::ptr::NonNull;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What a host does for the window. Each call may call back, and even close the window.
pub trait HostFrame {
    fn can_resize(&self) -> bool;
    /// Returns whether the host takes the size.
    fn resize(&self, size: Native) -> bool;
    fn has_menu(&self) -> bool;
    /// Opens the host's own menu for a parameter, at a place in the window.
    fn show_menu(&self, id: u32, place: [i32; 2]);
}

/// Nothing here stays borrowed or alive during a call to the host.
pub struct Embedding {
    instance: Arc<Instance>,
    open: RefCell<Option<(Rc<SafeWindow>, Arc<Mailbox>)>>,
}

impl Embedding {
    pub fn new(instance: Arc<Instance>) -> Self {
        Self { instance, open: RefCell::default() }
    }

    /// Makes the window, hidden, inside the system's window `parent`. Returns whether it could.
    pub fn open(&self, parent: NonNull<c_void>) -> bool {
        self.close();
        let parent = match std::env::consts::OS {
            "windows" => ParentWindowHandle::Win32Hwnd(parent.addr().cast_signed()),
            "macos" => ParentWindowHandle::AppKitNsView(parent),
            _ => ParentWindowHandle::XlibWindow(parent.addr().get() as _),
        };
        let (owner, mailbox) = (Edits(self.instance.values.clone()), Mailbox::new(&self.instance));
        super::open(&self.instance, Box::new(owner), parent, mailbox.clone())
            .map(|window| self.open.replace(Some((Rc::new(window), mailbox))))
            .inspect_err(|error| {
                nice_plug::nice_error!("Rampdrive cannot open its editor: {error}")
            })
            .is_ok()
    }

    /// Returns whether it was open.
    pub fn close(&self) -> bool {
        self.open.take().is_some()
    }

    pub fn show(&self) -> bool {
        self.instance.feed.repaint.request_repaint();
        self.window().is_some_and(|window| window.show().is_ok())
    }

    pub fn hide(&self) -> bool {
        self.window().is_some_and(|window| window.hide().is_ok())
    }

    /// The size that the host's frame should have.
    pub fn size(&self) -> Native {
        let geometry = &self.instance.geometry;
        let actual = self.window().map(|window| window.size().to_native_size());
        actual.filter(|&size| geometry.is_met_by(size)).unwrap_or_else(|| geometry.native_size())
    }

    /// Takes the nearest size that the editor can have.
    pub fn set_size(&self, size: Native) -> bool {
        let size = self.instance.geometry.adjust(size);
        let Some(window) = self.window() else {
            self.instance.geometry.adopt(size);
            return true;
        };
        window.size().to_native_size() == size || window.resize(size).is_ok()
    }

    /// Returns whether the scale is applied.
    pub fn set_scale(&self, scale: f32) -> bool {
        let is_applied = self.instance.geometry.set_host_scale(scale);
        self.instance.feed.repaint.request_repaint();
        is_applied
    }

    /// Asks the host for a size. A host that agrees need not set it itself.
    pub fn ask_for(&self, size: Native, frame: &impl HostFrame) {
        if frame.resize(size) {
            self.set_size(size);
        }
    }

    /// Passes the window's wishes on. For when the host's main thread has nothing else to do.
    pub fn answer(&self, frame: &impl HostFrame) {
        let Some(mailbox) = self.mailbox() else { return };
        if !mailbox.is_read.swap(true, Relaxed) {
            mailbox.can_resize.store(frame.can_resize(), Relaxed);
            mailbox.has_menu.store(frame.has_menu(), Relaxed);
            self.instance.feed.repaint.request_repaint();
        }
        let Wishes { size, menu } = std::mem::take(&mut *mailbox.wishes());
        size.inspect(|&size| self.ask_for(size, frame));
        menu.filter(|_| self.mailbox().is_some())
            .inspect(|&(id, place)| frame.show_menu(id, place));
    }

    fn window(&self) -> Option<Rc<SafeWindow>> {
        self.open.borrow().as_ref().map(|(window, _)| window.clone())
    }

    fn mailbox(&self) -> Option<Arc<Mailbox>> {
        self.open.borrow().as_ref().map(|(_, mailbox)| mailbox.clone())
    }
}

/// Between one window's thread and the main thread. A host that never answers offers nothing.
pub(super) struct Mailbox {
    notify: Notify,
    wishes: Mutex<Wishes>,
    is_read: AtomicBool,
    can_resize: AtomicBool,
    has_menu: AtomicBool,
}

#[derive(Default)]
struct Wishes {
    size: Option<Native>,
    menu: Option<(u32, [i32; 2])>,
}

impl Mailbox {
    pub fn new(instance: &Instance) -> Arc<Self> {
        let (notify, wishes) = (instance.notify.clone(), Mutex::default());
        let [is_read, can_resize, has_menu] = Default::default();
        Arc::new(Self { notify, wishes, is_read, can_resize, has_menu })
    }

    pub fn ring(&self) {
        (self.notify)(News::Window);
    }

    pub fn can_resize(&self) -> bool {
        self.can_resize.load(Relaxed)
    }

    pub fn has_menu(&self) -> bool {
        self.has_menu.load(Relaxed)
    }

    pub fn ask_for_size(&self, size: Native) {
        self.wishes().size = Some(size);
        self.ring();
    }

    pub fn ask_for_menu(&self, id: u32, place: [i32; 2]) {
        self.wishes().menu = Some((id, place));
        self.ring();
    }

    fn wishes(&self) -> MutexGuard<'_, Wishes> {
        self.wishes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
