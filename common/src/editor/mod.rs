//! The user interface, the same in the plugin and the app.

mod alarm;
mod controls;
mod drawing;
mod focus;
mod job;
mod matcher;
mod memory;
mod monitor;
mod pace;
mod panels;
#[cfg(test)]
mod tests;
pub mod theme;
mod views;
pub mod widgets;
mod window;

pub use controls::Owner;
pub use memory::SharedMemory;
pub use window::{HostMenu, KeysInUse, WindowSize, leave_space_bar, resize_corner};

use crate::analysis::reaching::Programme;
use crate::presets::Library;
use crate::tap::Feed;
use controls::Controls;
use egui::{Key, Modifiers, Rect, Ui};
use matcher::Matcher;
use memory::View;
use monitor::Monitor;
use pace::Pace;
use panels::{header::Header, oversampling::Oversampling, target::Target, zoom};
use std::sync::Arc;
use theme::GAP;
use views::Views;
use widgets::Cut;

/// One open window. Dropping it ends any gesture and Match, and stops the audio thread's feed.
pub struct Editor {
    controls: Controls,
    monitor: Monitor,
    matcher: Matcher,
    pace: Pace,
    header: Header,
    target: Target,
    views: Views,
    oversampling: Oversampling,
}

impl Editor {
    pub fn new(
        owner: Box<dyn Owner>,
        feed: Arc<Feed>,
        memory: Arc<SharedMemory>,
        presets: Library,
    ) -> Self {
        let controls = Controls::new(owner, memory);
        Self {
            pace: Pace::new(feed.clone()),
            matcher: Matcher::new(feed.clone(), controls.settings()),
            monitor: Monitor::new(feed, controls.settings()),
            controls,
            header: Header::new(presets),
            target: Target::default(),
            views: Views::new(),
            oversampling: Oversampling::default(),
        }
    }

    pub fn show(&mut self, ui: &mut Ui, mut area: Rect) {
        let Self { controls, monitor, matcher, header, target, views, oversampling, .. } = self;
        controls.refresh();
        if ui.ctx().dragged_id().is_none() {
            controls.release();
        }
        // Otherwise the keys are the host's.
        if KeysInUse::by(ui) == KeysInUse::Navigation {
            zoom::take_keys(ui);
        }
        let time = ui.input(|input| input.time);
        let steps = monitor.update(&controls.settings(), time);

        ui.painter().rect_filled(area, 0.0, theme::BACKGROUND);
        area = area.shrink(GAP);
        header.show(ui, area.cut_top(32.0, GAP), controls);
        let shape = area.cut_left((0.28 * area.width()).clamp(280.0, 400.0), GAP);
        panels::shape::show(ui, shape, controls, monitor, target);
        let output = area.cut_right((0.29 * area.width()).clamp(212.0, 280.0), GAP);
        let view = controls.memory().view;
        let row = (![View::Bands, View::Curve].contains(&view))
            .then(|| area.cut_bottom(oversampling.height(), GAP));
        views.show(ui, area, view, controls, monitor);
        if let Some(area) = row {
            oversampling.show(ui, area, controls, monitor);
        }
        panels::output::show(ui, output, controls, monitor, matcher);

        if controls.take_was_edited() {
            monitor.mark_edit();
            target.mark_edit();
        }
        matcher.update(controls.settings(), steps, time);
        let needs_a_frame = self.needs_a_frame();
        self.pace.update(ui, needs_a_frame);
    }

    /// A loudness target is then for all of `file`, and not for what was played.
    pub fn set_file(&mut self, file: Option<Arc<dyn Programme>>) {
        self.target.set_file(file);
    }

    /// Whether closing the editor would change what is heard.
    pub fn is_matching(&self) -> bool {
        self.matcher.gain_db().is_some()
    }

    /// Undo, redo and zoom, for the app only: a host has its own use for these keys.
    pub fn take_keys(&mut self, ui: &Ui) {
        if ui.ctx().text_edit_focused() {
            return;
        }
        zoom::take_keys(ui);
        let pressed = |modifiers| ui.input_mut(|input| input.consume_key(modifiers, Key::Z));
        if pressed(Modifiers::COMMAND | Modifiers::SHIFT) {
            self.controls.redo();
        } else if pressed(Modifiers::COMMAND) {
            self.controls.undo();
        }
    }

    /// Whether something will change with no sound and no pointer. The editor then asks for
    /// frames itself.
    pub fn needs_a_frame(&mut self) -> bool {
        self.monitor.is_moving() || self.matcher.is_busy() || self.target.is_busy()
    }
}
