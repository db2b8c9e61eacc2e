//! The one owner of every parameter's value, which host, editor, state and sound all read.
//!
//! Any thread may work on a [`Value`], which never locks or allocates. A *value* is in the
//! parameter's own unit, and a *share* is its place in the range, from 0 to 1.

use super::host_params::HostParam;
use super::instance::{News, Notify};
use atomic_float::AtomicF32;
use nice_plug_egui::RepaintNotifier;
use rampdrive_common::editor::Owner;
use rampdrive_common::params::points::{HeardPoints, SharedPoints, with_points};
use rampdrive_common::params::{ALL, Parameter, settings_from};
use rampdrive_dsp::{Points, Settings};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};

/// Set beside the base's 32 bits from an edit until the host is told of it. What the host sends
/// meanwhile is older than the edit, and is passed over.
const UNREPORTED: u64 = 1 << 32;
const NOT_PINNED: f32 = f32::NAN;

pub struct Values {
    /// In the order of [`ALL`].
    parameters: [Value; ALL.len()],
    pub points: SharedPoints,
    /// Set from an edit of the points until the host is told that its project has changed.
    is_dirty: AtomicBool,
    notify: Notify,
}

pub struct Value {
    pub parameter: &'static Parameter,
    /// The number by which hosts know the parameter.
    pub id: u32,
    pub description: HostParam,
    /// What the user set: the value that is shown and saved.
    base: AtomicU64,
    /// A share that a CLAP host adds, for the sound alone.
    modulation: AtomicF32,
    /// A share that is heard in place of the base, while VST3 automation is on its way there.
    pinned: AtomicF32,
    is_in_gesture: AtomicBool,
    is_gesture_reported: AtomicBool,
    repaint: RepaintNotifier,
    notify: Notify,
}

/// What a host is told of the editor's work.
pub enum Report {
    Begin,
    Share(f32),
    End,
}

impl Values {
    pub fn new(repaint: &RepaintNotifier, notify: &Notify) -> Self {
        let parameters = ALL.map(|parameter| Value {
            parameter,
            id: HostParam::id_of(parameter),
            description: HostParam::new(parameter),
            base: u64::from(parameter.default().to_bits()).into(),
            modulation: 0.0.into(),
            pinned: NOT_PINNED.into(),
            is_in_gesture: false.into(),
            is_gesture_reported: false.into(),
            repaint: repaint.clone(),
            notify: notify.clone(),
        });
        let points = SharedPoints::new(Points::default());
        Self { parameters, points, is_dirty: false.into(), notify: notify.clone() }
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Value> {
        self.parameters.iter()
    }

    pub fn of(&self, parameter: &Parameter) -> &Value {
        &self.parameters[parameter.index()]
    }

    pub fn by_id(&self, id: u32) -> Option<&Value> {
        self.iter().find(|value| value.id == id)
    }

    /// The parameters alone, with the default points.
    pub fn shown(&self) -> Settings {
        settings_from(self.iter().map(Value::base))
    }

    pub fn heard(&self, points: &mut HeardPoints) -> Settings {
        with_points(settings_from(self.iter().map(Value::heard)), self.points.follow(points))
    }

    /// Whether the points were edited since the last call. No parameter tells the host of that.
    pub fn take_is_dirty(&self) -> bool {
        self.is_dirty.swap(false, SeqCst)
    }
}

impl Value {
    pub fn base(&self) -> f32 {
        f32::from_bits(self.base.load(SeqCst) as u32)
    }

    pub fn share(&self) -> f32 {
        self.description.share_of(self.base())
    }

    fn heard(&self) -> f32 {
        match (self.pinned(), self.modulation.load(SeqCst)) {
            (None, 0.0) => self.base(),
            (pinned, modulation) => {
                self.description.value_at(pinned.unwrap_or_else(|| self.share()) + modulation)
            }
        }
    }

    /// Takes a value from saved state, which replaces even an edit that the host has yet to hear of.
    pub fn load(&self, value: f32) {
        self.replace(value.to_bits().into());
    }

    /// Takes a share from the host. Any number will do.
    pub fn receive(&self, share: f32) {
        if self.receive_base(share) {
            self.unpin();
        }
    }

    /// As [`receive`](Self::receive), but the sound stays pinned where it is.
    pub fn receive_unheard(&self, share: f32) {
        if self.pinned().is_none() && share != self.share() {
            self.pin(self.share());
        }
        self.receive_base(share);
    }

    pub fn modulate(&self, share: f32) {
        if share.is_finite() && !self.parameter.changes_latency() {
            self.modulation.store(share, SeqCst);
        }
    }

    pub fn pinned(&self) -> Option<f32> {
        Some(self.pinned.load(SeqCst)).filter(|share| !share.is_nan())
    }

    pub fn pin(&self, share: f32) {
        if self.base.load(SeqCst) & UNREPORTED == 0 {
            self.pinned.store(share, SeqCst);
        }
    }

    pub fn unpin(&self) {
        self.pinned.store(NOT_PINNED, SeqCst);
    }

    /// Gives `tell` what the host has yet to hear. For one thread at a time.
    ///
    /// Only the latest edit counts, so there is no queue that a sleeping host could let overflow.
    pub fn report(&self, mut tell: impl FnMut(Report)) {
        // Read first, so that a gesture's end never overtakes its last edit.
        let is_in_gesture = self.is_in_gesture.load(SeqCst);
        let is_edited = self.base.load(SeqCst) & UNREPORTED != 0;
        if (is_in_gesture || is_edited) && !self.is_gesture_reported.swap(true, SeqCst) {
            tell(Report::Begin);
        }
        if is_edited {
            let value = f32::from_bits(self.base.fetch_and(!UNREPORTED, SeqCst) as u32);
            tell(Report::Share(self.description.share_of(value)));
        }
        if !is_in_gesture && self.is_gesture_reported.load(SeqCst) {
            self.is_gesture_reported.store(false, SeqCst);
            tell(Report::End);
        }
    }

    fn replace(&self, base: u64) {
        let before = self.base.swap(base, SeqCst);
        self.unpin();
        if before as u32 != base as u32 {
            self.announce_change();
        }
    }

    /// Returns whether the share was taken.
    fn receive_base(&self, share: f32) -> bool {
        if !share.is_finite() {
            return false;
        }
        // The echo of an edit would come back a rounding error off.
        let value =
            if share == self.share() { self.base() } else { self.description.value_at(share) };
        let base = u64::from(value.to_bits());
        let unless_edited = |before| (before & UNREPORTED == 0).then_some(base);
        let before = self.base.fetch_update(SeqCst, SeqCst, unless_edited);
        if before.is_ok_and(|before| before != base) {
            self.announce_change();
        }
        before.is_ok()
    }

    fn announce_change(&self) {
        self.repaint.request_repaint();
        if self.parameter.changes_latency() {
            (self.notify)(News::Latency);
        }
    }

    fn set_gesture(&self, is_in_gesture: bool) {
        self.is_in_gesture.store(is_in_gesture, SeqCst);
        (self.notify)(News::Edit);
    }
}

/// The editor's way to the values. An edit is shown, saved and heard at once, and reported later.
pub struct Edits(pub Arc<Values>);

impl Owner for Edits {
    fn settings(&self) -> Settings {
        with_points(self.0.shown(), self.0.points.load())
    }

    fn begin(&self, parameter: &Parameter) {
        self.0.of(parameter).set_gesture(true);
    }

    fn set(&self, parameter: &Parameter, value: f32) {
        let edited = self.0.of(parameter);
        edited.replace(u64::from(value.to_bits()) | UNREPORTED);
        (edited.notify)(News::Edit);
    }

    fn end(&self, parameter: &Parameter) {
        self.0.of(parameter).set_gesture(false);
    }

    fn set_points(&self, points: Points) {
        self.0.points.store(points);
        self.0.is_dirty.store(true, SeqCst);
        (self.0.notify)(News::Points);
    }
}
