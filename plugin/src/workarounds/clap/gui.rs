//! Our window as CLAP's GUI. It is made only once it has a parent, so asking its size costs nothing.
//!
//! The framework's GUI panics in a host that has no GUI extension, says that it applied a scale
//! which it ignored, and calls the host while its window is borrowed.

use super::{Layer, is};
use crate::instance::News;
use clap_sys::ext::{gui::*, timer_support::clap_plugin_timer_support};
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use rampdrive_common::workarounds::scaling::Native;
use std::ffi::{CStr, c_char};
use std::ptr::NonNull;

const API: &CStr = match (cfg!(windows), cfg!(target_os = "macos")) {
    (true, _) => CLAP_WINDOW_API_WIN32,
    (_, true) => CLAP_WINDOW_API_COCOA,
    _ => CLAP_WINDOW_API_X11,
};
const TIMER_MILLISECONDS: u32 = 30;

type Plugin = *const clap_plugin;

pub static GUI: clap_plugin_gui = clap_plugin_gui {
    is_api_supported: Some(is_api_supported),
    get_preferred_api: Some(get_preferred_api),
    create: Some(create),
    destroy: Some(destroy),
    set_scale: Some(set_scale),
    get_size: Some(get_size),
    can_resize: Some(can_resize),
    get_resize_hints: Some(get_resize_hints),
    adjust_size: Some(adjust_size),
    set_size: Some(set_size),
    set_parent: Some(set_parent),
    set_transient: Some(set_transient),
    suggest_title: Some(suggest_title),
    show: Some(show),
    hide: Some(hide),
};

pub static TIMER: clap_plugin_timer_support =
    clap_plugin_timer_support { on_timer: Some(on_timer) };

pub(super) fn close(layer: &Layer) {
    // The window's thread ends a gesture while the host waits for it, and must not call it then.
    layer.host.hush(true);
    layer.window.close();
    layer.host.hush(false);
    layer.timer.take().inspect(|&id| layer.host.stop_timer(id));
}

unsafe extern "C" fn is_api_supported(_: Plugin, api: *const c_char, is_floating: bool) -> bool {
    // SAFETY: framework glue. CLAP's ids are C strings.
    !is_floating && unsafe { is(api, API) }
}

unsafe extern "C" fn get_preferred_api(
    _: Plugin,
    api: *mut *const c_char,
    is_floating: *mut bool,
) -> bool {
    // SAFETY: framework glue. The host lends the room.
    let answers = unsafe { api.as_mut().zip(is_floating.as_mut()) };
    answers.map(|(api, is_floating)| (*api, *is_floating) = (API.as_ptr(), false)).is_some()
}

unsafe extern "C" fn create(plugin: Plugin, api: *const c_char, is_floating: bool) -> bool {
    // SAFETY: framework glue. `plugin` came from `create`, and the arguments are the host's.
    unsafe {
        Layer::of(plugin).instance.geometry.look_at_screen();
        is_api_supported(plugin, api, is_floating)
    }
}

unsafe extern "C" fn destroy(plugin: Plugin) {
    // SAFETY: framework glue. `plugin` came from `create`.
    let layer = unsafe { Layer::keep(plugin) };
    close(&layer);
    // Any of these may have come while the host was hushed.
    [News::Edit, News::Latency].into_iter().for_each(|news| layer.host.notify(news));
}

unsafe extern "C" fn set_parent(plugin: Plugin, parent: *const clap_window) -> bool {
    // SAFETY: framework glue. `plugin` came from `create`, and the window is null or the host's.
    // Each system's handle is as wide as a pointer.
    let (layer, parent) = unsafe {
        let parent = parent.as_ref().filter(|parent| is(parent.api, API));
        (Layer::keep(plugin), parent.and_then(|parent| NonNull::new(parent.specific.ptr)))
    };
    let is_open = parent.is_some_and(|parent| layer.window.open(parent));
    if is_open && !layer.host.has_called_back() && layer.timer.get().is_none() {
        layer.timer.set(layer.host.start_timer(TIMER_MILLISECONDS));
    }
    is_open
}

unsafe extern "C" fn on_timer(plugin: Plugin, _: clap_id) {
    // SAFETY: framework glue. `plugin` came from `create`.
    let layer = unsafe { Layer::keep(plugin) };
    super::state::report_change(&layer);
    layer.window.answer(&*layer.host);
}

unsafe extern "C" fn show(plugin: Plugin) -> bool {
    // SAFETY: framework glue. `plugin` came from `create`.
    unsafe { Layer::of(plugin) }.window.show()
}

unsafe extern "C" fn hide(plugin: Plugin) -> bool {
    // SAFETY: framework glue. `plugin` came from `create`.
    unsafe { Layer::of(plugin) }.window.hide()
}

unsafe extern "C" fn set_scale(plugin: Plugin, scale: f64) -> bool {
    // SAFETY: framework glue. `plugin` came from `create`.
    unsafe { Layer::of(plugin) }.window.set_scale(scale as f32)
}

unsafe extern "C" fn set_size(plugin: Plugin, width: u32, height: u32) -> bool {
    // SAFETY: framework glue. `plugin` came from `create`.
    unsafe { Layer::of(plugin) }.window.set_size(Native::new(width, height))
}

unsafe extern "C" fn get_size(plugin: Plugin, width: *mut u32, height: *mut u32) -> bool {
    // SAFETY: framework glue. `plugin` came from `create`, and the host lends the room.
    let (layer, answers) = unsafe { (Layer::of(plugin), width.as_mut().zip(height.as_mut())) };
    let Some((width, height)) = answers else { return false };
    Native { width: *width, height: *height } = layer.window.size();
    true
}

unsafe extern "C" fn adjust_size(plugin: Plugin, width: *mut u32, height: *mut u32) -> bool {
    // SAFETY: framework glue. `plugin` came from `create`, and the host lends the room.
    let (layer, sides) = unsafe { (Layer::of(plugin), width.as_mut().zip(height.as_mut())) };
    let Some((width, height)) = sides else { return false };
    Native { width: *width, height: *height } =
        layer.instance.geometry.adjust(Native::new(*width, *height));
    true
}

extern "C" fn can_resize(_: Plugin) -> bool {
    true
}

unsafe extern "C" fn get_resize_hints(_: Plugin, hints: *mut clap_gui_resize_hints) -> bool {
    // SAFETY: framework glue. The host lends the room.
    let Some(hints) = (unsafe { hints.as_mut() }) else { return false };
    *hints = clap_gui_resize_hints {
        can_resize_horizontally: true,
        can_resize_vertically: true,
        preserve_aspect_ratio: false,
        aspect_ratio_width: 1,
        aspect_ratio_height: 1,
    };
    true
}

// These two are for floating windows.
extern "C" fn set_transient(_: Plugin, _: *const clap_window) -> bool {
    false
}

extern "C" fn suggest_title(_: Plugin, _: *const c_char) {}
