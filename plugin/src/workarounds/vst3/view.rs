//! Our window as a VST3 view.
//!
//! The framework's view refuses a scale that comes before the window, drops the first resize, and
//! looks for the host's run loop only before Ardour offers it.

use super::courier::{Courier, Route};
use super::edits::Edits;
use super::values::Values;
use crate::window::{self, Opening};
use nice_plug::editor::ParentWindowHandle;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::wrapper::vst3::vst3::Steinberg::{Linux::IRunLoop, *};
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper};
use nice_plug_egui::baseview;
use rampdrive_common::workarounds::closing::SafeWindow;
use rampdrive_common::workarounds::resizing::{self, HostFrame, in_native_units};
use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_void};
use std::rc::Rc;
use std::sync::Arc;

/// What the host offered to the component.
#[derive(Clone, Default)]
pub struct Surroundings {
    pub run_loop: Option<ComPtr<IRunLoop>>,
    pub host_name: String,
}

/// For the UI thread alone. Nothing stays borrowed during a call to the host, which may call back.
pub struct View(Rc<Inner>);

struct Inner {
    values: Arc<Values>,
    courier: Arc<Courier>,
    surroundings: Surroundings,
    /// This view as the host knows it, while it lives.
    address: Cell<*mut IPlugView>,
    frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    window: RefCell<Option<Rc<SafeWindow>>>,
    route: RefCell<Option<Route>>,
    /// The size of the host's frame, as far as we know it.
    framed: Cell<Option<NativeSize<u32>>>,
    /// The size to ask for once the host has finished opening the window.
    deferred: Cell<Option<NativeSize<u32>>>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl View {
    pub fn create(
        values: &Arc<Values>,
        courier: &Arc<Courier>,
        surroundings: Surroundings,
    ) -> Option<ComPtr<IPlugView>> {
        window::expect_scale(&values.instance, None);
        let inner = Rc::new(Inner {
            values: values.clone(),
            courier: courier.clone(),
            surroundings,
            address: Cell::new(std::ptr::null_mut()),
            frame: RefCell::default(),
            window: RefCell::default(),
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
        self.0.frame.take();
        self.0.close();
    }
}

impl Inner {
    fn window(&self) -> Option<Rc<SafeWindow>> {
        self.window.borrow().clone()
    }

    fn open(self: &Rc<Self>, parent: ParentWindowHandle) -> Result<(), baseview::Error> {
        let (this, courier) = (Rc::downgrade(self), self.courier.clone());
        let ask = move |size| this.upgrade().is_some_and(|this| this.ask_for(size));
        let (frame, corner) = resizing::connect(ask, move || courier.wake());
        let (this, host, instance) =
            (Rc::downgrade(self), frame.for_baseview(), &self.values.instance);
        let idle = move || this.upgrade().iter().for_each(|this| this.idle(&frame));

        let run_loop = self.frame.borrow().as_ref().and_then(|frame| frame.cast());
        let run_loop = run_loop.or(self.surroundings.run_loop.clone());
        let route = run_loop.and_then(|run_loop| self.courier.open_route(run_loop, idle));
        let opening = Opening {
            owner: Box::new(Edits { values: self.values.clone(), courier: self.courier.clone() }),
            parent: Some(parent),
            corner: (route.is_some() || host.is_some()).then_some(corner),
            host,
        };
        self.route.replace(route);
        let window = Rc::new(window::open(instance, opening)?);
        self.window.replace(Some(window.clone()));
        window.show()?;
        instance.feed.repaint.request_repaint();

        let size = window::size(instance);
        if self.takes_first_size_as_least() {
            self.deferred.set(Some(size));
            self.courier.wake();
        } else if self.framed.get().is_some_and(|framed| framed != size) {
            // Only an open window knows the scale of its screen for sure.
            self.ask_for(size);
        }
        Ok(())
    }

    /// Ardour's window can never be made smaller than what it is told on opening. So it is told
    /// the smallest size, and then asked for the real one.
    fn takes_first_size_as_least(&self) -> bool {
        let name = &self.surroundings.host_name;
        self.route.borrow().is_some() && ["Ardour", "Mixbus"].iter().any(|host| name.contains(host))
    }

    fn idle(&self, frame: &HostFrame) {
        self.deferred.take().map(|size| self.ask_for(size));
        self.window().inspect(|window| frame.answer(window));
    }

    fn ask_for(&self, size: NativeSize<u32>) -> bool {
        let frame = self.frame.borrow().clone();
        // SAFETY: framework glue. The frame is the host's, and is let go before the view is.
        frame.is_some_and(
            |frame| unsafe { frame.resizeView(self.address.get(), &mut rect(size)) } == kResultOk,
        )
    }

    fn close(&self) -> bool {
        let was_open = self.window.take().is_some();
        // A gesture that closing has ended must reach the host while it still offers its thread.
        if was_open {
            self.courier.deliver();
        }
        self.route.take();
        self.deferred.take();
        was_open
    }
}

fn rect(size: NativeSize<u32>) -> ViewRect {
    ViewRect { left: 0, top: 0, right: size.width as i32, bottom: size.height as i32 }
}

fn size_of(rect: &ViewRect) -> NativeSize<u32> {
    let side = |from: i32, to: i32| to.saturating_sub(from).max(1) as u32;
    NativeSize::new(side(rect.left, rect.right), side(rect.top, rect.bottom))
}

fn result(is_done: bool) -> tresult {
    if is_done { kResultOk } else { kResultFalse }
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
        let Some(parent) = std::ptr::NonNull::new(parent).filter(|_| is_ours) else {
            return kInvalidArgument;
        };
        let parent = match std::env::consts::OS {
            "windows" => ParentWindowHandle::Win32Hwnd(parent.addr().cast_signed()),
            "macos" => ParentWindowHandle::AppKitNsView(parent),
            _ => ParentWindowHandle::XlibWindow(parent.addr().get() as _),
        };
        self.0.close();
        let opened = self.0.open(parent).inspect_err(|error| {
            nice_plug::nice_error!("Rampdrive cannot open its editor: {error}");
            self.0.close();
        });
        result(opened.is_ok())
    }

    unsafe fn removed(&self) -> tresult {
        result(self.0.close())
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
        let instance = &self.0.values.instance;
        let size = match self.0.window() {
            _ if self.0.deferred.get().is_some() => window::adjust(instance, NativeSize::new(1, 1)),
            Some(window) => in_native_units(window.size()),
            None => window::size(instance),
        };
        self.0.framed.set(Some(size));
        // SAFETY: framework glue. The host lends the room.
        result(unsafe { answer.as_mut() }.map(|answer| *answer = rect(size)).is_some())
    }

    unsafe fn onSize(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: framework glue. The rectangle is null or the host's.
        let Some(size) = unsafe { rect.as_ref() }.map(size_of) else { return kInvalidArgument };
        let instance = &self.0.values.instance;
        self.0.framed.set(Some(size));
        match self.0.window() {
            Some(window) if in_native_units(window.size()) == size => kResultOk,
            Some(window) => result(window.resize(window::adjust(instance, size)).is_ok()),
            None => {
                let scale = instance.scale.load(std::sync::atomic::Ordering::Relaxed);
                instance.params.window.set(size.cast::<f32>().to_logical(scale).into());
                kResultOk
            }
        }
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
        let size = window::adjust(&self.0.values.instance, size_of(rect));
        rect.right = rect.left.saturating_add_unsigned(size.width);
        rect.bottom = rect.top.saturating_add_unsigned(size.height);
        kResultTrue
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        // macOS counts in points, and scales by itself.
        if cfg!(target_os = "macos") || !(0.25..=16.0).contains(&scale) {
            return kResultFalse;
        }
        let instance = &self.0.values.instance;
        let before = window::size(instance);
        match self.0.window() {
            Some(window) => _ = window.suggest_fallback_scale_factor(scale.into()),
            None => window::expect_scale(instance, Some(scale.into())),
        }
        if self.0.framed.get().is_some() && window::size(instance) != before {
            self.0.ask_for(window::size(instance));
        }
        kResultOk
    }
}
