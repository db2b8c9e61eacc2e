//! Axes, grid and legend, for every picture.

use crate::editor::theme::{self, ROUNDING};
use crate::editor::widgets::{Cut, text};
use egui::{Align2, Color32, Painter, Pos2, Rangef, Rect, Ui, Vec2, pos2, remap, vec2};

pub struct Plot {
    /// Draws nothing outside the plot.
    pub painter: Painter,
    pub area: Rect,
    x: Rangef,
    y: Rangef,
}

impl Plot {
    pub fn new(ui: &Ui, area: Rect, x: impl Into<Rangef>, y: impl Into<Rangef>) -> Self {
        ui.painter().rect_filled(area, ROUNDING, theme::WELL);
        Self { painter: ui.painter_at(area), area, x: x.into(), y: y.into() }
    }

    pub fn at(&self, x: f32, y: f32) -> Pos2 {
        pos2(remap(x, self.x, self.area.x_range()), remap(y, self.y, self.area.y_range().flipped()))
    }

    /// The x that lies at `pointer`.
    pub fn x_at(&self, pointer: Pos2) -> f32 {
        remap(pointer.x, self.area.x_range(), self.x)
    }

    /// An upright grid line, named at its foot.
    pub fn rule_x(&self, x: f32, label: &str) {
        let foot = self.at(x, self.y.min);
        self.painter.vline(foot.x, self.area.y_range(), (1.0, theme::GRID));
        self.label(foot + vec2(0.0, 3.0), Align2::CENTER_TOP, label);
    }

    /// A level grid line, named to the left.
    pub fn rule_y(&self, y: f32, label: &str) {
        let end = self.at(self.x.min, y);
        self.painter.hline(self.area.x_range(), end.y, (1.0, theme::GRID));
        self.label(end - vec2(5.0, 0.0), Align2::RIGHT_CENTER, label);
    }

    pub fn note(&self, corner: Align2, words: &str, colour: Color32) {
        let at = corner.pos_in_rect(&self.area.shrink2(vec2(7.0, 5.0)));
        self.painter.text(at, corner, words, theme::SMALL, colour);
    }

    fn label(&self, at: Pos2, align: Align2, label: &str) {
        let mut outside = self.painter.clone();
        outside.set_clip_rect(self.area.expand(50.0));
        outside.text(at, align, label, theme::SMALL, theme::FAINT.lerp_to_gamma(theme::DIM, 0.5));
    }
}

/// `area` less the margins where the grid lines are named.
pub fn inside_axes(area: Rect) -> Rect {
    Rect::from_min_max(area.min + vec2(32.0, 0.0), area.max - vec2(0.0, 16.0))
}

/// Cuts a row from the top of `area`, and names the colours in it.
pub fn legend(ui: &Ui, area: &mut Rect, entries: &[(Color32, &str)]) {
    let mut row = area.cut_top(18.0, 5.0);
    for &(colour, name) in entries {
        let swatch = Rect::from_center_size(row.cut_left(9.0, 5.0).center(), Vec2::splat(9.0));
        ui.painter().rect_filled(swatch, 2.0, colour);
        row.min.x =
            text(ui, row, Align2::LEFT_CENTER, name, theme::SMALL, theme::DIM).right() + 14.0;
    }
}
