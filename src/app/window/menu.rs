//! A labelled drop-down list, as one row of a dialog's grid.

use egui::{ComboBox, Ui};
use rampdrive_common::editor::theme;

/// Each option is a value and its label.
pub fn choose<T: Clone + PartialEq>(
    ui: &mut Ui,
    name: &str,
    value: &mut T,
    options: &[(T, impl AsRef<str>)],
) {
    let label = ui.colored_label(theme::DIM, name);
    let chosen = options.iter().find(|(option, _)| option == value);
    let chosen = chosen.map_or("Not listed", |(_, label)| label.as_ref());
    let menu = ComboBox::from_id_salt(name).selected_text(chosen).width(300.0).truncate();
    let menu = menu.show_ui(ui, |ui| {
        for (option, label) in options {
            ui.selectable_value(value, option.clone(), label.as_ref());
        }
    });
    menu.response.labelled_by(label.id);
    ui.end_row();
}
