//! What an instance costs beside its sound: memory, and the editor's frames.

use anyhow::{Context, Result};
use rampdrive_common::editor::{Editor, SharedMemory, theme};
use rampdrive_common::params::SharedSettings;
use rampdrive_common::presets::Library;
use rampdrive_common::tap::{Feed, TappedEngine};
use rampdrive_dsp::Settings;
use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

const RATE: f64 = 48_000.0;

pub fn print_memory() -> Result<()> {
    const INSTANCES: usize = 200;
    let resident = || {
        memory_stats::memory_stats().map(|stats| stats.physical_mem).context("no memory figures")
    };
    let before = resident()?;
    let new = |_| TappedEngine::new(RATE, 2, &Settings::default(), &Arc::default());
    let mut engines = (0..INSTANCES).map(new).collect::<Result<Vec<_>, _>>()?;
    let each = (resident()? - before) / INSTANCES / 1000;
    engines.clear();
    println!("A stereo instance with its editor closed holds {each} kB.");
    Ok(())
}

/// Layout and tessellation with sound running: all but the drawing, which the GPU does.
pub fn print_frames() -> Result<()> {
    let (feed, settings) = (Arc::<Feed>::default(), Settings::default());
    let mut engine = TappedEngine::new(RATE, 2, &settings, &feed)?;
    let memory = Arc::<SharedMemory>::default();
    let mut editor = Editor::new(
        Box::new(SharedSettings::new(&settings)),
        feed,
        memory.clone(),
        Library::of_user(),
    );
    let context = egui::Context::default();
    theme::install(&context);
    let screen = egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(1080.0, 640.0));
    let mut random = fastrand::Rng::with_seed(1);

    println!("\n| editor view | ms to build a frame |\n|---|--:|");
    for view in ["waveform", "spectrum", "bands", "aliasing", "interpolator", "curve"] {
        *memory.lock() = serde_json::from_value(serde_json::json!({ "view": view }))?;
        let frame = |_| {
            let [mut left, mut right] = [(); 2].map(|()| [(); 800].map(|()| random.f32() - 0.5));
            engine.process(&mut [&mut left, &mut right]);
            let start = Instant::now();
            let input = egui::RawInput { screen_rect: Some(screen), ..Default::default() };
            let mut output = context.run_ui(input, |ui| editor.show(ui, screen));
            output.textures_delta.clear();
            black_box(context.tessellate(output.shapes, output.pixels_per_point));
            start.elapsed().as_secs_f64() * 1e3
        };
        let mut times: Vec<f64> = (0..800).map(frame).collect();
        times.sort_by(f64::total_cmp);
        println!("| {view} | {:.2} |", times[times.len() / 2]);
    }
    Ok(())
}
