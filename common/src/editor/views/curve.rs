//! The curve, large: with the tools for drawing it, and its harmonics.

use super::handles::{self, Pen};
use super::harmonics::Harmonics;
use super::plot::inside_axes;
use super::transfer::{self, Size};
use crate::editor::controls::Controls;
use crate::editor::drawing;
use crate::editor::monitor::Monitor;
use crate::editor::theme::{self, CONTROL_HEIGHT, GAP, WARM};
use crate::editor::widgets::{Button, Cut, Field, Typing, menu, text};
use crate::params::table::CURVE;
use egui::{Align2, Rect, Ui, vec2};
use rampdrive_dsp::Points;

pub fn show(
    ui: &mut Ui,
    mut area: Rect,
    harmonics: &mut Harmonics,
    controls: &mut Controls,
    monitor: &Monitor,
) {
    let mut pen = Pen::of(ui);
    let mut tools = area.cut_top(CONTROL_HEIGHT, 4.0);
    show_start_menu(ui, tools.cut_left(116.0, 4.0), controls);
    show_buttons(ui, &mut tools, &mut pen, controls);
    show_fields(ui, area.cut_top(CONTROL_HEIGHT, GAP), &mut pen, controls);
    pen.keep(ui);

    let settings = controls.settings();
    harmonics.show(ui, area.cut_bottom((0.27 * area.height()).min(180.0), 4.0), &settings);
    let plot = transfer::draw(ui, inside_axes(area), &settings, monitor, Size::Large);
    let hint = match settings.drawn {
        true => "Click to add a point",
        false => "To draw, start from a curve",
    };
    plot.note(Align2::LEFT_BOTTOM, hint, theme::DIM);
    if settings.drawn {
        handles::show(ui, &plot, controls);
    } else {
        Pen::of(ui).show_refusal(ui, &plot, controls);
    }
}

fn show_start_menu(ui: &Ui, area: Rect, controls: &mut Controls) {
    let help = "Replaces the points with those of a built-in curve, and turns Drawn on";
    menu(&Button::new("Start from", help).with_arrow().show(ui, area), |ui| {
        for value in (0..CURVE.choices().len()).map(|index| index as f32) {
            if ui.button(CURVE.display(value)).clicked() {
                let [mut model, mut settings] = [controls.settings(); 2];
                CURVE.set(&mut model, value);
                (settings.points, settings.drawn) =
                    (drawing::copy_of(model.curve, model.knee_percent), true);
                controls.load(&settings);
            }
        }
    });
}

fn show_buttons(ui: &Ui, row: &mut Rect, pen: &mut Pen, controls: &mut Controls) {
    let (points, is_drawn) = (controls.settings().points, controls.settings().drawn);
    let help = "Makes the left half the mirror image of the right, which gives only odd harmonics";
    let mirror = Button::new("Mirror", help).lit(points.is_mirrored(), WARM).enabled(is_drawn);
    if mirror.show(ui, row.cut_left(72.0, 4.0)).clicked() {
        let change = if points.is_mirrored() { drawing::unmirrored } else { drawing::mirrored };
        match change(&points) {
            Ok(points) => controls.change_points(points),
            Err(_) => pen.refuse("each half has room for 8 points, so remove some first", controls),
        }
    }
    let remove = Button::new("Remove point", "Removes the point that is lit");
    if remove
        .enabled(is_drawn && points.as_slice().len() > 1)
        .show(ui, row.cut_left(110.0, 4.0))
        .clicked()
    {
        pen.commit(drawing::removed(&points, pen.chosen), controls);
    }
}

/// The lit point and all the points, as text that can be typed over.
fn show_fields(ui: &mut Ui, mut row: Rect, pen: &mut Pen, controls: &mut Controls) {
    let (points, is_drawn) = (controls.settings().points, controls.settings().drawn);
    let pairs = points.as_slice();
    pen.chosen = pen.chosen.min(pairs.len() - 1);
    let mut each = Vec::from_iter(pairs.iter().map(|[x, y]| format!("{x}:{y}")));
    let mut field = |title: &str, name: &str, area: Rect, shown: &str| {
        let mut area = area;
        text(ui, area.cut_left(34.0, 0.0), Align2::LEFT_CENTER, title, theme::SMALL, theme::DIM);
        ui.painter().rect_filled(area, theme::ROUNDING, theme::WELL);
        let (font, align, ink) =
            (theme::SMALL, Align2::LEFT_CENTER, if is_drawn { theme::TEXT } else { theme::FAINT });
        let field = Field { name, shown: shown.into(), font, align, ink, control: None };
        match field.show(ui, area.shrink2(vec2(5.0, 3.0)), false) {
            Typing::Done { text, .. } if text != shown => Some(text),
            _ => None,
        }
    };
    let one = field("Point", "The lit point", row.cut_left(122.0, GAP), &each[pen.chosen]);
    let all = field("All", "All points", row, &points.to_string());
    let typed = one.map(|one| {
        each[pen.chosen] = one;
        each.join(",")
    });
    let Some(typed) = typed.or(all) else { return };
    let mut settings = controls.settings();
    match typed.parse::<Points>() {
        Ok(points) => {
            (settings.points, settings.drawn) = (points, true);
            controls.load(&settings);
        }
        Err(error) => pen.refuse(error, controls),
    }
}
