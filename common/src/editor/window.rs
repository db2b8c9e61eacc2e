//! The window around the editor: its size and zoom, and what it shares with a host.

use super::theme;
use crate::params::Parameter;
use atomic_float::AtomicF32;
use egui::{
    Context, CursorIcon, Id, Key, Popup, Pos2, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2,
};
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// The editor's width and height in points, and the user's zoom.
///
/// To zoom, call `WindowSize::of(ui.ctx()).set_zoom(1.25)` in any frame, or `set_zoom` before the
/// window opens. The editor keeps its size in points, and the window grows or shrinks around it.
/// Never call egui's `set_zoom_factor`, which belongs to [`crate::workarounds::scaling`].
pub struct WindowSize {
    sides: [AtomicF32; 2],
    zoom: AtomicF32,
}

impl WindowSize {
    pub const SMALLEST: [f32; 2] = [960.0, 560.0];
    pub const ZOOMS: RangeInclusive<f32> = 0.75..=2.0;
    const USUAL: [f32; 2] = [1080.0, 640.0];
    pub const LARGEST: f32 = 4096.0;

    /// The size of the window that `context` draws. A context with no window gets one of its own.
    pub fn of(context: &Context) -> Arc<Self> {
        context.data_mut(|data| data.get_temp_mut_or_default::<Arc<Self>>(Id::NULL).clone())
    }

    /// Makes this what [`of`](Self::of) returns.
    pub fn install(self: &Arc<Self>, context: &Context) {
        context.data_mut(|data| data.insert_temp(Id::NULL, self.clone()));
    }

    pub fn get(&self) -> [f32; 2] {
        self.sides.each_ref().map(|side| side.load(Relaxed))
    }

    /// Takes any numbers, since they may come from a damaged file.
    pub fn set(&self, size: [f32; 2]) {
        for ((side, length), least) in self.sides.iter().zip(size).zip(Self::SMALLEST) {
            side.store(length.round().max(least).min(Self::LARGEST), Relaxed);
        }
    }

    /// A factor on top of the host's or the system's scale.
    pub fn zoom(&self) -> f32 {
        self.zoom.load(Relaxed)
    }

    /// Takes any number, and keeps the nearest within [`Self::ZOOMS`].
    pub fn set_zoom(&self, zoom: f32) {
        let (least, most) = Self::ZOOMS.into_inner();
        self.zoom.store(if zoom.is_nan() { 1.0 } else { zoom.clamp(least, most) }, Relaxed);
    }
}

impl Default for WindowSize {
    fn default() -> Self {
        Self { sides: Self::USUAL.map(AtomicF32::new), zoom: AtomicF32::new(1.0) }
    }
}

/// The host's own menu for a parameter, with its automation and MIDI learning.
///
/// A control shows an entry for it if [`is_offered`](Self::is_offered), and then calls
/// [`request`](Self::request). The host opens the menu after the frame, on its own thread.
#[derive(Clone, Default)]
pub struct HostMenu {
    is_offered: bool,
    request: Option<(&'static Parameter, Pos2)>,
}

impl HostMenu {
    /// False in the app, and in a host that has no such menu.
    pub fn is_offered(context: &Context) -> bool {
        Self::with(context, |menu| menu.is_offered)
    }

    /// `place` is in the editor's points.
    pub fn request(context: &Context, parameter: &'static Parameter, place: Pos2) {
        Self::with(context, |menu| menu.request = Some((parameter, place)));
    }

    /// For the plugin's window, before a frame.
    pub fn offer(context: &Context, is_offered: bool) {
        Self::with(context, |menu| menu.is_offered = is_offered);
    }

    /// For the plugin's window, after a frame.
    pub fn take_request(context: &Context) -> Option<(&'static Parameter, Pos2)> {
        Self::with(context, |menu| menu.request.take())
    }

    fn with<T>(context: &Context, work: impl FnOnce(&mut Self) -> T) -> T {
        context.data_mut(|data| work(data.get_temp_mut_or_default(Id::NULL)))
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

/// Which keys the editor has a use for. A host gets the rest. Each kind includes those before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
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
