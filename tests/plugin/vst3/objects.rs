//! The objects that a VST3 host lends to a plugin.

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::IContextMenu_::Item;
use nice_plug::wrapper::vst3::vst3::Steinberg::{Linux::*, Vst::*, *};
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper};
use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};

#[derive(Clone, Copy)]
pub enum Call {
    Edit(ParamID, f64),
    Restart,
    Other,
}

type Answer = Arc<dyn Fn(Call) + Send + Sync>;
type ShownMenu = Arc<Mutex<Option<(ParamID, [i32; 2])>>>;

/// Writes down what the plugin says.
#[derive(Default)]
pub struct Handler {
    main_thread: Option<ThreadId>,
    pub restarts: AtomicU32,
    pub gestures: [AtomicU32; 2],
    pub edits: Mutex<Vec<(ParamID, f64)>>,
    pub is_dirty: AtomicBool,
    /// To be sent with the next block.
    pub echoes: Mutex<Vec<(ParamID, f64)>>,
    pub menu: ShownMenu,
    pub calls_off_main_thread: AtomicU32,
    /// What the host does from inside each call.
    pub answer: Mutex<Option<Answer>>,
    /// Locked during a block.
    pub audio_thread: Mutex<()>,
}

impl Handler {
    pub fn new() -> Self {
        Self { main_thread: Some(thread::current().id()), ..Self::default() }
    }

    pub fn is_on_main_thread(&self) -> bool {
        Some(thread::current().id()) == self.main_thread
    }

    fn answer(&self, call: Call) -> tresult {
        self.calls_off_main_thread.fetch_add((!self.is_on_main_thread()).into(), SeqCst);
        let answer = self.answer.lock().unwrap().clone();
        answer.inspect(|answer| answer(call));
        kResultOk
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2, IComponentHandler3);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, _: ParamID) -> tresult {
        self.gestures[0].fetch_add(1, SeqCst);
        self.answer(Call::Other)
    }
    unsafe fn performEdit(&self, id: ParamID, share: f64) -> tresult {
        self.edits.lock().unwrap().push((id, share));
        self.echoes.lock().unwrap().push((id, share));
        self.answer(Call::Edit(id, share))
    }
    unsafe fn endEdit(&self, _: ParamID) -> tresult {
        self.gestures[1].fetch_add(1, SeqCst);
        self.answer(Call::Other)
    }
    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        let result = self.answer(Call::Restart);
        self.restarts.fetch_add((flags == RestartFlags_::kLatencyChanged).into(), SeqCst);
        result
    }
}

impl IComponentHandler2Trait for Handler {
    unsafe fn setDirty(&self, state: TBool) -> tresult {
        self.is_dirty.store(state != 0, SeqCst);
        self.answer(Call::Other)
    }
    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }
    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }
    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}

impl IComponentHandler3Trait for Handler {
    unsafe fn createContextMenu(&self, _: *mut IPlugView, id: *const ParamID) -> *mut IContextMenu {
        self.answer(Call::Other);
        // SAFETY: framework glue. The plugin lends the id.
        let menu = Menu(unsafe { *id }, self.menu.clone());
        ComWrapper::new(menu).to_com_ptr::<IContextMenu>().unwrap().into_raw()
    }
}

struct Menu(ParamID, ShownMenu);

impl Class for Menu {
    type Interfaces = (IContextMenu,);
}

impl IContextMenuTrait for Menu {
    unsafe fn getItemCount(&self) -> i32 {
        0
    }
    unsafe fn getItem(&self, _: i32, _: *mut Item, _: *mut *mut IContextMenuTarget) -> tresult {
        kNotImplemented
    }
    unsafe fn addItem(&self, _: *const Item, _: *mut IContextMenuTarget) -> tresult {
        kNotImplemented
    }
    unsafe fn removeItem(&self, _: *const Item, _: *mut IContextMenuTarget) -> tresult {
        kNotImplemented
    }
    unsafe fn popup(&self, x: i32, y: i32) -> tresult {
        *self.1.lock().unwrap() = Some((self.0, [x, y]));
        kResultOk
    }
}

/// The host's name, its run loop and the frame of its window, in one.
#[derive(Default)]
pub struct Application {
    pub name: &'static str,
    pub watched: RefCell<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
    pub wanted_size: RefCell<Option<[u32; 2]>>,
}

impl Application {
    /// Calls only handlers that have been rung, so that a missing ring shows.
    pub fn turn(&self) {
        let watched = self.watched.borrow().clone();
        for (handler, descriptor) in watched.into_iter().filter(|&(_, it)| is_readable(it)) {
            // SAFETY: framework glue. We hold a reference to the handler.
            unsafe { handler.onFDIsSet(descriptor) };
        }
    }
}

#[cfg(target_os = "linux")]
fn is_readable(descriptor: FileDescriptor) -> bool {
    // SAFETY: framework glue. A plugin keeps its socket open while it is registered.
    let socket = unsafe { std::os::fd::BorrowedFd::borrow_raw(descriptor) };
    // Of the standard library's sockets, only this kind can peek.
    std::net::TcpStream::from(socket.try_clone_to_owned().unwrap()).peek(&mut [0]).is_ok()
}

#[cfg(not(target_os = "linux"))]
fn is_readable(_: FileDescriptor) -> bool {
    true
}

impl Class for Application {
    type Interfaces = (IHostApplication, IRunLoop, IPlugFrame);
}

impl IHostApplicationTrait for Application {
    unsafe fn getName(&self, name: *mut String128) -> tresult {
        let mut units = self.name.encode_utf16();
        // SAFETY: framework glue. The plugin lends the room.
        unsafe { name.write(std::array::from_fn(|_| units.next().unwrap_or(0))) };
        kResultOk
    }
    unsafe fn createInstance(&self, _: *mut TUID, _: *mut TUID, _: *mut *mut c_void) -> tresult {
        kNotImplemented
    }
}

impl IRunLoopTrait for Application {
    unsafe fn registerEventHandler(&self, handler: *mut IEventHandler, descriptor: i32) -> tresult {
        // SAFETY: framework glue. The handler is alive.
        let handler = unsafe { ComRef::from_raw(handler) }.unwrap().to_com_ptr();
        self.watched.borrow_mut().push((handler, descriptor));
        kResultOk
    }
    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.watched.borrow_mut().retain(|(other, _)| other.as_ptr() != handler);
        kResultOk
    }
    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }
    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}

impl IPlugFrameTrait for Application {
    unsafe fn resizeView(&self, view: *mut IPlugView, rect: *mut ViewRect) -> tresult {
        // SAFETY: framework glue. The plugin's pointers are good for this call.
        unsafe {
            self.wanted_size.replace(Some([(*rect).right as u32, (*rect).bottom as u32]));
            let (view, mut other) = (ComRef::from_raw(view).unwrap(), *rect);
            view.getSize(&mut other);
            view.checkSizeConstraint(&mut other);
            self.turn();
            view.onSize(rect)
        }
    }
}

pub struct Stream(pub RefCell<Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

/// # Safety
/// `answer` is null or can be written.
unsafe fn tell<T>(answer: *mut T, value: T) -> tresult {
    // SAFETY: framework glue, by the caller's promise.
    if let Some(answer) = unsafe { answer.as_mut() } {
        *answer = value;
    }
    kResultOk
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, count: i32, done: *mut i32) -> tresult {
        let mut bytes = vec![0; count as usize];
        let count = self.0.borrow_mut().read(&mut bytes).unwrap();
        // SAFETY: framework glue. The plugin lends the room.
        unsafe {
            buffer.cast::<u8>().copy_from(bytes.as_ptr(), count);
            tell(done, count as i32)
        }
    }
    unsafe fn write(&self, buffer: *mut c_void, count: i32, done: *mut i32) -> tresult {
        // SAFETY: framework glue. The plugin lends the bytes.
        unsafe {
            let bytes = std::slice::from_raw_parts(buffer.cast(), count as usize);
            tell(done, self.0.borrow_mut().write(bytes).unwrap() as i32)
        }
    }
    unsafe fn seek(&self, offset: i64, mode: i32, position: *mut i64) -> tresult {
        let to = [SeekFrom::Start(offset as u64), SeekFrom::Current(offset), SeekFrom::End(offset)];
        // SAFETY: framework glue. The plugin lends the room.
        unsafe { tell(position, self.0.borrow_mut().seek(to[mode as usize]).unwrap() as i64) }
    }
    unsafe fn tell(&self, position: *mut i64) -> tresult {
        // SAFETY: framework glue. The plugin lends the room.
        unsafe { tell(position, self.0.borrow().position() as i64) }
    }
}

pub struct Queue(pub ParamID, pub Vec<(i32, f64)>);

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0
    }
    unsafe fn getPointCount(&self) -> i32 {
        self.1.len() as i32
    }
    unsafe fn getPoint(&self, index: i32, frame: *mut i32, share: *mut f64) -> tresult {
        // SAFETY: framework glue. The plugin lends the room.
        unsafe { (*frame, *share) = self.1[index as usize] };
        kResultOk
    }
    unsafe fn addPoint(&self, _: i32, _: f64, _: *mut i32) -> tresult {
        kNotImplemented
    }
}

pub struct Changes(pub Vec<ComWrapper<Queue>>);

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.len() as i32
    }
    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        self.0[index as usize].as_com_ref().unwrap().as_ptr()
    }
    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        std::ptr::null_mut()
    }
}
