//! Every call to a CLAP host. Any of its functions and extensions may be missing.

use crate::instance::News;
use crate::window::HostFrame;
use clap_sys::ext::{context_menu::*, gui::*, latency::*, params::*, state::*, timer_support::*};
use clap_sys::host::clap_host;
use clap_sys::id::clap_id;
use rampdrive_common::workarounds::scaling::Native;
use std::ffi::CStr;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};

pub struct Host {
    table: clap_host,
    address: usize,
    extensions: OnceLock<Extensions>,
    has_called_back: AtomicBool,
    is_hushed: AtomicBool,
}

struct Extensions {
    gui: Option<clap_host_gui>,
    latency: Option<clap_host_latency>,
    menu: Option<clap_host_context_menu>,
    params: Option<clap_host_params>,
    state: Option<clap_host_state>,
    timers: Option<clap_host_timer_support>,
}

/// Calls a function of the host or of one of its extensions, if it is there and may be called.
macro_rules! call {
    ($host:ident.$extension:ident.$function:ident($($argument:expr),*)) => {{
        let extension = $host.extensions.get().and_then(|all| all.$extension);
        call!($host, extension.and_then(|extension| extension.$function), $($argument),*)
    }};
    ($host:ident.$function:ident($($argument:expr),*)) => {
        call!($host, $host.table.$function, $($argument),*)
    };
    ($host:ident, $function:expr, $($argument:expr),*) => {{
        let function = $function.filter(|_| !$host.is_hushed.load(SeqCst));
        // SAFETY: framework glue. The host outlives the plugin, and is hushed when that ends.
        function.map(|function| unsafe { function($host.address as _, $($argument),*) })
    }};
}

impl Host {
    /// # Safety
    /// `address` is null, or valid until the result is hushed for good.
    pub unsafe fn at(address: *const clap_host) -> Option<Arc<Self>> {
        Some(Arc::new(Self {
            // SAFETY: framework glue, by the caller's promise.
            table: *unsafe { address.as_ref() }?,
            address: address as _,
            extensions: OnceLock::new(),
            has_called_back: false.into(),
            is_hushed: false.into(),
        }))
    }

    pub fn look_up_extensions(&self) {
        // SAFETY: framework glue. Each id goes with the type of its field.
        let extensions = unsafe {
            Extensions {
                gui: self.extension(CLAP_EXT_GUI),
                latency: self.extension(CLAP_EXT_LATENCY),
                menu: (self.extension(CLAP_EXT_CONTEXT_MENU))
                    .or_else(|| self.extension(CLAP_EXT_CONTEXT_MENU_COMPAT)),
                params: self.extension(CLAP_EXT_PARAMS),
                state: self.extension(CLAP_EXT_STATE),
                timers: self.extension(CLAP_EXT_TIMER_SUPPORT),
            }
        };
        let _ = self.extensions.set(extensions);
    }

    /// # Safety
    /// `T` is the table of the extension `id`.
    unsafe fn extension<T: Copy>(&self, id: &CStr) -> Option<T> {
        let table = call!(self.get_extension(id.as_ptr()))?;
        // SAFETY: framework glue, by the caller's promise.
        unsafe { table.cast::<T>().as_ref() }.copied()
    }

    /// A host that is hushed is not called.
    pub fn hush(&self, is_hushed: bool) {
        self.is_hushed.store(is_hushed, SeqCst);
    }

    /// These are the only calls that may come from another thread than the main one.
    pub fn notify(&self, news: News) {
        match news {
            News::Edit => call!(self.params.request_flush()),
            News::Latency | News::Points | News::Window => call!(self.request_callback()),
        };
    }

    pub fn note_callback(&self) {
        self.has_called_back.store(true, SeqCst);
    }

    /// Qtractor 0.9.31 never does.
    pub fn has_called_back(&self) -> bool {
        self.has_called_back.load(SeqCst)
    }

    pub fn request_restart(&self) {
        call!(self.request_restart());
    }

    pub fn latency_changed(&self) {
        call!(self.latency.changed());
    }

    pub fn rescan_values(&self) {
        call!(self.params.rescan(CLAP_PARAM_RESCAN_VALUES));
    }

    pub fn mark_dirty(&self) {
        call!(self.state.mark_dirty());
    }

    pub fn start_timer(&self, milliseconds: u32) -> Option<clap_id> {
        let mut id = 0;
        call!(self.timers.register_timer(milliseconds, &mut id))?.then_some(id)
    }

    pub fn stop_timer(&self, id: clap_id) {
        call!(self.timers.unregister_timer(id));
    }
}

impl HostFrame for Host {
    fn can_resize(&self) -> bool {
        self.extensions.get().is_some_and(|extensions| extensions.gui.is_some())
    }

    fn resize(&self, size: Native) -> bool {
        call!(self.gui.request_resize(size.width, size.height)) == Some(true)
    }

    fn has_menu(&self) -> bool {
        call!(self.menu.can_popup()) == Some(true)
    }

    fn show_menu(&self, id: u32, [x, y]: [i32; 2]) {
        let target = clap_context_menu_target { kind: CLAP_CONTEXT_MENU_TARGET_KIND_PARAM, id };
        call!(self.menu.popup(&target, 0, x, y));
    }
}
