//! Choosing a preset.

use super::preset_dialogs::Dialog;
use crate::editor::controls::{Controls, sound_alike};
use crate::editor::memory::Loaded;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{Button, Cut};
use crate::presets::{Library, Preset};
use crate::storage::printable;
use egui::{Align, Layout, OpenUrl, Popup, Rect, RichText, ScrollArea, Ui, vec2};

pub struct PresetBar {
    library: Library,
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
}

impl PresetBar {
    pub fn new(library: Library) -> Self {
        let list = library.list();
        Self { library, list, last_tried: None, dialog: None }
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
        let current = controls.memory().heard.preset.clone().map(|preset| preset.name);
        let chosen = Popup::menu(&menu).width(area.width()).show(|ui| self.show_menu(ui, &current));
        match chosen.and_then(|menu| menu.inner) {
            Some(Choice::Load(preset)) => self.load(&preset, controls),
            Some(Choice::Open(dialog)) => self.dialog = Some(dialog),
            Some(Choice::OpenFolder) => match self.library.made_folder() {
                Ok(folder) => ui.ctx().open_url(OpenUrl::new_tab(folder.to_string_lossy())),
                Err(error) => self.dialog = Some(Dialog::failure(&error)),
            },
            None => {}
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
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.spacing_mut().button_padding.y = 3.0;
        // Of two with one name, the user's is meant.
        let current = self.list.iter().rfind(|preset| Some(&preset.name) == current.as_ref());
        ScrollArea::vertical().max_height(430.0).show(ui, |ui| {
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
        let folder =
            ui.button("Open the presets folder").on_hover_text("Your presets are text files");
        folder.clicked().then_some(Choice::OpenFolder).or(chosen)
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
        let item = item.on_hover_text(preset.job().unwrap_or("A preset of yours"));
        item.clicked().then(|| Choice::Load(preset.clone())).or(chosen)
    });
    row.inner
}
