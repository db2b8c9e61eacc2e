//! Small signs for what is in use in the Bands view, so that no hidden setting surprises.

use crate::editor::controls::Controls;
use crate::editor::memory::View;
use crate::editor::theme::{self, ALERT, WARM};
use crate::editor::widgets::{Button, Cut};
use egui::{Rect, Ui};
use rampdrive_dsp::{Settings, Stereo};

/// From the right of `row`. A click on one opens the view.
pub fn show(ui: &Ui, mut row: Rect, controls: &Controls) {
    let Settings { bands, solo, stereo, tilt_db, .. } = controls.settings().acting(2);
    let signs = [
        (bands > 1).then(|| (format!("{bands} bands"), WARM)),
        (solo > 0).then(|| (format!("Solo {solo}"), ALERT)),
        (stereo == Stereo::MidSide).then(|| ("M/S".into(), WARM)),
        (tilt_db != 0.0).then(|| ("Tilt".into(), WARM)),
    ];
    for (label, accent) in signs.into_iter().flatten().rev() {
        let width =
            ui.painter().layout_no_wrap(label.clone(), theme::SMALL, accent).size().x + 14.0;
        let name = format!("In use: {label}");
        let sign = Button::new(&label, "This is in use; click to see it").named(&name).small();
        if sign.lit(true, accent).show(ui, row.cut_right(width, 3.0)).clicked() {
            controls.memory().view = View::Bands;
        }
    }
}
