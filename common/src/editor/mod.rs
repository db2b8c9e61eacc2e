//! The user interface, the same in the plugin and the app.

mod controls;
mod job;
mod memory;
mod monitor;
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

use crate::presets::Library;
use crate::tap::Feed;
use controls::Controls;
use egui::{Key, Modifiers, Rect, Ui};
use memory::View;
use monitor::Monitor;
use panels::{header::Header, matcher::Matcher};
use std::sync::Arc;
use theme::GAP;
use views::Views;
use widgets::Cut;

/// One open window. Dropping it ends any gesture, and stops the feed from the audio thread.
pub struct Editor {
    controls: Controls,
    monitor: Monitor,
    header: Header,
    views: Views,
    matcher: Matcher,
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
            monitor: Monitor::new(feed, controls.settings()),
            controls,
            views: Views::new(),
            matcher: Matcher::default(),
            header: Header::new(presets),
        }
    }

    pub fn show(&mut self, ui: &mut Ui, mut area: Rect) {
        let Self { controls, monitor, header, views, matcher } = self;
        controls.refresh();
        if ui.ctx().dragged_id().is_none() {
            controls.release();
        }
        if let Some(sound) = monitor.update(&controls.settings(), ui.input(|input| input.time)) {
            matcher.hear(&sound);
        }
        if monitor.is_moving() {
            ui.ctx().request_repaint_after_secs(1.0 / 30.0);
        }

        ui.painter().rect_filled(area, 0.0, theme::BACKGROUND);
        area = area.shrink(GAP);
        header.show(ui, area.cut_top(32.0, GAP), controls);
        let shape = area.cut_left((0.29 * area.width()).clamp(290.0, 420.0), GAP);
        panels::shape::show(ui, shape, controls, monitor);
        let output = area.cut_right(198.0, GAP);
        let view = controls.memory().view;
        let oversampling = (view != View::Bands).then(|| area.cut_bottom(186.0, GAP));
        views.show(ui, area, view, controls, monitor);
        if let Some(area) = oversampling {
            panels::oversampling::show(ui, area, controls, monitor);
        }
        panels::output::show(ui, output, controls, monitor, matcher);
    }

    /// For the app only: a host has its own use for these keys.
    pub fn take_undo_keys(&mut self, ui: &Ui) {
        let pressed = |modifiers| {
            !ui.ctx().text_edit_focused()
                && ui.input_mut(|input| input.consume_key(modifiers, Key::Z))
        };
        if pressed(Modifiers::COMMAND | Modifiers::SHIFT) {
            self.controls.redo();
        } else if pressed(Modifiers::COMMAND) {
            self.controls.undo();
        }
    }
}
