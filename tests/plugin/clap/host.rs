//! A small CLAP host.

use super::requests::{Handlers, MainThread, Notes, Requests};
use crate::hosted::*;
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::tail::{PluginTail, TailLength};
use clack_extensions::timer::{PluginTimer, TimerId};
use clack_host::entry::EntryDescriptor;
use clack_host::events::event_types::{ParamModEvent, ParamValueEvent};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process};
use nice_assert_no_alloc::assert_no_alloc;
use serde_json::Value;
use std::ffi::CString;
use std::ptr::{from_mut, from_ref, null, null_mut};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, LazyLock};

// SAFETY: framework glue. The plugin exports this static, with CLAP's layout.
unsafe extern "C" {
    safe static clap_entry: EntryDescriptor;
}

static ENTRY: LazyLock<PluginEntry> = LazyLock::new(|| {
    // SAFETY: framework glue. The entry is our own plugin's, loaded once.
    unsafe {
        let built = LIBRARY.as_ref().map(|library| *library.get(b"clap_entry").unwrap());
        PluginEntry::load_from_raw(built.unwrap_or(&clap_entry), c"").unwrap()
    }
});

/// CLAP counts a stepped parameter in steps, and any other as a share.
fn highest(id: ClapId) -> f64 {
    static HIGHEST: LazyLock<Vec<(ClapId, f64)>> = LazyLock::new(|| {
        let (mut plugin, mut buffer) = (Plugin::new(), ParamInfoBuffer::new());
        let params = plugin.extension::<PluginParams>();
        let highest = |index| {
            let info = params.get_info(&plugin.0.plugin_handle(), index, &mut buffer).unwrap();
            (info.id, info.max_value)
        };
        (0..IDS.len() as u32).map(highest).collect()
    });
    HIGHEST.iter().find(|(other, _)| *other == id).unwrap().1
}

/// Writes down what the plugin sent.
fn hear(notes: &Notes, sent: &EventBuffer) {
    for event in sent {
        match event.as_core_event() {
            Some(CoreEventSpace::ParamGestureBegin(_)) => {
                _ = notes.gestures[0].fetch_add(1, SeqCst)
            }
            Some(CoreEventSpace::ParamGestureEnd(_)) => _ = notes.gestures[1].fetch_add(1, SeqCst),
            Some(CoreEventSpace::ParamValue(event)) => {
                let id = event.param_id().unwrap();
                notes.edits.lock().unwrap().push((id.get(), event.value() / highest(id)));
            }
            _ => {}
        }
    }
}

pub fn clap_id(id: &str) -> ClapId {
    ClapId::new(number_of(id))
}

pub fn event(frame: u32, id: &str, value: f64) -> ParamValueEvent {
    ParamValueEvent::new(frame, clap_id(id), Pckn::match_all(), value)
}

pub struct Plugin(pub PluginInstance<Handlers>, pub Arc<Notes>);

impl Drop for Plugin {
    fn drop(&mut self) {
        assert!(std::thread::panicking() || self.1.misplaced_calls.load(SeqCst) == 0);
    }
}

impl Plugin {
    pub fn new() -> Self {
        Self::insert()
    }

    fn exchange(&mut self, audio: Option<&mut Processor>, given: &InputEvents) {
        let (params, mut sent) = (self.extension::<PluginParams>(), EventBuffer::new());
        let taken = &mut sent.as_output();
        match audio {
            Some(audio) => params.flush_active(&mut audio.0.plugin_handle(), given, taken),
            None => params.flush(&mut self.0.inactive_plugin_handle().unwrap(), given, taken),
        }
        hear(&self.1, &sent);
    }

    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&mut self) -> E {
        self.0.plugin_handle().get_extension().unwrap()
    }

    pub fn parse(&mut self, id: &str, text: &str) -> Option<f64> {
        let params = self.extension::<PluginParams>();
        params.text_to_value(&self.0.plugin_handle(), clap_id(id), &CString::new(text).unwrap())
    }

    pub fn text_of(&mut self, id: &str, value: f64) -> String {
        let (params, mut buffer) = (self.extension::<PluginParams>(), [0; 64]);
        let text = params.value_to_text(&self.0.plugin_handle(), clap_id(id), value, &mut buffer);
        String::from_utf8(text.unwrap().to_vec()).unwrap()
    }

    /// Every parameter's value as text, in the order of [`IDS`].
    pub fn texts(&mut self) -> [String; IDS.len()] {
        IDS.map(|id| {
            let value =
                self.extension::<PluginParams>().get_value(&self.0.plugin_handle(), clap_id(id));
            self.text_of(id, value.unwrap())
        })
    }

    /// Events at `frame`, from text such as "drive=12 curve=hard".
    pub fn events(&mut self, frame: u32, values: &str) -> Vec<ParamValueEvent> {
        let pairs = values.split(' ').filter_map(|pair| pair.split_once('='));
        pairs.map(|(id, text)| event(frame, id, self.parse(id, text).unwrap())).collect()
    }

    pub fn save(&mut self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.extension::<PluginState>().save(&self.0.plugin_handle(), &mut bytes).unwrap();
        bytes
    }

    pub fn load(&mut self, mut bytes: &[u8]) -> bool {
        self.extension::<PluginState>().load(&self.0.plugin_handle(), &mut bytes).is_ok()
    }

    /// Announces blocks of up to 512 frames.
    pub fn start(&mut self, sample_rate: f64, channels: usize) -> Processor {
        let (layouts, mut buffer) =
            (self.extension::<PluginAudioPortsConfig>(), AudioPortsConfigBuffer::new());
        let handle = self.0.plugin_handle();
        let layout = (0..layouts.count(&handle)).find_map(|index| {
            let layout = layouts.get(&handle, index, &mut buffer)?;
            (layout.main_output?.channel_count as usize == channels).then_some(layout.id)
        });
        layouts.select(&handle, layout.unwrap()).unwrap();
        let config =
            PluginAudioConfiguration { sample_rate, min_frames_count: 1, max_frames_count: 512 };
        *self.1.rate.lock().unwrap() = sample_rate;
        let started = self.0.activate(|_, _| (), config).unwrap().start_processing().unwrap();
        Processor(started, self.1.clone())
    }

    pub fn stop(&mut self, processor: Processor) {
        self.0.deactivate(processor.0.stop_processing());
    }
}

pub struct Processor(pub StartedPluginAudioProcessor<Handlers>, Arc<Notes>);

impl Processor {
    /// Processes one block in place, and writes down the edits that come with it.
    pub fn process(&mut self, block: &mut [Vec<f32>], events: &[ParamValueEvent]) -> ProcessStatus {
        let mut input = block.to_vec();
        let [mut input_ports, mut output_ports] =
            [(); 2].map(|()| AudioPorts::with_capacity(block.len(), 1));
        let channels =
            AudioPortBufferType::f32_input_only(input.iter_mut().map(InputChannel::variable));
        let inputs = input_ports.with_input_buffers([AudioPortBuffer { latency: 0, channels }]);
        let channels =
            AudioPortBufferType::f32_output_only(block.iter_mut().map(Vec::as_mut_slice));
        let mut outputs =
            output_ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]);
        let mut sent = EventBuffer::with_capacity(4096);
        let events = InputEvents::from_buffer(&events);
        let (taken, _no_restart) = (&mut sent.as_output(), self.1.rate.lock().unwrap());
        let status =
            assert_no_alloc(|| self.0.process(&inputs, &mut outputs, &events, taken, None, None));
        hear(&self.1, &sent);
        status.unwrap()
    }
}

/// In CLAP the JSON follows its length.
pub fn framed(json: &str) -> Vec<u8> {
    [&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat()
}

impl Hosted for Plugin {
    type Audio = Processor;

    const HAS_MODULATION: bool = true;

    fn insert_by(manner: Manner) -> Self {
        let (info, notes) = (HostInfo::new("Tests", "Rampdrive", "", "1").unwrap(), Arc::default());
        let requests = |_: &()| Requests::new(manner, Arc::clone(&notes));
        let id = c"org.rampdrive.rampdrive";
        let instance =
            PluginInstance::<Handlers>::new(requests, |it| MainThread(it), &ENTRY, id, &info);
        let this = Self(instance.unwrap(), notes);
        this.1.plugin.store(from_ref(this.0.raw_instance()).cast_mut(), SeqCst);
        this
    }

    fn activate(&mut self, rate: f64) -> Processor {
        self.start(rate, 2)
    }

    fn deactivate(&mut self, audio: Processor) {
        self.stop(audio);
    }

    fn pause(&mut self, audio: Processor) -> Processor {
        Processor(audio.0.stop_processing().start_processing().unwrap(), audio.1)
    }

    fn set_offline(&mut self, _: &mut Processor, is_offline: bool) {
        let mode = if is_offline { RenderMode::Offline } else { RenderMode::Realtime };
        self.extension::<PluginRender>().set(&self.0.plugin_handle(), mode).unwrap();
    }

    /// Calls back only if asked to, so that a missing request shows.
    fn idle(&mut self) {
        self.1.is_idle.store(true, SeqCst);
        if self.1.wants_callback.swap(false, SeqCst) && !self.1.ignores_callbacks.load(SeqCst) {
            self.0.call_on_main_thread_callback();
        }
        if self.1.has_timer.load(SeqCst) {
            self.extension::<PluginTimer>().on_timer(&self.0.plugin_handle(), TimerId(0));
        }
        self.1.is_idle.store(false, SeqCst);
    }

    fn restarts(&self) -> u32 {
        self.1.restarts.load(SeqCst)
    }

    fn latency(&mut self) -> usize {
        self.extension::<PluginLatency>().get(&self.0.plugin_handle()) as usize
    }

    fn tail(&mut self, audio: &mut Processor) -> usize {
        match self.extension::<PluginTail>().get(&audio.0.plugin_handle()) {
            TailLength::Finite(frames) => frames as usize,
            TailLength::Infinite => usize::MAX,
        }
    }

    fn state(&mut self) -> Value {
        serde_json::from_slice(&self.save()[8..]).unwrap()
    }

    fn restore(&mut self, state: &Value) {
        assert!(self.load(&framed(&state.to_string())));
    }

    fn share(&mut self, id: &str) -> f64 {
        let (params, id) = (self.extension::<PluginParams>(), clap_id(id));
        params.get_value(&self.0.plugin_handle(), id).unwrap() / highest(id)
    }

    fn set(&mut self, audio: Option<&mut Processor>, id: &'static str, share: f64) {
        let events = [event(0, id, share * highest(clap_id(id)))];
        self.exchange(audio, &InputEvents::from_buffer(&events));
    }

    fn modulate(&mut self, audio: Option<&mut Processor>, id: &'static str, share: f64) {
        let id = clap_id(id);
        let events = [ParamModEvent::new(0, id, Pckn::match_all(), share * highest(id))];
        self.exchange(audio, &InputEvents::from_buffer(&events));
    }

    fn flush(&mut self, audio: Option<&mut Processor>) {
        if self.1.wants_flush.swap(false, SeqCst) {
            self.exchange(audio, &InputEvents::empty());
        }
    }

    fn take_edits(&mut self) -> Vec<(u32, f64)> {
        std::mem::take(&mut self.1.edits.lock().unwrap())
    }

    fn gestures(&self) -> [u32; 2] {
        self.1.gestures.each_ref().map(|count| count.load(SeqCst))
    }

    fn take_is_dirty(&mut self) -> bool {
        self.1.is_dirty.swap(false, SeqCst)
    }
}

impl Plays for Processor {
    fn play(&mut self, block: &mut [Vec<f32>], changes: &[Change]) {
        let to_event =
            |&(frame, id, share): &Change| event(frame, id, share * highest(clap_id(id)));
        self.process(block, &changes.iter().map(to_event).collect::<Vec<_>>());
    }

    fn play_apart(&mut self, frames: usize, input: Bus, output: Bus) -> u64 {
        let mut channels = [input, output].map(pointers);
        let [input, mut output] = channels.each_mut().map(|channels| {
            channels.as_mut().map(|channels| clap_audio_buffer {
                data32: channels.as_mut_ptr(),
                channel_count: channels.len() as u32,
                ..call!(std::mem::zeroed())
            })
        });
        output.iter_mut().for_each(|bus| bus.constant_mask = u64::MAX);
        let block = clap_process {
            frames_count: frames as u32,
            audio_inputs_count: input.is_some().into(),
            audio_outputs_count: output.is_some().into(),
            audio_inputs: input.as_ref().map_or(null(), from_ref),
            audio_outputs: output.as_mut().map_or(null_mut(), from_mut),
            ..call!(std::mem::zeroed())
        };
        let plugin = self.0.plugin_handle().as_raw();
        let status = assert_no_alloc(|| call!(plugin.process.unwrap()(plugin, &block)));
        assert_ne!(status, CLAP_PROCESS_ERROR);
        output.map_or(0, |bus| bus.constant_mask)
    }
}

#[cfg(any(target_os = "linux", windows))]
mod editor {
    use super::*;
    use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};

    impl Plugin {
        fn create_editor(&mut self) -> PluginGui {
            let api_type = GuiApiType::default_for_current_platform().unwrap();
            let gui = self.extension::<PluginGui>();
            let embedded = GuiConfiguration { api_type, is_floating: false };
            gui.create(&self.0.plugin_handle(), embedded).unwrap();
            gui
        }

        /// Leaves the editor hidden.
        pub fn embed(&mut self, window: u32, scale: Option<f64>) -> [u32; 2] {
            let (gui, handle) = (self.create_editor(), self.0.plugin_handle());
            scale.inspect(|&scale| gui.set_scale(&handle, scale).unwrap());
            let size = gui.get_size(&handle).unwrap();
            #[cfg(windows)]
            // SAFETY: framework glue. It is a window's handle.
            let window = unsafe { Window::from_win32_hwnd(window as _) };
            #[cfg(not(windows))]
            let window = Window::from_x11_handle(window.into());
            // SAFETY: framework glue. The window outlives the editor.
            unsafe { gui.set_parent(&handle, window) }.unwrap();
            [size.width, size.height]
        }
    }

    impl Shows for Plugin {
        fn open(&mut self, window: u32, scale: Option<f64>) -> [u32; 2] {
            let size = self.embed(window, scale);
            // Real hosts take their time here.
            std::thread::sleep(std::time::Duration::from_millis(40));
            self.extension::<PluginGui>().show(&self.0.plugin_handle()).unwrap();
            size
        }

        fn close(&mut self) {
            self.extension::<PluginGui>().destroy(&self.0.plugin_handle());
        }

        fn resize(&mut self, [width, height]: [u32; 2]) -> [u32; 2] {
            let (gui, handle) = (self.extension::<PluginGui>(), self.0.plugin_handle());
            let size = gui.adjust_size(&handle, GuiSize { width, height }).unwrap();
            gui.set_size(&handle, size).unwrap();
            [size.width, size.height]
        }

        fn wanted_size(&self) -> Option<[u32; 2]> {
            *self.1.wanted_size.lock().unwrap()
        }

        fn probe(&mut self) -> [u32; 2] {
            let size = self.create_editor().get_size(&self.0.plugin_handle()).unwrap();
            self.close();
            [size.width, size.height]
        }

        fn set_scale(&mut self, scale: f64) -> bool {
            self.extension::<PluginGui>().set_scale(&self.0.plugin_handle(), scale).is_ok()
        }

        fn menu(&self) -> Option<(u32, [i32; 2])> {
            *self.1.menu.lock().unwrap()
        }
    }
}
