//! A host that does everything at once. `RAMPDRIVE_STRESS_STEPS` and `RAMPDRIVE_STRESS_SEED` make
//! a longer or another run.

use crate::hosted::*;
use crate::screen::{HostWindow, has_own_screen, wait_until, xdotool};
use crate::window::DRIVE_KNOB;
use rampdrive_common::params::Parameter;
use rampdrive_dsp::Settings;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

const RATES: [f64; 3] = [44_100.0, 48_000.0, 96_000.0];
const MOST_TRACKS: usize = 3;
/// Only a hang takes this long over one step.
const LONGEST_STEP: Duration = Duration::from_secs(90);

#[test]
fn clap() {
    let manners = [Manner::Plain, Manner::CallsBack, Manner::CallsBack];
    stress(|random| crate::clap::host::Plugin::insert_by(random.choice(manners).unwrap()));
}

#[test]
fn vst3() {
    stress(|random| {
        let plugin = crate::vst3::host::Plugin::new(random.bool().then_some("Tests"));
        if random.u8(..3) > 0 { plugin.call_back() } else { plugin }
    });
}

/// The active plugins by track, each with the changes that its next block brings.
type Playing<A> = Arc<Mutex<BTreeMap<u64, (A, Vec<Change>)>>>;

struct Track<P> {
    plugin: P,
    number: u64,
    rate: f64,
    window: Option<HostWindow>,
    /// The latency as the host knows it, and the restarts that it has answered.
    latency: usize,
    restarts: u32,
}

impl<P: Shows> Track<P> {
    fn stop(&mut self, playing: &Playing<P::Audio>) {
        let stopped = playing.lock().unwrap().remove(&self.number);
        stopped.into_iter().for_each(|(audio, _)| self.plugin.deactivate(audio));
    }

    fn restart(&mut self, playing: &Playing<P::Audio>) {
        self.stop(playing);
        self.restarts = self.plugin.restarts();
        let audio = self.plugin.activate(self.rate);
        self.latency = self.plugin.latency();
        playing.lock().unwrap().insert(self.number, (audio, Vec::new()));
    }

    fn idle(&mut self, playing: &Playing<P::Audio>) {
        self.plugin.idle();
        if self.plugin.restarts() != self.restarts {
            self.restart(playing);
        }
    }

    fn knows_the_latency(&mut self) -> bool {
        let mut settings = Settings::default();
        for id in CHANGE_LATENCY {
            let parameter = Parameter::by_id(id).unwrap();
            parameter.set(&mut settings, parameter.at_share(self.plugin.share(id) as f32));
        }
        self.latency == latency_of(self.rate, &settings)
    }
}

fn stress<P: Shows>(insert: impl Fn(&mut fastrand::Rng) -> P) {
    if !has_own_screen() {
        return;
    }
    let setting = |name, usual| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(setting("RAMPDRIVE_STRESS_SEED", 1));
    let (playing, blocks) = (Playing::<P::Audio>::default(), Arc::<AtomicU64>::default());
    let player = start_player(&playing, &blocks, random.fork());
    let watchdog = start_watchdog();

    let (mut tracks, mut states) = (Vec::<Track<P>>::new(), Vec::new());
    let steps = setting("RAMPDRIVE_STRESS_STEPS", 200);
    for number in 0..steps {
        watchdog.send(()).unwrap();
        if tracks.is_empty() || tracks.len() < MOST_TRACKS && random.u8(..8) == 0 {
            let plugin = insert(&mut random);
            let mut track =
                Track { plugin, number, rate: RATES[1], window: None, latency: 0, restarts: 0 };
            track.restart(&playing);
            states.push(track.plugin.state());
            tracks.push(track);
        }
        let index = random.usize(..tracks.len());
        let track = &mut tracks[index];
        match (random.u8(..14), &track.window) {
            (0..3, None) => _ = track.plugin.open(track.window.insert(HostWindow::new()).id, None),
            (0..2, Some(_)) => {
                track.plugin.close();
                track.window = None;
            }
            (2..4, Some(_)) => _ = track.plugin.resize([random.u32(1..1400), random.u32(1..900)]),
            (4, _) => *random.choice(&mut states).unwrap() = track.plugin.state(),
            (5, _) => track.plugin.restore(random.choice(&states).unwrap()),
            (6..8, _) => {
                let change = (
                    0,
                    random.choice(CHANGE_LATENCY).unwrap(),
                    random.choice([0.0, 0.4, 1.0]).unwrap(),
                );
                playing.lock().unwrap().get_mut(&track.number).unwrap().1.push(change);
            }
            (8, _) => {
                track.rate = random.choice(RATES).unwrap();
                track.restart(&playing);
            }
            (9, window) => {
                // Hosts should close the editor first, and not all do.
                if window.is_some() && random.bool() {
                    track.plugin.close();
                }
                track.stop(&playing);
                tracks.remove(index);
            }
            (10, Some(_)) => xdotool(&format!("mousemove {DRIVE_KNOB} click 4 click 4")),
            (11, Some(_)) => assert!(track.plugin.set_scale(random.choice([0.75, 1.0]).unwrap())),
            (10..12, None) => _ = track.plugin.probe(),
            _ => wait_until("the host to learn the latency", || {
                track.idle(&playing);
                track.knows_the_latency()
            }),
        }
        std::thread::sleep(Duration::from_millis(random.u64(..30)));
        tracks.iter_mut().filter(|_| random.bool()).for_each(|track| track.idle(&playing));
    }

    tracks.into_iter().for_each(|mut track| track.stop(&playing));
    drop(playing);
    player.join().unwrap();
    println!("{steps} steps, {} blocks", blocks.load(Relaxed));
    assert!(blocks.load(Relaxed) > steps);
}

/// Plays noise under random automation, until it alone holds `playing`.
fn start_player<A: Plays + 'static>(
    playing: &Playing<A>,
    blocks: &Arc<AtomicU64>,
    mut random: fastrand::Rng,
) -> std::thread::JoinHandle<()> {
    let (playing, blocks) = (playing.clone(), blocks.clone());
    let automatable: Vec<_> = IDS.into_iter().filter(|id| !CHANGE_LATENCY.contains(id)).collect();
    std::thread::spawn(move || {
        while Arc::strong_count(&playing) > 1 {
            for (audio, changes) in playing.lock().unwrap().values_mut() {
                let frames = random.u32(1..=256);
                for _ in 0..4 {
                    let id = automatable[random.usize(..automatable.len())];
                    changes.push((random.u32(..frames), id, random.f64()));
                }
                changes.sort_by_key(|&(frame, ..)| frame);
                let mut block = noise(random.u64(..), 2, frames as usize);
                audio.play(&mut block, &std::mem::take(changes));
                assert!(block.concat().iter().all(|sample| sample.is_finite()));
                blocks.fetch_add(1, Relaxed);
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    })
}

/// Aborts the process if it is neither fed nor dropped in time.
pub fn start_watchdog() -> mpsc::Sender<()> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let silence =
            std::iter::repeat_with(|| receiver.recv_timeout(LONGEST_STEP)).find(Result::is_err);
        if silence == Some(Err(RecvTimeoutError::Timeout)) {
            eprintln!("the host hangs");
            std::process::abort();
        }
    });
    sender
}
