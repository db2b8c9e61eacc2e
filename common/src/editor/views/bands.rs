//! What gets driven: the bands on the live spectrum, mid/side and tilt.

use super::plot::Plot;
use super::spectrum::Spectrum;
use crate::editor::controls::Controls;
use crate::editor::monitor::Monitor;
use crate::editor::theme::{self, ALERT, COOL, GAP, WARM};
use crate::editor::widgets::{Button, Choice, Cut, Knob, amount, text};
use crate::params::table::{
    BAND_CEILINGS, BANDS, OF_BANDS, PIVOT, SIDE_DRIVE, SOLO, SPLITS, STEREO, TILT,
};
use egui::{Align2, CursorIcon, Id, Rangef, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use rampdrive_dsp::{Settings, Stereo};

const KNOB_HEIGHT: f32 = 32.0;
const CEILING_HEIGHT: f32 = 20.0;
const STRIP_HEIGHT: f32 = 3.0 * KNOB_HEIGHT + 64.0;

pub fn show(
    ui: &mut Ui,
    mut area: Rect,
    spectrum: &mut Spectrum,
    controls: &mut Controls,
    monitor: &Monitor,
) {
    show_choices(ui, area.cut_top(46.0, GAP), controls, monitor);
    show_last_clip(ui, area.cut_bottom(22.0, 4.0), controls, monitor);
    let has_ceilings = controls.settings().band_ceiling_db != [0.0; 4];
    let strips =
        area.cut_bottom(STRIP_HEIGHT + if has_ceilings { CEILING_HEIGHT } else { 0.0 }, 4.0);
    let knobs = area.cut_bottom(KNOB_HEIGHT, 4.0);
    show_splits(ui, &spectrum.draw(ui, area, monitor), controls);

    let settings = controls.settings();
    let splits = (2..).zip(SPLITS).map(|(bands, split)| (split, COOL, settings.bands >= bands));
    let tilt = [(TILT, WARM, true), (PIVOT, WARM, settings.tilt_db != 0.0)];
    for (index, (parameter, accent, matters)) in splits.chain(tilt).enumerate() {
        Knob { parameter, accent, matters }.show(ui, knobs.column(index, 5, 0.0), controls);
    }
    for band in 0..OF_BANDS.len() {
        show_strip(ui, strips.column(band, OF_BANDS.len(), 4.0), band, controls, monitor);
    }
}

/// The bands' sum can pass the ceiling again, so one hard clip follows them.
fn show_last_clip(ui: &Ui, area: Rect, controls: &Controls, monitor: &Monitor) {
    if controls.settings().bands > 1 {
        let area = area.shrink2(vec2(5.0, 0.0)).with_max_y(area.bottom() + 2.0);
        amount(ui, area, "The last clip after the bands are added", monitor.last_clip, 12.0, ALERT);
    }
}

fn show_choices(ui: &mut Ui, mut row: Rect, controls: &mut Controls, monitor: &Monitor) {
    let side = row.cut_right(96.0, GAP).with_min_y(row.bottom() - KNOB_HEIGHT);
    let mut count = row.cut_left(0.42 * row.width(), 2.0 * GAP);
    let latency = format!("Latency {:.1} ms", monitor.latency as f64 / monitor.rate * 1e3);
    text(
        ui,
        count.with_max_y(count.top() + 16.0),
        Align2::RIGHT_CENTER,
        &latency,
        theme::SMALL,
        theme::FAINT,
    );
    Choice { parameter: BANDS, accent: WARM }.show(ui, &mut count, controls);

    let is_stereo = monitor.channels == 2;
    if !is_stereo {
        let caption = row.with_max_y(row.top() + 16.0);
        text(ui, caption, Align2::RIGHT_CENTER, "Needs two channels", theme::SMALL, theme::FAINT);
    }
    Choice { parameter: STEREO, accent: WARM }.show(ui, &mut row, controls);
    let matters = is_stereo && controls.settings().stereo == Stereo::MidSide;
    Knob { parameter: SIDE_DRIVE, accent: WARM, matters }.show(ui, side, controls);
}

/// The splits that are in use, as the engine takes them: none below the one before.
fn splits_in_order(settings: &Settings) -> Vec<f32> {
    let used = settings.splits_hz.iter().take(settings.bands as usize - 1);
    let lift = |least: &mut f32, &hz: &f32| {
        *least = hz.max(*least);
        Some(*least)
    };
    used.scan(0.0, lift).collect()
}

fn show_splits(ui: &Ui, plot: &Plot, controls: &mut Controls) {
    let settings = controls.settings();
    let (splits, heights) = (splits_in_order(&settings), plot.area.y_range());
    if splits.is_empty() {
        return plot.note(Align2::RIGHT_TOP, "Choose 2 to 4 bands to split the sound", theme::DIM);
    }
    let inner = splits.iter().map(|hz| plot.at(hz.ln(), 0.0).x);
    let edges: Vec<f32> =
        [plot.area.left()].into_iter().chain(inner).chain([plot.area.right()]).collect();
    for (number, &[left, right]) in (1..).zip(edges.array_windows()) {
        if ![0, number].contains(&settings.acting(2).solo) {
            let muted = Rect::from_x_y_ranges(left..=right, heights);
            plot.painter.rect_filled(muted, 0.0, theme::WELL.gamma_multiply(0.7));
        }
        let at = pos2(left.midpoint(right), heights.min + 4.0);
        plot.painter.text(at, Align2::CENTER_TOP, number, theme::BODY, theme::DIM);
    }

    for (index, (&x, parameter)) in edges[1..=splits.len()].iter().zip(SPLITS).enumerate() {
        let grip = Rect::from_x_y_ranges(Rangef::point(x).expand(7.0), heights);
        let response = ui.interact(grip, Id::unique(("split", index)), Sense::DRAG);
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Splitter, true, format!("{} line", parameter.name))
        });
        let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
        if let Some(pointer) =
            response.interact_pointer_pos().filter(|_| response.drag_delta().x != 0.0)
        {
            let below = index.checked_sub(1).map_or(0.0, |below| splits[below]);
            let above = splits.get(index + 1).copied().unwrap_or(f32::MAX);
            controls.drag(parameter, plot.x_at(pointer).exp().round().clamp(below, above));
        }
        let ink = if response.hovered() || response.dragged() { theme::TEXT } else { COOL };
        plot.painter.vline(x, heights, (1.5, ink));
        plot.painter.rect_filled(
            Rect::from_center_size(pos2(x, heights.center()), vec2(7.0, 24.0)),
            3.0,
            ink,
        );
    }
}

fn show_strip(ui: &mut Ui, area: Rect, band: usize, controls: &mut Controls, monitor: &Monitor) {
    let (number, settings) = (band as u32 + 1, controls.settings());
    let matters = settings.bands > 1 && number <= settings.bands;
    ui.painter().rect_filled(
        area,
        theme::ROUNDING,
        if matters { theme::GRID } else { theme::WELL },
    );
    let mut area = area.shrink(5.0);

    let mut title = area.cut_top(22.0, 4.0);
    let (name, is_solo) = (format!("Solo {number}"), settings.solo == number);
    let solo = Button::new("Solo", SOLO.help).named(&name).small().lit(is_solo, ALERT);
    if solo.enabled(matters || is_solo).show(ui, title.cut_right(40.0, 2.0)).clicked() {
        controls.change(SOLO, if is_solo { 0.0 } else { number as f32 });
    }
    let ink = if matters { theme::TEXT } else { theme::FAINT };
    text(ui, title, Align2::LEFT_CENTER, &format!("Band {number}"), theme::BODY, ink);

    for parameter in OF_BANDS[band] {
        Knob { parameter, accent: WARM, matters }.show(
            ui,
            area.cut_top(KNOB_HEIGHT, 0.0),
            controls,
        );
    }
    show_ceiling(ui, area.cut_top(CEILING_HEIGHT - 2.0, 0.0), band, controls);
    if matters {
        amount(
            ui,
            area.cut_bottom(24.0, 0.0),
            &format!("Band {number}, Clip"),
            monitor.bands[band],
            12.0,
            ALERT,
        );
    }
}

/// A project or a host may have lowered the band's ceiling. A click moves that into its Drive.
fn show_ceiling(ui: &Ui, area: Rect, band: usize, controls: &mut Controls) {
    let ([drive, ..], ceiling) = (OF_BANDS[band], BAND_CEILINGS[band]);
    if controls.value(ceiling) == 0.0 {
        return;
    }
    let label = format!("Ceiling {:.1}", controls.value(ceiling));
    let help =
        "A lower band ceiling acts as more Drive. Click to move it there; the sound stays the same";
    if Button::new(&label, help).named(ceiling.name).small().show(ui, area).clicked() {
        let (mut settings, both) =
            (controls.settings(), controls.value(drive) - controls.value(ceiling));
        drive.set(&mut settings, both);
        // What Drive has no room for stays where it is.
        let rest = drive.get(&settings) - both;
        ceiling.set(&mut settings, rest);
        controls.load(&settings);
    }
}
