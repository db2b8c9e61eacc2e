//! After any order of events, the host's value, the editor's, the saved one and the sound agree.
//!
//! These tests stand in for the editor, which takes the plugin that is linked in.

use crate::hosted::*;
use rampdrive_common::editor::Owner;
use rampdrive_common::params::Parameter;
use rampdrive_dsp::{Engine, Settings};
use rampdrive_plugin::internals::Inside;
use serde_json::Value;
use std::time::{Duration, Instant};

in_both_formats!(a_bounce_is_known_before_its_first_block_and_needs_no_restart);

in_both_formats!(with_main_loop:
    every_view_of_a_value_agrees_with_a_model,
    a_sleeping_host_misses_no_edit
);

const RATE: f64 = 8000.0;
/// One of each kind, and few enough that events often meet on the same one.
const WATCHED: [&str; 7] = ["drive", "mix", "pivot", "curve", "delta", "bands", "mask"];

/// One parameter as it should be, in shares of its range.
#[derive(Clone, Copy)]
struct Model {
    id: &'static str,
    base: f64,
    modulation: f64,
    /// An edit that the host has yet to hear of goes before what the host sends.
    is_unreported: bool,
}

impl Model {
    fn parameter(&self) -> &'static Parameter {
        Parameter::by_id(self.id).unwrap()
    }

    /// A share that the parameter can have, and often an end. Each is exact in binary.
    fn random_share(&self, random: &mut fastrand::Rng) -> f64 {
        let share = (f32::from(random.i8(-4..=20)) / 16.0).clamp(0.0, 1.0);
        match self.id {
            "drive" | "mix" | "pivot" => share.into(),
            _ => self.parameter().share_of(self.parameter().at_share(share)).into(),
        }
    }

    fn receive(&mut self, share: f64) {
        if !self.is_unreported {
            self.base = share;
        }
    }
}

fn settings_of(models: &[Model], share: impl Fn(&Model) -> f64) -> Settings {
    let mut settings = Settings::default();
    for model in models {
        let value = model.parameter().at_share(share(model).clamp(0.0, 1.0) as f32);
        model.parameter().set(&mut settings, value);
    }
    settings
}

fn saved_share(state: &Value, model: &Model) -> f64 {
    let (_, saved) = state["params"][model.id].as_object().unwrap().iter().next().unwrap();
    let value = saved.as_f64().or(saved.as_bool().map(f64::from)).unwrap();
    model.parameter().share_of(value as f32).into()
}

struct Session<P: Hosted> {
    plugin: P,
    audio: Option<P::Audio>,
    /// What should be heard. It is made afresh at the first block after a start.
    engine: Option<Engine>,
    models: [Model; WATCHED.len()],
}

impl<P: Hosted> Session<P> {
    fn play(&mut self, changes: &[Change], seed: u64) {
        let Some(audio) = &mut self.audio else { return };
        let [mut ours, mut expected] = [(); 2].map(|()| noise(seed, 2, 200));
        audio.play(&mut ours, changes);
        let settings = settings_of(&self.models, |model| model.base + model.modulation);
        let engine = self.engine.get_or_insert_with(|| Engine::new(RATE, 2, &settings).unwrap());
        engine.set(&settings);
        through(engine, &mut expected, 0..200);
        let errors = ours.concat().into_iter().zip(expected.concat()).map(|(a, b)| (a - b).abs());
        assert!(errors.fold(0.0, f32::max) < 1e-5, "the sound is more than -100 dB off");
    }

    fn hear_edits(&mut self) {
        for (number, share) in self.plugin.take_edits() {
            let model = self.models.iter_mut().find(|it| number_of(it.id) == number).unwrap();
            assert!(model.is_unreported && (share - model.base).abs() < 1e-4, "{}", model.id);
            model.is_unreported = false;
        }
    }

    fn flush(&mut self) {
        let start = Instant::now();
        while self.models.iter().any(|model| model.is_unreported) {
            assert!(start.elapsed() < Duration::from_secs(60), "the host never hears of an edit");
            self.plugin.flush(self.audio.as_mut());
            self.hear_edits();
            std::thread::yield_now();
        }
    }

    fn check(&mut self, editor: &impl Owner) {
        let (state, shown) = (self.plugin.state(), editor.settings());
        for model in &self.models {
            let shown = model.parameter().share_of(model.parameter().get(&shown));
            let views = [self.plugin.share(model.id), shown.into(), saved_share(&state, model)];
            // The editor rounds a frequency, which shows most at the low end of its scale.
            let gaps = views.map(|view| (view - model.base).abs());
            let is_close = gaps[0].max(gaps[2]) < 1e-4 && gaps[1] < 0.02;
            assert!(is_close, "{} is {views:?}, not {}", model.id, model.base);
        }
        assert_eq!(shown, settings_of(&self.models, |model| model.base));
    }
}

fn every_view_of_a_value_agrees_with_a_model<P: Hosted>() {
    for seed in (0..6).filter(|_| LIBRARY.is_none()) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut plugin = P::insert();
        let editor = Inside::of_newest().unwrap().editor();
        let models = WATCHED.map(|id| Model {
            id,
            base: plugin.share(id),
            modulation: 0.0,
            is_unreported: false,
        });
        let mut saved = (plugin.state(), models);
        let mut session = Session { plugin, audio: None, engine: None, models };
        for step in 0..300 {
            let Session { plugin, audio, engine, models } = &mut session;
            let model = &mut models[random.usize(..WATCHED.len())];
            let (id, share, event) = (model.id, model.random_share(&mut random), random.u8(..20));
            println!("seed {seed}, step {step}: event {event} for {id} with {share}");
            match event {
                0..4 => {
                    let (parameter, value) =
                        (model.parameter(), model.parameter().at_share(share as f32));
                    editor.begin(parameter);
                    editor.set(parameter, value);
                    editor.end(parameter);
                    (model.base, model.is_unreported) = (parameter.share_of(value).into(), true);
                }
                4..6 => {
                    plugin.set(audio.as_mut(), id, share);
                    model.receive(share);
                }
                6..9 if audio.is_some() => {
                    model.receive(share);
                    session.play(&[(0, id, share)], step);
                }
                9..12 if P::HAS_MODULATION && !CHANGE_LATENCY.contains(&id) => {
                    model.modulation = random.choice([-1.0, -0.25, 0.0, 0.0, 0.375, 1.0]).unwrap();
                    plugin.modulate(audio.as_mut(), id, model.modulation);
                }
                12 => session.flush(),
                13 => saved = (plugin.state(), *models),
                14 => {
                    plugin.restore(&saved.0);
                    for (model, saved) in models.iter_mut().zip(saved.1) {
                        (model.base, model.is_unreported) = (saved.base, false);
                    }
                }
                15 if audio.is_none() || random.bool() => {
                    match audio.take() {
                        Some(running) => plugin.deactivate(running),
                        None => *audio = Some(plugin.activate(RATE)),
                    }
                    *engine = None;
                }
                16 => (*audio, *engine) = (audio.take().map(|audio| plugin.pause(audio)), None),
                _ => session.play(&[], step),
            }
            session.hear_edits();
            session.check(&editor);
        }
        session.flush();
        session.audio.take().into_iter().for_each(|audio| session.plugin.deactivate(audio));
        let [begun, ended] = session.plugin.gestures();
        assert!(begun > 0 && begun == ended);
    }
}

fn a_sleeping_host_misses_no_edit<P: Hosted>() {
    let mut plugin = P::insert_by(Manner::CallsBack);
    let Some(editor) = Inside::of_newest().map(|inside| inside.editor()) else {
        return assert!(LIBRARY.is_some());
    };
    let drive = Parameter::by_id("drive").unwrap();
    editor.begin(drive);
    (0..=4800).for_each(|step| editor.set(drive, step as f32 / 100.0));
    editor.end(drive);
    let start = Instant::now();
    while plugin.gestures() != [1, 1] {
        assert!(start.elapsed() < Duration::from_secs(60), "the gesture never ends");
        plugin.flush(None);
    }
    assert_eq!(plugin.take_edits(), [(number_of("drive"), 1.0)]);
}

fn a_bounce_is_known_before_its_first_block_and_needs_no_restart<P: Hosted>() {
    let mut plugin = P::insert();
    let Some(inside) = Inside::of_newest() else { return assert!(LIBRARY.is_some()) };
    let mut audio = plugin.activate(RATE);
    for is_offline in [false, true, false] {
        plugin.set_offline(&mut audio, is_offline);
        audio.play(&mut noise(1, 2, 64), &[]);
        plugin.idle();
        assert_eq!((inside.is_offline(), plugin.restarts()), (is_offline, 0));
    }
    plugin.deactivate(audio);
}
