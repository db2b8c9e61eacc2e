//! The loudness of a whole song, under what was taken off.

use super::plot::{Plot, inside_axes, legend};
use crate::editor::monitor::loudness::Loudness;
use crate::editor::monitor::timeline::Point;
use crate::editor::theme::{self, ALERT, COOL, WARM};
use crate::editor::widgets::{Cut, clock, readout, tenths};
use egui::{Align2, Id, Mesh, Pos2, Rect, Role, Sense, Ui, WidgetInfo, pos2};

/// The seconds between grid lines. The picture is up to six of them wide.
const GRID_SECONDS: [f32; 9] = [5.0, 10.0, 20.0, 30.0, 45.0, 60.0, 120.0, 300.0, 600.0];
const LU_SHOWN: f32 = 30.0;

pub fn show(ui: &Ui, mut area: Rect, loudness: &Loudness, target_lufs: Option<f32>) {
    let names =
        [(WARM, "Output, short-term LUFS"), (theme::DIM, "Input"), (ALERT, "Taken off, dB")];
    legend(ui, &mut area, &names);
    let footer = area.cut_bottom(18.0, 4.0);
    let (points, pitch) = (loudness.timeline.points(), loudness.timeline.seconds_per_point());
    let seconds = points.len() as f32 * pitch;
    let fits = GRID_SECONDS.into_iter().find(|grid| 6.0 * grid >= seconds);
    let grid = fits.unwrap_or((seconds / 3600.0).ceil() * 600.0);
    let highest = |of: fn(&Point) -> f32| points.iter().map(of).fold(f32::MIN, f32::max);
    let most_db = highest(|point| point.clipped_db).max(0.0);
    let loudest = highest(|point| point.short_term[0].max(point.short_term[1]));
    // The scales move in whole grid lines, and only when they must.
    let lane_db = (most_db / 6.0).ceil().max(1.0) * 6.0;
    let top = (loudest.max(target_lufs.unwrap_or(-60.0)).max(-18.0) / 6.0).ceil() * 6.0 + 3.0;

    let (mut area, times) = (inside_axes(area), 0.0..=6.0 * grid);
    let response = ui.interact(area, Id::unique("history"), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "The history"));
    let lane =
        Plot::new(ui, area.cut_top(0.26 * area.height(), 10.0), times.clone(), -lane_db..=0.0);
    let plot = Plot::new(ui, area, times, top - LU_SHOWN..=top);
    for time in (1..6).map(|line| line as f32 * grid) {
        lane.rule_x(time, "");
        plot.rule_x(time, &clock(time.into()));
    }
    for db in [lane_db / 3.0, lane_db * 2.0 / 3.0] {
        lane.rule_y(-db, &db.to_string());
    }
    for lufs in (0..5).map(|line| top - 3.0 - 6.0 * line as f32) {
        plot.rule_y(lufs, &(lufs + 0.0).to_string());
    }
    if points.is_empty() {
        return plot.note(Align2::CENTER_CENTER, "Play the song to draw it here", theme::DIM);
    }

    draw(&plot, &lane, points, pitch);
    if let Some(lufs) = target_lufs {
        plot.dashed_y(lufs, COOL);
        let at = pos2(plot.area.right() - 6.0, plot.at(0.0, lufs).y - 2.0);
        plot.painter.text(at, Align2::RIGHT_BOTTOM, "Target", theme::SMALL, COOL);
    }
    let pointed = response.hover_pos().map(|at| (at.x, (plot.x_at(at) / pitch) as usize));
    let words = match pointed.and_then(|(x, index)| Some((x, index, points.get(index)?))) {
        Some((x, index, point)) => {
            ui.painter().vline(x, response.rect.y_range(), (1.0, theme::DIM));
            let [input, output] = point.short_term.map(|lufs| tenths(lufs.max(-70.0)));
            let (time, taken) = (clock((index as f32 * pitch).into()), tenths(point.clipped_db));
            format!("At {time}: in {input}, out {output} LUFS, {taken} dB taken off")
        }
        None => {
            format!("{} played, with up to {} dB taken off", clock(seconds.into()), tenths(most_db))
        }
    };
    readout(ui, footer, Align2::LEFT_CENTER, &words, theme::BODY, theme::TEXT);
}

fn draw(plot: &Plot, lane: &Plot, points: &[Point], pitch: f32) {
    // A bar thinner than a point would fade away, so each stands for as many as it takes.
    let group = (1.0 / (plot.at(pitch, 0.0).x - plot.area.left())).ceil().max(1.0) as usize;
    let time = |index: usize| (index * group) as f32 * pitch;
    let merged = points.chunks(group).flat_map(|points| points.iter().copied().reduce(Point::and));
    let (points, mut bars) = (Vec::from_iter(merged), Mesh::default());
    for (index, point) in points.iter().enumerate() {
        let end = lane.at(time(index + 1), -point.clipped_db);
        bars.add_colored_rect(Rect::from_min_max(lane.at(time(index), 0.0), end), ALERT);
        if point.is_edited {
            let foot = plot.area.bottom();
            plot.painter.vline(end.x, foot - 8.0..=foot, (1.5, theme::TEXT));
        }
    }
    lane.painter.add(bars);
    let [input, output] = [0, 1].map(|side| -> Vec<Pos2> {
        let at = |(index, point): (usize, &Point)| {
            plot.at(time(index + 1), point.short_term[side].max(-100.0))
        };
        points.iter().enumerate().map(at).collect()
    });
    plot.fill_under(&output, WARM);
    plot.painter.line(input, (1.0, theme::DIM));
    plot.painter.line(output, (1.5, WARM));
}
