//! A small CLAP host.

use crate::hosted::{Change, Hosted, IDS, LIBRARY, Plays, number_of};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl, PluginLatency};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamInfoBuffer,
    ParamRescanFlags, PluginParams,
};
use clack_extensions::state::PluginState;
use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::entry::EntryDescriptor;
use clack_host::events::event_types::ParamValueEvent;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use serde_json::Value;
use std::ffi::CString;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Mutex};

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

#[derive(Default)]
pub struct Requests {
    pub restarts: AtomicU32,
    pub latency_notices: AtomicU32,
    wanted_size: Mutex<Option<[u32; 2]>>,
    gestures: Arc<[AtomicU32; 2]>,
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.restarts.fetch_add(1, Relaxed);
    }
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}
    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.wanted_size.lock().unwrap() = Some([size.width, size.height]);
        Ok(())
    }
    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn closed(&self, _: bool) {}
}

pub struct MainThread<'a>(&'a Requests);

impl<'a> MainThreadHandler<'a> for MainThread<'a> {}

impl HostLatencyImpl for MainThread<'_> {
    fn changed(&self) {
        self.0.latency_notices.fetch_add(1, Relaxed);
    }
}

impl HostParamsImplMainThread for MainThread<'_> {
    fn rescan(&self, _: ParamRescanFlags) {}
    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}

impl HostParamsImplShared for Requests {
    fn request_flush(&self) {}
}

pub struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread<'a>;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Requests) {
        builder.register::<HostGui>().register::<HostLatency>().register::<HostParams>();
    }
}

pub fn clap_id(id: &str) -> ClapId {
    ClapId::new(number_of(id))
}

pub fn event(frame: u32, id: &str, value: f64) -> ParamValueEvent {
    ParamValueEvent::new(frame, clap_id(id), Pckn::match_all(), value)
}

pub struct Plugin(pub PluginInstance<Handlers>);

impl Plugin {
    pub fn new() -> Self {
        let info = HostInfo::new("Tests", "Rampdrive", "", "1").unwrap();
        let id = c"org.rampdrive.rampdrive";
        Self(
            PluginInstance::new(
                |_| Requests::default(),
                |requests| MainThread(requests),
                &ENTRY,
                id,
                &info,
            )
            .unwrap(),
        )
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
        let gestures = self.0.access_shared_handler(|requests| requests.gestures.clone());
        let started = self.0.activate(|_, _| (), config).unwrap().start_processing().unwrap();
        Processor(started, gestures)
    }

    pub fn stop(&mut self, processor: Processor) {
        self.0.deactivate(processor.0.stop_processing());
    }
}

pub struct Processor(pub StartedPluginAudioProcessor<Handlers>, Arc<[AtomicU32; 2]>);

impl Processor {
    /// Processes one block in place, and counts the gestures that come with it.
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
        let status =
            self.0.process(&inputs, &mut outputs, &events, &mut sent.as_output(), None, None);
        for event in &sent {
            match event.as_core_event() {
                Some(CoreEventSpace::ParamGestureBegin(_)) => _ = self.1[0].fetch_add(1, Relaxed),
                Some(CoreEventSpace::ParamGestureEnd(_)) => _ = self.1[1].fetch_add(1, Relaxed),
                _ => {}
            }
        }
        status.unwrap()
    }
}

/// In CLAP the JSON follows its length.
pub fn framed(json: &str) -> Vec<u8> {
    [&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat()
}

impl Hosted for Plugin {
    type Audio = Processor;

    fn insert() -> Self {
        Self::new()
    }

    fn activate(&mut self, rate: f64) -> Processor {
        self.start(rate, 2)
    }

    fn deactivate(&mut self, audio: Processor) {
        self.stop(audio);
    }

    fn idle(&mut self) {
        self.0.call_on_main_thread_callback();
    }

    fn restarts(&self) -> u32 {
        self.0.access_shared_handler(|requests| requests.restarts.load(Relaxed))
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
}

impl Plays for Processor {
    fn play(&mut self, block: &mut [Vec<f32>], changes: &[Change]) {
        // CLAP counts a stepped parameter in steps, and any other as a share.
        static HIGHEST: LazyLock<Vec<(ClapId, f64)>> = LazyLock::new(|| {
            let (mut plugin, mut buffer) = (Plugin::new(), ParamInfoBuffer::new());
            let params = plugin.extension::<PluginParams>();
            let highest = |index| {
                let info = params.get_info(&plugin.0.plugin_handle(), index, &mut buffer).unwrap();
                (info.id, info.max_value)
            };
            (0..IDS.len() as u32).map(highest).collect()
        });
        let highest = |id| HIGHEST.iter().find(|(other, _)| *other == clap_id(id)).unwrap().1;
        let events =
            changes.iter().map(|&(frame, id, share)| event(frame, id, share * highest(id)));
        self.process(block, &events.collect::<Vec<_>>());
    }
}

#[cfg(any(target_os = "linux", windows))]
mod editor {
    use super::*;
    use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};

    impl crate::hosted::Shows for Plugin {
        fn open(&mut self, window: u32, scale: Option<f64>) -> [u32; 2] {
            let (gui, handle) = (self.extension::<PluginGui>(), self.0.plugin_handle());
            let api_type = GuiApiType::default_for_current_platform().unwrap();
            let embedded = GuiConfiguration { api_type, is_floating: false };
            gui.create(&handle, embedded).unwrap();
            scale.inspect(|&scale| gui.set_scale(&handle, scale).unwrap());
            let size = gui.get_size(&handle).unwrap();
            #[cfg(windows)]
            // SAFETY: framework glue. It is a window's handle.
            let window = unsafe { Window::from_win32_hwnd(window as _) };
            #[cfg(not(windows))]
            let window = Window::from_x11_handle(window.into());
            // SAFETY: framework glue. The window outlives the editor.
            unsafe { gui.set_parent(&handle, window) }.unwrap();
            // Real hosts take their time here.
            std::thread::sleep(std::time::Duration::from_millis(40));
            gui.show(&handle).unwrap();
            [size.width, size.height]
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
            self.0.access_shared_handler(|requests| *requests.wanted_size.lock().unwrap())
        }

        fn gestures(&self) -> [u32; 2] {
            self.0.access_shared_handler(|host| host.gestures.each_ref().map(|n| n.load(Relaxed)))
        }
    }
}
