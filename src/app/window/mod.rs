//! The app's window: the editor, above a strip for sources and devices.

mod desktop;
mod device_dialog;
mod export;
mod export_dialog;
mod file_dialog;
mod menu;
mod session;
mod strip;
mod ticker;

use super::audio::Rig;
use super::launch::Launch;
use super::saved::{Saved, SavedFile};
use anyhow::{Result, anyhow, ensure};
use desktop::News;
use nice_plug_egui::baseview::dpi::LogicalSize;
use nice_plug_egui::baseview::{self, HandlerError};
use nice_plug_egui::{App, EguiWindow, EguiWindowSettings, Frame};
use rampdrive_common::editor::widgets::Cut;
use rampdrive_common::editor::{Editor, SharedMemory, WindowSize, theme};
use rampdrive_common::params::SharedSettings;
use rampdrive_common::presets::Library;
use rampdrive_common::workarounds::first_frame::Reminder;
use session::Session;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};
use strip::Strip;
use ticker::Ticker;

const NO_WINDOW_ADVICE: &str =
    "use --no-window to play without one, or `rampdrive render` for files";
/// A change is saved within this time, so that a crash loses little.
const SAVE_INTERVAL: Duration = Duration::from_secs(2);

pub fn run(launch: Launch) -> Result<()> {
    let uses_x11 = cfg!(not(any(target_os = "macos", windows)));
    let has_display = !uses_x11 || std::env::var_os("DISPLAY").is_some_and(|name| !name.is_empty());
    ensure!(has_display, "there is no display to open a window on; {NO_WINDOW_ADVICE}");

    let (file, saved, warning) = SavedFile::of_user();
    let settings = SharedSettings::new(&(launch.adjust)(saved.settings));
    let memory = SharedMemory::from_table(saved.editor.clone())?;
    if settings.load() != saved.settings {
        memory.forget_preset();
    }
    let rig = Rig { deck: Default::default(), settings, feed: Default::default() };
    let repaint = rig.feed.repaint.clone();
    let mut session = Session::new(rig, saved.setup.clone(), &launch, warning)?;
    match (&launch.file, &saved.file) {
        (Some(named), _) => session.load(named)?,
        (None, Some(last)) => session.recall(last),
        (None, None) => {}
    }
    let size = WindowSize::default();
    size.set(saved.window);
    let with_strip = |[width, height]: [f32; 2]| LogicalSize::new(width, height + Strip::HEIGHT);
    let window = EguiWindowSettings::new()
        .with_title("Rampdrive")
        .with_size(with_strip(size.get()))
        .with_min_size(Some(with_strip(WindowSize::SMALLEST)))
        .with_repaint_notifier(repaint.clone());

    let app = AppWindow {
        editor: None,
        memory: Arc::new(memory),
        session,
        strip: Strip::default(),
        news: Arc::new(News::new(repaint.clone())),
        ticker: Ticker::start(repaint, launch.quit.clone()),
        until_first_frame: None,
        size,
        file,
        last_saved: (saved, Instant::now()),
        quit: launch.quit,
    };
    // SAFETY: framework glue. This process is the app, so no other copy of baseview is in it.
    unsafe { baseview::assume_standalone_in_process() };
    let window = EguiWindow::create(window, app).map_err(|error| {
        // On Windows baseview loses the cause, and reports success in its place.
        let cause = if cfg!(windows) { String::new() } else { format!(" ({error})") };
        anyhow!(
            "cannot open a window on this display{cause}; it needs a graphics driver with \
             OpenGL 3.2 or later; {NO_WINDOW_ADVICE}"
        )
    })?;
    window.run_until_closed().map_err(|error| anyhow!("the window has failed: {error}"))
}

struct AppWindow {
    /// There is none while the window is minimised, so that sound does not ask for frames.
    editor: Option<Editor>,
    memory: Arc<SharedMemory>,
    session: Session,
    strip: Strip,
    news: Arc<News>,
    ticker: Ticker,
    until_first_frame: Option<Reminder>,
    size: WindowSize,
    file: SavedFile,
    last_saved: (Saved, Instant),
    quit: Arc<AtomicBool>,
}

impl AppWindow {
    fn unsaved(&self) -> Option<Saved> {
        let Session { setup_to_remember: setup, last_file, rig, .. } = &self.session;
        let (window, settings) = (self.size.get(), rig.settings.load());
        let (file, editor) = (last_file.clone(), self.memory.to_table().unwrap_or_default());
        let saved = Saved { window, file, setup: setup.clone(), settings, editor };
        (saved != self.last_saved.0).then_some(saved)
    }

    fn save(&mut self) {
        if let Some(saved) = self.unsaved() {
            if let Err(error) = self.file.write(&saved) {
                self.session.report(&error);
            }
            self.last_saved = (saved, Instant::now());
        }
    }

    fn show(&mut self, ui: &mut egui::Ui) {
        let editor = self.editor.get_or_insert_with(|| {
            let Rig { settings, feed, .. } = self.session.rig.clone();
            Editor::new(Box::new(settings), feed, self.memory.clone(), Library::of_user())
        });
        let mut area = ui.max_rect();
        let strip = area.cut_bottom(Strip::HEIGHT, 0.0);
        editor.take_undo_keys(ui);
        editor.show(ui, area);
        self.strip.show(ui, strip, &mut self.session);

        // The position moves through a silent stretch too.
        let is_playing = self.session.rig.deck.lock().is_playing();
        if is_playing || self.strip.is_waiting() || self.session.export.is_some() {
            self.ticker.ask_for_a_frame();
        }
    }
}

impl App for AppWindow {
    fn build(&mut self, context: egui::Context, frame: &mut Frame) -> Result<(), HandlerError> {
        theme::install(&context);
        desktop::watch(frame, self.news.clone());
        self.until_first_frame = Reminder::start(frame);
        // Only now, so that no sound starts if the window cannot open.
        self.session.reopen();
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut Frame) {
        self.until_first_frame = None;
        if let Some(path) = self.news.take_dropped_file() {
            self.session.open_file(&path);
        }
        self.session.poll();
        if self.news.is_minimised() {
            self.editor = None;
        } else {
            self.show(ui);
        }

        if self.quit.load(Relaxed) {
            self.save();
            ui.ctx().send_viewport_cmd(egui::ViewportCommand::Close);
        } else if self.last_saved.1.elapsed() > SAVE_INTERVAL {
            self.save();
        } else if self.unsaved().is_some() {
            self.ticker.ask_for_a_frame();
        }
    }

    fn resized(&mut self, size: baseview::WindowSize) {
        // Windows minimises a window by giving it no size, and then draws no more frames.
        let is_minimised = size.physical.height == 0;
        self.news.set_minimised(is_minimised);
        if is_minimised {
            self.editor = None;
            self.save();
        } else {
            self.size.set([size.logical.width as f32, size.logical.height as f32 - Strip::HEIGHT]);
        }
    }
}

impl Drop for AppWindow {
    fn drop(&mut self) {
        self.save();
    }
}
