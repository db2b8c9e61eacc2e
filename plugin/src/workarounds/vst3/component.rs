//! What a VST3 host talks to. Buses, parameter texts, state and sound are the framework's.
//!
//! Besides the faults that the files around this one cover, the framework:
//! - reads a speaker arrangement back by its channel count, so 7.1 turns into 7.1 SDDS;
//! - knows no tail before the first block;
//! - panics if asked for the parameter after the last, or to process before it is set up.

use super::automation;
use super::courier::{Courier, Relay, Route};
use super::values::Values;
use super::view::{Surroundings, View};
use crate::processor::Rampdrive;
use crate::workarounds::hand_over;
use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::{Linux::IRunLoop, Vst::*, *};
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef};
use rampdrive_common::params::ALL;
use std::cell::RefCell;
use std::ffi::CStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

pub struct Component {
    /// These two come first, so that nothing is on its way when the framework is dropped.
    route: RefCell<Option<Route>>,
    _relay: Relay,
    framework: Wrapper<Rampdrive>,
    courier: Arc<Courier>,
    values: Arc<Values>,
    /// Like `route`, for the UI thread alone.
    surroundings: RefCell<Surroundings>,
    /// Of the input and the output, in the order of `BusDirections`.
    arrangements: [AtomicU64; 2],
    /// Zero while the plugin is not active.
    active_channels: AtomicUsize,
}

impl Class for Component {
    type Interfaces =
        (IComponent, IEditController, IAudioProcessor, IProcessContextRequirements, IUnitInfo);
}

impl Component {
    pub fn new(run_loop: Option<ComPtr<IRunLoop>>) -> Self {
        let (courier, relay) = Courier::start();
        let framework = hand_over::offer(&courier.instance, Wrapper::new);
        // SAFETY: framework glue. The info is plain numbers, and each index is a parameter's.
        let ids = std::array::from_fn(|index| unsafe {
            let mut info = std::mem::zeroed();
            framework.getParameterInfo(index as i32, &mut info);
            info.id
        });
        Self {
            route: RefCell::default(),
            _relay: relay,
            framework,
            values: Arc::new(Values::new(courier.instance.clone(), ids)),
            courier,
            surroundings: RefCell::new(Surroundings { run_loop, host_name: String::new() }),
            arrangements: [SpeakerArr::kStereo; 2].map(AtomicU64::new),
            active_channels: 0.into(),
        }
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
            let mut surroundings = self.surroundings.borrow_mut();
            surroundings.host_name = String::from_utf16_lossy(name);
            surroundings.run_loop = context.cast().or(surroundings.run_loop.take());
        }
        let run_loop = self.surroundings.borrow().run_loop.clone();
        self.route.replace(run_loop.and_then(|run_loop| self.courier.open_route(run_loop, || {})));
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
        getBusInfo(media: MediaType, direction: BusDirection, index: i32, info: *mut BusInfo) -> tresult;
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        activateBus(media: MediaType, direction: BusDirection, index: i32, is_on: TBool) -> tresult;
        getState(stream: *mut IBStream) -> tresult;
    }

    unsafe fn setActive(&self, is_on: TBool) -> tresult {
        self.active_channels.store(0, Relaxed);
        // SAFETY: framework glue. It takes no pointer.
        let result = unsafe { self.framework.setActive(is_on) };
        if is_on != 0 && result == kResultOk {
            let channels = self.arrangements[0].load(Relaxed).count_ones();
            self.active_channels.store(channels as usize, Relaxed);
            // A host reads the first latency by itself. A new rate may have brought another.
            self.courier.tell_latency();
            self.courier.wake();
        }
        result
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        self.values.forget_awaited();
        // SAFETY: framework glue. The stream is the host's.
        unsafe { IComponentTrait::setState(&self.framework, stream) }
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
        match (0..ALL.len() as i32).contains(&index) {
            // SAFETY: framework glue. The host lends the room.
            true => unsafe { self.framework.getParameterInfo(index, info) },
            false => kInvalidArgument,
        }
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> f64 {
        self.values.parameter(id).map_or(0.0, |parameter| self.values.shown(parameter).into())
    }

    unsafe fn setParamNormalized(&self, id: ParamID, share: f64) -> tresult {
        let Some(parameter) = self.values.parameter(id).filter(|_| share.is_finite()) else {
            return kInvalidArgument;
        };
        self.values.show(parameter, share as f32);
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
        let view = || View::create(&self.values, &self.courier, self.surroundings.borrow().clone());
        is_editor.then(view).flatten().map_or(std::ptr::null_mut(), ComPtr::into_raw)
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
                self.arrangements[0].store(*inputs, Relaxed);
                self.arrangements[1].store(*outputs, Relaxed);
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
            (Some(arrangement), 0, Some(answer)) => *answer = arrangement.load(Relaxed),
            _ => return kInvalidArgument,
        }
        kResultOk
    }

    unsafe fn getLatencySamples(&self) -> u32 {
        self.courier.tell_latency()
    }

    unsafe fn getTailSamples(&self) -> u32 {
        self.values.instance.timing.tail()
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: framework glue. The setup is null or the host's.
        unsafe {
            let Some(asked) = setup.as_ref() else { return kInvalidArgument };
            if self.canProcessSampleSize(asked.symbolicSampleSize) != kResultOk {
                return kResultFalse;
            }
            self.values.instance.timing.measure(asked.sampleRate as f32);
            self.framework.setupProcessing(setup)
        }
    }

    unsafe fn setProcessing(&self, is_on: TBool) -> tresult {
        self.values.is_processing.store(is_on != 0, Relaxed);
        // SAFETY: framework glue. It takes no pointer.
        unsafe { self.framework.setProcessing(is_on) }
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        let (channels, mut result) = (self.active_channels.load(Relaxed), kResultOk);
        // SAFETY: framework glue. The data is null or the host's, and its sample size is checked.
        unsafe {
            let Some(data) = data.as_ref() else { return kInvalidArgument };
            if data.numSamples > 0
                && self.canProcessSampleSize(data.symbolicSampleSize) != kResultOk
            {
                return kInvalidArgument;
            }
            automation::in_stretches(data, &self.values, channels, |stretch| {
                result =
                    if channels == 0 { kNotInitialized } else { self.framework.process(stretch) };
            });
            if let Some(output) = data.outputs.as_mut().filter(|_| data.numOutputs > 0) {
                output.silenceFlags = 0;
            }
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
        getUnitCount() -> i32;
        getUnitInfo(index: i32, info: *mut UnitInfo) -> tresult;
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
}
