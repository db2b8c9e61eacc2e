//! Lets the host decide the window's size.
//!
//! On X11 baseview resizes its own window first, and asks the host once that has happened. Ardour
//! intercepts the attempt and so is never asked. Where a host does not follow, part of the editor
//! is out of reach. So there the corner asks first. It shows once the host has answered a first
//! call, which Qtractor 0.9.31 never does, and goes away while a wish is not granted.

use crate::editor;
use egui::{Ui, Vec2, ViewportCommand};
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug_egui::baseview::{self, HandlerError, Window, host};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

const ASKS_FIRST: bool = cfg!(target_os = "linux");
const PATIENCE_SECONDS: f64 = 2.0;

#[derive(Default)]
struct Mailbox {
    wish: Mutex<Option<NativeSize<u32>>>,
    is_read: AtomicBool,
}

/// The host's frame around the window. For the main thread.
#[derive(Clone)]
pub struct HostFrame {
    ask: Rc<dyn Fn(NativeSize<u32>) -> bool>,
    mailbox: Arc<Mailbox>,
}

/// For the window's thread.
pub struct Corner {
    mailbox: Arc<Mailbox>,
    wake: Box<dyn FnMut() + Send>,
    /// The size at which the host was first asked in vain, and when.
    unanswered: Option<(Vec2, f64)>,
}

/// `ask` says whether the host takes a size. `wake` must bring a call of [`HostFrame::answer`] about.
pub fn connect(
    ask: impl Fn(NativeSize<u32>) -> bool + 'static,
    wake: impl FnMut() + Send + 'static,
) -> (HostFrame, Corner) {
    let mailbox = Arc::<Mailbox>::default();
    let corner = Corner { mailbox: mailbox.clone(), wake: Box::new(wake), unanswered: None };
    (HostFrame { ask: Rc::new(ask), mailbox }, corner)
}

impl HostFrame {
    pub fn for_baseview(&self) -> Option<host::Host> {
        (!ASKS_FIRST).then(|| host::Host::new().with_callbacks(self.clone()))
    }

    pub fn answer(&self, window: &Window) {
        if !self.mailbox.is_read.swap(true, Relaxed) {
            window.waker().request_redraw();
        }
        let wish = self.mailbox.wish.lock().ok().and_then(|mut wish| wish.take());
        // A CLAP host that agrees need not set the size itself.
        if let Some(size) = wish.filter(|&size| (self.ask)(size)) {
            let _ = window.resize(size);
        }
    }
}

impl host::HostCallbacks for HostFrame {
    fn request_resize(&mut self, size: baseview::WindowSize) -> Result<(), HandlerError> {
        match (self.ask)(in_native_units(size)) {
            true => Ok(()),
            false => Err(HandlerError::from_boxed("the host refused the size".into())),
        }
    }

    /// VST3 has no way to say so. A CLAP host that answered at once by destroying the editor would
    /// find it borrowed, and the framework would panic.
    fn destroyed(&mut self) {}
}

impl Corner {
    pub fn show(&mut self, ui: &mut Ui) {
        if ASKS_FIRST && !self.mailbox.is_read.load(Relaxed) {
            if ui.ctx().cumulative_frame_nr() == 0 {
                (self.wake)();
            }
            return;
        }
        let (size, now) = (ui.max_rect().size(), ui.input(|input| input.time));
        self.unanswered.take_if(|(then, _)| *then != size);
        if self.unanswered.is_some_and(|(_, since)| now - since > PATIENCE_SECONDS) {
            return;
        }
        let Some(wanted) = editor::resize_corner(ui).filter(|&wanted| wanted != size.round())
        else {
            return;
        };
        if !ASKS_FIRST {
            return ui.ctx().send_viewport_cmd(ViewportCommand::InnerSize(wanted));
        }
        if let Ok(mut wish) = self.mailbox.wish.lock() {
            let points = LogicalSize::new(wanted.x, wanted.y);
            *wish = Some(NativeSize::from_size(points.into(), ui.ctx().pixels_per_point().into()));
        }
        (self.wake)();
        self.unanswered.get_or_insert((size, now));
        ui.ctx().request_repaint_after_secs(1.1 * PATIENCE_SECONDS as f32);
    }
}

pub fn in_native_units(size: baseview::WindowSize) -> NativeSize<u32> {
    NativeSize::from_logical_or_physical(size.logical, size.physical)
}
