//! The keyboard's focus: one ring for every kind of control, and the way back from a dialog.

use super::theme;
use egui::{Event, Id, Key, LayerId, Plugin, Popup, StrokeKind, Ui};

#[derive(Default)]
pub struct Focus {
    is_by_keyboard: bool,
    /// The control that last had the focus, outside any menu or dialog.
    home: Option<Id>,
    is_away: bool,
}

impl Plugin for Focus {
    fn debug_name(&self) -> &'static str {
        "focus"
    }

    fn on_end_pass(&mut self, ui: &mut Ui) {
        ui.input(|input| input.events.iter().for_each(|event| self.notice(event)));
        let context = ui.ctx();
        let (focused, dialog) =
            context.memory(|memory| (memory.focused(), memory.top_modal_layer()));
        let is_covered = dialog.is_some() || Popup::is_any_open(context);
        self.is_away |= is_covered;
        let Some(response) = focused.and_then(|id| context.read_response(id)) else {
            if !is_covered
                && std::mem::take(&mut self.is_away)
                && let Some(home) = self.home
            {
                context.memory_mut(|memory| memory.request_focus(home));
                context.request_repaint();
            }
            return;
        };
        if response.layer_id == LayerId::background() {
            (self.home, self.is_away) = (Some(response.id), is_covered);
        } else if !is_covered {
            // egui takes a frame to find that the control has gone.
            context.request_repaint();
        }
        let stroke = if self.is_by_keyboard { (2.0, theme::TEXT) } else { (1.0, theme::FAINT) };
        let painter = context.layer_painter(response.layer_id);
        painter.rect_stroke(response.interact_rect, theme::ROUNDING, stroke, StrokeKind::Outside);
    }
}

impl Focus {
    fn notice(&mut self, event: &Event) {
        match event {
            Event::PointerButton { .. } => (self.is_by_keyboard, self.home) = (false, None),
            Event::Key { key: Key::Tab, .. } | Event::AccessKitActionRequest(_) => {
                self.is_by_keyboard = true;
            }
            _ => {}
        }
    }
}
