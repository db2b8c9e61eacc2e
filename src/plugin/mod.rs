//! The engine as a CLAP and a VST3 plugin.

mod closing;
mod host_params;
mod owner;
mod state;
mod window;

use crate::params::{Parameter, table::*};
use crate::tap::{Feed, TappedEngine};
use host_params::{HostParams, with_param};
use nice_plug::prelude::*;
use std::sync::Arc;
use window::PluginWindow;

struct Rampdrive {
    params: Arc<HostParams>,
    feed: Arc<Feed>,
    engine: Option<TappedEngine>,
    /// The latency that the host knows, or has been asked to come and fetch.
    announced_latency: usize,
    /// Values that arrive before the first block hold from its first sample, with no glide.
    is_fresh: bool,
}

impl Default for Rampdrive {
    fn default() -> Self {
        let (params, feed) = (Arc::new(HostParams::new()), Arc::default());
        Self { params, feed, engine: None, announced_latency: 0, is_fresh: true }
    }
}

const fn layout(channels: u32, name: &'static str) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(channels),
        main_output_channels: NonZeroU32::new(channels),
        names: PortNames { layout: Some(name), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for Rampdrive {
    const NAME: &'static str = "Rampdrive";
    const VENDOR: &'static str = "Rampdrive";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] =
        &[layout(2, "Stereo"), layout(1, "Mono"), layout(6, "5.1"), layout(8, "7.1")];
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = PluginWindow;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<PluginWindow> {
        Some(PluginWindow::new(self.params.clone(), self.feed.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        state::mend(state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        let channels = layout.main_output_channels.map_or(0, NonZeroU32::get) as usize;
        let settings = self.params.settings();
        self.engine = TappedEngine::new(config.sample_rate.into(), channels, &settings, &self.feed)
            .inspect_err(|error| nice_error!("Rampdrive cannot start: {error}"))
            .ok();
        let Some(tapped) = &self.engine else { return false };
        (self.announced_latency, self.is_fresh) = (tapped.engine.latency(), true);
        context.set_latency_samples(self.announced_latency as u32);
        true
    }

    fn reset(&mut self) {
        self.is_fresh = true;
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(tapped) = &mut self.engine else { return ProcessStatus::Normal };
        tapped.engine.set(&self.params.settings());
        if std::mem::take(&mut self.is_fresh) {
            tapped.engine.reset();
        }
        tapped.process(buffer.as_slice());

        let latency = tapped.engine.latency();
        if std::mem::replace(&mut self.announced_latency, latency) != latency {
            match context.plugin_api() {
                // CLAP lets the latency change only in `activate`.
                PluginApi::Clap => context.request_restart(),
                _ => context.set_latency_samples(latency as u32),
            }
        }
        ProcessStatus::Tail(tapped.engine.tail() as u32)
    }
}

impl ClapPlugin for Rampdrive {
    const CLAP_ID: &'static str = "org.rampdrive.rampdrive";
    const CLAP_DESCRIPTION: Option<&'static str> = Some("An oversampled clipper and saturator");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Distortion,
        ClapFeature::Mastering,
        ClapFeature::Mono,
        ClapFeature::Stereo,
        ClapFeature::Surround,
    ];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        const PAGES: [(&str, &[&Parameter]); 2] = [
            ("Sound", &[DRIVE, CEILING, CURVE, KNEE, BIAS, MIX, OUTPUT, GUARD]),
            ("Engine", &[FRONT, FACTOR, ARITHMETIC, BITS, AUTO_GAIN, DELTA]),
        ];
        context.add_section(Self::NAME, |section| {
            for (name, parameters) in PAGES {
                section.add_page(name, |page| {
                    for parameter in parameters {
                        with_param!(self.params.get(parameter), param => page.add_param(param));
                    }
                });
            }
        });
    }
}

impl Vst3Plugin for Rampdrive {
    const VST3_CLASS_ID: [u8; 16] = *b"RampdriveClipper";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Distortion, Vst3SubCategory::Mastering];
}

nice_export_clap!(Rampdrive);
nice_export_vst3!(Rampdrive);
