//! The app's window: the editor, above a strip for sources and devices.

mod device_dialog;
mod export;
mod file_dialog;
mod session;
mod strip;

use super::Launch;
use super::audio::Rig;
use super::saved::{Saved, SavedFile};
use super::signals::Signal;
use crate::editor::widgets::Cut;
use crate::editor::{Editor, WindowSize, theme};
use crate::params::SharedSettings;
use crate::presets::Library;
use anyhow::{Result, anyhow, ensure};
use nice_plug_egui::baseview::dpi::LogicalSize;
use nice_plug_egui::baseview::{self, HandlerError};
use nice_plug_egui::{App, EguiWindow, EguiWindowSettings, Frame};
use session::Session;
use std::path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};
use strip::Strip;

const NO_WINDOW_ADVICE: &str =
    "use --no-window to play without one, or `rampdrive render` for files";
/// Changes are saved this often, so that a crash loses little.
const SAVE_INTERVAL: Duration = Duration::from_secs(2);

pub fn run(launch: Launch) -> Result<()> {
    let uses_x11 = cfg!(not(any(target_os = "macos", windows)));
    let has_display = !uses_x11 || std::env::var_os("DISPLAY").is_some_and(|name| !name.is_empty());
    ensure!(has_display, "there is no display to open a window on; {NO_WINDOW_ADVICE}");

    let (file, saved, warning) = SavedFile::of_user();
    let settings = SharedSettings::new(&(launch.adjust)(saved.settings));
    let rig = Rig { deck: Default::default(), settings, feed: Default::default() };
    match &launch.file {
        Some(path) => rig.deck.lock().open(path)?,
        None => rig.deck.lock().select(Some(Signal::Loop)),
    }
    let size = WindowSize::default();
    size.set(saved.window);
    let with_strip = |[width, height]: [f32; 2]| LogicalSize::new(width, height + Strip::HEIGHT);
    let window = EguiWindowSettings::new()
        .with_title("Rampdrive")
        .with_size(with_strip(size.get()))
        .with_min_size(Some(with_strip(WindowSize::SMALLEST)))
        .with_repaint_notifier(rig.feed.repaint.clone());

    let app = AppWindow {
        editor: Editor::new(
            Box::new(rig.settings.clone()),
            rig.feed.clone(),
            Arc::default(),
            Library::of_user(),
        ),
        session: Session::new(
            rig,
            saved.setup.clone().with_devices(&launch),
            launch.input.is_some(),
            warning,
        ),
        strip: Strip::default(),
        size,
        file,
        last_saved: (saved, Instant::now()),
        quit: launch.quit,
    };
    // SAFETY: framework glue. This process is the app, so no other copy of baseview is in it.
    unsafe { baseview::assume_standalone_in_process() };
    (EguiWindow::create(window, app).and_then(baseview::Window::run_until_closed)).map_err(
        |error| anyhow!("cannot open a window on this display ({error}); {NO_WINDOW_ADVICE}"),
    )
}

struct AppWindow {
    editor: Editor,
    session: Session,
    strip: Strip,
    size: WindowSize,
    file: SavedFile,
    last_saved: (Saved, Instant),
    quit: Arc<AtomicBool>,
}

impl AppWindow {
    fn save(&mut self) {
        let (setup, settings) = (self.session.setup.clone(), self.session.rig.settings.load());
        let file = self.session.rig.deck.lock().path().and_then(|path| path::absolute(path).ok());
        let saved = Saved { window: self.size.get(), file, setup, settings };
        if saved != self.last_saved.0
            && let Err(error) = self.file.write(&saved)
        {
            self.session.report(&error);
        }
        self.last_saved = (saved, Instant::now());
    }
}

impl App for AppWindow {
    fn build(&mut self, context: egui::Context, _: &mut Frame) -> Result<(), HandlerError> {
        theme::install(&context);
        // Only now, so that no sound starts if the window cannot open.
        self.session.reopen();
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut Frame) {
        if self.quit.load(Relaxed) {
            self.save();
            ui.ctx().send_viewport_cmd(egui::ViewportCommand::Close);
        } else if self.last_saved.1.elapsed() > SAVE_INTERVAL {
            self.save();
        }
        self.session.poll();
        // Nothing else would wake a silent window for a lost device or Ctrl-C.
        ui.ctx().request_repaint_after_secs(if self.session.export.is_some() { 0.1 } else { 0.5 });

        let mut area = ui.max_rect();
        let strip = area.cut_bottom(Strip::HEIGHT, 0.0);
        self.editor.take_undo_keys(ui);
        self.editor.show(ui, area);
        self.strip.show(ui, strip, &mut self.session);
    }

    fn resized(&mut self, size: baseview::WindowSize) {
        self.size.set([size.logical.width as f32, size.logical.height as f32 - Strip::HEIGHT]);
    }
}

impl Drop for AppWindow {
    fn drop(&mut self) {
        self.save();
    }
}
