//! The window around the editor: its size, and which keys it takes from a host.

use super::theme;
use atomic_float::AtomicF32;
use egui::{CursorIcon, Id, Rect, Role, Sense, Ui, Vec2, ViewportCommand, WidgetInfo, vec2};
use nice_plug_egui::{Key, KeyCapture};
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

/// A handle at the lower right, for hosts whose own frame cannot be dragged.
pub fn resize_corner(ui: &mut Ui) {
    let corner = ui.max_rect().max;
    let handle = Rect::from_min_max(corner - Vec2::splat(14.0), corner);
    let response = ui.interact(handle, Id::unique("resize"), Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Resize"));
    for reach in [6.0, 10.0] {
        let ends = [corner - vec2(reach, 2.0), corner - vec2(2.0, reach)];
        ui.painter().line_segment(ends, (1.0, theme::FAINT));
    }
    let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
    if let Some(pointer) =
        response.interact_pointer_pos().filter(|_| response.drag_delta() != Vec2::ZERO)
    {
        let size = (pointer.to_vec2() + handle.size() / 2.0).max(WindowSize::SMALLEST.into());
        ui.ctx().send_viewport_cmd(ViewportCommand::InnerSize(size.round()));
    }
}

/// Outside a text field the host keeps its shortcuts, the space bar above all.
pub fn keys_to_capture(ui: &Ui) -> KeyCapture {
    const OURS: [&str; 7] =
        ["ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight", "Enter", "Tab", "Escape"];
    match ui.ctx().text_edit_focused() {
        true => KeyCapture::CaptureAll,
        false => {
            KeyCapture::CaptureKeys(OURS.iter().flat_map(|name| name.parse::<Key>()).collect())
        }
    }
}
