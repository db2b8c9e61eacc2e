//! `rampdrive analyze`.

use super::sound_flags::SoundFlags;
use super::{WrongUsage, console};
use anyhow::{Context, Result, ensure};
use clap::value_parser;
use rampdrive_common::analysis::advice::Advice;
use rampdrive_common::analysis::aliasing::{AliasFigure, ToneSpectrum, without_oversampling};
use rampdrive_common::analysis::plot::{Chart, Mark, Series};
use rampdrive_common::analysis::speed::{BLOCK_FRAMES, StereoRun};
use rampdrive_common::analysis::{passband_hz, response};
use rampdrive_common::storage::staged::StagedFile;
use rampdrive_dsp::{Engine, Settings};
use serde::Serialize;
use std::io::Write;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  rampdrive analyze --curve hard --drive 12            the alias figure of the manual
  rampdrive analyze --preset \"Drum Bus\" --rate 44100 --json
  rampdrive analyze --front 1 --factor 64 --plot bare.svg";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The sample rate, 1000 to 768000
    #[arg(long, value_name = "HZ", default_value = "48000", value_parser = value_parser!(u32).range(1000..=768_000))]
    rate: u32,
    /// Prints one JSON object
    #[arg(long)]
    json: bool,
    /// Draws the spectrum of the third tone. An SVG of that name is replaced
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    sound: SoundFlags,
}

/// The keys of `--json`, which scripts rely on.
#[derive(Serialize)]
struct Analysis {
    rate: u32,
    oversampling: u32,
    alias_db: f64,
    alias_db_without_oversampling: f64,
    tones: Vec<Tone>,
    passband_hz: f64,
    ripple_db: f64,
    latency_samples: usize,
    latency_ms: f64,
    ns_per_stereo_frame: f64,
    core_percent: f64,
    advice: Advice,
}

#[derive(Serialize)]
struct Tone {
    hz: f64,
    alias_db: f64,
}

pub fn run(args: Args) -> Result<()> {
    let is_svg =
        |path: &PathBuf| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("svg"));
    ensure!(
        args.plot.iter().all(is_svg),
        WrongUsage("the name after --plot must end in .svg".into())
    );
    let (settings, rate) = (args.sound.settings()?, f64::from(args.rate));
    let figure = AliasFigure::of_engine(rate, &settings)?;
    if let Some(path) = &args.plot {
        plot(&figure.0[2], rate, path)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    let analysis = Analysis::new(args.rate, &settings, &figure)?;
    console::print(&if args.json {
        serde_json::to_string_pretty(&analysis)?
    } else {
        analysis.to_text()
    })
}

impl Analysis {
    fn new(hz: u32, settings: &Settings, figure: &AliasFigure) -> Result<Self> {
        let rate = f64::from(hz);
        let mut engine = Engine::new(rate, 2, settings)?;
        let mut run = StereoRun::of_noise(1.0);
        let times = (0..40).map(|_| run.time(BLOCK_FRAMES, |block| engine.process(block)));
        let cost = times.fold(f64::MAX, f64::min);
        let tone = |tone: &ToneSpectrum| Tone { hz: tone.tone_hz(), alias_db: tone.alias_db() };
        Ok(Self {
            rate: hz,
            oversampling: settings.front.times() * settings.factor,
            alias_db: figure.mean_db(),
            alias_db_without_oversampling: AliasFigure::of_engine(
                rate,
                &without_oversampling(*settings),
            )?
            .mean_db(),
            tones: figure.0.iter().map(tone).collect(),
            passband_hz: passband_hz(rate),
            ripple_db: response::ripple_db(rate, settings)?,
            latency_samples: engine.latency(),
            latency_ms: engine.latency() as f64 / rate * 1e3,
            ns_per_stereo_frame: cost,
            core_percent: cost * rate * 1e-7,
            advice: Advice::find(rate, settings, &|| true)
                .context("no Front and L can be measured")?,
        })
    }

    fn to_text(&self) -> String {
        let Self {
            alias_db, alias_db_without_oversampling: plain_db, ns_per_stereo_frame: ns, ..
        } = self;
        let tones = self
            .tones
            .iter()
            .map(|tone| format!("  {:>6.0} Hz    {:.1} dB", tone.hz, tone.alias_db));
        let head = [
            format!("Oversampling   {}x at {} Hz", self.oversampling, self.rate),
            format!("Alias figure   {alias_db:.1} dB ({plain_db:.1} dB with no oversampling)"),
        ];
        let tail = [
            format!("Ripple         {:.4} dB up to {:.0} Hz", self.ripple_db, self.passband_hz),
            format!("Latency        {} samples, {:.2} ms", self.latency_samples, self.latency_ms),
            format!(
                "Cost           {ns:.1} ns per stereo frame, {:.2} % of one core",
                self.core_percent
            ),
            format!("Front and L    {}", self.advice.describe()),
        ];
        head.into_iter().chain(tones).chain(tail).collect::<Vec<_>>().join("\n")
    }
}

fn plot(tone: &ToneSpectrum, rate: f64, path: &Path) -> Result<()> {
    const FLOOR_DB: f64 = -160.0;
    let stems = |name: &str, points: Vec<(f64, f64)>| {
        let points = points.into_iter().filter(|&(_, db)| db > FLOOR_DB).collect();
        Series { name: name.into(), mark: Mark::Stems(FLOOR_DB), points }
    };
    let chart = Chart {
        title: &format!(
            "A full-scale tone of {:.0} Hz: aliasing {:.1} dB",
            tone.tone_hz(),
            tone.alias_db()
        ),
        x_label: "Hz",
        y_label: "dBFS",
        series: vec![
            stems("Harmonics", tone.harmonics().collect()),
            stems("Aliases", tone.aliases().collect()),
        ],
        notes: Vec::new(),
    };
    let staged = StagedFile::new(path, true)?;
    staged.file().write_all(chart.to_svg(0.0..passband_hz(rate), FLOOR_DB..30.0)?.as_bytes())?;
    staged.commit()
}
