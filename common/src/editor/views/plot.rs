//! Axes, grid and legend, for every picture.

use crate::editor::theme::{self, ROUNDING};
use crate::editor::widgets::{Cut, text};
use egui::{
    Align2, Color32, Mesh, Painter, Pos2, Rangef, Rect, Shape, Ui, Vec2, pos2, remap, vec2,
};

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

    pub fn y_at(&self, pointer: Pos2) -> f32 {
        remap(pointer.y, self.area.y_range().flipped(), self.y)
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

    pub fn dashed_y(&self, y: f32, colour: Color32) {
        let ends = [self.at(self.x.min, y), self.at(self.x.max, y)];
        self.painter.extend(Shape::dashed_line(&ends, (1.0, colour), 5.0, 5.0));
    }

    /// Shades from a line down to the foot of the plot.
    pub fn fill_under(&self, line: &[Pos2], colour: Color32) {
        let feet = line.iter().map(|top| pos2(top.x, self.area.bottom()));
        self.fill_between(
            line.iter().copied().zip(feet),
            [0.25, 0.04].map(|it| colour.gamma_multiply(it)),
        );
    }

    /// Each pair is an upper and a lower point, from left to right.
    pub fn fill_between(&self, pairs: impl Iterator<Item = (Pos2, Pos2)>, colours: [Color32; 2]) {
        let mut fill = Mesh::default();
        for (index, (upper, lower)) in (0..).step_by(2).zip(pairs) {
            fill.colored_vertex(upper, colours[0]);
            fill.colored_vertex(lower, colours[1]);
            if index > 0 {
                fill.add_triangle(index - 2, index - 1, index);
                fill.add_triangle(index - 1, index, index + 1);
            }
        }
        self.painter.add(fill);
    }

    pub fn note(&self, corner: Align2, words: &str, colour: Color32) {
        let at = corner.pos_in_rect(&self.area.shrink2(vec2(7.0, 5.0)));
        self.painter.text(at, corner, words, theme::SMALL, colour);
    }

    fn label(&self, at: Pos2, align: Align2, label: &str) {
        let mut outside = self.painter.clone();
        outside.set_clip_rect(self.area.expand(50.0));
        outside.text(at, align, label, theme::SMALL, theme::AXIS);
    }
}

/// `area` less the margins where the grid lines are named.
pub fn inside_axes(area: Rect) -> Rect {
    Rect::from_min_max(area.min + vec2(32.0, 0.0), area.max - vec2(0.0, 16.0))
}

/// Cuts a row from the top of `area`, and names the colours in it. Returns the last one's swatch.
pub fn legend(ui: &Ui, area: &mut Rect, entries: &[(Color32, &str)]) -> Rect {
    let (mut row, mut swatch) = (area.cut_top(18.0, 5.0), Rect::NOTHING);
    for &(colour, name) in entries {
        swatch = Rect::from_center_size(row.cut_left(10.0, 5.0).center(), Vec2::splat(10.0));
        ui.painter().rect_filled(swatch, 2.0, colour);
        row.min.x =
            text(ui, row, Align2::LEFT_CENTER, name, theme::SMALL, theme::DIM).right() + 14.0;
    }
    swatch
}

/// Cuts stripes out of what lies in `area`, so that it differs by more than its colour.
pub fn stripe(mesh: &mut Mesh, area: Rect) {
    const PITCH: f32 = 4.0;
    for line in 0..(area.height() / PITCH).round() as usize {
        let top = (area.top() + 2.0 + PITCH * line as f32).round();
        let gap = Rect::from_x_y_ranges(area.x_range(), top..=top + PITCH / 2.0);
        mesh.add_colored_rect(gap.intersect(area), theme::WELL.gamma_multiply(0.8));
    }
}
