//! Our window in the form that the CLAP wrapper takes.
//!
//! `nice-plug-egui` has such an adapter, but it keeps one editor for good, never tells it that its
//! window closed, and has none of the cures in `closing`.

use super::closing::SafeWindow;
use crate::editor::Owner;
use crate::params::{Parameter, settings_at};
use crate::plugin::host_params::{HostParams, with_param};
use crate::plugin::instance::Instance;
use crate::plugin::window::{self, Opening};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{
    Editor, EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle,
    ResizeHint, SpawnedEditor,
};
use nice_plug_egui::baseview::{self, HandlerError, host};
use rampdrive_dsp::Settings;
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
        let has_corner = methods.is_some();
        let host = methods.map_or_else(host::Host::new, |methods| {
            (host::Host::new().with_callbacks(Adapter(methods.callbacks)))
                .with_main_thread(Adapter(methods.main_thread_caller))
        });
        let owner = Box::new(Gestures { params: self.0.params.clone(), context });
        window::expect_scale(&self.0, scale);
        let window = window::open(&self.0, Opening { owner, parent, host, has_corner })?;
        Ok(SpawnedEditor { handle: Self(self.0.clone()), window })
    }

    fn size(&self) -> NativeSize<u32> {
        window::size(&self.0)
    }

    fn resize_hint(&self) -> ResizeHint {
        window::resize_hint()
    }
}

impl EditorHandle for ClapEditor {
    type Window = SafeWindow;
    type Error = baseview::Error;

    /// Only the framework's own standalone app waits for a window. This closes it.
    fn run_until_closed(_: SafeWindow) -> Result<(), Self::Error> {
        Ok(())
    }

    fn set_parent(
        &self,
        parent: ParentWindowHandle,
        window: &SafeWindow,
    ) -> Result<(), Self::Error> {
        window.set_parent(&parent)
    }

    fn show(&self, window: &SafeWindow) -> Result<(), Self::Error> {
        self.0.feed.repaint.request_repaint();
        window.show()
    }

    fn hide(&self, window: &SafeWindow) -> Result<(), Self::Error> {
        window.hide()
    }

    fn set_size(&self, size: NativeSize<u32>, window: &SafeWindow) -> Result<(), Self::Error> {
        window.resize(size)
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &SafeWindow) -> Option<NativeSize<u32>> {
        Some(window::adjust(&self.0, size))
    }

    fn set_fallback_scale_factor(
        &self,
        scale: f64,
        window: &SafeWindow,
    ) -> Result<(), Self::Error> {
        window.suggest_fallback_scale_factor(scale)
    }

    fn host_main_thread_callback(&self, window: &SafeWindow) {
        window.host_main_thread_callback();
    }

    fn state_changed(&self) {
        self.0.feed.repaint.request_repaint();
    }

    // The parameters ask for a repaint themselves, in either format.
    fn param_value_changed(&self, _: &str, _: f32) {}
    fn param_modulation_changed(&self, _: &str, _: f32) {}
}

struct Adapter<T: ?Sized>(Box<T>);

impl host::HostCallbacks for Adapter<dyn HostCallbacks> {
    fn request_resize(&mut self, size: baseview::WindowSize) -> Result<(), HandlerError> {
        let asked = self.0.request_resize(size.physical.into(), size.scale_factor);
        asked.map_err(HandlerError::from_boxed)
    }

    /// Not passed on: a host that answered at once by destroying the editor would find it
    /// borrowed, and the wrapper would panic.
    fn destroyed(&mut self) {}
}

impl host::HostMainThreadCaller for Adapter<dyn HostMainThreadCaller> {
    fn call_main_thread(&mut self) {
        self.0.call_main_thread();
    }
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
