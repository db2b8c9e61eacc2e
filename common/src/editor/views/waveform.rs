//! The recent past, from ten seconds down to single cycles, with what was taken off.

use super::plot::{Plot, inside_axes, legend, stripe};
use crate::editor::monitor::history::{self, History};
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{Button, Cut, readout, slider, tenths, wheel_steps};
use egui::{Align2, Color32, Id, Mesh, Rangef, Rect, Role, Sense, Ui, WidgetInfo};
use rampdrive_dsp::Settings;
use std::ops::Range;

const SHORTEST_SECONDS: f64 = 0.002;
const ZOOM_PER_STEP: f64 = 1.4;
/// Shorter views would only flicker if they scrolled, so they follow the highest recent peak.
const FOLLOWING_SECONDS: f64 = 0.1;
/// The plot's half height, in ceilings.
const REACH: f32 = 2.0;
/// The height of the lane above it, and the reduction that fills that.
const LANE_HEIGHT: f32 = 30.0;
const LANE_DB: f32 = 12.0;

pub struct Waveform {
    seconds: f64,
    /// The slice at the right edge.
    end: f64,
}

impl Waveform {
    pub fn new() -> Self {
        Self { seconds: 3.0, end: 0.0 }
    }

    pub fn show(&mut self, ui: &Ui, mut area: Rect, settings: &Settings, history: &mut History) {
        let footer = area.cut_bottom(22.0, 4.0);
        let names = [
            (theme::WARM, "Output"),
            (theme::FAINT, "Input after Drive"),
            (theme::ALERT, "Over the ceiling"),
        ];
        let mut stripes = Mesh::default();
        stripe(&mut stripes, legend(ui, &mut area, &names));
        ui.painter().add(stripes);
        let mut area = inside_axes(area);
        self.steer(ui, area, history);
        self.show_footer(ui, footer, history);
        let span = self.span(history);

        let lane = Plot::new(ui, area.cut_top(LANE_HEIGHT, 2.0), 0.0..=1.0, -LANE_DB..=0.0);
        let plot = Plot::new(ui, area, 0.0..=1.0, -REACH..=REACH);
        self.rule_time(&plot);
        plot.rule_y(0.0, "");
        let most_db = draw(&plot, &lane, history, span);
        for level in [-1.0, 1.0] {
            plot.rule_y(level, &tenths(settings.ceiling_db));
            plot.dashed_y(level, theme::DIM);
        }
        let Some(most_db) = most_db else {
            return plot.note(Align2::CENTER_TOP, "No signal", theme::DIM);
        };
        let words = format!("Up to {} dB taken off", tenths(most_db));
        readout(
            ui,
            lane.area.shrink2([6.0, 2.0].into()),
            Align2::LEFT_BOTTOM,
            &words,
            theme::SMALL,
            theme::TEXT,
        );
    }

    /// The wheel zooms about the pointer, and a drag moves a frozen picture.
    fn steer(&mut self, ui: &Ui, area: Rect, history: &History) {
        let response = ui.interact(area, Id::unique("waveform"), Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "The waveform"));
        let width = f64::from(area.width());
        let pivot = response.hover_pos().map_or(0.0, |at| f64::from(area.right() - at.x) / width);
        let steps = wheel_steps(ui, &response);
        self.zoom(self.seconds * ZOOM_PER_STEP.powf((-steps).into()), pivot, history);
        self.end -=
            f64::from(response.drag_delta().x) / width * self.seconds * history.slices_per_second;
    }

    /// `pivot` stays in its place: a share of the width, from the right.
    fn zoom(&mut self, seconds: f64, pivot: f64, history: &History) {
        let seconds = seconds.clamp(SHORTEST_SECONDS, history::SECONDS);
        self.end += (seconds - self.seconds) * pivot * history.slices_per_second;
        self.seconds = seconds;
    }

    fn show_footer(&mut self, ui: &Ui, mut row: Rect, history: &mut History) {
        let help = "Stops the picture; then drag it, and zoom in on a peak with the wheel";
        let freeze = Button::new("Freeze", help).lit(history.is_frozen, theme::COOL);
        history.is_frozen ^= freeze.show(ui, row.cut_right(64.0, GAP)).clicked();

        let (label, range) = (row.cut_left(96.0, GAP), (history::SECONDS / SHORTEST_SECONDS).ln());
        let share = ((self.seconds / SHORTEST_SECONDS).ln() / range) as f32;
        let help = "How much time is shown; the wheel over the picture does this too";
        if let Some(share) = slider(ui, row, "Time shown", help, share, theme::DIM) {
            self.zoom(SHORTEST_SECONDS * (f64::from(share) * range).exp(), 0.5, history);
        }
        let words = format!("Width {}", describe_time(self.seconds));
        readout(ui, label, Align2::LEFT_CENTER, &words, theme::BODY, theme::TEXT);
    }

    /// The slices to show.
    fn span(&mut self, history: &History) -> Range<f64> {
        let (rate, newest) = (history.slices_per_second, history.end() as f64);
        let length = self.seconds * rate;
        self.end = if history.is_frozen {
            self.end.max(newest - history::SECONDS * rate + length).min(newest)
        } else if self.seconds < FOLLOWING_SECONDS {
            let latest = newest - length / 2.0;
            let summit =
                history.summit((latest - FOLLOWING_SECONDS * rate) as usize..latest as usize);
            summit.map_or(newest, |summit| summit as f64 + length / 2.0)
        } else {
            newest
        };
        self.end - length..self.end
    }

    fn rule_time(&self, plot: &Plot) {
        let decade = 10_f64.powf((self.seconds / 2.5).log10().floor());
        let fits = |step: &f64| self.seconds / step > 2.5;
        let step = [5.0 * decade, 2.0 * decade].into_iter().find(fits).unwrap_or(decade);
        let times = (1..).map(|count| f64::from(count) * step);
        for time in times.take_while(|&time| time < 0.97 * self.seconds) {
            plot.rule_x(1.0 - (time / self.seconds) as f32, &format!("-{}", describe_time(time)));
        }
    }
}

/// One bar for each point across. Returns the most that was taken off, or `None` for silence.
fn draw(plot: &Plot, lane: &Plot, history: &History, span: Range<f64>) -> Option<f32> {
    let columns = plot.area.width().max(1.0) as usize;
    let pitch = (span.end - span.start) / columns as f64;
    // On a fixed grid a peak keeps its height as it scrolls.
    let first = (span.start / pitch).floor();
    let half_a_point = REACH / plot.area.height();
    let (mut bars, mut outputs, mut most_db) = (Mesh::default(), Mesh::default(), None);
    for mesh in [&mut bars, &mut outputs] {
        mesh.reserve_vertices(8 * columns);
        mesh.reserve_triangles(4 * columns);
    }
    for column in 0..columns {
        let slice = history.over((first + column as f64) * pitch, pitch);
        let bar = |bars: &mut Mesh, plot: &Plot, range: Rangef, colour: Color32| {
            if range.min <= range.max {
                let x = |column: usize| column as f32 / columns as f32;
                let bar = Rect::from_min_max(
                    plot.at(x(column), range.max),
                    plot.at(x(column + 1), range.min),
                );
                bars.add_colored_rect(bar.expand2([0.0, 0.6].into()).intersect(plot.area), colour);
            }
        };
        let under_ceiling = slice.driven.intersection(Rangef::new(-1.0, 1.0));
        // Mostly the output's bar covers this one.
        let is_covered = under_ceiling.min >= slice.output.min - half_a_point
            && under_ceiling.max <= slice.output.max + half_a_point;
        if !is_covered {
            bar(&mut bars, plot, under_ceiling, theme::FAINT);
        }
        for over in [Rangef::new(1.0, REACH), Rangef::new(-REACH, -1.0)] {
            bar(&mut bars, plot, slice.driven.intersection(over), theme::ALERT);
        }
        bar(&mut outputs, plot, slice.output.intersection(Rangef::new(-REACH, REACH)), theme::WARM);
        if slice.clipped_db > 0.0 {
            bar(
                &mut bars,
                lane,
                Rangef::new(-slice.clipped_db, 0.0),
                theme::ALERT.gamma_multiply(0.6),
            );
        }
        if [slice.driven, slice.output].iter().any(|range| range.max > 0.0 || range.min < 0.0) {
            most_db = Some(slice.clipped_db.max(most_db.unwrap_or(0.0)));
        }
    }
    for (top, bottom) in [(REACH, 1.0), (-1.0, -REACH)] {
        stripe(&mut bars, Rect::from_min_max(plot.at(0.0, top), plot.at(1.0, bottom)));
    }
    bars.append(outputs);
    let mut painter = plot.painter.clone();
    painter.set_clip_rect(plot.area.union(lane.area));
    painter.add(bars);
    most_db
}

fn describe_time(seconds: f64) -> String {
    let (number, unit) = if seconds < 1.0 { (seconds * 1e3, "ms") } else { (seconds, "s") };
    let decimals = if number < 10.0 { 10.0 } else { 1.0 };
    format!("{} {unit}", (number * decimals).round() / decimals)
}
