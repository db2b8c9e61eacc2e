//! The top row: name, zoom, presets, A/B, undo and bypass.

use super::preset_bar::PresetBar;
use super::zoom;
use crate::defaults::DefaultsFile;
use crate::editor::controls::Controls;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{Button, Choice, Cut, text};
use crate::params::table::BYPASS;
use crate::presets::Library;
use egui::{Align2, Rect, Ui, pos2, vec2};

pub struct Header {
    pub presets: PresetBar,
}

impl Header {
    pub fn new(library: Library) -> Self {
        Self { presets: PresetBar::new(library, DefaultsFile::of_user()) }
    }

    pub fn show(&mut self, ui: &mut Ui, area: Rect, controls: &mut Controls) {
        const WIDE_GAP: f32 = 20.0;
        let mut row = area.shrink2(vec2(0.0, 2.0));
        show_name(ui, row.cut_left(140.0, GAP));
        zoom::show(ui, row.cut_left(48.0, WIDE_GAP));
        let bypass = row.cut_right(80.0, WIDE_GAP);
        let [redo, undo] = [3.0, WIDE_GAP].map(|gap| row.cut_right(56.0, gap));
        let comparison = row.cut_right(146.0, WIDE_GAP);
        self.presets.show(ui, row.cut_left(row.width().min(460.0), 0.0), controls);
        show_comparison(ui, comparison, controls);

        let button = Button::new("Undo", "Takes back the last change made here");
        if button.enabled(controls.can_undo()).show(ui, undo).clicked() {
            controls.undo();
        }
        let button = Button::new("Redo", "Makes the change again");
        if button.enabled(controls.can_redo()).show(ui, redo).clicked() {
            controls.redo();
        }
        Choice { parameter: BYPASS, accent: theme::ALERT }.show_switch(ui, bypass, controls);
    }
}

/// The mark is the interpolator: small steps up a ramp, to a ceiling.
fn show_name(ui: &Ui, mut area: Rect) {
    area.min.x += 6.0;
    let mark = area.cut_left(28.0, GAP).shrink2(vec2(0.0, 4.0));
    for (index, height) in [0.25, 0.5, 0.75, 1.0, 1.0].into_iter().enumerate() {
        let bar = mark.column(index, 5, 2.0);
        let top = pos2(bar.left(), bar.bottom() - height * bar.height());
        let colour = if height < 1.0 { theme::COOL } else { theme::WARM };
        ui.painter().rect_filled(Rect::from_min_max(top, bar.max), 1.0, colour);
    }
    text(ui, area, Align2::LEFT_CENTER, "Rampdrive", theme::LARGE, theme::TEXT);
}

fn show_comparison(ui: &Ui, mut area: Rect, controls: &mut Controls) {
    let is_on_b = controls.memory().is_on_b;
    for (label, is_lit) in [("A", !is_on_b), ("B", is_on_b)] {
        let button = Button::new(label, "Switches between two settings, to compare them");
        if button.lit(is_lit, theme::WARM).show(ui, area.cut_left(30.0, 3.0)).clicked() && !is_lit {
            controls.switch_side();
        }
    }
    let label = if is_on_b { "Copy to A" } else { "Copy to B" };
    if Button::new(label, "Gives the other side these settings").show(ui, area).clicked() {
        controls.copy_to_other_side();
    }
}
