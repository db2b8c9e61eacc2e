//! Real-time priority for the threads that carry sound. Without it they run all the same.

/// Runs `start`, and gives the threads that it starts real-time priority if this user may have it.
///
/// cpal can ask only for its own thread, only on bare hardware, and only through a library that
/// the program would then need to start. Inheriting reaches a sound server's client thread too.
#[cfg(target_os = "linux")]
pub fn for_new_threads<T>(start: impl FnOnce() -> T) -> T {
    /// Below that of PulseAudio, 5, since a server must run before its clients.
    const PRIORITY: i32 = 4;
    let schedule = |policy, sched_priority| {
        // SAFETY: framework glue. It concerns only this thread, and the struct is plain numbers.
        unsafe {
            let mut wish: libc::sched_param = std::mem::zeroed();
            wish.sched_priority = sched_priority;
            libc::pthread_setschedparam(libc::pthread_self(), policy, &wish) == 0
        }
    };
    // SAFETY: framework glue. It only asks about this thread.
    let is_ordinary = unsafe { libc::sched_getscheduler(0) } == libc::SCHED_OTHER;
    let is_raised = is_ordinary && schedule(libc::SCHED_FIFO, PRIORITY);
    let started = start();
    if is_raised {
        schedule(libc::SCHED_OTHER, 0);
    }
    started
}

/// On Windows cpal asks for each of its threads, and on macOS the system's own threads have it.
#[cfg(not(target_os = "linux"))]
pub fn for_new_threads<T>(start: impl FnOnce() -> T) -> T {
    start()
}
