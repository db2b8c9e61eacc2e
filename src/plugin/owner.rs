//! Passes the editor's gestures to the host.

use super::host_params::{HostParams, with_param};
use crate::editor::Owner;
use crate::params::{Parameter, table::PHASE};
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{Param, PluginApi};
use rampdrive_dsp::Settings;
use std::sync::Arc;

pub struct HostOwner {
    pub params: Arc<HostParams>,
    pub context: GuiContext,
}

impl Owner for HostOwner {
    fn settings(&self) -> Settings {
        self.params.unmodulated_settings()
    }

    fn begin(&self, parameter: &Parameter) {
        let setter = self.context.param_setter();
        with_param!(self.params.get(parameter), param => setter.begin_set_parameter(param));
    }

    fn set(&self, parameter: &Parameter, value: f32) {
        let (param, share) = (self.params.get(parameter), parameter.share_of(value));
        // A VST3 edit takes effect when the host sends it back, and Ardour never does that for a
        // parameter that cannot be automated.
        if parameter == PHASE && self.context.plugin_api() == PluginApi::Vst3 {
            let pointer = with_param!(param, param => param.as_ptr());
            // SAFETY: framework glue. `self.params` keeps the parameter alive, its value is
            // atomic, and `process` reads it once per block.
            unsafe { pointer._internal_set_normalized_value(share) };
        }
        let setter = self.context.param_setter();
        with_param!(param, param => setter.set_parameter_normalized(param, share));
    }

    fn end(&self, parameter: &Parameter) {
        let setter = self.context.param_setter();
        with_param!(self.params.get(parameter), param => setter.end_set_parameter(param));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::table::DRIVE;
    use nice_plug::prelude::{GuiContextInner, ParamPtr, PluginState};
    use rampdrive_dsp::Phase;

    struct HostThatSendsNothingBack;

    impl GuiContextInner for HostThatSendsNothingBack {
        fn plugin_api(&self) -> PluginApi {
            PluginApi::Vst3
        }
        unsafe fn raw_begin_set_parameter(&self, _: ParamPtr) {}
        unsafe fn raw_set_parameter_normalized(&self, _: ParamPtr, _: f32) {}
        unsafe fn raw_end_set_parameter(&self, _: ParamPtr) {}
        fn get_state(&self) -> PluginState {
            unreachable!("the editor leaves state to the host")
        }
        fn set_state(&self, _: PluginState) {}
        fn request_restart(&self) {}
    }

    #[test]
    fn phase_alone_changes_without_a_vst3_hosts_answer() {
        let context = GuiContext::new(Arc::new(HostThatSendsNothingBack));
        let owner = HostOwner { params: Arc::new(HostParams::new()), context };
        for parameter in [DRIVE, PHASE] {
            owner.begin(parameter);
            owner.set(parameter, 1.0);
            owner.end(parameter);
        }
        let heard = owner.params.settings();
        assert_eq!((heard.drive_db, heard.phase), (6.0, Phase::Minimum));
    }
}
