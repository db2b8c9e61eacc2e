//! Music to test with: made here, and recorded too where `../shared/audio` is beside the checkout.

use crate::support::*;
use std::f64::consts::TAU;
use std::path::Path;
use symphonia::core::formats::TrackType;
use symphonia::core::io::MediaSourceStream;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Instrument {
    Cymbal,
    Guitar,
    Bass,
    Drums,
}

pub const INSTRUMENTS: [Instrument; 4] =
    [Instrument::Cymbal, Instrument::Guitar, Instrument::Bass, Instrument::Drums];

/// One channel at full scale.
pub struct Piece {
    pub name: String,
    pub samples: Vec<f32>,
    pub rate: f64,
}

/// A made piece, and then a recorded one if it is there.
pub fn pieces(instrument: Instrument) -> Vec<Piece> {
    let recorded = match instrument {
        Instrument::Cymbal => "drum_cymbal_open",
        Instrument::Guitar => "guit_e_fifths",
        Instrument::Bass => "bass_hard_c",
        Instrument::Drums => "loop_breakbeat",
    };
    [made(instrument)].into_iter().chain(recording(recorded)).collect()
}

pub fn made(instrument: Instrument) -> Piece {
    let samples = match instrument {
        Instrument::Cymbal => cymbal(),
        Instrument::Guitar => plucked(&[82.4, 123.5, 164.8], 24, 1.5),
        Instrument::Bass => plucked(&[49.0], 60, 1.2),
        Instrument::Drums => drums(),
    };
    Piece { name: format!("made {instrument:?}"), samples: normalised(&samples), rate: RATE }
}

const FRAMES: usize = 60_000;

fn seconds(frame: usize) -> f64 {
    frame as f64 / RATE
}

/// Noise from 1 kHz that has faded by 19 kHz, struck once.
fn cymbal() -> Vec<f32> {
    let mut bins = spectrum(&noise(1, 1.0, FRAMES));
    for (bin, value) in bins.iter_mut().enumerate() {
        let khz = bin as f64 * RATE / FRAMES as f64 / 1000.0;
        *value *= khz.min(1.0) * (1.0 - khz / 19.0).max(0.0).powi(2);
    }
    let level = |t: f64| (500.0 * t).min(1.0) * (-4.0 * t).exp();
    waveform(bins).iter().enumerate().map(|(n, x)| x * level(seconds(n)) as f32).collect()
}

/// Strings whose `harmonics` fall as their number to the power of `slope`, the high ones dying first.
fn plucked(notes_hz: &[f64], harmonics: u8, slope: f64) -> Vec<f32> {
    let sample = |frame: usize| {
        let t = seconds(frame);
        let partial = |hz: f64, k: f64| {
            (TAU * hz * k * t + k * k).sin() * k.powf(-slope) * (-(1.5 + 0.2 * k) * t).exp()
        };
        let note = |&hz: &f64| (1..=harmonics).map(|k| partial(hz, k.into())).sum::<f64>();
        let fade = (300.0 * t).min(20.0 * seconds(FRAMES - frame)).min(1.0);
        (fade * notes_hz.iter().map(note).sum::<f64>()) as f32
    };
    (0..FRAMES).map(sample).collect()
}

/// A kick under a snare, four hits a second.
fn drums() -> Vec<f32> {
    let snare = cymbal();
    let hit = |frame: usize| {
        let t = seconds(frame % 12_000) as f32;
        (380.0 * t).sin() * (-18.0 * t).exp() + 0.15 * snare[frame % 12_000] * (-26.0 * t).exp()
    };
    (0..FRAMES).map(hit).collect()
}

/// The first channel of a recording.
fn recording(name: &str) -> Option<Piece> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/audio/music");
    let Ok(file) = std::fs::File::open(folder.join(format!("{name}.flac"))) else {
        eprintln!("only made music: ../shared/audio/music has no {name}.flac");
        return None;
    };
    let stream = MediaSourceStream::new(Box::new(file), Default::default());
    let mut format = symphonia::default::get_probe()
        .probe(&Default::default(), stream, Default::default(), Default::default())
        .unwrap();
    let track = format.default_track(TrackType::Audio).unwrap();
    let codec = track.codec_params.as_ref().unwrap().audio().unwrap();
    let rate = codec.sample_rate.unwrap();
    let mut decoder =
        symphonia::default::get_codecs().make_audio_decoder(codec, &Default::default()).unwrap();
    let (mut samples, mut planes) = (Vec::new(), Vec::<Vec<f32>>::new());
    while let Some(packet) = format.next_packet().unwrap() {
        decoder.decode(&packet).unwrap().copy_to_vecs_planar(&mut planes);
        samples.extend(&planes[0]);
    }
    Some(Piece { name: name.into(), samples: normalised(&samples), rate: rate.into() })
}
