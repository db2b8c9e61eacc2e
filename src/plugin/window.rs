//! The editor inside a host's window.
//!
//! The framework keeps one app for good, and never tells it that its window closed. So each
//! opening gets a new [`Editor`], which is dropped with the window.

use super::closing::{self, Lifeline, Waiting};
use super::host_params::HostParams;
use super::owner::HostOwner;
use crate::editor::{self, Editor, SharedMemory};
use crate::presets::Library;
use crate::tap::Feed;
use atomic_float::AtomicF64;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp};
use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

#[derive(Clone)]
pub struct PluginWindow {
    params: Arc<HostParams>,
    feed: Arc<Feed>,
    memory: SharedMemory,
    /// Pixels per point on the screen where the window was last.
    scale: Arc<AtomicF64>,
}

impl PluginWindow {
    pub fn new(params: Arc<HostParams>, feed: Arc<Feed>) -> Self {
        Self { params, feed, memory: SharedMemory::default(), scale: Arc::new(AtomicF64::new(1.0)) }
    }

    fn logical_size(&self) -> LogicalSize<f32> {
        self.params.window.get().into()
    }
}

impl nice_plug::editor::Editor for PluginWindow {
    type Handle = Waiting<EguiEditorHandle>;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let owner = Box::new(HostOwner { params: self.params.clone(), context: context.clone() });
        let editor = Editor::new(owner, self.feed.clone(), self.memory.clone(), Library::of_user());
        let (lifeline, thread_end) = closing::lifeline();
        let spawned = nice_plug_egui::create_egui_editor(
            EguiEditorState::from_size(self.logical_size(), 1.0),
            self.feed.repaint.clone(),
            EguiNiceSettings::new().with_tile("Rampdrive").with_resize_hint(self.resize_hint()),
            OpenWindow { editor, window: self.clone(), lifeline: Some(lifeline) },
        )
        .ok_or("the framework made no editor")?
        .spawn(parent, wait_for_parent, fallback_scale, context, host)?;
        Ok(Waiting::wrap(spawned, thread_end))
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.logical_size().into(), self.scale.load(Relaxed))
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(editor::WindowSize::SMALLEST.into())
    }
}

struct OpenWindow {
    editor: Editor,
    window: PluginWindow,
    lifeline: Option<Lifeline>,
}

impl NiceEguiApp for OpenWindow {
    fn build(
        &mut self,
        egui: egui::Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        if let Some(lifeline) = self.lifeline.take() {
            lifeline.tie_to_this_thread();
        }
        editor::theme::install(&egui);
        self.window.scale.store(frame.baseview_window().size().scale_factor, Relaxed);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        self.editor.show(ui, ui.max_rect());
        editor::resize_corner(ui);
        frame.set_key_capture(editor::keys_to_capture(ui));
    }

    fn resized(&mut self, size: WindowSize) {
        self.window.scale.store(size.scale_factor, Relaxed);
        self.window.params.window.set(size.logical.into());
    }
}
