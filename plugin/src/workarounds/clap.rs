//! The CLAP entry point. It hands out the framework's plugin with four functions replaced, since:
//!
//! - The framework sends the latency once the plugin counts as active, so each insertion would ask
//!   for a restart, and each change of latency for two.
//! - It reports no tail unless the last block forbade sleep.
//! - It panics on opening the editor in a host that has no GUI extension.
//! - A host that destroys the plugin before its editor would leave the window without an owner.

use super::hand_over;
use crate::instance::Instance;
use crate::processor::Rampdrive;
use clap_sys::entry::clap_plugin_entry;
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency, clap_plugin_latency};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use nice_plug::wrapper::clap::{PluginDescriptor, Wrapper};
use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, OnceLock};

#[unsafe(no_mangle)]
#[used]
static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: clap_sys::version::CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

static DESCRIPTOR: LazyLock<PluginDescriptor> =
    LazyLock::new(PluginDescriptor::for_plugin::<Rampdrive>);

extern "C" fn init(_: *const c_char) -> bool {
    nice_plug::wrapper::setup_logger::<Rampdrive>();
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    static FACTORY: clap_plugin_factory = clap_plugin_factory {
        get_plugin_count: Some(count),
        get_plugin_descriptor: Some(describe),
        create_plugin: Some(create),
    };
    // SAFETY: framework glue. CLAP's ids are C strings.
    if unsafe { is(id, CLAP_PLUGIN_FACTORY_ID) } { from_ref(&FACTORY).cast() } else { null() }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn describe(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    if index == 0 { DESCRIPTOR.clap_plugin_descriptor() } else { null() }
}

/// The host gets a pointer to the first field, from which our functions find the rest. The
/// framework's find their wrapper in `plugin_data`, which both tables share.
#[repr(C)]
struct Layer {
    ours: clap_plugin,
    framework: clap_plugin,
    instance: Arc<Instance>,
    host: Arc<Host>,
    /// CLAP lets it change only in `activate`.
    latency: AtomicU32,
}

struct Host {
    table: clap_host,
    address: usize,
    is_active: AtomicBool,
    /// The latency that the host has, or has been asked to come and fetch.
    announced: AtomicU32,
}

impl Host {
    fn announce(&self, latency: u32) {
        if self.is_active.load(SeqCst)
            && self.announced.swap(latency, SeqCst) != latency
            && let Some(request_restart) = self.table.request_restart
        {
            // SAFETY: framework glue. The host outlives the plugin, and takes this on any thread.
            unsafe { request_restart(self.address as _) };
        }
    }

    fn extension(&self, id: &CStr) -> *const c_void {
        // SAFETY: framework glue, as above.
        self.table
            .get_extension
            .map_or(null(), |get| unsafe { get(self.address as _, id.as_ptr()) })
    }
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    address: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: framework glue. The host's pointers are null or valid while the plugin lives.
    let (Some(&table), true) = (unsafe { (address.as_ref(), is(id, DESCRIPTOR.clap_id())) }) else {
        return null();
    };
    let host = Arc::new(Host {
        table,
        address: address as _,
        is_active: false.into(),
        announced: 0.into(),
    });
    let listener = host.clone();
    let instance = Instance::new(move |latency| listener.announce(latency));
    // SAFETY: framework glue, as above.
    let wrapper = hand_over::offer(&instance, || unsafe { Wrapper::<Rampdrive>::new(address) });
    let framework = *wrapper.clap_plugin.borrow();
    // The framework's `destroy` takes this reference back.
    std::mem::forget(wrapper);
    let ours = clap_plugin {
        destroy: Some(destroy),
        activate: Some(activate),
        deactivate: Some(deactivate),
        get_extension: Some(get_extension),
        ..framework
    };
    Box::into_raw(Box::new(Layer { ours, framework, instance, host, latency: 0.into() })).cast()
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: framework glue. `plugin` came from `create`, and this is its last use.
    unsafe {
        let gui = get_extension(plugin, CLAP_EXT_GUI.as_ptr()).cast::<clap_plugin_gui>().as_ref();
        let layer = Box::from_raw(plugin.cast::<Layer>().cast_mut());
        let has_editor = layer.instance.feed.watchers.load(SeqCst) > 0;
        let close_editor = gui.and_then(|gui| gui.destroy).filter(|_| has_editor);
        close_editor.into_iter().chain(layer.framework.destroy).for_each(|end| end(&layer.ours));
    }
}

unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    rate: f64,
    least: u32,
    most: u32,
) -> bool {
    // SAFETY: framework glue. `plugin` came from `create`, and the host's extension is CLAP's.
    unsafe {
        let Layer { framework, instance, host, latency, .. } = &*plugin.cast();
        if !framework.activate.is_some_and(|activate| activate(plugin, rate, least, most)) {
            return false;
        }
        let frames = instance.latency();
        let extension = host.extension(CLAP_EXT_LATENCY).cast::<clap_host_latency>().as_ref();
        if latency.swap(frames, SeqCst) != frames
            && let Some(changed) = extension.and_then(|extension| extension.changed)
        {
            changed(host.address as _);
        }
        host.announced.store(frames, SeqCst);
        host.is_active.store(true, SeqCst);
        true
    }
}

unsafe extern "C" fn deactivate(plugin: *const clap_plugin) {
    // SAFETY: framework glue. `plugin` came from `create`.
    unsafe {
        let Layer { framework, host, .. } = &*plugin.cast();
        host.is_active.store(false, SeqCst);
        framework.deactivate.inspect(|deactivate| deactivate(plugin));
    }
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
    static NO_GUI: OnceLock<clap_plugin_gui> = OnceLock::new();
    static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };
    // SAFETY: framework glue. `plugin` came from `create`, and CLAP's ids are C strings.
    unsafe {
        let Layer { framework, host, .. } = &*plugin.cast();
        if is(id, CLAP_EXT_LATENCY) {
            from_ref(&LATENCY).cast()
        } else if is(id, CLAP_EXT_TAIL) {
            from_ref(&TAIL).cast()
        } else if is(id, CLAP_EXT_GUI) && host.extension(CLAP_EXT_GUI).is_null() {
            // Still offered, since Qtractor looks for it in a host that only scans.
            let gui = framework
                .get_extension
                .and_then(|get| get(plugin, id).cast::<clap_plugin_gui>().as_ref());
            gui.map_or(null(), |&gui| {
                from_ref(NO_GUI.get_or_init(|| clap_plugin_gui { create: Some(refuse), ..gui }))
                    .cast()
            })
        } else {
            framework.get_extension.map_or(null(), |get| get(plugin, id))
        }
    }
}

extern "C" fn refuse(_: *const clap_plugin, _: *const c_char, _: bool) -> bool {
    false
}

unsafe extern "C" fn latency(plugin: *const clap_plugin) -> u32 {
    // SAFETY: framework glue. `plugin` came from `create`.
    unsafe { &*plugin.cast::<Layer>() }.latency.load(SeqCst)
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: framework glue. `plugin` came from `create`.
    unsafe { &*plugin.cast::<Layer>() }.instance.timing.tail()
}

/// # Safety
/// `id` is null or a C string.
unsafe fn is(id: *const c_char, name: &CStr) -> bool {
    // SAFETY: framework glue, by the caller's promise.
    !id.is_null() && unsafe { CStr::from_ptr(id) } == name
}
