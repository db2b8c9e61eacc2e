//! Our window in the form that the CLAP wrapper takes.
//!
//! `nice-plug-egui` has such an adapter, but it keeps one editor for good, never tells it that its
//! window closed, and has none of the cures in `rampdrive_common::workarounds`.

use crate::host_params::{HostParams, with_param};
use crate::instance::Instance;
use crate::window::{self, Opening};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{
    Editor, EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor,
};
use nice_plug_egui::baseview;
use rampdrive_common::editor::Owner;
use rampdrive_common::params::{Parameter, settings_at};
use rampdrive_common::workarounds::closing::SafeWindow;
use rampdrive_common::workarounds::resizing::{self, HostFrame};
use rampdrive_dsp::Settings;
use std::cell::RefCell;
use std::error::Error;
use std::sync::Arc;

pub struct ClapEditor(pub Arc<Instance>);

impl Editor for ClapEditor {
    type Handle = Self;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        _: bool,
        scale: Option<f64>,
        context: GuiContext,
        methods: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self>, Box<dyn Error>> {
        let HostMethods { callbacks, mut main_thread_caller } =
            methods.ok_or("there is no host")?;
        let callbacks = RefCell::new(callbacks);
        let ask = move |size: NativeSize<u32>| {
            // The size is in the host's own units already.
            let callbacks = callbacks.try_borrow_mut();
            callbacks.is_ok_and(|mut host| host.request_resize(size.into(), 1.0).is_ok())
        };
        let (frame, corner) = resizing::connect(ask, move || main_thread_caller.call_main_thread());
        let (host, corner) = (frame.for_baseview(), Some(corner));
        let owner = Box::new(Gestures { params: self.0.params.clone(), context });
        window::expect_scale(&self.0, scale);
        let window = window::open(&self.0, Opening { owner, parent, host, corner })?;
        Ok(SpawnedEditor { handle: Self(self.0.clone()), window: (window, frame) })
    }

    fn size(&self) -> NativeSize<u32> {
        window::size(&self.0)
    }

    fn resize_hint(&self) -> ResizeHint {
        window::resize_hint()
    }
}

impl EditorHandle for ClapEditor {
    type Window = (SafeWindow, HostFrame);
    type Error = baseview::Error;

    /// Only the framework's own standalone app waits for a window. This closes it.
    fn run_until_closed(_: Self::Window) -> Result<(), Self::Error> {
        Ok(())
    }

    fn set_parent(
        &self,
        parent: ParentWindowHandle,
        (window, _): &Self::Window,
    ) -> Result<(), Self::Error> {
        window.set_parent(&parent)
    }

    fn show(&self, (window, _): &Self::Window) -> Result<(), Self::Error> {
        self.0.feed.repaint.request_repaint();
        window.show()
    }

    fn hide(&self, (window, _): &Self::Window) -> Result<(), Self::Error> {
        window.hide()
    }

    fn set_size(
        &self,
        size: NativeSize<u32>,
        (window, _): &Self::Window,
    ) -> Result<(), Self::Error> {
        window.resize(size)
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &Self::Window) -> Option<NativeSize<u32>> {
        Some(window::adjust(&self.0, size))
    }

    fn set_fallback_scale_factor(
        &self,
        scale: f64,
        (window, _): &Self::Window,
    ) -> Result<(), Self::Error> {
        window.suggest_fallback_scale_factor(scale)
    }

    fn host_main_thread_callback(&self, (window, frame): &Self::Window) {
        frame.answer(window);
    }

    fn state_changed(&self) {
        self.0.feed.repaint.request_repaint();
    }

    // The parameters ask for a repaint themselves, in either format.
    fn param_value_changed(&self, _: &str, _: f32) {}
    fn param_modulation_changed(&self, _: &str, _: f32) {}
}

struct Gestures {
    params: Arc<HostParams>,
    context: GuiContext,
}

impl Owner for Gestures {
    fn settings(&self) -> Settings {
        settings_at(|parameter| self.params.share(parameter))
    }

    fn begin(&self, parameter: &Parameter) {
        let setter = self.context.param_setter();
        with_param!(self.params.get(parameter), param => setter.begin_set_parameter(param));
    }

    fn set(&self, parameter: &Parameter, value: f32) {
        let (setter, share) = (self.context.param_setter(), parameter.share_of(value));
        with_param!(self.params.get(parameter), param => setter.set_parameter_normalized(param, share));
    }

    fn end(&self, parameter: &Parameter) {
        let setter = self.context.param_setter();
        with_param!(self.params.get(parameter), param => setter.end_set_parameter(param));
    }
}
