//! Choosing and saving presets.

use crate::editor::controls::{Controls, sound_alike};
use crate::editor::memory::Loaded;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{Button, Cut, dialog, dialog_buttons, notice};
use crate::presets::{Library, Preset};
use crate::storage::printable;
use egui::{Key, Popup, Rect, RichText, ScrollArea, TextEdit, Ui};

pub struct PresetBar {
    library: Library,
    /// Read when it is about to be used, not on every frame.
    list: Vec<Preset>,
    /// Where the arrows are in the list, so that they can step past a preset that fails to load.
    last_tried: Option<String>,
    saving: Option<Saving>,
    failure: Option<String>,
}

#[derive(Default)]
struct Saving {
    name: String,
    is_asking_to_replace: bool,
    failure: Option<String>,
}

impl PresetBar {
    pub fn new(library: Library) -> Self {
        let list = library.list();
        Self { library, list, last_tried: None, saving: None, failure: None }
    }

    pub fn show(&mut self, ui: &mut Ui, mut area: Rect, controls: &mut Controls) {
        let title = self.title(controls);
        let previous = Button::new("‹", "The previous preset").named("Previous preset");
        if previous.show(ui, area.cut_left(28.0, 3.0)).clicked() {
            self.step(-1, controls);
        }
        let (save, next) = (area.cut_right(56.0, GAP), area.cut_right(28.0, 3.0));
        let menu = Button::new(&title, "Chooses a preset").named("Presets").show(ui, area);
        if menu.clicked() {
            self.list = self.library.list();
        }
        let chosen = Popup::menu(&menu).width(area.width()).show(|ui| self.show_menu(ui));
        if let Some(preset) = chosen.and_then(|menu| menu.inner) {
            self.load(&preset, controls);
        }
        if Button::new("›", "The next preset").named("Next preset").show(ui, next).clicked() {
            self.step(1, controls);
        }
        let button = Button::new("Save", "Saves these settings as a preset").named("Save preset");
        if button.show(ui, save).clicked() {
            let name = controls.memory().heard.preset.clone().map(|preset| preset.name);
            let name = name.filter(|name| self.library.holds(name)).unwrap_or_default();
            self.saving = Some(Saving { name, ..Saving::default() });
        }

        let library = &self.library;
        self.saving
            .take_if(|saving| dialog(ui, "Save a preset", |ui| saving.show(ui, library, controls)));
        self.failure.take_if(|failure| notice(ui, "Nothing was changed", failure));
    }

    /// The preset's name, with a star once it has been changed.
    fn title(&self, controls: &Controls) -> String {
        let is_playing = |settings| sound_alike(settings, controls.settings());
        let mut factory = self.list.iter().filter(|preset| preset.job().is_some());
        match &mut controls.memory().heard.preset {
            Some(Loaded { name, settings }) if is_playing(*settings) => printable(name),
            Some(Loaded { name, .. }) => format!("{} *", printable(name)),
            unknown => {
                let found = factory.find(|preset| preset.load().is_ok_and(is_playing));
                let name = found.map_or("Custom", |preset| &preset.name);
                *unknown = Some(Loaded { name: name.into(), settings: controls.settings() });
                name.into()
            }
        }
    }

    fn show_menu(&self, ui: &mut Ui) -> Option<Preset> {
        let mut chosen = None;
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.spacing_mut().button_padding.y = 3.0;
        ScrollArea::vertical().max_height(440.0).show(ui, |ui| {
            for group in self.list.chunk_by(|a, b| a.job().is_some() == b.job().is_some()) {
                let heading = if group[0].job().is_some() { "Factory" } else { "Yours" };
                ui.label(RichText::new(heading).font(theme::SMALL).color(theme::DIM));
                for preset in group {
                    let item = ui.add(egui::Button::new(printable(&preset.name)).truncate());
                    if item.on_hover_text(preset.job().unwrap_or("A preset of yours")).clicked() {
                        chosen = Some(preset.clone());
                    }
                }
            }
        });
        chosen
    }

    fn step(&mut self, by: isize, controls: &mut Controls) {
        self.list = self.library.list();
        let name =
            self.last_tried.take().or_else(|| Some(controls.memory().heard.preset.clone()?.name));
        let index = self.list.iter().rposition(|preset| Some(&preset.name) == name.as_ref());
        let index =
            index.map_or(0, |index| (index as isize + by).rem_euclid(self.list.len() as isize));
        self.load(&self.list[index as usize].clone(), controls);
    }

    fn load(&mut self, preset: &Preset, controls: &mut Controls) {
        self.last_tried = None;
        match preset.load() {
            Ok(settings) => {
                controls.load(&settings);
                controls.memory().heard.preset =
                    Some(Loaded { name: preset.name.clone(), settings });
            }
            Err(error) => {
                self.failure = Some(printable(&format!("{error:#}")));
                self.last_tried = Some(preset.name.clone());
            }
        }
    }
}

impl Saving {
    /// Returns whether the dialog is done.
    fn show(&mut self, ui: &mut Ui, library: &Library, controls: &Controls) -> bool {
        let field = TextEdit::singleline(&mut self.name).hint_text("Name").margin(6);
        let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
        let field = ui.add(field.desired_width(f32::INFINITY)).accessible_name("Preset name");
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        if field.changed() {
            (self.is_asking_to_replace, self.failure) = (false, None);
        }
        let name = self.name.trim();
        if let Some(failure) = &self.failure {
            ui.colored_label(theme::ALERT, failure);
        } else if self.is_asking_to_replace {
            ui.colored_label(theme::WARM, "You have a preset of that name. Replace it?");
        }

        let action = if self.is_asking_to_replace { "Replace" } else { "Save" };
        let buttons = [(action, "Writes the preset's file"), ("Cancel", "Saves nothing")];
        match dialog_buttons(ui, &buttons).or((is_entered && field.has_focus()).then_some("Save")) {
            None => false,
            Some("Cancel") => true,
            Some("Save") if library.holds(name) => {
                self.is_asking_to_replace = true;
                false
            }
            Some(action) => {
                match library.save(name, &controls.settings(), action == "Replace") {
                    Ok(()) => {
                        controls.memory().heard.preset =
                            Some(Loaded { name: name.into(), settings: controls.settings() })
                    }
                    Err(error) => self.failure = Some(printable(&format!("{error:#}"))),
                }
                self.failure.is_none()
            }
        }
    }
}
