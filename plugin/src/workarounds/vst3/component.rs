//! What a VST3 host talks to. Buses, parameter texts and the sound are the framework's.
//!
//! Besides the faults that the files around this one cover, the framework:
//! - ignores `setParamNormalized` while it is processing, even if no blocks come;
//! - reads a speaker arrangement back by its channel count, so 7.1 turns into 7.1 SDDS;
//! - knows no tail before the first block, and lists no root unit;
//! - panics if asked for a parameter or a bus that is not there, or to process before it is set up.

use super::automation::Automation;
use super::courier::{Courier, Relay, Route};
use super::stream::Stream;
use super::view::{Surroundings, View};
use super::{result, tell};
use crate::instance::Instance;
use crate::processor::Rampdrive;
use crate::state;
use crate::workarounds::buses::{Buses, slice_of};
use crate::workarounds::hand_over;
use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::{Linux::IRunLoop, Vst::*, *};
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef};
use std::cell::RefCell;
use std::ffi::CStr;
use std::io::Write;
use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};

const OFFLINE: i32 = ProcessModes_::kOffline as _;

pub struct Component {
    /// These two come first, so that nothing is on its way when the framework is dropped.
    route: RefCell<Option<Route>>,
    _relay: Relay,
    framework: Wrapper<Rampdrive>,
    courier: Arc<Courier>,
    instance: Arc<Instance>,
    automation: Automation,
    /// Like `route`, for the UI thread alone.
    surroundings: RefCell<Surroundings>,
    /// Of the input and the output, in the order of `BusDirections`.
    arrangements: [AtomicU64; 2],
    /// Some hosts announce a bounce when they set the plugin up, and others with each block.
    is_set_up_offline: AtomicBool,
    /// As `surroundings` says, for any thread.
    is_in_ardour: AtomicBool,
}

impl Class for Component {
    type Interfaces =
        (IComponent, IEditController, IAudioProcessor, IProcessContextRequirements, IUnitInfo);
}

impl Component {
    pub fn new(run_loop: Option<ComPtr<IRunLoop>>) -> Self {
        let (courier, relay) = Courier::start();
        let framework = hand_over::offer(&courier.instance, Wrapper::new);
        Self {
            route: RefCell::default(),
            _relay: relay,
            framework,
            instance: courier.instance.clone(),
            automation: Automation::new(),
            courier,
            surroundings: RefCell::new(Surroundings { run_loop, host_name: String::new() }),
            arrangements: [SpeakerArr::kStereo; 2].map(AtomicU64::new),
            is_set_up_offline: false.into(),
            is_in_ardour: false.into(),
        }
    }

    /// Has the framework process `frames` in place.
    ///
    /// # Safety
    /// The plugin is active, with these channels, and each is good for `frames`.
    unsafe fn play(&self, channels: &mut [*mut f32], frames: usize) -> tresult {
        let __field0 = AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() };
        let mut bus =
            AudioBusBuffers { numChannels: channels.len() as i32, silenceFlags: 0, __field0 };
        // SAFETY: framework glue, by the caller's promise. Zero means 32 bits, and no events.
        unsafe {
            self.framework.process(&mut ProcessData {
                numSamples: frames as i32,
                numInputs: 1,
                numOutputs: 1,
                inputs: &raw mut bus,
                outputs: &raw mut bus,
                ..std::mem::zeroed()
            })
        }
    }
}

/// # Safety
/// The arguments are as a host passes them with 32-bit samples, and last during `'a`.
unsafe fn first_bus<'a>(buses: *const AudioBusBuffers, count: i32) -> &'a [*mut f32] {
    // SAFETY: framework glue, by the caller's promise.
    unsafe {
        let bus = slice_of(buses, count).first();
        bus.map_or(&[], |bus| slice_of(bus.__field0.channelBuffers32, bus.numChannels))
    }
}

/// Methods that the framework answers by itself.
macro_rules! forward {
    ($interface:ident: $($name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $name(&self, $($argument: $type),*) -> $result {
            // SAFETY: framework glue. The host's promises to us hold for the framework too.
            unsafe { $interface::$name(&self.framework, $($argument),*) }
        }
    )*};
}

impl IPluginBaseTrait for Component {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: framework glue. The context is null or alive.
        if let Some(context) = unsafe { ComRef::from_raw(context) } {
            let mut name = [0; 128];
            // SAFETY: framework glue. The host writes at most 128 characters.
            context.cast::<IHostApplication>().map(|host| unsafe { host.getName(&mut name) });
            let name = name.split(|&unit| unit == 0).next().unwrap_or_default();
            let run_loop = context.cast().or(self.surroundings.take().run_loop);
            let host_name = String::from_utf16_lossy(name);
            self.surroundings.replace(Surroundings { run_loop, host_name });
            self.is_in_ardour.store(self.surroundings.borrow().is_ardour(), SeqCst);
        }
        let run_loop = self.surroundings.borrow().run_loop.clone();
        self.route.replace(self.courier.open_route(run_loop, || {}));
        kResultOk
    }

    unsafe fn terminate(&self) -> tresult {
        self.courier.set_handler(None);
        self.route.take();
        self.surroundings.take();
        kResultOk
    }
}

impl IComponentTrait for Component {
    forward! { IComponentTrait:
        getControllerClassId(id: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getBusCount(media: MediaType, direction: BusDirection) -> i32;
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        activateBus(media: MediaType, direction: BusDirection, index: i32, is_on: TBool) -> tresult;
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: i32,
        info: *mut BusInfo,
    ) -> tresult {
        match index {
            // SAFETY: framework glue. The host lends the room.
            0 => unsafe { self.framework.getBusInfo(media, direction, index, info) },
            _ => kInvalidArgument,
        }
    }

    unsafe fn setActive(&self, is_on: TBool) -> tresult {
        self.automation.reset(&self.instance.values);
        if is_on != 0 {
            self.courier.latency.activate(&self.instance);
        }
        // SAFETY: framework glue. It takes no pointer.
        unsafe { self.framework.setActive(is_on) }
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: framework glue. The stream is null or the host's.
        let stream = unsafe { Stream::at(stream) };
        result(state::succeeds("save", || stream?.write_all(&state::save(&self.instance)?)))
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: framework glue. The stream is null or the host's.
        let stream = unsafe { Stream::at(stream) };
        result(state::succeeds("load", || state::load(&self.instance, stream?)))
    }
}

impl IEditControllerTrait for Component {
    forward! { IEditControllerTrait:
        setComponentState(stream: *mut IBStream) -> tresult;
        setState(stream: *mut IBStream) -> tresult;
        getState(stream: *mut IBStream) -> tresult;
        getParameterCount() -> i32;
        getParamStringByValue(id: ParamID, share: f64, text: *mut String128) -> tresult;
        getParamValueByString(id: ParamID, text: *mut TChar, share: *mut f64) -> tresult;
        normalizedParamToPlain(id: ParamID, share: f64) -> f64;
        plainParamToNormalized(id: ParamID, value: f64) -> f64;
    }

    unsafe fn getParameterInfo(&self, index: i32, info: *mut ParameterInfo) -> tresult {
        if !(0..self.instance.values.iter().len() as i32).contains(&index) {
            return kInvalidArgument;
        }
        // SAFETY: framework glue. The host lends the room.
        let (outcome, info) =
            unsafe { (self.framework.getParameterInfo(index, info), info.as_mut()) };
        // Ardour leaves out of its own panel what cannot be automated.
        if let Some(info) = info.filter(|_| self.is_in_ardour.load(SeqCst)) {
            info.flags |= ParameterInfo_::ParameterFlags_::kCanAutomate;
        }
        outcome
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> f64 {
        self.instance.values.by_id(id).map_or(0.0, |value| value.share().into())
    }

    unsafe fn setParamNormalized(&self, id: ParamID, share: f64) -> tresult {
        let Some(value) = self.instance.values.by_id(id).filter(|_| share.is_finite()) else {
            return kInvalidArgument;
        };
        // The next block says on which frame it is heard. What is not automated cannot wait for that.
        match value.parameter.changes_latency() {
            true => value.receive(share as f32),
            false => value.receive_unheard(share as f32),
        }
        kResultOk
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: framework glue. The handler is null or alive.
        let handler = unsafe { ComRef::from_raw(handler) };
        self.courier.set_handler(handler.map(|handler| handler.to_com_ptr()));
        kResultOk
    }

    unsafe fn createView(&self, name: FIDString) -> *mut IPlugView {
        // SAFETY: framework glue. The name is null or a C string.
        let is_editor = name.is_null() || unsafe { CStr::from_ptr(name) } == c"editor";
        let view = || View::create(&self.courier, self.surroundings.borrow().clone());
        is_editor.then(view).flatten().map_or(null_mut(), ComPtr::into_raw)
    }
}

impl IAudioProcessorTrait for Component {
    forward! { IAudioProcessorTrait:
        canProcessSampleSize(size: i32) -> tresult;
    }

    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        // SAFETY: framework glue. The framework accepts only one input and one output.
        unsafe {
            let result =
                self.framework.setBusArrangements(inputs, input_count, outputs, output_count);
            if result == kResultOk {
                self.arrangements[0].store(*inputs, SeqCst);
                self.arrangements[1].store(*outputs, SeqCst);
            }
            result
        }
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: i32,
        answer: *mut SpeakerArrangement,
    ) -> tresult {
        // SAFETY: framework glue. The host lends the room.
        match (self.arrangements.get(direction as usize), index, unsafe { answer.as_mut() }) {
            (Some(arrangement), 0, Some(answer)) => *answer = arrangement.load(SeqCst),
            _ => return kInvalidArgument,
        }
        kResultOk
    }

    unsafe fn getLatencySamples(&self) -> u32 {
        self.courier.latency.read(&self.instance)
    }

    unsafe fn getTailSamples(&self) -> u32 {
        self.instance.timing.tail()
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: framework glue. The setup is null or the host's.
        unsafe {
            let Some(asked) = setup.as_ref() else { return kInvalidArgument };
            if self.canProcessSampleSize(asked.symbolicSampleSize) != kResultOk {
                return kResultFalse;
            }
            self.instance.timing.measure(asked.sampleRate as f32);
            self.automation.set_rate(asked.sampleRate);
            self.is_set_up_offline.store(asked.processMode == OFFLINE, SeqCst);
            self.framework.setupProcessing(setup)
        }
    }

    unsafe fn setProcessing(&self, is_on: TBool) -> tresult {
        self.automation.reset(&self.instance.values);
        // SAFETY: framework glue. It takes no pointer.
        unsafe { self.framework.setProcessing(is_on) }
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        let Self { instance, courier, automation, .. } = self;
        let (channels, mut result) = (instance.active_channels.load(SeqCst), kResultOk);
        // SAFETY: framework glue. The data is null or the host's, and its sample size is checked.
        unsafe {
            let Some(data) = data.as_ref() else { return kInvalidArgument };
            if data.numSamples > 0
                && self.canProcessSampleSize(data.symbolicSampleSize) != kResultOk
            {
                return kInvalidArgument;
            }
            let is_offline = data.processMode == OFFLINE || self.is_set_up_offline.load(SeqCst);
            instance.is_offline.store(is_offline, SeqCst);
            automation.run(data, &instance.values, is_offline, |frames| {
                let inputs = first_bus(data.inputs, data.numInputs);
                let outputs = first_bus(data.outputs, data.numOutputs);
                Buses { inputs, outputs, channels }.play(frames, |channels, frames| {
                    result = if channels.is_empty() {
                        kNotInitialized
                    } else {
                        self.play(channels, frames)
                    };
                });
            });
            if let Some(output) = data.outputs.as_mut().filter(|_| data.numOutputs > 0) {
                output.silenceFlags = 0;
            }
        }
        if courier.latency.begin_block() {
            courier.wake();
        }
        result
    }
}

impl IProcessContextRequirementsTrait for Component {
    /// Neither tempo nor position matters here.
    unsafe fn getProcessContextRequirements(&self) -> u32 {
        0
    }
}

impl IUnitInfoTrait for Component {
    forward! { IUnitInfoTrait:
        getProgramListCount() -> i32;
        getProgramListInfo(index: i32, info: *mut ProgramListInfo) -> tresult;
        getProgramName(list: i32, index: i32, name: *mut String128) -> tresult;
        getProgramInfo(list: i32, index: i32, key: Vst::CString, value: *mut String128) -> tresult;
        hasProgramPitchNames(list: i32, index: i32) -> tresult;
        getProgramPitchName(list: i32, index: i32, pitch: i16, name: *mut String128) -> tresult;
        getSelectedUnit() -> UnitID;
        selectUnit(unit: UnitID) -> tresult;
        getUnitByBus(media: MediaType, direction: BusDirection, bus: i32, channel: i32, unit: *mut UnitID) -> tresult;
        setUnitProgramData(list: i32, index: i32, stream: *mut IBStream) -> tresult;
    }

    unsafe fn getUnitCount(&self) -> i32 {
        // SAFETY: framework glue. It takes no pointer.
        1 + unsafe { self.framework.getUnitCount() }
    }

    unsafe fn getUnitInfo(&self, index: i32, info: *mut UnitInfo) -> tresult {
        let mut letters = "Root".encode_utf16();
        let root = UnitInfo {
            id: kRootUnitId,
            parentUnitId: kNoParentUnitId,
            name: std::array::from_fn(|_| letters.next().unwrap_or(0)),
            programListId: kNoProgramListId,
        };
        // SAFETY: framework glue. The host lends the room.
        unsafe {
            if index > 0 {
                self.framework.getUnitInfo(index - 1, info)
            } else {
                tell(index, info, root)
            }
        }
    }
}
