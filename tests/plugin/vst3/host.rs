//! A small VST3 host, which calls the plugin only from the threads that the specification allows.

use super::objects::*;
use crate::hosted::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{Vst::*, *};
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComWrapper, Interface};
use serde_json::Value;
use std::collections::BTreeMap;
use std::io::Cursor;
use std::ptr::{from_mut, null_mut};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

// SAFETY: framework glue. The plugin exports this, with VST3's signature.
unsafe extern "system" {
    fn GetPluginFactory() -> *mut IPluginFactory;
}

pub fn lend<I: Interface>(object: &ComWrapper<impl Class>) -> *mut I {
    object.as_com_ref().unwrap().as_ptr()
}

pub struct Plugin {
    view: Option<ComPtr<IPlugView>>,
    pub component: ComPtr<IComponent>,
    pub controller: ComPtr<IEditController>,
    pub processor: ComPtr<IAudioProcessor>,
    pub handler: ComWrapper<Handler>,
    application: ComWrapper<Application>,
    has_context: bool,
}

impl Plugin {
    /// With no context, the host offers its UI thread only through an open editor's frame.
    pub fn new(context_name: Option<&'static str>) -> Self {
        let built =
            LIBRARY.as_ref().map(|library| *call!(library.get(b"GetPluginFactory")).unwrap());
        let get: unsafe extern "system" fn() -> _ = built.unwrap_or(GetPluginFactory);
        let factory = call!(ComPtr::from_raw(get())).unwrap();
        let (mut class, mut made) = (call!(std::mem::zeroed()), null_mut());
        call!(factory.getClassInfo(0, &mut class));
        call!(factory.createInstance(class.cid.as_ptr(), IComponent_iid.as_ptr(), &mut made));
        let component = call!(ComPtr::<IComponent>::from_raw(made.cast())).unwrap();
        let name = context_name.unwrap_or_default();
        let application = ComWrapper::new(Application { name, ..Default::default() });
        call!(component.initialize(context_name.map_or(null_mut(), |_| lend(&application))));
        let (controller, handler) =
            (component.cast::<IEditController>().unwrap(), ComWrapper::new(Handler::new()));
        call!(controller.setComponentHandler(lend(&handler)));
        let (processor, has_context) = (component.cast().unwrap(), context_name.is_some());
        Self { view: None, component, controller, processor, handler, application, has_context }
    }
}

impl Plugin {
    /// From now on the host calls back from inside each of the plugin's calls.
    pub fn call_back(self) -> Self {
        let (component, handler) = (self.component.clone(), self.handler.clone());
        let application = MainThreadOnly(self.application.clone());
        let answer = move |call: Call| {
            let controller = component.cast::<IEditController>().unwrap();
            let processor = component.cast::<IAudioProcessor>().unwrap();
            let stream = ComWrapper::new(Stream(Default::default()));
            assert_eq!(call!(component.getState(lend(&stream))), kResultOk);
            call!(processor.getLatencySamples());
            call!(controller.setComponentHandler(lend(&handler)));
            if let Call::Edit(id, share) = call {
                call!(controller.setParamNormalized(id, share));
            }
            let Some(application) = application.get(&handler) else { return };
            if let Call::Restart = call {
                let _no_block = handler.audio_thread.lock().unwrap();
                for is_on in [0, 1] {
                    call!(component.setActive(is_on));
                    call!(processor.setProcessing(is_on));
                }
            }
            application.turn();
        };
        *self.handler.answer.lock().unwrap() = Some(Arc::new(answer));
        self
    }

    pub fn set_up(&self, rate: f64) {
        let mut setup = ProcessSetup {
            processMode: 0,
            symbolicSampleSize: 0,
            maxSamplesPerBlock: 512,
            sampleRate: rate,
        };
        assert_eq!(call!(self.processor.setupProcessing(&mut setup)), kResultOk);
    }
}

struct MainThreadOnly(ComWrapper<Application>);

// SAFETY: framework glue. Other threads only count its references, which is atomic.
unsafe impl Send for MainThreadOnly {}
// SAFETY: as above.
unsafe impl Sync for MainThreadOnly {}

impl MainThreadOnly {
    fn get(&self, handler: &Handler) -> Option<&Application> {
        handler.is_on_main_thread().then_some(&self.0)
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.view.take().map(|view| call!(view.removed()));
        self.handler.answer.lock().unwrap().take();
        // An answer that is under way on the plugin's thread may set the handler again.
        call!(self.controller.setComponentHandler(null_mut()));
        call!(self.component.terminate());
        assert!(self.application.watched.borrow().is_empty());
        let is_offered = self.has_context && cfg!(target_os = "linux");
        assert!(!is_offered || self.handler.calls_off_main_thread.load(SeqCst) == 0);
    }
}

impl Hosted for Plugin {
    type Audio = Audio;

    const HAS_MODULATION: bool = false;

    fn insert_by(manner: Manner) -> Self {
        match manner {
            Manner::Plain => Self::new(Some("Tests")),
            Manner::Bare => Self::new(None),
            Manner::CallsBack => Self::new(Some("Tests")).call_back(),
        }
    }

    fn activate(&mut self, rate: f64) -> Audio {
        self.set_up(rate);
        assert_eq!(call!(self.component.setActive(1)), kResultOk);
        call!(self.processor.setProcessing(1));
        Audio {
            processor: self.processor.clone(),
            handler: self.handler.clone(),
            is_offline: false,
        }
    }

    fn deactivate(&mut self, _: Audio) {
        call!(self.processor.setProcessing(0));
        call!(self.component.setActive(0));
    }

    fn pause(&mut self, audio: Audio) -> Audio {
        [0, 1].into_iter().for_each(|is_on| _ = call!(self.processor.setProcessing(is_on)));
        audio
    }

    fn set_offline(&mut self, audio: &mut Audio, is_offline: bool) {
        audio.is_offline = is_offline;
    }

    fn idle(&mut self) {
        self.application.turn();
        #[cfg(windows)]
        pump_messages();
    }

    fn restarts(&self) -> u32 {
        self.handler.restarts.load(SeqCst)
    }

    fn latency(&mut self) -> usize {
        call!(self.processor.getLatencySamples()) as usize
    }

    fn tail(&mut self, _: &mut Audio) -> usize {
        call!(self.processor.getTailSamples()) as usize
    }

    fn state(&mut self) -> Value {
        let stream = ComWrapper::new(Stream(Default::default()));
        assert_eq!(call!(self.component.getState(lend(&stream))), kResultOk);
        serde_json::from_slice(stream.0.take().get_ref()).unwrap()
    }

    fn restore(&mut self, state: &Value) {
        let stream = ComWrapper::new(Stream(Cursor::new(state.to_string().into_bytes()).into()));
        self.handler.echoes.lock().unwrap().clear();
        assert_eq!(call!(self.component.setState(lend(&stream))), kResultOk);
    }

    fn share(&mut self, id: &str) -> f64 {
        call!(self.controller.getParamNormalized(number_of(id)))
    }

    fn set(&mut self, _: Option<&mut Audio>, id: &'static str, share: f64) {
        assert_eq!(call!(self.controller.setParamNormalized(number_of(id), share)), kResultOk);
        self.handler.echoes.lock().unwrap().push((number_of(id), share));
    }

    fn modulate(&mut self, _: Option<&mut Audio>, _: &'static str, _: f64) {
        unreachable!("VST3 has no modulation");
    }

    fn flush(&mut self, audio: Option<&mut Audio>) {
        self.idle();
        audio.into_iter().for_each(|audio| audio.play(&mut noise(1, 2, 0), &[]));
    }

    fn take_edits(&mut self) -> Vec<(u32, f64)> {
        std::mem::take(&mut self.handler.edits.lock().unwrap())
    }

    fn gestures(&self) -> [u32; 2] {
        self.handler.gestures.each_ref().map(|count| count.load(SeqCst))
    }

    fn take_is_dirty(&mut self) -> bool {
        self.handler.is_dirty.swap(false, SeqCst)
    }
}

#[cfg(windows)]
fn pump_messages() {
    use windows_sys::Win32::UI::WindowsAndMessaging::{DispatchMessageW, PM_REMOVE, PeekMessageW};
    let mut message = Default::default();
    while call!(PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE)) != 0 {
        call!(DispatchMessageW(&message));
    }
}

pub struct Audio {
    processor: ComPtr<IAudioProcessor>,
    handler: ComWrapper<Handler>,
    is_offline: bool,
}

impl Audio {
    fn process(&self, mut data: ProcessData) {
        let _no_restart = self.handler.audio_thread.lock().unwrap();
        data.processMode = if self.is_offline { ProcessModes_::kOffline as _ } else { 0 };
        let result =
            nice_assert_no_alloc::assert_no_alloc(|| call!(self.processor.process(&mut data)));
        assert_eq!(result, kResultOk);
    }
}

fn bus_of(channels: &mut [*mut f32]) -> AudioBusBuffers {
    let __field0 = AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() };
    AudioBusBuffers { numChannels: channels.len() as i32, silenceFlags: 0, __field0 }
}

impl Plays for Audio {
    fn play(&mut self, block: &mut [Vec<f32>], changes: &[Change]) {
        let edits = std::mem::take(&mut *self.handler.echoes.lock().unwrap());
        let changes =
            changes.iter().map(|&(frame, id, share)| (frame as i32, number_of(id), share));
        let mut queues = BTreeMap::<_, Vec<_>>::new();
        for (frame, id, share) in edits.into_iter().map(|(id, share)| (0, id, share)).chain(changes)
        {
            queues.entry(id).or_default().push((frame, share));
        }
        let queues = queues.into_iter().map(|(id, points)| ComWrapper::new(Queue(id, points)));
        let changes = ComWrapper::new(Changes(queues.collect()));

        let mut channels = pointers(Some(block)).unwrap();
        let mut bus = bus_of(&mut channels);
        self.process(ProcessData {
            numSamples: block[0].len() as i32,
            numInputs: 1,
            numOutputs: 1,
            inputs: &raw mut bus,
            outputs: &raw mut bus,
            inputParameterChanges: lend(&changes),
            ..call!(std::mem::zeroed())
        });
    }

    fn play_apart(&mut self, frames: usize, input: Bus, output: Bus) -> u64 {
        let mut channels = [input, output].map(pointers);
        let [mut input, mut output] = channels.each_mut().map(|it| it.as_deref_mut().map(bus_of));
        output.iter_mut().for_each(|bus| bus.silenceFlags = u64::MAX);
        self.process(ProcessData {
            numSamples: frames as i32,
            numInputs: input.is_some().into(),
            numOutputs: output.is_some().into(),
            inputs: input.as_mut().map_or(null_mut(), from_mut),
            outputs: output.as_mut().map_or(null_mut(), from_mut),
            ..call!(std::mem::zeroed())
        });
        output.map_or(0, |bus| bus.silenceFlags)
    }
}

#[cfg(any(target_os = "linux", windows))]
impl Shows for Plugin {
    fn open(&mut self, window: u32, scale: Option<f64>) -> [u32; 2] {
        let view = call!(ComPtr::from_raw(self.controller.createView(c"editor".as_ptr()))).unwrap();
        let scaling = view.cast::<IPlugViewContentScaleSupport>().unwrap();
        scale.inspect(|&scale| {
            assert_eq!(call!(scaling.setContentScaleFactor(scale as f32)), kResultOk)
        });
        let mut rect = call!(std::mem::zeroed());
        call!(view.getSize(&mut rect));
        call!(view.setFrame(lend(&self.application)));
        let kind = if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };
        assert_eq!(call!(view.attached(window as _, kind)), kResultOk);
        if self.application.name == "Ardour" {
            call!(view.getSize(&mut rect));
        }
        self.view = Some(view);
        [rect.right as u32, rect.bottom as u32]
    }

    fn close(&mut self) {
        let view = self.view.take().unwrap();
        assert_eq!(call!(view.removed()), kResultOk);
        call!(view.setFrame(null_mut()));
    }

    fn resize(&mut self, [width, height]: [u32; 2]) -> [u32; 2] {
        let view = self.view.as_ref().unwrap();
        let mut rect = ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 };
        call!(view.checkSizeConstraint(&mut rect));
        assert_eq!(call!(view.onSize(&mut rect)), kResultOk);
        [rect.right as u32, rect.bottom as u32]
    }

    fn wanted_size(&self) -> Option<[u32; 2]> {
        *self.application.wanted_size.borrow()
    }

    fn probe(&mut self) -> [u32; 2] {
        let view = call!(ComPtr::from_raw(self.controller.createView(c"editor".as_ptr()))).unwrap();
        let mut rect = call!(std::mem::zeroed());
        call!(view.getSize(&mut rect));
        [rect.right as u32, rect.bottom as u32]
    }

    fn set_scale(&mut self, scale: f64) -> bool {
        let scaling = self.view.as_ref().unwrap().cast::<IPlugViewContentScaleSupport>().unwrap();
        call!(scaling.setContentScaleFactor(scale as f32)) == kResultOk
    }

    fn menu(&self) -> Option<(u32, [i32; 2])> {
        *self.handler.menu.lock().unwrap()
    }
}
