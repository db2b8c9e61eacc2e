//! Carries edits and changes of latency to the host, on its UI thread where it offers one.
//!
//! On Linux the framework would call the host from the editor's thread, or from its worker.

use super::doorbell::{Button, Doorbell};
use crate::instance::Instance;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandlerTrait, ParamID, RestartFlags_::kLatencyChanged,
};
use nice_plug::wrapper::vst3::vst3::{ComPtr, Steinberg::Linux::IRunLoop};
use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};
use std::thread::{self, JoinHandle, Thread};

const UNKNOWN: u32 = u32::MAX;

pub enum Edit {
    Begin(ParamID),
    Set(ParamID, f32),
    End(ParamID),
}

pub struct Courier {
    pub instance: Arc<Instance>,
    /// The thread that passes a wake-up on, since the audio thread may do no more than unpark it.
    relay: Arc<OnceLock<Thread>>,
    is_dismissed: AtomicBool,
    /// The latency that the host has, or has been asked to come and fetch.
    announced: AtomicU32,
    /// Never locked during a call to the host, which may call back.
    desk: Mutex<Desk>,
    /// Locked while the relay itself is calling the host.
    errand: Mutex<()>,
}

#[derive(Default)]
struct Desk {
    handler: Option<ComPtr<IComponentHandler>>,
    edits: VecDeque<Edit>,
    /// One for each open [`Route`].
    buttons: Vec<Arc<Button>>,
}

/// A way to a Linux host's UI thread, until it is dropped.
pub struct Route {
    courier: Arc<Courier>,
    doorbell: Doorbell,
}

/// Dropping it ends the courier's thread.
pub struct Relay(Arc<Courier>, Option<JoinHandle<()>>);

impl Courier {
    /// Also makes the instance, which wakes the courier when its latency may have changed.
    pub fn start() -> (Arc<Self>, Relay) {
        let relay = Arc::<OnceLock<Thread>>::default();
        let sleeper = relay.clone();
        let courier = Arc::new(Self {
            instance: Instance::new(move |_| sleeper.get().into_iter().for_each(Thread::unpark)),
            relay,
            is_dismissed: false.into(),
            announced: UNKNOWN.into(),
            desk: Mutex::default(),
            errand: Mutex::default(),
        });
        let this = courier.clone();
        let thread = thread::Builder::new().name("courier".into()).spawn(move || this.run()).ok();
        thread.as_ref().map(|thread| courier.relay.set(thread.thread().clone()));
        (courier.clone(), Relay(courier, thread))
    }

    /// Once this returns, the handler before is not called again.
    pub fn set_handler(&self, handler: Option<ComPtr<IComponentHandler>>) {
        let _no_errand = lock(&self.errand);
        let _before = std::mem::replace(&mut lock(&self.desk).handler, handler);
        self.wake();
    }

    /// Delivers through `run_loop` from now on, and calls `also` there after each delivery.
    pub fn open_route(
        self: &Arc<Self>,
        run_loop: ComPtr<IRunLoop>,
        also: impl Fn() + 'static,
    ) -> Option<Route> {
        let this = self.clone();
        let doorbell = Doorbell::new(run_loop, move || {
            this.deliver();
            also();
        })?;
        lock(&self.desk).buttons.push(doorbell.button.clone());
        Some(Route { courier: self.clone(), doorbell })
    }

    pub fn send(&self, edit: Edit) {
        lock(&self.desk).edits.push_back(edit);
        self.wake();
    }

    /// The latency, which from the first call on the host counts as knowing. For any thread.
    pub fn tell_latency(&self) -> u32 {
        let latency = self.instance.latency();
        let _ = self.announced.compare_exchange(UNKNOWN, latency, SeqCst, SeqCst);
        latency
    }

    pub fn wake(&self) {
        self.relay.get().into_iter().for_each(Thread::unpark);
    }

    /// Calls the host with all that is waiting.
    pub fn deliver(&self) {
        let Some(handler) = lock(&self.desk).handler.clone() else { return };
        let next_edit = || lock(&self.desk).edits.pop_front();
        // SAFETY: framework glue. The handler is the host's, and we hold a reference to it.
        unsafe {
            while let Some(edit) = next_edit() {
                match edit {
                    Edit::Begin(id) => handler.beginEdit(id),
                    Edit::Set(id, share) => handler.performEdit(id, share.into()),
                    Edit::End(id) => handler.endEdit(id),
                };
            }
            let latency = self.instance.latency();
            let news = |known| (known != UNKNOWN && known != latency).then_some(latency);
            if self.announced.fetch_update(SeqCst, SeqCst, news).is_ok() {
                handler.restartComponent(kLatencyChanged);
            }
        }
    }

    fn run(self: Arc<Self>) {
        while !self.is_dismissed.load(SeqCst) {
            thread::park();
            let has_rung =
                lock(&self.desk).buttons.iter().inspect(|button| button.ring()).count() > 0;
            match self.instance.run_on_main_thread.get() {
                _ if has_rung || self.is_dismissed.load(SeqCst) => {}
                Some(run) if !cfg!(target_os = "linux") => {
                    let this = Arc::downgrade(&self);
                    run(Box::new(move || {
                        Weak::upgrade(&this).into_iter().for_each(|this| this.deliver())
                    }));
                }
                // The host offers no UI thread. From another is better than never.
                _ => {
                    let _errand = lock(&self.errand);
                    self.deliver();
                }
            }
        }
    }
}

impl Drop for Route {
    fn drop(&mut self) {
        let buttons = &mut lock(&self.courier.desk).buttons;
        buttons.retain(|button| !Arc::ptr_eq(button, &self.doorbell.button));
        // Its last ring may go unanswered.
        self.courier.wake();
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        self.0.is_dismissed.store(true, SeqCst);
        self.0.set_handler(None);
        self.1.take().map(JoinHandle::join);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
