//! The CLAP entry point, and the plugin that it hands out: the framework's, with our functions in it.

mod gui;
mod host;
mod latency;
mod params;
mod process;
mod state;

use super::hand_over;
use crate::instance::Instance;
use crate::processor::Rampdrive;
use crate::window::Embedding;
use clap_sys::entry::clap_plugin_entry;
use clap_sys::ext;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::id::clap_id;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use host::Host;
use latency::Latency;
use nice_plug::wrapper::clap::{PluginDescriptor, Wrapper};
use std::cell::Cell;
use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};
use std::rc::Rc;
use std::sync::{Arc, LazyLock};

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
    /// This and the fields after it are for the main thread alone.
    latency: Latency,
    window: Embedding,
    /// Stands in for the host's callbacks while the window is open, until the first of them comes.
    timer: Cell<Option<clap_id>>,
}

impl Layer {
    /// # Safety
    /// `plugin` came from `create`, and is not destroyed during `'a`.
    unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: framework glue, by the caller's promise.
        unsafe { &*plugin.cast() }
    }

    /// For calls in whose course the host might destroy the plugin.
    ///
    /// # Safety
    /// `plugin` came from `create`, and this is the main thread.
    unsafe fn keep(plugin: *const clap_plugin) -> Rc<Self> {
        // SAFETY: framework glue. `create` made the pointer from an `Rc`, which the host still has.
        unsafe {
            Rc::increment_strong_count(plugin.cast::<Self>());
            Rc::from_raw(plugin.cast())
        }
    }

    fn framework_extension(&self, id: &CStr) -> *const c_void {
        // SAFETY: framework glue. The framework's wrapper lives as long as `self`.
        self.framework.get_extension.map_or(null(), |get| unsafe { get(&self.ours, id.as_ptr()) })
    }
}

impl Drop for Layer {
    fn drop(&mut self) {
        // SAFETY: framework glue. This is the wrapper's last use.
        self.framework.destroy.inspect(|destroy| unsafe { destroy(&self.ours) });
    }
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    address: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: framework glue. The host's pointers are null or valid while the plugin lives.
    let (Some(host), true) = (unsafe { (Host::at(address), is(id, DESCRIPTOR.clap_id())) }) else {
        return null();
    };
    let listener = host.clone();
    let instance = Instance::new(move |news| listener.notify(news));
    // SAFETY: framework glue, as above.
    let wrapper = hand_over::offer(&instance, || unsafe { Wrapper::<Rampdrive>::new(address) });
    let framework = *wrapper.clap_plugin.borrow();
    // The framework's `destroy` takes this reference back.
    std::mem::forget(wrapper);
    let ours = clap_plugin {
        init: Some(meet_host),
        destroy: Some(destroy),
        activate: Some(activate),
        process: Some(process::process),
        get_extension: Some(get_extension),
        on_main_thread: Some(on_main_thread),
        ..framework
    };
    let (latency, window) = (Latency::default(), Embedding::new(instance.clone()));
    let layer = Layer { ours, framework, instance, host, latency, window, timer: Cell::default() };
    Rc::into_raw(Rc::new(layer)).cast()
}

unsafe extern "C" fn meet_host(plugin: *const clap_plugin) -> bool {
    // SAFETY: framework glue. `plugin` came from `create`.
    unsafe { Layer::of(plugin) }.host.look_up_extensions();
    true
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: framework glue. `plugin` came from `create`, and this is the host's last use of it.
    let layer = unsafe { Rc::from_raw(plugin.cast::<Layer>()) };
    // Hosts should close the editor first, and not all do.
    gui::close(&layer);
    layer.host.hush(true);
}

unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    rate: f64,
    least: u32,
    most: u32,
) -> bool {
    // SAFETY: framework glue. `plugin` came from `create`, and the arguments are the host's.
    unsafe {
        let Layer { framework, instance, host, latency, .. } = &*Layer::keep(plugin);
        let is_active = framework.activate.is_some_and(|run| run(plugin, rate, least, most));
        if is_active {
            latency.activate(instance, host);
        }
        is_active
    }
}

/// The one place where a restart is asked for, since a host may carry it out on the spot.
unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: framework glue. `plugin` came from `create`.
    let layer = unsafe { Layer::keep(plugin) };
    layer.host.note_callback();
    state::report_change(&layer);
    layer.window.answer(&*layer.host);
    layer.latency.ask_for_restart_if_changed(&layer.instance, &layer.host);
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: framework glue. `plugin` came from `create`.
    let layer = unsafe { Layer::of(plugin) };
    let ours: [(&CStr, *const c_void); 7] = [
        (ext::gui::CLAP_EXT_GUI, from_ref(&gui::GUI).cast()),
        (ext::timer_support::CLAP_EXT_TIMER_SUPPORT, from_ref(&gui::TIMER).cast()),
        (ext::latency::CLAP_EXT_LATENCY, from_ref(&latency::LATENCY).cast()),
        (ext::tail::CLAP_EXT_TAIL, from_ref(&latency::TAIL).cast()),
        (ext::params::CLAP_EXT_PARAMS, from_ref(params::table(layer)).cast()),
        (ext::render::CLAP_EXT_RENDER, from_ref(&process::RENDER).cast()),
        (ext::state::CLAP_EXT_STATE, from_ref(&state::STATE).cast()),
    ];
    let frameworks = [
        ext::audio_ports::CLAP_EXT_AUDIO_PORTS,
        ext::audio_ports_config::CLAP_EXT_AUDIO_PORTS_CONFIG,
        ext::remote_controls::CLAP_EXT_REMOTE_CONTROLS,
    ]
    .map(|name| (name, layer.framework_extension(name)));
    let mut tables = ours.into_iter().chain(frameworks);
    // SAFETY: framework glue. CLAP's ids are C strings.
    tables.find(|(name, _)| unsafe { is(id, name) }).map_or(null(), |(_, table)| table)
}

/// # Safety
/// `id` is null or a C string.
unsafe fn is(id: *const c_char, name: &CStr) -> bool {
    // SAFETY: framework glue, by the caller's promise.
    !id.is_null() && unsafe { CStr::from_ptr(id) } == name
}
