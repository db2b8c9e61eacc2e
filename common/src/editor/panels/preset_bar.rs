//! Choosing a preset.

use super::preset_dialogs::Dialog;
use crate::defaults::{Defaults, DefaultsFile};
use crate::editor::WindowSize;
use crate::editor::controls::{Controls, sound_alike};
use crate::editor::memory::Loaded;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{Button, Cut, menu};
use crate::presets::{Library, Preset};
use crate::storage::printable;
use anyhow::Result;
use egui::{Align, Layout, OpenUrl, Rect, RichText, ScrollArea, Ui, vec2};

pub struct PresetBar {
    library: Library,
    pub defaults: DefaultsFile,
    /// Read when it is about to be used, not on every frame.
    list: Vec<Preset>,
    /// Where the arrows are in the list, so that they can step past a preset that fails to load.
    last_tried: Option<String>,
    dialog: Option<Dialog>,
}

enum Choice {
    Load(Preset),
    Open(Dialog),
    OpenFolder,
    SaveDefault,
    LoadDefault,
    ForgetDefault,
}

impl PresetBar {
    pub fn new(library: Library, defaults: DefaultsFile) -> Self {
        let list = library.list();
        Self { library, defaults, list, last_tried: None, dialog: None }
    }

    pub fn show(&mut self, ui: &mut Ui, mut area: Rect, controls: &mut Controls) {
        let title = self.title(controls);
        let previous = Button::new("‹", "The previous preset").named("Previous preset");
        if previous.show(ui, area.cut_left(28.0, 3.0)).clicked() {
            self.step(-1, controls);
        }
        let (save, next) = (area.cut_right(56.0, GAP), area.cut_right(28.0, 3.0));
        let button = Button::new(&title, "Chooses a preset").named("Presets").show(ui, area);
        if button.clicked() {
            self.list = self.library.list();
        }
        let current = controls.memory().heard.preset.clone().map(|preset| preset.name);
        if let Some(choice) = menu(&button, |ui| self.show_menu(ui, &current)).flatten()
            && let Err(error) = self.act(ui, choice, controls)
        {
            self.dialog = Some(Dialog::failure(&error));
        }
        if Button::new("›", "The next preset").named("Next preset").show(ui, next).clicked() {
            self.step(1, controls);
        }
        let button = Button::new("Save", "Saves these settings as a preset").named("Save preset");
        if button.show(ui, save).clicked() {
            let name = current.filter(|name| self.library.holds(name));
            self.dialog = Some(Dialog::saving(name.unwrap_or_default()));
        }
        self.dialog.take_if(|dialog| dialog.show(ui, &self.library, controls));
    }

    fn act(&mut self, ui: &Ui, choice: Choice, controls: &mut Controls) -> Result<()> {
        match choice {
            Choice::Load(preset) => self.load(&preset, controls),
            Choice::Open(dialog) => self.dialog = Some(dialog),
            Choice::OpenFolder => {
                ui.ctx().open_url(OpenUrl::new_tab(self.library.made_folder()?.to_string_lossy()));
            }
            Choice::SaveDefault => {
                let zoom = WindowSize::of(ui.ctx()).zoom();
                self.defaults.write(Defaults { zoom, settings: controls.settings() })?;
            }
            Choice::LoadDefault => {
                if let Some(Defaults { settings, .. }) = self.defaults.read()? {
                    controls.load_preset(settings);
                    controls.memory().heard.preset = None;
                }
            }
            Choice::ForgetDefault => self.defaults.remove()?,
        }
        Ok(())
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

    fn show_menu(&self, ui: &mut Ui, current: &Option<String>) -> Option<Choice> {
        let mut chosen = None;
        ui.set_min_width(260.0);
        // Of two with one name, the user's is meant.
        let current = self.list.iter().rfind(|preset| Some(&preset.name) == current.as_ref());
        let height = ui.ctx().content_rect().height() - 200.0;
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            let groups = self.list.chunk_by(|a, b| a.job().is_some() == b.job().is_some());
            for group in groups.rev() {
                let heading = if group[0].job().is_some() { "Factory" } else { "Yours" };
                ui.label(RichText::new(heading).font(theme::SMALL).color(theme::DIM));
                for preset in group {
                    let is_current = current.is_some_and(|current| std::ptr::eq(current, preset));
                    chosen = show_row(ui, preset, is_current).or(chosen.take());
                }
            }
        });
        ui.separator();
        let has_default = self.defaults.exists();
        for (choice, label, help, is_enabled) in [
            (
                Choice::SaveDefault,
                "Save as your default",
                "New instances start with these settings and this zoom",
                true,
            ),
            (
                Choice::LoadDefault,
                "Load your default",
                "Takes the settings that new instances start with",
                has_default,
            ),
            (
                Choice::ForgetDefault,
                "Forget your default",
                "New instances start with the factory's settings",
                has_default,
            ),
            (Choice::OpenFolder, "Open the presets folder", "Your presets are text files", true),
        ] {
            if ui.add_enabled(is_enabled, egui::Button::new(label)).on_hover_text(help).clicked() {
                chosen = Some(choice);
            }
        }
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
                controls.load_preset(settings);
                controls.memory().heard.preset =
                    Some(Loaded { name: preset.name.clone(), settings });
            }
            Err(error) => {
                self.dialog = Some(Dialog::failure(&error));
                self.last_tried = Some(preset.name.clone());
            }
        }
    }
}

fn show_row(ui: &mut Ui, preset: &Preset, is_current: bool) -> Option<Choice> {
    let (name, size) = (printable(&preset.name), vec2(ui.available_width(), 22.0));
    let row = ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        let mut chosen = None;
        let actions =
            [("Delete", Dialog::deleting as fn(String) -> Dialog), ("Rename", Dialog::renaming)];
        for (action, dialog) in actions.into_iter().filter(|_| preset.job().is_none()) {
            let button = ui.button(RichText::new(action).font(theme::SMALL).color(theme::DIM));
            if button.accessible_name(format!("{action} {name}")).clicked() {
                chosen = Some(Choice::Open(dialog(preset.name.clone())));
            }
        }
        let item = egui::Button::new((&name, egui::Atom::grow())).selected(is_current).truncate();
        let item = ui.add(item.min_size(vec2(ui.available_width(), 0.0)));
        if item.gained_focus() {
            item.scroll_to_me(None);
        }
        let item = item.on_hover_text(preset.job().unwrap_or("A preset of yours"));
        item.clicked().then(|| Choice::Load(preset.clone())).or(chosen)
    });
    row.inner
}
