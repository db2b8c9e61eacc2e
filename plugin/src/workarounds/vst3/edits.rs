//! Hands the editor's gestures to the courier.

use super::courier::{Courier, Edit};
use super::values::Values;
use rampdrive_common::editor::Owner;
use rampdrive_common::params::{Parameter, settings_at};
use rampdrive_dsp::Settings;
use std::sync::Arc;

pub struct Edits {
    pub values: Arc<Values>,
    pub courier: Arc<Courier>,
}

impl Owner for Edits {
    fn settings(&self) -> Settings {
        settings_at(|parameter| self.values.shown(parameter))
    }

    fn begin(&self, parameter: &Parameter) {
        self.courier.send(Edit::Begin(self.values.id(parameter)));
    }

    fn set(&self, parameter: &Parameter, value: f32) {
        self.values.show(parameter, parameter.share_of(value));
        self.courier.send(Edit::Set(self.values.id(parameter), parameter.share_of(value)));
    }

    fn end(&self, parameter: &Parameter) {
        self.courier.send(Edit::End(self.values.id(parameter)));
    }
}
