//! The points of the drawn curve on a transfer plot: click to add, drag, and double-click to remove.

use super::plot::Plot;
use crate::editor::controls::Controls;
use crate::editor::drawing::{self, GRAIN};
use crate::editor::theme::{self, ALERT, COOL};
use crate::editor::widgets::{arrow_presses, readout};
use egui::{
    Align2, CursorIcon, Id, Key, PointerButton, Pos2, Rect, Response, Role, Sense, Ui, Vec2,
    WidgetInfo, vec2,
};
use rampdrive_dsp::{Error, Points};
use std::fmt::Display;

const GRIP: f32 = 16.0;
const HELP: &str = "Drag it, or use the arrow keys. A double click or Delete removes it";

/// What the drawing remembers from one frame to the next.
#[derive(Clone, Default)]
pub struct Pen {
    /// This point was touched last.
    pub chosen: usize,
    /// Why the last change was refused, for as long as the points stay these.
    refusal: Option<(String, Points)>,
    /// The drag that is going on began by adding a point.
    is_adding: bool,
}

impl Pen {
    pub fn of(ui: &Ui) -> Self {
        ui.data(|data| data.get_temp(Id::unique("pen"))).unwrap_or_default()
    }

    pub fn keep(self, ui: &Ui) {
        ui.data_mut(|data| data.insert_temp(Id::unique("pen"), self));
    }

    /// Takes `points` as one step to undo, or else remembers what is wrong with them.
    pub fn commit(&mut self, points: Result<Points, Error>, controls: &mut Controls) {
        match points {
            Ok(points) => controls.change_points(points),
            Err(error) => self.refuse(error, controls),
        }
    }

    /// The keys then go to that point.
    fn choose(&mut self, ui: &Ui, index: usize) {
        self.chosen = index;
        let id = Id::unique(("point", index, false));
        if !ui.memory(|memory| memory.has_focus(id)) {
            ui.memory_mut(|memory| memory.request_focus(id));
        }
    }

    pub fn refuse(&mut self, reason: impl Display, controls: &Controls) {
        self.refusal = Some((format!("Not changed: {reason}."), controls.settings().points));
    }

    pub fn show_refusal(&mut self, ui: &Ui, plot: &Plot, controls: &Controls) {
        self.refusal.take_if(|(_, then)| *then != controls.settings().points);
        if let Some((words, _)) = &self.refusal {
            let area = plot.area.shrink2(vec2(7.0, 20.0));
            let area = area.with_max_x(area.center().x.max(area.left() + 240.0));
            readout(ui, area, Align2::LEFT_TOP, words, theme::SMALL, ALERT);
        }
    }
}

pub fn show(ui: &Ui, plot: &Plot, controls: &mut Controls) {
    let mut pen = Pen::of(ui);
    take_new_point(ui, plot, &mut pen, controls);
    let points = controls.settings().points;
    for (index, &point) in points.as_slice().iter().enumerate() {
        for sign in [-1.0, 1.0].into_iter().filter(|&sign| sign > 0.0 || points.is_mirrored()) {
            Handle { plot, index, point, sign }.show(ui, &mut pen, controls);
        }
    }
    pen.show_refusal(ui, plot, controls);
    pen.keep(ui);
}

fn place(plot: &Plot, pointer: Pos2) -> [f32; 2] {
    [plot.x_at(pointer), plot.y_at(pointer)]
}

/// A click beside the points adds one, and a drag goes on to move it.
fn take_new_point(ui: &Ui, plot: &Plot, pen: &mut Pen, controls: &mut Controls) {
    let response = ui.interact(plot.area, Id::unique("drawing"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Drawn curve"));
    let response = response.on_hover_cursor(CursorIcon::Crosshair);
    let Some(pointer) = response.interact_pointer_pos() else { return };
    let points = controls.settings().points;
    if response.clicked() || response.drag_started_by(PointerButton::Primary) {
        let added = drawing::added(&points, place(plot, pointer));
        pen.is_adding = added.as_ref().is_ok_and(|(more, _)| *more != points);
        match added {
            Ok((more, index)) => {
                controls.drag_points(more);
                pen.choose(ui, index);
            }
            Err(error) => pen.refuse(error, controls),
        }
    } else if response.dragged_by(PointerButton::Primary) && pen.is_adding {
        let [x, y] = place(plot, pointer);
        let sign = if points.is_mirrored() { x.signum() } else { 1.0 };
        controls.drag_points(drawing::moved(&points, pen.chosen, [sign * x, sign * y]));
    }
}

struct Handle<'a> {
    plot: &'a Plot,
    index: usize,
    point: [f32; 2],
    /// It is -1 for the point's mirror image, which only the pointer can take.
    sign: f32,
}

impl Handle<'_> {
    fn show(self, ui: &Ui, pen: &mut Pen, controls: &mut Controls) {
        let Self { plot, index, point: [x, y], sign } = self;
        let (centre, is_image) = (plot.at(sign * x, sign * y), sign < 0.0);
        let sense = if is_image { Sense::CLICK | Sense::DRAG } else { Sense::click_and_drag() };
        let id = Id::unique(("point", index, is_image));
        let response = ui.interact(Rect::from_center_size(centre, Vec2::splat(GRIP)), id, sense);
        response.widget_info(|| {
            let name = format!("Point {}{}", index + 1, if is_image { ", mirrored" } else { "" });
            WidgetInfo {
                current_text_value: Some(format!("{x}:{y}")),
                ..WidgetInfo::labeled(Role::Button, true, name)
            }
        });
        let response =
            response.on_hover_cursor(CursorIcon::Grab).on_hover_text(format!("{x}:{y}. {HELP}"));
        if response.is_pointer_button_down_on() || response.clicked() || response.has_focus() {
            pen.choose(ui, index);
        }
        self.work(ui, &response, pen, controls);

        let is_lit = response.hovered() || response.dragged() || pen.chosen == index && !is_image;
        let ink = if is_lit { theme::TEXT } else { COOL };
        plot.painter.circle(centre, 4.5, if is_image { theme::WELL } else { ink }, (1.2, ink));
    }

    fn work(&self, ui: &Ui, response: &Response, pen: &mut Pen, controls: &mut Controls) {
        let (points, index) = (controls.settings().points, self.index);
        let is_deleted = response.has_focus()
            && ui
                .input(|input| input.key_pressed(Key::Delete) || input.key_pressed(Key::Backspace));
        let keys = [[Key::ArrowLeft, Key::ArrowRight], [Key::ArrowDown, Key::ArrowUp]];
        let [right, up] = keys.map(|keys| arrow_presses(ui, response, keys));
        if response.double_clicked() || response.secondary_clicked() || is_deleted {
            pen.commit(drawing::removed(&points, index), controls);
        } else if let Some(pointer) =
            response.interact_pointer_pos().filter(|_| response.dragged_by(PointerButton::Primary))
        {
            let place = place(self.plot, pointer).map(|value| self.sign * value);
            controls.drag_points(drawing::moved(&points, index, place));
        } else if [right, up] != [0.0; 2] {
            let place = [self.point[0] + right * GRAIN, self.point[1] + up * GRAIN];
            controls.change_points(drawing::moved(&points, index, place));
        }
    }
}
