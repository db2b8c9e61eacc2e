//! The plugin as the framework sees it: its names, its layouts and its sound.

use super::host_params::with_param;
use super::instance::{Instance, Task};
use super::workarounds::hand_over;
use nice_plug::prelude::*;
use rampdrive_common::params::{Parameter, points::HeardPoints, table::*};
use rampdrive_common::tap::TappedEngine;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

pub const MOST_CHANNELS: usize = 8;

pub struct Rampdrive {
    instance: Arc<Instance>,
    /// `None` at a rate that the engine cannot take. The sound then passes through.
    engine: Option<TappedEngine>,
    points: HeardPoints,
    /// Values that arrive before the first block hold from its first sample, with no glide.
    is_fresh: bool,
    /// How much more the output can sound, if the input stays silent.
    tail_left: usize,
}

impl Default for Rampdrive {
    fn default() -> Self {
        let (instance, points) = (hand_over::take(), HeardPoints::default());
        Self { instance, engine: None, points, is_fresh: true, tail_left: 0 }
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
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[
        layout(2, "Stereo"),
        layout(1, "Mono"),
        layout(6, "5.1"),
        layout(MOST_CHANNELS as u32, "7.1"),
    ];

    type Editor = ();
    type SysExMessage = ();
    type BackgroundTask = Task;

    fn params(&self) -> Arc<dyn Params> {
        self.instance.values.clone()
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        Box::new(|task| task())
    }

    /// The layer opens the editor itself, and wants only the way to the main thread from here.
    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<()> {
        let run = move |task: Task| executor.execute_gui(task);
        self.instance.run_on_main_thread.get_or_init(|| Box::new(run));
        None
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let Instance { values, feed, timing, .. } = &*self.instance;
        let channels = layout.main_output_channels.map_or(0, NonZeroU32::get) as usize;
        timing.measure(config.sample_rate);
        self.points = values.points.start_following();
        let settings = values.heard(&mut self.points);
        self.engine = TappedEngine::new(config.sample_rate.into(), channels, &settings, feed)
            .inspect_err(|error| nice_warn!("Rampdrive passes the sound through: {error}"))
            .ok();
        self.reset();
        self.instance.active_channels.store(channels, SeqCst);
        true
    }

    fn deactivate(&mut self) {
        self.instance.active_channels.store(0, SeqCst);
    }

    fn reset(&mut self) {
        (self.is_fresh, self.tail_left) = (true, 0);
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        _: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(tapped) = &mut self.engine else { return ProcessStatus::Normal };
        tapped.set(&self.instance.values.heard(&mut self.points));
        tapped.is_offline = self.instance.is_offline.load(SeqCst);
        if std::mem::take(&mut self.is_fresh) {
            tapped.reset();
        }
        let is_silent = buffer.as_slice().iter().all(|channel| channel.iter().all(|&x| x == 0.0));
        self.tail_left = match is_silent {
            true => self.tail_left.saturating_sub(buffer.samples()),
            false => tapped.engine.tail(),
        };
        tapped.process(buffer.as_slice());
        // Only `Normal` lets a CLAP host put the plugin to sleep.
        if self.tail_left > 0 { ProcessStatus::KeepAlive } else { ProcessStatus::Normal }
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
        const PAGES: [(&str, &[&Parameter]); 6] = [
            ("Sound", &[DRIVE, CEILING, CURVE, KNEE, BIAS, MIX, OUTPUT, GUARD]),
            ("Engine", &[FRONT, FACTOR, ARITHMETIC, BITS, AUTO_GAIN, DELTA, PHASE, BANDS]),
            (
                "Detail, stereo and tilt",
                &[DETAIL, LINK, STEREO, SIDE_DRIVE, TILT, PIVOT, MASK, DRAWN],
            ),
            (
                "Bands",
                &[BAND1_DRIVE, BAND2_DRIVE, BAND3_DRIVE, BAND4_DRIVE, SPLIT1, SPLIT2, SPLIT3, SOLO],
            ),
            (
                "Band ceilings and mixes",
                &[
                    BAND1_CEILING,
                    BAND2_CEILING,
                    BAND3_CEILING,
                    BAND4_CEILING,
                    BAND1_MIX,
                    BAND2_MIX,
                    BAND3_MIX,
                    BAND4_MIX,
                ],
            ),
            ("Band levels", &[BAND1_LEVEL, BAND2_LEVEL, BAND3_LEVEL, BAND4_LEVEL]),
        ];
        context.add_section(Self::NAME, |section| {
            for (name, parameters) in PAGES {
                section.add_page(name, |page| {
                    for parameter in parameters {
                        let description = &self.instance.values.of(parameter).description;
                        with_param!(description, param => page.add_param(param));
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
