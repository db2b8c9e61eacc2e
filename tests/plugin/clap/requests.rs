//! What the small CLAP host does when the plugin calls it.

use crate::hosted::{Manner, call, number_of};
use clack_extensions::context_menu::{
    ContextMenuBuilder, ContextMenuTarget, HostContextMenu, HostContextMenuImpl,
};
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::timer::{HostTimer, HostTimerImpl, TimerId};
use clack_host::prelude::*;
use clap_sys::ext::{gui::*, latency::*, params::*, state::*};
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::clap_ostream;
use std::ffi::{CStr, c_void};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};

/// What the host keeps about its plugin.
#[derive(Default)]
pub struct Notes {
    pub plugin: AtomicPtr<clap_plugin>,
    /// Locked during a block.
    pub rate: Mutex<f64>,
    pub restarts: AtomicU32,
    pub latency_notices: AtomicU32,
    pub wanted_size: Mutex<Option<[u32; 2]>>,
    pub menu: Mutex<Option<(u32, [i32; 2])>>,
    pub gestures: [AtomicU32; 2],
    pub edits: Mutex<Vec<(u32, f64)>>,
    pub is_dirty: AtomicBool,
    pub wants_callback: AtomicBool,
    pub wants_flush: AtomicBool,
    pub has_timer: AtomicBool,
    /// As Qtractor 0.9.31 does.
    pub ignores_callbacks: AtomicBool,
    /// Whether the main thread is in a callback or a timer, where it is ready for anything.
    pub is_idle: AtomicBool,
    /// Restarts, sizes and menus that were asked for anywhere else.
    pub misplaced_calls: AtomicU32,
}

pub struct Requests {
    manner: Manner,
    notes: Arc<Notes>,
    main_thread: ThreadId,
}

impl Requests {
    pub fn new(manner: Manner, notes: Arc<Notes>) -> Self {
        Self { manner, notes, main_thread: thread::current().id() }
    }

    fn expect_idle(&self) {
        let is_idle = self.notes.is_idle.load(SeqCst) && thread::current().id() == self.main_thread;
        self.notes.misplaced_calls.fetch_add((!is_idle).into(), SeqCst);
    }

    /// Asks the plugin all that a host may ask on its main thread, and returns it for more.
    fn call_back(&self) -> Option<&clap_plugin> {
        extern "C" fn discard(_: *const clap_ostream, _: *const c_void, count: u64) -> i64 {
            count as i64
        }
        let is_due = self.manner == Manner::CallsBack && thread::current().id() == self.main_thread;
        let plugin = call!(self.notes.plugin.load(SeqCst).as_ref()).filter(|_| is_due)?;
        let sink = clap_ostream { ctx: std::ptr::null_mut(), write: Some(discard) };
        call!({
            let (mut value, mut width, mut height) = (0.0, 0, 0);
            let params: clap_plugin_params = extension(plugin, CLAP_EXT_PARAMS);
            assert!(params.get_value?(plugin, number_of("drive"), &mut value));
            assert!(extension::<clap_plugin_state>(plugin, CLAP_EXT_STATE).save?(plugin, &sink));
            extension::<clap_plugin_latency>(plugin, CLAP_EXT_LATENCY).get?(plugin);
            let gui: clap_plugin_gui = extension(plugin, CLAP_EXT_GUI);
            assert!(gui.get_size?(plugin, &mut width, &mut height));
            if self.notes.is_idle.load(SeqCst) {
                plugin.on_main_thread?(plugin);
            }
        });
        Some(plugin)
    }
}

/// # Safety
/// The plugin has the extension `id`, and `T` is its table.
pub unsafe fn extension<T: Copy>(plugin: &clap_plugin, id: &CStr) -> T {
    call!(*plugin.get_extension.unwrap()(plugin, id.as_ptr()).cast())
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.expect_idle();
        self.notes.restarts.fetch_add(1, SeqCst);
        if let Some(plugin) = self.call_back() {
            let rate = self.notes.rate.lock().unwrap();
            call!({
                plugin.stop_processing.unwrap()(plugin);
                plugin.deactivate.unwrap()(plugin);
                assert!(plugin.activate.unwrap()(plugin, *rate, 1, 512));
                assert!(plugin.start_processing.unwrap()(plugin));
            });
        }
    }
    fn request_process(&self) {}
    fn request_callback(&self) {
        self.notes.wants_callback.store(true, SeqCst);
    }
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}
    fn request_resize(&self, GuiSize { width, height }: GuiSize) -> Result<(), HostError> {
        self.expect_idle();
        *self.notes.wanted_size.lock().unwrap() = Some([width, height]);
        if let Some(plugin) = self.call_back() {
            let gui: clap_plugin_gui = call!(extension(plugin, CLAP_EXT_GUI));
            assert!(call!(gui.set_size.unwrap()(plugin, width, height)));
        }
        Ok(())
    }
    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn closed(&self, _: bool) {}
}

impl HostParamsImplShared for Requests {
    fn request_flush(&self) {
        self.notes.wants_flush.store(true, SeqCst);
        self.call_back();
    }
}

pub struct MainThread<'a>(pub &'a Requests);

impl<'a> MainThreadHandler<'a> for MainThread<'a> {}

impl HostLatencyImpl for MainThread<'_> {
    fn changed(&self) {
        self.0.notes.latency_notices.fetch_add(1, SeqCst);
        self.0.call_back();
    }
}

impl HostParamsImplMainThread for MainThread<'_> {
    fn rescan(&self, _: ParamRescanFlags) {
        self.0.call_back();
    }
    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}

impl HostStateImpl for MainThread<'_> {
    fn mark_dirty(&self) {
        self.0.expect_idle();
        self.0.notes.is_dirty.store(true, SeqCst);
        self.0.call_back();
    }
}

impl HostTimerImpl for MainThread<'_> {
    fn register_timer(&self, _: u32) -> Result<TimerId, HostError> {
        assert!(!self.0.notes.has_timer.swap(true, SeqCst));
        self.0.call_back();
        Ok(TimerId(0))
    }
    fn unregister_timer(&self, _: TimerId) -> Result<(), HostError> {
        assert!(self.0.notes.has_timer.swap(false, SeqCst));
        Ok(())
    }
}

impl HostContextMenuImpl for MainThread<'_> {
    fn populate(&self, _: ContextMenuTarget, _: &mut ContextMenuBuilder) -> Result<(), HostError> {
        Ok(())
    }
    fn perform(&self, _: ContextMenuTarget, _: ClapId) -> Result<(), HostError> {
        Ok(())
    }
    fn can_popup(&self) -> bool {
        self.0.call_back();
        true
    }
    fn popup(&self, target: ContextMenuTarget, _: i32, x: i32, y: i32) -> Result<(), HostError> {
        self.0.expect_idle();
        if let ContextMenuTarget::Param(id) = target {
            *self.0.notes.menu.lock().unwrap() = Some((id.get(), [x, y]));
        }
        self.0.call_back();
        Ok(())
    }
}

pub struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread<'a>;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, requests: &Requests) {
        if requests.manner != Manner::Bare {
            builder.register::<HostGui>().register::<HostLatency>().register::<HostParams>();
            builder.register::<HostTimer>().register::<HostContextMenu>().register::<HostState>();
        }
    }
}
