//! What a right click on a control offers.

use super::button::show_menu;
use crate::editor::HostMenu;
use crate::editor::controls::Controls;
use crate::params::Parameter;
use egui::{Popup, Response, Ui};

/// Returns whether the user asked to type a value, which is offered if `can_type`.
pub(in crate::editor) fn context_menu(
    response: &Response,
    parameter: &'static Parameter,
    can_type: bool,
    controls: &mut Controls,
) -> bool {
    let offer = |ui: &mut Ui| {
        if ui.button(format!("Reset to {}", parameter.display(parameter.default()))).clicked() {
            controls.change(parameter, parameter.default());
        }
        let wants_to_type = can_type && ui.button("Type a value").clicked();
        if HostMenu::is_offered(ui.ctx()) && ui.button("The host's menu…").clicked() {
            HostMenu::request(ui.ctx(), parameter, ui.min_rect().min);
        }
        wants_to_type
    };
    show_menu(Popup::context_menu(response), offer).unwrap_or(false)
}
