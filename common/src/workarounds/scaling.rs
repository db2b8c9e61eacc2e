//! The one way in which the editor is scaled, in the plugin and the app: egui's zoom factor.
//!
//! A point is as large as the host's scale, or else the system's, times the user's zoom. In a window
//! that is too small for that it is as large as fits, so no control is ever out of reach.
//!
//! baseview takes a host's scale only where the system has none, and so misses a change of monitor
//! on Windows. egui-baseview answers a new zoom factor by resizing its window, behind a host's back.
//!
//! A window drives it like this:
//!
//! 1. It opens at [`Geometry::native_size`], and makes a [`Scaler`] in `App::build`.
//! 2. It calls [`Scaler::resized`] in `App::resized`, which keeps [`Geometry::size`] up to date.
//! 3. In `App::ui` it draws into the area from [`Scaler::begin_frame`], and then calls
//!    [`Scaler::end_frame`]. A plugin asks its host for the size that this may return, and the app
//!    passes it to [`Scaler::resize_window`].

use crate::editor::WindowSize;
use atomic_float::AtomicF32;
use egui::{Context, Pos2, Rect, Vec2, ViewportCommand, vec2};
use nice_plug_egui::Frame;
use nice_plug_egui::baseview::{self, dpi::NativeSize};
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// A size in the units of the system's windows: points on macOS, and pixels elsewhere.
pub type Native = NativeSize<u32>;

const SCALES: RangeInclusive<f32> = 0.25..=8.0;
/// Until a host gives a scale.
const NO_SCALE: f32 = 0.0;

/// How points become native units. Any thread may use it, whether or not the window is open.
pub struct Geometry {
    pub size: Arc<WindowSize>,
    /// The height in points of what the window shows under the editor.
    footer: f32,
    host_scale: AtomicF32,
    system_scale: AtomicF32,
}

impl Geometry {
    /// `footer` is the height in points of what the window shows under the editor.
    pub fn new(footer: f32) -> Self {
        Self { size: Arc::default(), footer, host_scale: NO_SCALE.into(), system_scale: 1.0.into() }
    }

    /// Reads the system's scale where that can be done before a window opens.
    pub fn look_at_screen(&self) {
        #[cfg(target_os = "linux")]
        self.system_scale.store(super::x11::screen_scale().unwrap_or(1.0) as f32, Relaxed);
    }

    /// Returns whether the scale is applied. macOS counts in points, and scales by itself.
    pub fn set_host_scale(&self, scale: f32) -> bool {
        let is_taken = !Native::IS_LOGICAL && SCALES.contains(&scale);
        if is_taken {
            self.host_scale.store(scale, Relaxed);
        }
        is_taken
    }

    /// The size that the window should have.
    pub fn native_size(&self) -> Native {
        self.to_native(self.size.get())
    }

    /// The size of a window around an editor of `points`.
    pub fn to_native(&self, points: [f32; 2]) -> Native {
        rounded(self.with_footer(points) * self.units_per_point())
    }

    /// The smallest size that the window could need, if the user zoomed out.
    pub fn least_at_any_zoom(&self) -> Native {
        let scale = self.units_per_point() / self.size.zoom() * WindowSize::ZOOMS.start();
        rounded(self.with_footer(WindowSize::SMALLEST) * scale)
    }

    /// The nearest size that the window can have.
    pub fn adjust(&self, wanted: Native) -> Native {
        let [least, most] =
            [WindowSize::SMALLEST, [WindowSize::LARGEST; 2]].map(|points| self.to_native(points));
        Native::new(
            wanted.width.clamp(least.width, most.width),
            wanted.height.clamp(least.height, most.height),
        )
    }

    /// Whether `size` is what the window should have, but for the rounding to whole points.
    pub fn is_met_by(&self, size: Native) -> bool {
        let gap = to_vector(size) - to_vector(self.native_size());
        gap.abs().max_elem() <= (self.units_per_point() / 2.0).ceil()
    }

    /// Takes over a size that the user or the host has given the window.
    pub fn adopt(&self, size: Native) {
        if !self.is_met_by(size) {
            let points = to_vector(size) / self.units_per_point();
            self.size.set([points.x, points.y - self.footer]);
        }
    }

    fn with_footer(&self, [width, height]: [f32; 2]) -> Vec2 {
        vec2(width, height + self.footer)
    }

    fn units_per_point(&self) -> f32 {
        let scale = match self.host_scale.load(Relaxed) {
            NO_SCALE => self.system_scale.load(Relaxed),
            scale => scale,
        };
        scale * self.size.zoom()
    }

    /// As [`units_per_point`](Self::units_per_point), or less if a window of `size` needs that.
    fn units_per_point_within(&self, size: Native) -> f32 {
        // One unit is spared, since sizes are rounded.
        let room = (to_vector(size) + Vec2::splat(1.0)) / self.with_footer(WindowSize::SMALLEST);
        self.units_per_point().min(room.min_elem().max(*SCALES.start()))
    }
}

/// Keeps one open window at its [`Geometry`]. For the window's thread.
pub struct Scaler {
    geometry: Arc<Geometry>,
    context: Context,
    /// The window's size as it is.
    size: Native,
    /// The size that was last asked for or adopted. A host that refuses it is not asked again.
    wanted: Native,
    /// The zoom factor of the last frame, which is the one that egui-baseview knows.
    zoom_factor: f32,
    /// What egui's zoom factor is multiplied by to give native units per point.
    system_scale: f32,
}

impl Scaler {
    pub fn new(geometry: Arc<Geometry>, context: &Context, frame: &Frame) -> Self {
        geometry.size.install(context);
        // egui's own keys would zoom without limit, and without the host's knowing.
        context.options_mut(|options| options.zoom_with_keyboard = false);
        let window = frame.baseview_window().size();
        let (size, context) = (window.to_native_size(), context.clone());
        let mut this =
            Self { geometry, context, size, wanted: size, zoom_factor: 1.0, system_scale: 1.0 };
        this.note_system_scale(window.scale_factor);
        this.aim_zoom_factor();
        this
    }

    /// `size` is as `App::resized` gets it, with egui's zoom factor in its scale.
    pub fn resized(&mut self, size: baseview::WindowSize) {
        let system_scale = size.scale_factor / f64::from(self.context.zoom_factor());
        let size = NativeSize::from_size(size.physical.into(), system_scale);
        // Windows minimises a window by giving it no size.
        if size.height == 0 {
            return;
        }
        self.note_system_scale(system_scale);
        // A size that was asked for may arrive after the next change of zoom.
        if std::mem::replace(&mut self.size, size) != size && size != self.wanted {
            self.geometry.adopt(size);
            self.wanted = self.geometry.native_size();
        }
    }

    /// Returns the whole window in points. egui's own figure is wrong just after a zoom.
    pub fn begin_frame(&mut self, frame: &Frame) -> Rect {
        self.note_system_scale(frame.baseview_window().scale_factor());
        let points = self.to_points(self.size);
        let zoom_factor = self.context.zoom_factor();
        if std::mem::replace(&mut self.zoom_factor, zoom_factor) != zoom_factor {
            // Asking for the size that it has keeps egui-baseview from choosing another.
            self.resize_window(self.size);
            self.context.request_repaint();
        }
        Rect::from_min_size(Pos2::ZERO, points)
    }

    /// Returns the size that the window needs, once after each change of zoom, scale or saved size.
    pub fn end_frame(&mut self) -> Option<Native> {
        self.aim_zoom_factor();
        let wanted = self.geometry.native_size();
        let is_new = std::mem::replace(&mut self.wanted, wanted) != wanted;
        (is_new && !self.geometry.is_met_by(self.size)).then_some(wanted)
    }

    /// Only for a window that has no host.
    pub fn resize_window(&self, size: Native) {
        self.context.send_viewport_cmd(ViewportCommand::InnerSize(self.to_points(size)));
    }

    /// A place in the editor, in native units from the window's top left corner.
    pub fn to_native(&self, place: Pos2) -> [i32; 2] {
        [place.x, place.y].map(|points| (points * self.units_per_point()).round() as i32)
    }

    fn to_points(&self, size: Native) -> Vec2 {
        to_vector(size) / self.units_per_point()
    }

    fn units_per_point(&self) -> f32 {
        self.system_scale * self.context.zoom_factor()
    }

    fn note_system_scale(&mut self, pixels_per_point: f64) {
        self.system_scale = if Native::IS_LOGICAL { 1.0 } else { pixels_per_point as f32 };
        self.geometry.system_scale.store(self.system_scale, Relaxed);
    }

    fn aim_zoom_factor(&self) {
        let units_per_point = self.geometry.units_per_point_within(self.size);
        self.context.set_zoom_factor(units_per_point / self.system_scale);
    }
}

fn rounded(size: Vec2) -> Native {
    Native::new(size.x.round() as u32, size.y.round() as u32)
}

fn to_vector(size: Native) -> Vec2 {
    vec2(size.width as f32, size.height as f32)
}

#[cfg(all(test, not(target_os = "macos")))]
mod tests {
    use super::*;

    #[test]
    fn the_zoom_multiplies_the_hosts_scale_which_goes_before_the_systems() {
        let geometry = Geometry::new(40.0);
        geometry.size.set([1000.0, 600.0]);
        geometry.system_scale.store(2.0, Relaxed);
        assert_eq!(geometry.native_size(), Native::new(2000, 1280));
        assert!(geometry.set_host_scale(1.5));
        assert!(![0.0, -1.0, 100.0, f32::NAN].into_iter().any(|it| geometry.set_host_scale(it)));
        for (zoom, width, height) in [(0.1, 1125, 720), (9.0, 3000, 1920), (f32::NAN, 1500, 960)] {
            geometry.size.set_zoom(zoom);
            assert_eq!(geometry.native_size(), Native::new(width, height));
        }
    }

    #[test]
    fn a_size_that_was_asked_for_keeps_its_points_and_its_scale_at_any_zoom() {
        let geometry = Geometry::new(0.0);
        for percent in 75..=200 {
            for points in [WindowSize::SMALLEST, [1081.0, 643.0]] {
                geometry.size.set(points);
                geometry.size.set_zoom(percent as f32 / 100.0);
                let size = geometry.native_size();
                geometry.adopt(size);
                assert_eq!((geometry.size.get(), geometry.adjust(size)), (points, size));
                assert_eq!(geometry.units_per_point_within(size), geometry.size.zoom());
            }
        }
    }

    #[test]
    fn a_window_that_cannot_grow_still_shows_the_whole_editor() {
        let geometry = Geometry::new(0.0);
        geometry.size.set_zoom(2.0);
        let scale = geometry.units_per_point_within(Native::new(1200, 1000));
        assert!((1200.0 / scale - WindowSize::SMALLEST[0]).abs() < 1.0);
    }
}
