//! The VST3 entry points, and a factory that puts a [`Component`] around the framework's wrapper.

mod automation;
mod component;
mod courier;
mod doorbell;
mod latency;
mod stream;
mod view;

use crate::processor::Rampdrive;
use component::Component;
use nice_plug::wrapper::vst3::PluginInfo;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper, Steinberg::*};
use std::ffi::c_void;
use std::sync::{Arc, Mutex};

/// What each system's hosts call after loading and before unloading the library.
macro_rules! module_entry_points {
    ($($system:literal: $abi:literal $enter:ident($($handle:ty)?), $exit:ident;)*) => {$(
        #[cfg(target_os = $system)]
        #[unsafe(no_mangle)]
        extern $abi fn $enter($(_: $handle)?) -> bool {
            nice_plug::wrapper::setup_logger::<Rampdrive>();
            true
        }

        #[cfg(target_os = $system)]
        #[unsafe(no_mangle)]
        extern $abi fn $exit() -> bool {
            true
        }
    )*};
}

module_entry_points! {
    "linux": "C" ModuleEntry(*mut c_void), ModuleExit;
    "macos": "C" bundleEntry(*mut c_void), bundleExit;
    "windows": "system" InitDll(), ExitDll;
}

#[unsafe(no_mangle)]
extern "system" fn GetPluginFactory() -> *mut IPluginFactory {
    let factory =
        Factory { info: PluginInfo::for_plugin::<Rampdrive>(), run_loop: Mutex::default() };
    ComWrapper::new(factory).to_com_ptr().map_or(std::ptr::null_mut(), ComPtr::into_raw)
}

struct Factory {
    info: PluginInfo,
    /// Some Linux hosts offer their UI thread here, and others to each component.
    run_loop: Mutex<Option<Arc<ComPtr<Linux::IRunLoop>>>>,
}

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

fn result(is_done: bool) -> tresult {
    if is_done { kResultOk } else { kResultFalse }
}

/// Answers a question about item `index` of a list of one.
///
/// # Safety
/// `answer` is null or can be written.
unsafe fn tell<T>(index: i32, answer: *mut T, value: T) -> tresult {
    if index != 0 || answer.is_null() {
        return kInvalidArgument;
    }
    // SAFETY: framework glue, by the caller's promise.
    unsafe { answer.write(value) };
    kResultOk
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: framework glue. The host lends the room.
        unsafe { tell(0, info, self.info.create_factory_info()) }
    }

    unsafe fn countClasses(&self) -> i32 {
        1
    }

    unsafe fn getClassInfo(&self, index: i32, info: *mut PClassInfo) -> tresult {
        // SAFETY: framework glue. The host lends the room.
        unsafe { tell(index, info, self.info.create_class_info()) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        id: FIDString,
        out: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: framework glue. Ids are 16 bytes.
        let class = unsafe { class.cast::<[u8; 16]>().as_ref() };
        if class != Some(self.info.cid) || id.is_null() || out.is_null() {
            return kInvalidArgument;
        }
        let run_loop = self.run_loop.lock().ok().and_then(|run_loop| run_loop.clone());
        let component = ComWrapper::new(Component::new(run_loop.as_deref().cloned()));
        let Some(unknown) = component.as_com_ref::<FUnknown>() else { return kNoInterface };
        // SAFETY: framework glue. The object is alive, and the host lends `out`.
        unsafe { ((*(*unknown.as_ptr()).vtbl).queryInterface)(unknown.as_ptr(), id.cast(), out) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: framework glue. The host lends the room.
        unsafe { tell(index, info, self.info.create_class_info_2()) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: framework glue. The host lends the room.
        unsafe { tell(index, info, self.info.create_class_info_unicode()) }
    }

    unsafe fn setHostContext(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: framework glue. The context is null or alive.
        let offered = unsafe { ComRef::from_raw(context) }.and_then(|context| context.cast());
        // The one before is released only once the lock is.
        let offered = offered.map(Arc::new);
        let _before = self.run_loop.lock().ok().map(|mut it| std::mem::replace(&mut *it, offered));
        kResultOk
    }
}
