//! Our window as a VST3 view.
//!
//! The framework's view refuses a scale that comes before the window, drops the first resize, and
//! looks for the host's run loop only before Ardour offers it.

use super::courier::{Courier, Route};
use super::result;
use crate::window::{Embedding, HostFrame};
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    IComponentHandler3, IComponentHandler3Trait, IContextMenuTrait,
};
use nice_plug::wrapper::vst3::vst3::Steinberg::{Linux::IRunLoop, *};
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper};
use rampdrive_common::workarounds::scaling::Native;
use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_void};
use std::ptr::{NonNull, null_mut};
use std::rc::Rc;
use std::sync::Arc;

/// What the host offered to the component.
#[derive(Clone, Default)]
pub struct Surroundings {
    pub run_loop: Option<ComPtr<IRunLoop>>,
    pub host_name: String,
}

impl Surroundings {
    /// Mixbus is built from the same code.
    pub fn is_ardour(&self) -> bool {
        ["Ardour", "Mixbus"].iter().any(|host| self.host_name.contains(host))
    }
}

/// For the UI thread alone. Nothing stays borrowed during a call to the host, which may call back.
pub struct View(Rc<Inner>);

struct Inner {
    courier: Arc<Courier>,
    surroundings: Surroundings,
    /// This view as the host knows it, while it lives.
    address: Cell<*mut IPlugView>,
    frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    window: Embedding,
    route: RefCell<Option<Route>>,
    /// The size of the host's frame, as far as we know it.
    framed: Cell<Option<Native>>,
    /// The size to ask for once the host has finished opening the window.
    deferred: Cell<Option<Native>>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl View {
    pub fn create(courier: &Arc<Courier>, surroundings: Surroundings) -> Option<ComPtr<IPlugView>> {
        courier.instance.geometry.look_at_screen();
        let inner = Rc::new(Inner {
            courier: courier.clone(),
            surroundings,
            address: Cell::new(null_mut()),
            frame: RefCell::default(),
            window: Embedding::new(courier.instance.clone()),
            route: RefCell::default(),
            framed: Cell::default(),
            deferred: Cell::default(),
        });
        let view = ComWrapper::new(Self(inner.clone())).to_com_ptr::<IPlugView>()?;
        inner.address.set(view.as_ptr());
        Some(view)
    }
}

impl Drop for View {
    fn drop(&mut self) {
        self.0.address.set(null_mut());
        self.0.frame.take();
        self.0.close();
    }
}

impl Inner {
    fn frame(&self) -> Option<ComPtr<IPlugFrame>> {
        self.frame.borrow().clone()
    }

    fn menus(&self) -> Option<ComPtr<IComponentHandler3>> {
        self.courier.handler()?.cast()
    }

    /// Keeps the view alive through a call in which the host might let go of it.
    fn view(&self) -> Option<ComPtr<IPlugView>> {
        // SAFETY: framework glue. The address is null once the view is dropped.
        unsafe { ComRef::from_raw(self.address.get()) }.map(|view| view.to_com_ptr())
    }

    fn open(self: &Rc<Self>, parent: NonNull<c_void>) -> bool {
        let this = Rc::downgrade(self);
        let idle = move || this.upgrade().iter().for_each(|this| this.idle());
        let run_loop = self.frame().and_then(|frame| frame.cast());
        let run_loop = run_loop.or(self.surroundings.run_loop.clone());
        self.route.replace(self.courier.open_route(run_loop, idle));
        if !(self.window.open(parent) && self.window.show()) {
            self.close();
            return false;
        }
        if self.takes_first_size_as_least() {
            self.deferred.set(Some(self.window.size()));
            self.courier.wake();
        } else {
            // Only an open window knows the scale of its screen for sure.
            self.fit_frame();
        }
        true
    }

    /// Ardour's window can never be made smaller than what it is told on opening. So it is told
    /// the smallest size, and then asked for the real one.
    fn takes_first_size_as_least(&self) -> bool {
        cfg!(target_os = "linux") && self.route.borrow().is_some() && self.surroundings.is_ardour()
    }

    /// VST3 lets a view ask for a size from inside `attached` and `setContentScaleFactor`.
    fn fit_frame(&self) {
        let size = self.window.size();
        if self.framed.get().is_some_and(|framed| framed != size) {
            self.window.ask_for(size, self);
        }
    }

    fn idle(&self) {
        self.deferred.take().inspect(|&size| self.window.ask_for(size, self));
        self.window.answer(self);
    }

    fn close(&self) -> bool {
        let was_open = self.window.close();
        // A gesture that closing has ended must reach the host while it still offers its thread.
        if was_open {
            self.courier.deliver_edits();
        }
        self.route.take();
        self.deferred.take();
        was_open
    }
}

impl HostFrame for Inner {
    fn can_resize(&self) -> bool {
        self.frame().is_some()
    }

    fn resize(&self, size: Native) -> bool {
        let Some((frame, view)) = self.frame().zip(self.view()) else { return false };
        // SAFETY: framework glue. We hold references to the host's frame and to the view.
        unsafe { frame.resizeView(view.as_ptr(), &mut rect(size)) == kResultOk }
    }

    fn has_menu(&self) -> bool {
        self.menus().is_some()
    }

    fn show_menu(&self, id: u32, [x, y]: [i32; 2]) {
        let Some((menus, view)) = self.menus().zip(self.view()) else { return };
        // SAFETY: framework glue. The host hands over one reference to its menu, or null.
        unsafe {
            ComPtr::from_raw(menus.createContextMenu(view.as_ptr(), &id)).map(|it| it.popup(x, y))
        };
    }
}

fn rect(size: Native) -> ViewRect {
    ViewRect { left: 0, top: 0, right: size.width as i32, bottom: size.height as i32 }
}

fn size_of(rect: &ViewRect) -> Native {
    let side = |from: i32, to: i32| to.saturating_sub(from).max(1) as u32;
    Native::new(side(rect.left, rect.right), side(rect.top, rect.bottom))
}

impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, kind: FIDString) -> tresult {
        let ours = match std::env::consts::OS {
            "windows" => kPlatformTypeHWND,
            "macos" => kPlatformTypeNSView,
            _ => kPlatformTypeX11EmbedWindowID,
        };
        // SAFETY: framework glue. Both are C strings.
        result(!kind.is_null() && unsafe { CStr::from_ptr(kind) == CStr::from_ptr(ours) })
    }

    unsafe fn attached(&self, parent: *mut c_void, kind: FIDString) -> tresult {
        // SAFETY: framework glue. `kind` is null or a C string.
        let is_ours = unsafe { self.isPlatformTypeSupported(kind) } == kResultOk;
        let Some(parent) = NonNull::new(parent).filter(|_| is_ours) else {
            return kInvalidArgument;
        };
        let inner = self.0.clone();
        inner.close();
        result(inner.open(parent))
    }

    unsafe fn removed(&self) -> tresult {
        result(self.0.clone().close())
    }

    // The window gets its wheel and keys from the system.
    unsafe fn onWheel(&self, _: f32) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyDown(&self, _: char16, _: i16, _: i16) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyUp(&self, _: char16, _: i16, _: i16) -> tresult {
        kResultFalse
    }

    unsafe fn onFocus(&self, _: TBool) -> tresult {
        kResultOk
    }

    unsafe fn getSize(&self, answer: *mut ViewRect) -> tresult {
        let size = match self.0.deferred.get() {
            Some(_) => self.0.courier.instance.geometry.least_at_any_zoom(),
            None => self.0.window.size(),
        };
        self.0.framed.set(Some(size));
        // SAFETY: framework glue. The host lends the room.
        result(unsafe { answer.as_mut() }.map(|answer| *answer = rect(size)).is_some())
    }

    unsafe fn onSize(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: framework glue. The rectangle is null or the host's.
        let Some(size) = unsafe { rect.as_ref() }.map(size_of) else { return kInvalidArgument };
        self.0.framed.set(Some(size));
        result(self.0.window.set_size(size))
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: framework glue. The frame is null or alive.
        let frame = unsafe { ComRef::from_raw(frame) }.map(|frame| frame.to_com_ptr());
        if frame.is_none() {
            // The run loop may go with its frame.
            self.0.route.take();
        }
        self.0.frame.replace(frame);
        kResultOk
    }

    unsafe fn canResize(&self) -> tresult {
        kResultTrue
    }

    unsafe fn checkSizeConstraint(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: framework glue. The rectangle is null or the host's.
        let Some(rect) = (unsafe { rect.as_mut() }) else { return kInvalidArgument };
        let size = self.0.courier.instance.geometry.adjust(size_of(rect));
        rect.right = rect.left.saturating_add_unsigned(size.width);
        rect.bottom = rect.top.saturating_add_unsigned(size.height);
        kResultTrue
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        let inner = self.0.clone();
        let is_applied = inner.window.set_scale(scale);
        if is_applied && inner.deferred.get().is_none() {
            inner.fit_frame();
        }
        result(is_applied)
    }
}
