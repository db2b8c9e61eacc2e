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
mod whole_file;

use super::audio::Rig;
use super::launch::Launch;
use super::saved::{Saved, SavedFile};
use anyhow::{Result, anyhow, ensure};
use desktop::News;
use egui::{Event, Key};
use nice_plug_egui::baseview::{self, HandlerError};
use nice_plug_egui::{App, EguiWindow, EguiWindowSettings, Frame};
use rampdrive_common::editor::widgets::Cut;
use rampdrive_common::editor::{Editor, SharedMemory, leave_space_bar, theme};
use rampdrive_common::params::SharedSettings;
use rampdrive_common::presets::Library;
use rampdrive_common::tap::Feed;
use rampdrive_common::workarounds::first_frame::Reminder;
use rampdrive_common::workarounds::scaling::{Geometry, Scaler};
use session::Session;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};
use strip::Strip;
use ticker::Ticker;
use whole_file::WholeFile;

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
    let geometry = Arc::new(Geometry::new(Strip::HEIGHT));
    geometry.look_at_screen();
    geometry.size.set(saved.window);
    geometry.size.set_zoom(saved.zoom);
    let window = EguiWindowSettings::new()
        .with_title("Rampdrive")
        .with_size(geometry.native_size())
        .with_min_size(Some(geometry.least_at_any_zoom()))
        .with_repaint_poll_interval(Feed::POLL_INTERVAL)
        .with_repaint_notifier(repaint.clone());

    let app = AppWindow {
        editor: None,
        memory: Arc::new(memory),
        session,
        whole_file: None,
        strip: Strip::default(),
        news: Arc::new(News::new(repaint.clone())),
        ticker: Ticker::start(repaint, launch.quit.clone()),
        until_first_frame: None,
        geometry,
        scaler: None,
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
    /// There is none while the window is minimised, so that sound does not ask for frames. But
    /// one with Match on stays, or the level would jump.
    editor: Option<Editor>,
    memory: Arc<SharedMemory>,
    session: Session,
    whole_file: Option<Arc<WholeFile>>,
    strip: Strip,
    news: Arc<News>,
    ticker: Ticker,
    until_first_frame: Option<Reminder>,
    geometry: Arc<Geometry>,
    scaler: Option<Scaler>,
    file: SavedFile,
    last_saved: (Saved, Instant),
    quit: Arc<AtomicBool>,
}

impl AppWindow {
    fn unsaved(&self) -> Option<Saved> {
        let Session { setup_to_remember: setup, last_file, rig, .. } = &self.session;
        let (window, settings) = (self.geometry.size.get(), rig.settings.load());
        let (file, editor) = (last_file.clone(), self.memory.to_table().unwrap_or_default());
        let zoom = self.geometry.size.zoom();
        let saved = Saved { window, zoom, file, setup: setup.clone(), settings, editor };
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

    fn minimise(&mut self) {
        self.editor.take_if(|editor| !editor.is_matching());
    }

    fn show(&mut self, ui: &mut egui::Ui, mut area: egui::Rect) {
        let editor = self.editor.get_or_insert_with(|| {
            let Rig { settings, feed, .. } = self.session.rig.clone();
            Editor::new(Box::new(settings), feed, self.memory.clone(), Library::of_user())
        });
        let strip = area.cut_bottom(Strip::HEIGHT, 0.0);
        if take_space_bar(ui) && !self.session.is_live() {
            let mut deck = self.session.rig.deck.lock();
            let is_playing = deck.is_playing();
            deck.set_playing(!is_playing);
        }
        editor.take_keys(ui);
        WholeFile::follow(&mut self.whole_file, &self.session);
        editor.set_file(self.whole_file.clone().map(|file| file as _));
        editor.show(ui, area);
        self.strip.show(ui, strip, &mut self.session);

        // The position moves through a silent stretch too.
        let is_playing = self.session.rig.deck.lock().is_playing();
        let lacks_frames = is_playing && !editor.needs_a_frame();
        if lacks_frames || self.strip.is_waiting() || self.session.export.is_some() {
            self.ticker.ask_for_a_frame();
        }
    }
}

/// Takes it before any control sees it, since it would also press the button that has the focus.
fn take_space_bar(ui: &egui::Ui) -> bool {
    if ui.ctx().text_edit_focused() {
        return false;
    }
    let is_press = |event: &Event| {
        matches!(event, Event::Key { key: Key::Space, pressed: true, repeat: false, .. })
    };
    let is_pressed = ui.input(|input| input.events.iter().any(is_press));
    leave_space_bar(ui);
    is_pressed
}

impl App for AppWindow {
    fn build(&mut self, context: egui::Context, frame: &mut Frame) -> Result<(), HandlerError> {
        theme::install(&context);
        self.scaler = Some(Scaler::new(self.geometry.clone(), &context, frame));
        #[cfg(target_os = "linux")]
        rampdrive_common::screen_reader::attach(&context, "Rampdrive");
        desktop::watch(frame, self.news.clone());
        self.until_first_frame = Reminder::start(frame);
        // Only now, so that no sound starts if the window cannot open.
        self.session.reopen();
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        self.until_first_frame = None;
        if let Some(path) = self.news.take_dropped_file() {
            self.session.open_file(&path);
        }
        self.session.poll();
        let area = self.scaler.as_mut().map_or(ui.max_rect(), |scaler| scaler.begin_frame(frame));
        if self.news.is_minimised() {
            self.minimise();
        } else {
            self.show(ui, area);
        }
        if let Some(scaler) = &mut self.scaler
            && let Some(size) = scaler.end_frame()
        {
            scaler.resize_window(size);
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
            self.minimise();
            self.save();
        }
        self.scaler.iter_mut().for_each(|scaler| scaler.resized(size));
    }
}

impl Drop for AppWindow {
    fn drop(&mut self) {
        self.save();
    }
}
