//! The editor inside a host's window. Each opening gets a new [`Editor`].

mod corner;
mod embedding;

pub use embedding::{Embedding, HostFrame};

use super::instance::Instance;
use corner::Corner;
use egui::{Align2, Rect, Ui};
use embedding::Mailbox;
use nice_plug::editor::ParentWindowHandle;
use nice_plug_egui::baseview::{self, HandlerError};
use nice_plug_egui::{App, EguiWindow, EguiWindowSettings, Frame};
use rampdrive_common::editor::{self, Editor, HostMenu, KeysInUse, Owner, theme, widgets};
use rampdrive_common::presets::Library;
use rampdrive_common::tap::Feed;
use rampdrive_common::workarounds::closing::{Lifeline, SafeWindow};
use rampdrive_common::workarounds::first_frame::Reminder;
use rampdrive_common::workarounds::keys::KeyRelay;
use rampdrive_common::workarounds::scaling::Scaler;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

const AFTER_A_FAULT: &str = "The editor has closed after an internal fault, and the sound plays on. \
    Close this window and open it again.";

/// baseview is given no way to the host, which it would call in the middle of a frame.
fn open(
    instance: &Arc<Instance>,
    owner: Box<dyn Owner>,
    parent: ParentWindowHandle,
    mailbox: Arc<Mailbox>,
) -> Result<SafeWindow, baseview::Error> {
    let settings = EguiWindowSettings::new()
        .with_title("Rampdrive")
        .with_size(instance.geometry.native_size())
        .with_parent(&parent)
        .with_repaint_poll_interval(Feed::POLL_INTERVAL)
        .with_repaint_notifier(instance.feed.repaint.clone());
    SafeWindow::create(|lifeline| {
        let contents = Contents {
            instance: instance.clone(),
            state: State::Opening(owner, lifeline),
            mailbox,
            scaler: None,
            keys: KeyRelay::default(),
            corner: Corner::default(),
            until_first_frame: None,
        };
        EguiWindow::create(settings, contents)
    })
}

struct Contents {
    instance: Arc<Instance>,
    state: State,
    mailbox: Arc<Mailbox>,
    /// Made with the window.
    scaler: Option<Scaler>,
    keys: KeyRelay,
    corner: Corner,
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

    fn show(&mut self, ui: &mut Ui, area: Rect) {
        HostMenu::offer(ui.ctx(), self.mailbox.has_menu());
        editor::leave_space_bar(ui);
        self.advance(|mut state, _| {
            if let State::Open(editor) = &mut state {
                editor.show(ui, area);
            }
            state
        });
        if let State::Failed = self.state {
            ui.painter().rect_filled(area, 0.0, theme::BACKGROUND);
            widgets::text(ui, area, Align2::CENTER_CENTER, AFTER_A_FAULT, theme::BODY, theme::TEXT);
        }
    }
}

impl App for Contents {
    fn build(&mut self, context: egui::Context, frame: &mut Frame) -> Result<(), HandlerError> {
        #[cfg(feature = "internals")]
        crate::internals::note_window(&context);
        self.scaler = Some(Scaler::new(self.instance.geometry.clone(), &context, frame));
        self.advance(|state, Instance { memory, feed, .. }| {
            let State::Opening(owner, lifeline) = state else { return state };
            lifeline.tie_to_this_thread();
            theme::install(&context);
            let editor = Editor::new(owner, feed.clone(), memory.clone(), Library::of_user());
            State::Open(Box::new(editor))
        });
        self.until_first_frame = Reminder::start(frame);
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        self.until_first_frame.take();
        let Some(mut scaler) = self.scaler.take() else { return };
        if ui.ctx().cumulative_frame_nr() == 0 {
            self.mailbox.ring();
        }
        let area = scaler.begin_frame(frame);
        self.show(ui, area);

        let dragged_to = self.mailbox.can_resize().then(|| self.corner.show(ui)).flatten();
        let dragged_to = dragged_to.map(|points| self.instance.geometry.to_native(points.into()));
        if let Some(size) = scaler.end_frame().or(dragged_to) {
            self.mailbox.ask_for_size(size);
        }
        if let Some((parameter, place)) = HostMenu::take_request(ui.ctx()) {
            let id = self.instance.values.of(parameter).id;
            self.mailbox.ask_for_menu(id, scaler.to_native(place));
        }
        self.keys.update(ui, frame, KeysInUse::by(ui));
        self.scaler = Some(scaler);
    }

    fn resized(&mut self, size: baseview::WindowSize) {
        if let Some(scaler) = &mut self.scaler {
            scaler.resized(size);
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
#[expect(dead_code, reason = "the plugin's other tests use the rest")]
#[path = "../../../tests/plugin/screen.rs"]
mod screen;

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use nice_plug::editor::dpi::LogicalSize;
    use rampdrive_common::params::Parameter;
    use rampdrive_common::tap::TappedEngine;
    use rampdrive_dsp::{Points, Settings};
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

    /// Panics when it is asked for the settings once too often.
    struct Faulty(Arc<AtomicU32>);

    impl Owner for Faulty {
        fn settings(&self) -> Settings {
            assert!(self.0.fetch_sub(1, Relaxed) > 1, "a planted fault");
            Settings::default()
        }

        fn set(&self, _: &Parameter, _: f32) {}

        fn set_points(&self, _: Points) {}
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
            let window = open(&instance, owner, parent, Mailbox::new(&instance)).unwrap();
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
