//! Every change that the editor makes: gestures for the host, undo, and A/B.

use super::memory::{History, Memory, OtherSide, SharedMemory, Side};
use crate::params::table::{BYPASS, DELTA, SOLO};
use crate::params::{ALL, Parameter, SharedSettings, as_it_will_be_heard};
use rampdrive_dsp::{Points, Settings};
use std::sync::{Arc, MutexGuard};
use std::time::{Duration, Instant};

const MOST_UNDO_STEPS: usize = 200;
/// Turns of the wheel this close together are undone as one.
const SAME_NUDGE: Duration = Duration::from_millis(600);

/// They belong to the listener and not to the sound, so undo and A/B leave them alone.
const LISTENING_AIDS: [&Parameter; 3] = [BYPASS, DELTA, SOLO];

/// Who keeps the parameters: a host, or the app. Every `set` comes between `begin` and `end`.
pub trait Owner: Send {
    fn settings(&self) -> Settings;
    fn begin(&self, _: &Parameter) {}
    fn set(&self, parameter: &Parameter, value: f32);
    fn end(&self, _: &Parameter) {}
    /// The points are no parameter, so they have no gesture.
    fn set_points(&self, points: Points);
}

impl Owner for SharedSettings {
    fn settings(&self) -> Settings {
        self.load()
    }

    fn set(&self, parameter: &Parameter, value: f32) {
        self.store(parameter, value);
    }

    fn set_points(&self, points: Points) {
        self.points.store(points);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Held {
    Parameter(&'static Parameter),
    Points,
}

pub struct Controls {
    owner: Box<dyn Owner>,
    memory: Arc<SharedMemory>,
    settings: Settings,
    /// What is being dragged, and the settings before the drag.
    held: Option<(Held, Settings)>,
    last_nudge: Option<(&'static Parameter, Instant)>,
    was_edited: bool,
}

impl Controls {
    pub fn new(owner: Box<dyn Owner>, memory: Arc<SharedMemory>) -> Self {
        let settings = owner.settings();
        Self { owner, memory, settings, held: None, last_nudge: None, was_edited: false }
    }

    /// Begins a frame.
    pub fn refresh(&mut self) {
        self.settings = self.owner.settings();
    }

    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// Whether anything was changed here since the last call. What a host changes does not count.
    pub fn take_was_edited(&mut self) -> bool {
        std::mem::take(&mut self.was_edited)
    }

    pub fn value(&self, parameter: &Parameter) -> f32 {
        parameter.get(&self.settings)
    }

    pub fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock()
    }

    /// Sets `parameter` within a gesture, which lasts until [`release`](Self::release).
    pub fn drag(&mut self, parameter: &'static Parameter, value: f32) {
        if !self.is_dragging(parameter) {
            self.release();
            self.held = Some((Held::Parameter(parameter), self.settings));
            self.owner.begin(parameter);
        }
        if parameter.nearest(value) != self.value(parameter) {
            self.send(parameter, value);
        }
    }

    /// The same for the points of the drawn curve.
    pub fn drag_points(&mut self, points: Points) {
        if !matches!(self.held, Some((Held::Points, _))) {
            self.release();
            self.held = Some((Held::Points, self.settings));
        }
        self.send_points(points);
    }

    pub fn change_points(&mut self, points: Points) {
        self.drag_points(points);
        self.release();
    }

    pub fn is_dragging(&self, parameter: &'static Parameter) -> bool {
        self.held.is_some_and(|(held, _)| held == Held::Parameter(parameter))
    }

    pub fn release(&mut self) {
        if let Some((held, before)) = self.held.take() {
            if let Held::Parameter(parameter) = held {
                self.owner.end(parameter);
            }
            self.record(before);
        }
    }

    /// A whole gesture at once.
    pub fn change(&mut self, parameter: &'static Parameter, value: f32) {
        self.drag(parameter, value);
        self.release();
    }

    /// A step of the wheel or an arrow key.
    pub fn nudge(&mut self, parameter: &'static Parameter, value: f32) {
        let continues = (self.last_nudge)
            .is_some_and(|(last, when)| last == parameter && when.elapsed() < SAME_NUDGE);
        let before = self.settings;
        self.send_gesture(parameter, value);
        if !continues {
            self.record(before);
        }
        if continues || self.settings != before {
            self.last_nudge = Some((parameter, Instant::now()));
        }
    }

    /// Takes other settings, as one step to undo.
    pub fn load(&mut self, settings: &Settings) {
        let before = self.settings;
        self.send_all(settings);
        self.record(before);
    }

    /// The same, but for what is locked. A preset that was saved with Delta or Solo turns it on.
    pub fn load_preset(&mut self, mut preset: Settings) {
        for parameter in self.memory().locks.iter().filter_map(|id| Parameter::by_id(id)) {
            parameter.set(&mut preset, self.value(parameter));
        }
        self.load(&preset);
        for aid in LISTENING_AIDS.into_iter().filter(|aid| aid.get(&preset) != aid.default()) {
            self.send_gesture(aid, aid.get(&preset));
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.memory().heard.history.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.memory().heard.history.redo.is_empty()
    }

    pub fn undo(&mut self) {
        self.travel(|history| (&mut history.undo, &mut history.redo));
    }

    pub fn redo(&mut self) {
        self.travel(|history| (&mut history.redo, &mut history.undo));
    }

    /// Goes from A to B or back. B starts as a copy of A.
    pub fn switch_side(&mut self) {
        let mut memory = self.memory();
        let copy = Side { preset: memory.heard.preset.clone(), history: History::default() };
        let target =
            memory.other.take().unwrap_or(OtherSide { settings: self.settings, side: copy });
        let side = std::mem::replace(&mut memory.heard, target.side);
        memory.other = Some(OtherSide { settings: self.settings, side });
        memory.is_on_b ^= true;
        drop(memory);
        self.send_all(&target.settings);
    }

    pub fn copy_to_other_side(&mut self) {
        if let Memory { heard, other: Some(other), .. } = &mut *self.memory() {
            other.side.history.undo.push(std::mem::replace(&mut other.settings, self.settings));
            other.side.preset.clone_from(&heard.preset);
        }
    }

    fn travel(&mut self, ways: fn(&mut History) -> (&mut Vec<Settings>, &mut Vec<Settings>)) {
        let mut memory = self.memory();
        let (from, to) = ways(&mut memory.heard.history);
        let Some(target) = from.pop() else { return };
        to.push(self.settings);
        drop(memory);
        self.send_all(&target);
    }

    fn record(&mut self, before: Settings) {
        self.last_nudge = None;
        if !sound_alike(before, self.settings) {
            let history = &mut self.memory().heard.history;
            history.undo.drain(..history.undo.len().saturating_sub(MOST_UNDO_STEPS));
            history.undo.push(before);
            history.redo.clear();
        }
    }

    fn send_all(&mut self, target: &Settings) {
        self.last_nudge = None;
        self.release();
        // These go first, so that Drawn never turns on with the old ones.
        self.send_points(target.points);
        for parameter in ALL.into_iter().filter(|parameter| !LISTENING_AIDS.contains(parameter)) {
            self.send_gesture(parameter, parameter.get(target));
        }
    }

    fn send_gesture(&mut self, parameter: &Parameter, value: f32) {
        self.release();
        if parameter.nearest(value) != self.value(parameter) {
            self.owner.begin(parameter);
            self.send(parameter, value);
            self.owner.end(parameter);
        }
    }

    fn send_points(&mut self, points: Points) {
        if std::mem::replace(&mut self.settings.points, points) != points {
            self.owner.set_points(points);
            self.was_edited = true;
        }
    }

    fn send(&mut self, parameter: &Parameter, value: f32) {
        parameter.set(&mut self.settings, value);
        self.owner.set(parameter, self.value(parameter));
        self.was_edited = true;
    }
}

impl Drop for Controls {
    /// A host that is left in a gesture goes on writing automation.
    fn drop(&mut self) {
        self.release();
    }
}

/// Whether two settings differ in nothing but the aids to listening.
pub fn sound_alike(one: Settings, other: Settings) -> bool {
    as_it_will_be_heard(one) == as_it_will_be_heard(other)
}
