//! The one look: warm for the sound, cool for the oversampling, red for what is cut or stray.

use super::focus::Focus;
use egui::style::ScrollStyle;
use egui::{Color32, Context, CornerRadius, FontId, Shadow, Stroke, TextStyle, Theme, vec2};

pub const BACKGROUND: Color32 = Color32::from_rgb(0x11, 0x13, 0x17);
pub const PANEL: Color32 = Color32::from_rgb(0x1c, 0x1f, 0x26);
/// Behind pictures, meters and text fields.
pub const WELL: Color32 = Color32::from_rgb(0x13, 0x15, 0x1a);
pub const RAISED: Color32 = Color32::from_rgb(0x2b, 0x30, 0x3a);
pub const HOVERED: Color32 = Color32::from_rgb(0x39, 0x40, 0x4d);
pub const GRID: Color32 = Color32::from_rgb(0x25, 0x29, 0x32);

pub const TEXT: Color32 = Color32::from_rgb(0xf0, 0xee, 0xe9);
pub const DIM: Color32 = Color32::from_rgb(0xa3, 0xab, 0xb9);
pub const FAINT: Color32 = Color32::from_rgb(0x62, 0x6a, 0x79);
/// The numbers along a scale.
pub const AXIS: Color32 = Color32::from_rgb(0x85, 0x8d, 0x9c);

pub const WARM: Color32 = Color32::from_rgb(0xff, 0xb0, 0x3b);
pub const COOL: Color32 = Color32::from_rgb(0x55, 0xcf, 0xd4);
pub const ALERT: Color32 = Color32::from_rgb(0xff, 0x5f, 0x63);

pub const SMALL: FontId = FontId::proportional(12.0);
pub const BODY: FontId = FontId::proportional(14.0);
pub const LARGE: FontId = FontId::proportional(19.0);

pub const GAP: f32 = 8.0;
pub const PADDING: f32 = 12.0;
pub const CONTROL_HEIGHT: f32 = 26.0;
pub const ROUNDING: f32 = 5.0;

/// Styles what egui draws itself: text fields, menus, dialogs, tooltips and the focus.
pub fn install(context: &Context) {
    context.add_plugin(Focus::default());
    context.set_theme(Theme::Dark);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.global_style_mut(|style| {
        style.text_styles.extend([(TextStyle::Body, BODY), (TextStyle::Button, BODY)]);
        style.spacing.item_spacing = vec2(GAP, GAP);
        style.spacing.button_padding = vec2(GAP, 4.0);
        style.spacing.window_margin = 16.into();
        style.spacing.menu_margin = 10.into();
        // A bar that shows only under the pointer would hide that there is more.
        style.spacing.scroll = ScrollStyle { foreground_color: true, ..ScrollStyle::solid() };
        style.spacing.tooltip_width = 340.0;
        style.interaction.selectable_labels = false;

        let visuals = &mut style.visuals;
        visuals.override_text_color = Some(TEXT);
        (visuals.window_fill, visuals.extreme_bg_color) = (PANEL, WELL);
        (visuals.window_stroke, visuals.popup_shadow) = (Stroke::new(1.0, HOVERED), Shadow::NONE);
        visuals.selection.bg_fill = WARM.gamma_multiply(0.35);
        visuals.selection.stroke = Stroke::new(1.0, WARM);
        let widgets = &mut visuals.widgets;
        for (look, fill) in [
            (&mut widgets.inactive, RAISED),
            (&mut widgets.hovered, HOVERED),
            (&mut widgets.active, HOVERED),
            (&mut widgets.open, HOVERED),
        ] {
            (look.bg_fill, look.weak_bg_fill, look.bg_stroke) = (fill, fill, Stroke::NONE);
            (look.corner_radius, look.expansion) = (CornerRadius::from(ROUNDING), 0.0);
        }
    });
}
