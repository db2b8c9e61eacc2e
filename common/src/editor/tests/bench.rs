//! An editor with no window, and a host for it.

use crate::defaults::DefaultsFile;
use crate::editor::monitor::Monitor;
use crate::editor::{Editor, Owner, WindowSize, theme};
use crate::params::{Parameter, SharedSettings};
use crate::presets::Library;
use crate::tap::{Feed, TappedEngine};
use egui::{Event, Key, Pos2, Role, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use nice_assert_no_alloc::assert_no_alloc;
use rampdrive_dsp::{Points, Settings};
use std::io::Write;
use std::process::Command;
use std::sync::{Arc, Mutex};

/// A host that writes down what it is told.
#[derive(Clone)]
pub struct Host {
    pub settings: SharedSettings,
    pub log: Arc<Mutex<Vec<String>>>,
}

impl Owner for Host {
    fn settings(&self) -> Settings {
        self.settings.load()
    }

    fn begin(&self, parameter: &Parameter) {
        self.log.lock().unwrap().push(format!("begin {}", parameter.id));
    }

    fn set(&self, parameter: &Parameter, value: f32) {
        self.log.lock().unwrap().push(format!("set {value}"));
        self.settings.store(parameter, value);
    }

    fn end(&self, parameter: &Parameter) {
        self.log.lock().unwrap().push(format!("end {}", parameter.id));
    }

    fn set_points(&self, points: Points) {
        self.log.lock().unwrap().push(format!("points {points}"));
        self.settings.set_points(points);
    }
}

pub struct Bench {
    pub ui: Harness<'static, Editor>,
    pub host: Host,
    pub feed: Arc<Feed>,
    pub presets: tempfile::TempDir,
    pub config: tempfile::TempDir,
}

impl Bench {
    pub fn new() -> Self {
        let host =
            Host { settings: SharedSettings::new(&Settings::default()), log: Arc::default() };
        let (feed, presets) = (Arc::<Feed>::default(), tempfile::tempdir().unwrap());
        let mut editor = Editor::new(
            Box::new(host.clone()),
            feed.clone(),
            Arc::default(),
            Library::in_folder(presets.path()),
        );
        let config = tempfile::tempdir().unwrap();
        editor.header.presets.defaults = DefaultsFile::in_folder(config.path());
        let ui = (Harness::builder().with_size(WindowSize::SMALLEST).with_step_dt(0.02))
            .with_context_setup(theme::install)
            .build_ui_state(
                |ui, editor: &mut Editor| editor.show(ui, ui.ctx().content_rect()),
                editor,
            );
        Self { ui, host, feed, presets, config }
    }

    pub fn settle(&mut self) {
        self.ui.run_steps(4);
    }

    pub fn settings(&self) -> Settings {
        self.host.settings()
    }

    pub fn log(&self) -> String {
        std::mem::take(&mut *self.host.log.lock().unwrap()).join(", ")
    }

    pub fn click(&mut self, name: &str) {
        self.ui.get_by_label(name).click();
        self.settle();
    }

    pub fn shows(&self, words: &str) -> bool {
        self.ui.query_all_by_label_contains(words).next().is_some()
    }

    pub fn write(&mut self, text: &str) {
        self.ui.event(Event::Text(text.into()));
        self.press(Key::Enter);
    }

    pub fn press(&mut self, key: Key) {
        self.ui.key_press(key);
        self.settle();
    }

    pub fn type_into(&mut self, knob: &str, text: &str) {
        self.click(&format!("{knob} value"));
        self.write(text);
    }

    pub fn centre(&self, knob: &str) -> Pos2 {
        self.ui.get_by_role_and_label(Role::Slider, knob).rect().center()
    }

    /// Presses on a knob and moves up, without letting go.
    pub fn drag(&mut self, knob: &str, points: f32) -> Pos2 {
        let start = self.centre(knob);
        self.ui.hover_at(start);
        self.ui.drag_at(start);
        self.ui.hover_at(start - vec2(0.0, points));
        self.settle();
        start - vec2(0.0, points)
    }

    pub fn engine(&self) -> TappedEngine {
        TappedEngine::new(48_000.0, 2, &self.settings(), &self.feed).unwrap()
    }

    /// A tenth of a second of a sine at a quarter of the rate, sampled 3 dB under its peaks.
    pub fn play(&mut self, engine: &mut TappedEngine, amplitude: f32) {
        let sample = |frame: usize| {
            amplitude * (frame as f32 / 1000.0).min(1.0) * [1.0, 1.0, -1.0, -1.0][frame % 4]
        };
        let [mut left, mut right] = [[0.0; 4800], std::array::from_fn(sample)];
        assert_no_alloc(|| engine.process(&mut [&mut left, &mut right]));
        self.ui.step();
    }

    /// Plays `left` and half of it on the right, in pieces that the ring holds. Returns the result.
    pub fn stream(&mut self, engine: &mut TappedEngine, left: &[f32]) -> Vec<[f32; 2]> {
        let mut result = Vec::new();
        for piece in left.chunks(19_200) {
            let [mut left, mut right] =
                [1.0, 0.5].map(|gain| Vec::from_iter(piece.iter().map(|x| x * gain)));
            assert_no_alloc(|| engine.process(&mut [&mut left, &mut right]));
            result.extend(left.into_iter().zip(right).map(<[f32; 2]>::from));
            self.ui.step();
        }
        result
    }

    /// Sets parameters as a host would, and waits until the meters trust them.
    pub fn automate(&mut self, values: &[(&Parameter, f32)]) {
        values.iter().for_each(|&(parameter, value)| self.host.settings.store(parameter, value));
        self.ui.run_steps(20);
    }

    /// For what another thread works out.
    pub fn wait_until(&mut self, what: &str, is_so: impl Fn(&Self) -> bool) {
        let has_come = |_| {
            std::thread::sleep(std::time::Duration::from_millis(20));
            self.ui.step();
            is_so(self)
        };
        assert!((0..3000).any(has_come), "{what}");
    }

    pub fn monitor(&self) -> &Monitor {
        &self.ui.state().monitor
    }
}

/// Hits of noise and a low tone, twice a second at 48 kHz, that peak near full scale.
pub fn drums(seconds: f32) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(1);
    let sample = |frame: usize| {
        let time = (frame % 24_000) as f32 / 48_000.0;
        (-9.0 * time).exp() * (0.7 * (500.0 * time).sin() + 0.5 * (random.f32() - 0.5))
    };
    (0..(seconds * 48_000.0) as usize).map(sample).collect()
}

pub fn in_stereo(left: &[f32]) -> Vec<[f32; 2]> {
    left.iter().map(|&x| [x, 0.5 * x]).collect()
}

/// The last value of one of the figures of ffmpeg's `ebur128`, such as `I` or `LRA`.
pub fn ffmpeg_reads(frames: &[[f32; 2]], figure: &str) -> f32 {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&Vec::from_iter(frames.as_flattened().iter().flat_map(|x| x.to_le_bytes())))
        .unwrap();
    let log = Command::new("ffmpeg")
        .args("-v error -f f32le -ar 48000 -ac 2 -i".split(' '))
        .arg(file.path())
        .args("-af ebur128=metadata=1:peak=true,ametadata=print:file=- -f null -".split(' '))
        .output()
        .unwrap()
        .stdout;
    let log = String::from_utf8(log).unwrap();
    log.rsplit(&format!("r128.{figure}=")).next().unwrap().lines().next().unwrap().parse().unwrap()
}
