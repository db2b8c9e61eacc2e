//! The window around the editor: its size, and which keys it takes from a host.

use super::theme;
use atomic_float::AtomicF32;
use egui::{CursorIcon, Id, Key, Popup, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};
use std::sync::atomic::Ordering::Relaxed;

/// The editor's width and height in points.
pub struct WindowSize([AtomicF32; 2]);

impl WindowSize {
    pub const SMALLEST: [f32; 2] = [960.0, 560.0];
    const USUAL: [f32; 2] = [1080.0, 640.0];
    const LARGEST: f32 = 4096.0;

    pub fn get(&self) -> [f32; 2] {
        self.0.each_ref().map(|side| side.load(Relaxed))
    }

    /// Takes any numbers, since they may come from a damaged file.
    pub fn set(&self, size: [f32; 2]) {
        for ((side, length), least) in self.0.iter().zip(size).zip(Self::SMALLEST) {
            side.store(length.round().max(least).min(Self::LARGEST), Relaxed);
        }
    }
}

impl Default for WindowSize {
    fn default() -> Self {
        Self(Self::USUAL.map(AtomicF32::new))
    }
}

/// A handle at the lower right, for hosts whose own frame cannot be dragged. Returns the size
/// that it was dragged to.
pub fn resize_corner(ui: &mut Ui) -> Option<Vec2> {
    let corner = ui.max_rect().max;
    let handle = Rect::from_min_max(corner - Vec2::splat(14.0), corner);
    let response = ui.interact(handle, Id::unique("resize"), Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Resize"));
    for reach in [6.0, 10.0] {
        let ends = [corner - vec2(reach, 2.0), corner - vec2(2.0, reach)];
        ui.painter().line_segment(ends, (1.0, theme::FAINT));
    }
    let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
    let pointer =
        response.interact_pointer_pos().filter(|_| response.drag_delta() != Vec2::ZERO)?;
    let size = pointer.to_vec2() + handle.size() / 2.0;
    Some(size.clamp(WindowSize::SMALLEST.into(), Vec2::splat(WindowSize::LARGEST)).round())
}

/// Which keys the editor has a use for. A host gets the rest.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum KeysInUse {
    /// Tab, which moves the focus to a control.
    #[default]
    Tab,
    /// A control has the focus, or a menu or dialog is open.
    Navigation,
    /// Text is being typed.
    All,
}

impl KeysInUse {
    pub const NAVIGATION: [Key; 7] = {
        use Key::*;
        [Tab, ArrowUp, ArrowDown, ArrowLeft, ArrowRight, Enter, Escape]
    };

    pub fn by(ui: &Ui) -> Self {
        let is_in_dialog = ui.memory(|memory| memory.top_modal_layer().is_some());
        if ui.ctx().text_edit_focused() {
            Self::All
        } else if ui.ctx().egui_wants_keyboard_input()
            || Popup::is_any_open(ui.ctx())
            || is_in_dialog
        {
            Self::Navigation
        } else {
            Self::Tab
        }
    }

    /// `key` is `None` if it is not one of [`Self::NAVIGATION`].
    pub fn include(self, key: Option<Key>) -> bool {
        match self {
            Self::Tab => key == Some(Key::Tab),
            Self::Navigation => key.is_some(),
            Self::All => true,
        }
    }
}

/// The space bar is the host's, so it must not press the button that has the focus as well.
pub fn leave_space_bar(ui: &Ui) {
    ui.input_mut(|input| input.consume_key(input.modifiers, Key::Space));
}
