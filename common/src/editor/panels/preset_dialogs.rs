//! Saving, renaming and deleting the user's presets. Nothing is lost without a question.

use crate::editor::controls::Controls;
use crate::editor::memory::Loaded;
use crate::editor::theme;
use crate::editor::widgets::{dialog, dialog_buttons, notice};
use crate::presets::Library;
use crate::storage::printable;
use anyhow::{Error, Result};
use egui::{Key, TextEdit, Ui};

pub enum Dialog {
    Saving { field: NameField, is_asking_to_replace: bool },
    Renaming { field: NameField, from: String },
    Deleting(String),
    Failure(String),
}

impl Dialog {
    pub fn saving(name: String) -> Self {
        Self::Saving { field: NameField { name, failure: None }, is_asking_to_replace: false }
    }

    pub fn renaming(from: String) -> Self {
        Self::Renaming { field: NameField { name: from.clone(), failure: None }, from }
    }

    pub fn deleting(name: String) -> Self {
        Self::Deleting(name)
    }

    pub fn failure(error: &Error) -> Self {
        Self::Failure(describe(error))
    }

    /// Returns whether the dialog is done.
    pub fn show(&mut self, ui: &Ui, library: &Library, controls: &Controls) -> bool {
        match self {
            Self::Saving { field, is_asking_to_replace } => dialog(ui, "Save a preset", |ui| {
                save(ui, field, is_asking_to_replace, library, controls)
            }),
            Self::Renaming { field, from } => {
                dialog(ui, "Rename a preset", |ui| rename(ui, field, from, library, controls))
            }
            Self::Deleting(name) => {
                let mut outcome = Ok(());
                let is_done = dialog(ui, "Delete a preset", |ui| {
                    ui.label(format!("Delete “{}”? That cannot be undone.", printable(name)));
                    let clicked = dialog_buttons(
                        ui,
                        &[("Delete", "Removes its file"), ("Cancel", "Keeps it")],
                    );
                    if clicked == Some("Delete") {
                        outcome = library.delete(name).map(|()| relabel(controls, name, None));
                    }
                    clicked.is_some()
                });
                outcome.map_err(|error| *self = Self::failure(&error)).is_ok() && is_done
            }
            Self::Failure(why) => notice(ui, "Nothing was changed", why),
        }
    }
}

pub struct NameField {
    name: String,
    failure: Option<String>,
}

struct Typing {
    has_changed: bool,
    is_entered: bool,
}

impl NameField {
    fn show(&mut self, ui: &mut Ui) -> Typing {
        let field = TextEdit::singleline(&mut self.name).hint_text("Name").margin(6);
        let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
        let field = ui.add(field.desired_width(f32::INFINITY)).accessible_name("Preset name");
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        self.failure.take_if(|_| field.changed());
        if let Some(failure) = &self.failure {
            ui.colored_label(theme::ALERT, failure);
        }
        Typing { has_changed: field.changed(), is_entered: is_entered && field.has_focus() }
    }

    /// Returns whether `action` worked on the name. If not, the field says why.
    fn submit(&mut self, action: impl FnOnce(&str) -> Result<()>) -> bool {
        self.failure = action(self.name.trim()).err().as_ref().map(describe);
        self.failure.is_none()
    }
}

fn save(
    ui: &mut Ui,
    field: &mut NameField,
    is_asking: &mut bool,
    library: &Library,
    controls: &Controls,
) -> bool {
    let Typing { has_changed, is_entered } = field.show(ui);
    *is_asking &= !has_changed;
    if *is_asking && field.failure.is_none() {
        ui.colored_label(theme::WARM, "You have a preset of that name. Replace it?");
    }
    let action = if *is_asking { "Replace" } else { "Save" };
    let buttons = [(action, "Writes the preset's file"), ("Cancel", "Saves nothing")];
    match dialog_buttons(ui, &buttons).or(is_entered.then_some("Save")) {
        None => false,
        Some("Cancel") => true,
        Some("Save") if library.holds(field.name.trim()) => {
            *is_asking = true;
            false
        }
        Some(action) => field.submit(|name| {
            let settings = controls.settings();
            library.save(name, &settings, action == "Replace")?;
            controls.memory().heard.preset = Some(Loaded { name: name.into(), settings });
            Ok(())
        }),
    }
}

fn rename(
    ui: &mut Ui,
    field: &mut NameField,
    from: &str,
    library: &Library,
    controls: &Controls,
) -> bool {
    let is_entered = field.show(ui).is_entered;
    let buttons = [("Rename", "Gives the preset's file this name"), ("Cancel", "Changes nothing")];
    match dialog_buttons(ui, &buttons).or(is_entered.then_some("Rename")) {
        None => false,
        Some("Cancel") => true,
        Some(_) => {
            field.submit(|to| library.rename(from, to).map(|()| relabel(controls, from, Some(to))))
        }
    }
}

/// On each side of A/B that has the preset `from` loaded.
fn relabel(controls: &Controls, from: &str, to: Option<&str>) {
    let memory = &mut *controls.memory();
    for side in memory.other.iter_mut().map(|other| &mut other.side).chain([&mut memory.heard]) {
        if let Some(Loaded { settings, .. }) = side.preset.take_if(|preset| preset.name == from) {
            side.preset = to.map(|name| Loaded { name: name.into(), settings });
        }
    }
}

fn describe(error: &Error) -> String {
    printable(&format!("{error:#}"))
}
