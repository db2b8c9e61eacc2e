//! The editor inside a host's window. Each opening gets a new [`Editor`].

use super::instance::Instance;
use egui::{Align2, Ui};
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{ParentWindowHandle, ResizeHint};
use nice_plug_egui::baseview::{self, HandlerError, host::Host};
use nice_plug_egui::{App, EguiWindow, EguiWindowSettings, Frame};
use rampdrive_common::editor::{self, Editor, KeysInUse, Owner, WindowSize, theme, widgets};
use rampdrive_common::presets::Library;
use rampdrive_common::workarounds::closing::{Lifeline, SafeWindow};
use rampdrive_common::workarounds::first_frame::Reminder;
use rampdrive_common::workarounds::keys::KeyRelay;
use rampdrive_common::workarounds::resizing::Corner;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

const AFTER_A_FAULT: &str = "The editor has closed after an internal fault, and the sound plays on. \
    Close this window and open it again.";

pub struct Opening {
    pub owner: Box<dyn Owner>,
    /// `None` if it comes later.
    pub parent: Option<ParentWindowHandle>,
    pub host: Option<Host>,
    /// `None` if the host cannot be asked for another size.
    pub corner: Option<Corner>,
}

pub fn open(instance: &Arc<Instance>, opening: Opening) -> Result<SafeWindow, baseview::Error> {
    let Opening { owner, parent, host, corner } = opening;
    let settings = EguiWindowSettings::new()
        .with_title("Rampdrive")
        .with_min_size(Some(LogicalSize::<f32>::from(WindowSize::SMALLEST)))
        .with_parent(parent.as_ref())
        .with_wait_for_parent(parent.is_none())
        .with_fallback_scale_factor(instance.scale.load(Relaxed))
        .with_repaint_notifier(instance.feed.repaint.clone());
    // On X11 baseview leaves the host's scale out of a size in points.
    let settings = match cfg!(target_os = "linux") {
        true => settings.with_size(size(instance)),
        false => settings.with_size(LogicalSize::<f32>::from(instance.params.window.get())),
    };
    SafeWindow::create(|lifeline| {
        let contents = Contents {
            instance: instance.clone(),
            state: State::Opening(owner, lifeline),
            keys: KeyRelay::default(),
            corner,
            until_first_frame: None,
        };
        EguiWindow::create_with_host(settings, contents, host)
    })
}

/// Works out the scale of a window that is about to open, given the host's.
pub fn expect_scale(instance: &Instance, hosts: Option<f64>) {
    #[cfg(target_os = "linux")]
    let hosts = rampdrive_common::workarounds::x11::screen_scale().or(hosts);
    if let Some(scale) = hosts {
        instance.scale.store(scale, Relaxed);
    }
}

pub fn size(instance: &Instance) -> NativeSize<u32> {
    let points = LogicalSize::<f32>::from(instance.params.window.get());
    NativeSize::from_size(points.into(), instance.scale.load(Relaxed))
}

pub fn resize_hint() -> ResizeHint {
    ResizeHint::resizable().with_min_logical_size(WindowSize::SMALLEST.into())
}

/// The nearest size that the editor can have.
pub fn adjust(instance: &Instance, wanted: NativeSize<u32>) -> NativeSize<u32> {
    resize_hint().adjust_size(wanted, size(instance), instance.scale.load(Relaxed))
}

struct Contents {
    instance: Arc<Instance>,
    state: State,
    keys: KeyRelay,
    corner: Option<Corner>,
    until_first_frame: Option<Reminder>,
}

enum State {
    Opening(Box<dyn Owner>, Lifeline),
    Open(Box<Editor>),
    Failed,
}

impl Contents {
    /// A panic must not reach the host. It drops the editor instead, which ends any gesture.
    fn advance(&mut self, step: impl FnOnce(State, &Instance) -> State) {
        let state = std::mem::replace(&mut self.state, State::Failed);
        if let Ok(state) = catch_unwind(AssertUnwindSafe(|| step(state, &self.instance))) {
            self.state = state;
        }
    }
}

impl App for Contents {
    fn build(&mut self, context: egui::Context, frame: &mut Frame) -> Result<(), HandlerError> {
        self.advance(|state, Instance { params, feed, .. }| {
            let State::Opening(owner, lifeline) = state else { return state };
            lifeline.tie_to_this_thread();
            theme::install(&context);
            let memory = params.memory.clone();
            State::Open(Box::new(Editor::new(owner, feed.clone(), memory, Library::of_user())))
        });
        self.resized(frame.baseview_window().size());
        self.until_first_frame = Reminder::start(frame);
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        self.until_first_frame.take();
        // State that was loaded meanwhile may have brought a size that the window does not have.
        self.resized(frame.baseview_window().size());
        editor::leave_space_bar(ui);
        self.advance(|mut state, _| {
            if let State::Open(editor) = &mut state {
                editor.show(ui, ui.max_rect());
            }
            state
        });
        if let State::Failed = self.state {
            let area = ui.max_rect();
            ui.painter().rect_filled(area, 0.0, theme::BACKGROUND);
            widgets::text(ui, area, Align2::CENTER_CENTER, AFTER_A_FAULT, theme::BODY, theme::TEXT);
        }
        if let Some(corner) = &mut self.corner {
            corner.show(ui);
        }
        self.keys.update(ui, frame, KeysInUse::by(ui));
    }

    fn resized(&mut self, size: baseview::WindowSize) {
        self.instance.scale.store(size.scale_factor, Relaxed);
        self.instance.params.window.set(size.logical.into());
    }
}

#[cfg(all(test, target_os = "linux"))]
#[expect(dead_code, reason = "the plugin's other tests use the rest")]
#[path = "../../tests/plugin/screen.rs"]
mod screen;

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use rampdrive_common::params::Parameter;
    use rampdrive_common::tap::TappedEngine;
    use rampdrive_dsp::Settings;
    use std::sync::atomic::AtomicU32;

    /// Panics when it is asked for the settings once too often.
    struct Faulty(Arc<AtomicU32>);

    impl Owner for Faulty {
        fn settings(&self) -> Settings {
            assert!(self.0.fetch_sub(1, Relaxed) > 1, "a planted fault");
            Settings::default()
        }

        fn set(&self, _: &Parameter, _: f32) {}
    }

    #[test]
    fn a_panic_closes_the_editor_and_leaves_window_and_sound_running() {
        if !screen::has_own_screen_and_panics(2) {
            return;
        }
        let frame = screen::HostWindow::new();
        let parent = ParentWindowHandle::XlibWindow(frame.id.into());
        let instance = Instance::new(|_| {});
        let mut engine = TappedEngine::new(48e3, 1, &Settings::default(), &instance.feed).unwrap();
        // While the editor is being made, and in its third frame.
        for calls in [1, 4] {
            let calls = Arc::new(AtomicU32::new(calls));
            let owner = Box::new(Faulty(calls.clone()));
            let opening = Opening { owner, parent: Some(parent), host: None, corner: None };
            let window = open(&instance, opening).unwrap();
            window.show().unwrap();
            let mut block = [0.0; 512];
            let play_until_dropped = || {
                block.fill(0.25);
                engine.process(&mut [&mut block]);
                Arc::strong_count(&calls) == 1
            };
            screen::wait_until("the editor's end", play_until_dropped);
            window.resize(LogicalSize::new(1000.0, 600.0)).unwrap();
            assert_eq!((calls.load(Relaxed), instance.feed.watchers.load(Relaxed)), (0, 0));
            assert!((block[511] - 0.5_f32.tanh()).abs() < 0.01 && window.is_open());
        }
    }
}
