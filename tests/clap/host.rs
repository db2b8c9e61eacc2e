//! A small CLAP host.

use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl, PluginLatency};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
    PluginParams,
};
use clack_extensions::state::PluginState;
use clack_host::entry::EntryDescriptor;
use clack_host::events::event_types::ParamValueEvent;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use std::ffi::CString;
use std::process::Command;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

pub const IDS: [&str; 16] = [
    "curve",
    "drive",
    "knee",
    "bias",
    "ceiling",
    "guard",
    "mix",
    "output",
    "auto-gain",
    "delta",
    "front",
    "factor",
    "arithmetic",
    "bits",
    "phase",
    "bypass",
];

// SAFETY: framework glue. The plugin exports this static, with CLAP's layout.
unsafe extern "C" {
    safe static clap_entry: EntryDescriptor;
}

static ENTRY: LazyLock<PluginEntry> = LazyLock::new(|| {
    // SAFETY: framework glue. The entry is our own plugin's, loaded once.
    unsafe { PluginEntry::load_from_raw(&clap_entry, c"") }.unwrap()
});

#[derive(Default)]
pub struct Requests {
    pub restarts: AtomicU32,
    pub width: AtomicU32,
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
        self.width.store(size.width, Relaxed);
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

pub struct MainThread;

impl MainThreadHandler<'_> for MainThread {}

impl HostLatencyImpl for MainThread {
    fn changed(&self) {}
}

impl HostParamsImplMainThread for MainThread {
    fn rescan(&self, _: ParamRescanFlags) {}
    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}

impl HostParamsImplShared for Requests {
    fn request_flush(&self) {}
}

pub struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Requests) {
        builder.register::<HostGui>().register::<HostLatency>().register::<HostParams>();
    }
}

/// The number by which hosts store a parameter's automation: a hash of its id.
pub fn clap_id(id: &str) -> ClapId {
    ClapId::new(
        id.bytes().fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()))
            & !(1 << 31),
    )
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
            PluginInstance::new(|_| Requests::default(), |_| MainThread, &ENTRY, id, &info)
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
    pub fn texts(&mut self) -> [String; 16] {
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

    pub fn latency(&mut self) -> usize {
        self.extension::<PluginLatency>().get(&self.0.plugin_handle()) as usize
    }

    pub fn restarts(&self) -> u32 {
        self.0.access_shared_handler(|requests| requests.restarts.load(Relaxed))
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
        Processor(self.0.activate(|_, _| (), config).unwrap().start_processing().unwrap())
    }

    pub fn stop(&mut self, processor: Processor) {
        self.0.deactivate(processor.0.stop_processing());
    }
}

pub struct Processor(pub StartedPluginAudioProcessor<Handlers>);

impl Processor {
    /// Processes one block in place, and returns the plugin's events.
    pub fn process(&mut self, block: &mut [Vec<f32>], events: &[ParamValueEvent]) -> EventBuffer {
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
        self.0.process(&inputs, &mut outputs, &events, &mut sent.as_output(), None, None).unwrap();
        sent
    }
}

pub fn noise(seed: u64, channels: usize, frames: usize) -> Vec<Vec<f32>> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..channels).map(|_| (0..frames).map(|_| 2.0 * random.f32() - 1.0).collect()).collect()
}

/// Makes `command`, which is this program, run the one test that is calling.
pub fn rerun_this_test(command: &mut Command) -> &mut Command {
    let name = std::thread::current().name().unwrap().to_owned();
    command.args(["--exact", "--nocapture", &name]).env("RAMPDRIVE_RERUN", "1")
}

pub fn is_rerun() -> bool {
    std::env::var_os("RAMPDRIVE_RERUN").is_some()
}
