//! How often the editor is drawn: smoothly for whoever works in it, seldom otherwise, and never
//! while nothing moves.

use super::alarm::Alarm;
use crate::tap::Feed;
use egui::{Event, Ui};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

/// The editor counts as attended for this long after a key.
const SECONDS_AFTER_A_KEY: f64 = 3.0;
/// Playing sound asks for frames itself. The alarm waits this many times as long, so that it rings only
/// when no sound comes.
const PATIENCE: f64 = 1.6;

pub struct Pace {
    feed: Arc<Feed>,
    alarm: Alarm,
    last_key: f64,
}

impl Pace {
    pub fn new(feed: Arc<Feed>) -> Self {
        Self { alarm: Alarm::new(feed.repaint.clone()), feed, last_key: f64::MIN }
    }

    /// For the end of every frame. `is_moving` says that one must follow even if no sound does.
    pub fn update(&mut self, ui: &Ui, is_moving: bool) {
        let is_attended = ui.input(|input| {
            if input.events.iter().any(|event| matches!(event, Event::Key { .. })) {
                self.last_key = input.time;
            }
            input.pointer.has_pointer()
                || input.pointer.any_down()
                || input.time < self.last_key + SECONDS_AFTER_A_KEY
        });
        self.feed.is_attended.store(is_attended, Relaxed);
        let patience = Duration::from_secs_f64(PATIENCE * self.feed.frame_seconds());
        self.alarm.set(is_moving.then_some(patience));
    }
}
