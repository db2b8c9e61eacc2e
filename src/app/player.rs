//! A thread that keeps the sound going: it opens the streams, watches them, and opens them again
//! when the default device changes or a lost one returns. It needs no window to be drawn.

use super::audio::{Audio, Rig};
use super::devices::{self, Setup};
use super::dropouts::INTERVAL;
use anyhow::Result;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

const RETRY_INTERVAL: Duration = Duration::from_secs(1);
/// A sound server that hangs holds up whoever calls it, even to close a stream.
const LONGEST_CALL: Duration = Duration::from_secs(5);
const LONGEST_CLOSING: Duration = Duration::from_secs(2);

#[derive(Clone, Default, PartialEq)]
pub enum State {
    #[default]
    Opening,
    Playing {
        rate: u32,
    },
    /// Why the devices did not open. The player keeps trying.
    Refused(String),
    /// Why the sound stopped. The player keeps trying.
    Lost(String),
}

#[derive(Clone, Default)]
pub struct Status {
    pub state: State,
    load: f32,
    /// Since the devices were last chosen.
    dropouts: u64,
    /// When the player's thread was last heard of. `None` until it has an order.
    time: Option<Instant>,
}

impl Status {
    pub fn describe_health(&self) -> String {
        format!("DSP load {:.1} %, dropouts {}", 100.0 * self.load, self.dropouts)
    }
}

struct Order {
    setup: Setup,
    is_live: bool,
}

/// Dropping it closes the devices.
pub struct Player {
    thread: Option<(Sender<Order>, JoinHandle<()>)>,
    status: SharedStatus,
}

impl Player {
    /// Silent until [`open`](Self::open).
    pub fn new(rig: Rig) -> Result<Self> {
        let ((orders, inbox), status) = (mpsc::channel(), SharedStatus::default());
        let shared = status.clone();
        let thread = thread::Builder::new().name("player".into()).spawn(move || {
            let mut next = inbox.recv().ok();
            while let Some(order) = next {
                next = carry_out(&order, &rig, &shared, &inbox);
            }
        })?;
        Ok(Self { thread: Some((orders, thread)), status })
    }

    /// Plays the live input if `is_live`, and else the deck.
    pub fn open(&self, setup: &Setup, is_live: bool) {
        if let Some((orders, _)) = &self.thread {
            let _ = orders.send(Order { setup: setup.clone(), is_live });
        }
    }

    pub fn status(&self) -> Status {
        let mut status = self.status.lock().clone();
        if status.time.is_some_and(|time| time.elapsed() > LONGEST_CALL) {
            status.state =
                State::Lost("the audio device or its sound server does not answer".into());
        }
        status
    }
}

impl Drop for Player {
    fn drop(&mut self) {
        if let Some((orders, thread)) = self.thread.take() {
            drop(orders);
            let start = Instant::now();
            while !thread.is_finished() && start.elapsed() < LONGEST_CLOSING {
                thread::sleep(Duration::from_millis(5));
            }
        }
    }
}

#[derive(Clone, Default)]
struct SharedStatus(Arc<Mutex<Status>>);

impl SharedStatus {
    fn lock(&self) -> MutexGuard<'_, Status> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Returns the next order, once there is one. The streams are closed by then, since a device may
/// not be opened twice.
fn carry_out(
    order: &Order,
    rig: &Rig,
    shared: &SharedStatus,
    inbox: &Receiver<Order>,
) -> Option<Order> {
    let (mut status, mut audio) = (Status::default(), None::<Audio>);
    let mut next_try = Instant::now();
    let publish = |status: &Status| {
        let stamped = Status { time: Some(Instant::now()), ..status.clone() };
        let before = std::mem::replace(&mut *shared.lock(), stamped);
        // The load alone is no reason to wake a window that is at rest.
        if (&before.state, before.dropouts) != (&status.state, status.dropouts) {
            rig.feed.repaint.request_repaint();
        }
    };
    publish(&status);
    loop {
        if let Some(open) = &mut audio {
            let is_playing = matches!(status.state, State::Playing { .. });
            match open.check() {
                Ok(dropouts) if is_playing || open.is_under_way() => {
                    status.state = State::Playing { rate: open.rate };
                    (status.dropouts, status.load) = (status.dropouts + dropouts, open.load());
                }
                Ok(_) => {}
                Err(error) => {
                    status.state = State::Lost(format!("{error:#}"));
                    status.dropouts += u64::from(is_playing);
                    // First, since closing may hang.
                    publish(&status);
                    audio = None;
                }
            }
        }
        if audio.is_none() && Instant::now() >= next_try {
            if status.state != State::Opening {
                devices::quietly();
            }
            match Audio::open(rig, &order.setup, order.is_live) {
                // A lost device is back only once sound passes through it.
                opened if matches!(status.state, State::Lost(_)) => audio = opened.ok(),
                Ok(opened) => {
                    (status.state, audio) = (State::Playing { rate: opened.rate }, Some(opened));
                }
                Err(error) => status.state = State::Refused(format!("{error:#}")),
            }
            next_try = Instant::now() + RETRY_INTERVAL;
        }
        publish(&status);
        match inbox.recv_timeout(INTERVAL) {
            Err(RecvTimeoutError::Timeout) => {}
            next => return next.ok(),
        }
    }
}
