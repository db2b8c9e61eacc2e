//! The handle that resizes the window. It goes away while the host does not follow it.

use egui::{Ui, Vec2};
use rampdrive_common::editor;

const PATIENCE_SECONDS: f64 = 2.0;

#[derive(Default)]
pub struct Corner {
    /// The size at which the host was first asked in vain, and when.
    unanswered: Option<(Vec2, f64)>,
}

impl Corner {
    /// Returns the size in points that it was dragged to.
    pub fn show(&mut self, ui: &mut Ui) -> Option<Vec2> {
        let (size, now) = (ui.max_rect().size(), ui.input(|input| input.time));
        self.unanswered.take_if(|(then, _)| *then != size);
        if self.unanswered.is_some_and(|(_, since)| now - since > PATIENCE_SECONDS) {
            return None;
        }
        let wanted = editor::resize_corner(ui).filter(|&wanted| wanted != size.round())?;
        self.unanswered.get_or_insert((size, now));
        ui.ctx().request_repaint_after_secs(1.1 * PATIENCE_SECONDS as f32);
        Some(wanted)
    }
}
