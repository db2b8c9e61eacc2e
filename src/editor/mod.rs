//! The user interface, the same in the plugin and the app.

mod controls;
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
pub use window::{KeysInUse, WindowSize, leave_space_bar, resize_corner};

use crate::presets::Library;
use crate::tap::Feed;
use controls::Controls;
use egui::{Key, Modifiers, Rect, Ui};
use monitor::Monitor;
use panels::header::Header;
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
}

impl Editor {
    pub fn new(
        owner: Box<dyn Owner>,
        feed: Arc<Feed>,
        memory: Arc<SharedMemory>,
        presets: Library,
    ) -> Self {
        Self {
            controls: Controls::new(owner, memory),
            views: Views::new(),
            monitor: Monitor::new(feed),
            header: Header::new(presets),
        }
    }

    pub fn show(&mut self, ui: &mut Ui, mut area: Rect) {
        let Self { controls, monitor, header, views } = self;
        controls.refresh();
        monitor.update(&controls.settings(), ui.input(|input| input.time));
        if monitor.is_moving() {
            ui.ctx().request_repaint_after_secs(1.0 / 30.0);
        }

        ui.painter().rect_filled(area, 0.0, theme::BACKGROUND);
        area = area.shrink(GAP);
        header.show(ui, area.cut_top(32.0, GAP), controls);
        let shape = area.cut_left((0.29 * area.width()).clamp(290.0, 420.0), GAP);
        panels::shape::show(ui, shape, controls, monitor);
        let output = area.cut_right(198.0, GAP);
        let oversampling = area.cut_bottom(186.0, GAP);
        views.show(ui, area, controls, monitor);
        panels::oversampling::show(ui, oversampling, controls, monitor);
        panels::output::show(ui, output, controls, monitor);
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
