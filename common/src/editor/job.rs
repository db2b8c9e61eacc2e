//! Work that is too slow for a frame, on a thread of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};

/// Dropping it cancels the work and waits for its end: the host may unload the plugin next.
pub struct Job<T> {
    is_cancelled: Arc<AtomicBool>,
    thread: Option<JoinHandle<Option<T>>>,
}

impl<T: Send + 'static> Job<T> {
    /// `work` should give up soon once the function that it is given says false.
    pub fn start(work: impl FnOnce(&dyn Fn() -> bool) -> Option<T> + Send + 'static) -> Self {
        let is_cancelled = Arc::<AtomicBool>::default();
        let flag = is_cancelled.clone();
        let thread = thread::Builder::new().spawn(move || work(&|| !flag.load(Relaxed))).ok();
        Self { is_cancelled, thread }
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    pub fn is_finished(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    pub fn finish(mut self) -> Option<T> {
        self.thread.take()?.join().ok()?
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.is_cancelled.store(true, Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}

/// The answer to a question that keeps changing. At most one job runs.
pub struct Latest<Q, A> {
    asked: Option<Q>,
    job: Option<Job<A>>,
    /// It may be to an earlier question.
    pub answer: Option<A>,
}

impl<Q: Copy + PartialEq + Send + 'static, A: Send + 'static> Latest<Q, A> {
    pub fn new() -> Self {
        Self { asked: None, job: None, answer: None }
    }

    /// Returns whether [`answer`](Self::answer) is to this question. If not, ask again soon.
    pub fn ask(&mut self, question: Q, work: fn(Q, &dyn Fn() -> bool) -> Option<A>) -> bool {
        if let Some(finished) = self.job.take_if(|job| job.is_finished()) {
            self.answer = finished.finish();
        }
        match &self.job {
            _ if self.asked == Some(question) => {}
            Some(outdated) => {
                outdated.cancel();
                self.asked = None;
            }
            None => {
                self.asked = Some(question);
                self.job = Some(Job::start(move |is_wanted| work(question, is_wanted)));
            }
        }
        self.job.is_none()
    }
}
