//! Runs a function on a Linux host's UI thread, by way of a socket in its run loop.
//!
//! The framework's own handler is never unregistered, so a host could call into a plugin that it
//! has unloaded. Other systems have no run loop, and so never a doorbell.

use nice_plug::wrapper::vst3::vst3::Steinberg::Linux::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComWrapper, Steinberg::kResultOk};
use std::fs::File;
use std::io::{self, Read, Write};
use std::rc::Rc;
use std::sync::Arc;

/// For any thread. It keeps both ends of the socket open, so that ringing can raise no signal.
pub struct Button {
    outside: File,
    inside: File,
}

impl Button {
    #[cfg(unix)]
    fn with_descriptor() -> io::Result<(Self, FileDescriptor)> {
        use std::os::fd::{AsRawFd, OwnedFd};
        let (outside, inside) = std::os::unix::net::UnixStream::pair()?;
        outside.set_nonblocking(true).and(inside.set_nonblocking(true))?;
        let descriptor = inside.as_raw_fd();
        let [outside, inside] = [outside, inside].map(|end| OwnedFd::from(end).into());
        Ok((Self { outside, inside }, descriptor))
    }

    #[cfg(not(unix))]
    fn with_descriptor() -> io::Result<(Self, FileDescriptor)> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn ring(&self) {
        // A full socket has been rung already.
        let _ = (&self.outside).write(&[1]);
    }
}

/// Registered until it is dropped. For the UI thread alone.
pub struct Doorbell {
    pub button: Arc<Button>,
    run_loop: ComPtr<IRunLoop>,
    handler: ComPtr<IEventHandler>,
}

impl Doorbell {
    pub fn new(run_loop: ComPtr<IRunLoop>, answer: impl Fn() + 'static) -> Option<Self> {
        let (button, descriptor) = Button::with_descriptor().ok()?;
        let button = Arc::new(button);
        let handler = Handler { button: button.clone(), answer: Rc::new(answer) };
        let handler = ComWrapper::new(handler).to_com_ptr::<IEventHandler>()?;
        // SAFETY: framework glue. Handler and socket are kept until `drop` has unregistered them.
        let result = unsafe { run_loop.registerEventHandler(handler.as_ptr(), descriptor) };
        (result == kResultOk).then(|| Self { button, run_loop, handler })
    }
}

impl Drop for Doorbell {
    fn drop(&mut self) {
        // SAFETY: framework glue. `new` registered it.
        unsafe { self.run_loop.unregisterEventHandler(self.handler.as_ptr()) };
    }
}

struct Handler {
    button: Arc<Button>,
    answer: Rc<dyn Fn()>,
}

impl Class for Handler {
    type Interfaces = (IEventHandler,);
}

impl IEventHandlerTrait for Handler {
    unsafe fn onFDIsSet(&self, _: FileDescriptor) {
        while (&self.button.inside).read(&mut [0; 64]).is_ok_and(|count| count > 0) {}
        // A copy, since the host may close the editor, and so drop this handler, in mid-answer.
        self.answer.clone()();
    }
}
