//! Carries edits and changes of latency to the host, on its UI thread where it offers one.
//!
//! On Linux the framework would call the host from the editor's thread, or from its worker.

use super::doorbell::{Button, Doorbell};
use super::latency::Latency;
use crate::instance::Instance;
use crate::values::Report;
use fragile::Fragile;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait,
    RestartFlags_::kLatencyChanged,
};
use nice_plug::wrapper::vst3::vst3::{ComPtr, Steinberg::Linux::IRunLoop};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, JoinHandle, Thread};
use std::time::{Duration, Instant};

/// A host that holds up the relay may be waiting for the very thread that waits for the relay.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

pub struct Courier {
    pub instance: Arc<Instance>,
    pub latency: Latency,
    /// The thread that passes a wake-up on, since the audio thread may do no more than unpark it.
    relay: Arc<OnceLock<Thread>>,
    is_dismissed: AtomicBool,
    /// Whether the relay itself is calling the host.
    is_on_errand: AtomicBool,
    /// A host may run its event loop inside our call, which must not start a second delivery.
    delivery: OneAtATime,
    /// The framework runs each task under one lock, so a second inside the first would never start.
    task: OneAtATime,
    /// Never locked during a call to the host, not even one that counts references.
    desk: Mutex<Desk>,
}

#[derive(Default)]
struct Desk {
    handler: Option<Arc<ComPtr<IComponentHandler>>>,
    /// One for each open [`Route`].
    ways: Vec<Arc<Way>>,
}

enum Way {
    /// Rings in a Linux host's run loop.
    Button(Arc<Button>),
    /// On other systems, what to run after each of the framework's tasks.
    Task(Fragile<Box<dyn Fn()>>),
}

/// A way to the host's UI thread, until it is dropped there.
pub struct Route {
    courier: Arc<Courier>,
    way: Arc<Way>,
    _doorbell: Option<Doorbell>,
}

/// Dropping it ends the courier's thread.
pub struct Relay(Arc<Courier>, Option<JoinHandle<()>>);

impl Courier {
    /// Also makes the instance, whose news wake the courier.
    pub fn start() -> (Arc<Self>, Relay) {
        let relay = Arc::<OnceLock<Thread>>::default();
        let sleeper = relay.clone();
        let courier = Arc::new(Self {
            instance: Instance::new(move |_| sleeper.get().into_iter().for_each(Thread::unpark)),
            latency: Latency::new(),
            relay,
            is_dismissed: false.into(),
            is_on_errand: false.into(),
            delivery: OneAtATime::default(),
            task: OneAtATime::default(),
            desk: Mutex::default(),
        });
        let this = courier.clone();
        let thread = thread::Builder::new().name("courier".into()).spawn(move || this.run()).ok();
        thread.as_ref().map(|thread| courier.relay.set(thread.thread().clone()));
        (courier.clone(), Relay(courier, thread))
    }

    pub fn handler(&self) -> Option<Arc<ComPtr<IComponentHandler>>> {
        self.desk().handler.clone()
    }

    /// Once this returns, no new call is made to the handler before.
    pub fn set_handler(&self, handler: Option<ComPtr<IComponentHandler>>) {
        let _before = std::mem::replace(&mut self.desk().handler, handler.map(Arc::new));
        let is_relay = self.relay.get().is_some_and(|relay| relay.id() == thread::current().id());
        let start = Instant::now();
        while !is_relay && self.is_on_errand.load(SeqCst) && start.elapsed() < LONGEST_WAIT {
            thread::sleep(Duration::from_micros(200));
        }
        self.wake();
    }

    /// Delivers on the calling thread from now on, and calls `also` there after each delivery. On
    /// Linux that takes the host's run loop.
    pub fn open_route(
        self: &Arc<Self>,
        run_loop: Option<ComPtr<IRunLoop>>,
        also: impl Fn() + 'static,
    ) -> Option<Route> {
        let (way, doorbell) = if cfg!(target_os = "linux") {
            let this = self.clone();
            let doorbell = Doorbell::new(run_loop?, move || {
                this.deliver();
                also();
            })?;
            (Way::Button(doorbell.button.clone()), Some(doorbell))
        } else {
            (Way::Task(Fragile::new(Box::new(also))), None)
        };
        let way = Arc::new(way);
        self.desk().ways.push(way.clone());
        Some(Route { courier: self.clone(), way, _doorbell: doorbell })
    }

    pub fn wake(&self) {
        self.relay.get().into_iter().for_each(Thread::unpark);
    }

    /// Tells the host of the editor's work, and of nothing else.
    pub fn deliver_edits(&self) {
        self.alone(Self::report_edits);
    }

    fn deliver(&self) {
        self.alone(|this| {
            this.report_edits();
            this.report_latency();
        });
    }

    fn alone(&self, delivery: impl FnOnce(&Self)) {
        if self.delivery.begin() {
            delivery(self);
            self.delivery.end(|| self.wake());
        }
    }

    fn report_edits(&self) {
        for value in self.instance.values.iter() {
            value.report(|report| {
                // SAFETY: framework glue. The handler is the host's, and we hold a reference to it.
                self.handler().map(|handler| unsafe {
                    match report {
                        Report::Begin => handler.beginEdit(value.id),
                        Report::Share(share) => handler.performEdit(value.id, share.into()),
                        Report::End => handler.endEdit(value.id),
                    }
                });
            });
        }
        if let Some(handler) = self.handler().filter(|_| self.instance.values.take_is_dirty()) {
            // SAFETY: framework glue. The handler is the host's, and we hold a reference to it.
            handler.cast::<IComponentHandler2>().map(|handler| unsafe { handler.setDirty(1) });
        }
    }

    fn report_latency(&self) {
        if let Some(handler) = self.handler().filter(|_| self.latency.take_news(&self.instance)) {
            // SAFETY: framework glue. The handler is the host's, and we hold a reference to it.
            unsafe { handler.restartComponent(kLatencyChanged) };
        }
    }

    fn run(self: Arc<Self>) {
        loop {
            thread::park();
            if self.is_dismissed.load(SeqCst) {
                return;
            }
            if !cfg!(target_os = "linux") {
                self.post_task();
            } else if !self.ring() {
                // The host offers no UI thread. From another is better than never.
                self.is_on_errand.store(true, SeqCst);
                self.deliver();
                self.is_on_errand.store(false, SeqCst);
            }
        }
    }

    /// Returns whether there was a doorbell.
    fn ring(&self) -> bool {
        let ways = &self.desk().ways;
        for way in ways {
            if let Way::Button(button) = &**way {
                button.ring();
            }
        }
        !ways.is_empty()
    }

    fn post_task(self: &Arc<Self>) {
        let Some(run) = self.instance.run_on_main_thread.get().filter(|_| self.task.begin()) else {
            return;
        };
        let this = self.clone();
        run(Box::new(move || {
            this.deliver();
            let is_ours = |way: &&Arc<Way>| matches!(&***way, Way::Task(also) if also.is_valid());
            let ways: Vec<_> = this.desk().ways.iter().filter(is_ours).cloned().collect();
            for way in ways {
                if let Way::Task(also) = &*way {
                    also.get()();
                }
            }
            this.task.end(|| this.wake());
        }));
    }

    fn desk(&self) -> MutexGuard<'_, Desk> {
        self.desk.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Route {
    fn drop(&mut self) {
        self.courier.desk().ways.retain(|way| !Arc::ptr_eq(way, &self.way));
        // Its last ring may go unanswered.
        self.courier.wake();
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        self.0.is_dismissed.store(true, SeqCst);
        self.0.set_handler(None);
        // It cannot be waited for while the host has it, and ends by itself afterwards.
        self.1.take().filter(|_| !self.0.is_on_errand.load(SeqCst)).map(JoinHandle::join);
    }
}

/// Turns a second runner away instead of making it wait, and has the first make up for it.
#[derive(Default)]
struct OneAtATime {
    is_busy: AtomicBool,
    is_wanted: AtomicBool,
}

impl OneAtATime {
    fn begin(&self) -> bool {
        self.is_wanted.store(true, SeqCst);
        let is_first = !self.is_busy.swap(true, SeqCst);
        if is_first {
            self.is_wanted.store(false, SeqCst);
        }
        is_first
    }

    /// Calls `again` if anyone was turned away.
    fn end(&self, again: impl FnOnce()) {
        self.is_busy.store(false, SeqCst);
        if self.is_wanted.load(SeqCst) {
            again();
        }
    }
}
