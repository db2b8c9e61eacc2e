//! VST3's points are joined by straight lines, whatever the blocks and whatever the controller hears.

use super::host::{Audio, Plugin};
use crate::hosted::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::IEditControllerTrait;
use rampdrive_dsp::{Engine, Settings};

const RATE: f64 = 48_000.0;
const FRAMES: usize = 12 * 4096;
const LEVEL: f32 = 0.01;
/// The corners of a drawn curve of Output: a fade out, a rest, a step and a quick fade in.
const CORNERS: [(usize, f64); 7] = [
    (0, 0.5),
    (5_003, 0.5),
    (29_000, 0.0),
    (33_332, 0.0),
    (33_333, 0.25),
    (36_000, 0.6),
    (FRAMES, 0.6),
];

fn drawn(frame: usize) -> f64 {
    let &[(first, from), (last, to)] =
        CORNERS.array_windows().find(|[_, end]| frame <= end.0).unwrap();
    from + (to - from) * (frame - first) as f64 / (last - first) as f64
}

/// Sends the corners, and the last frame of each block that ends on a slope. Returns the sound in dB.
fn fade(size: usize, mut between_blocks: impl FnMut(&mut Plugin, &mut Audio, usize)) -> Vec<f32> {
    let mut plugin = Plugin::insert();
    let (mut audio, mut sound) = (plugin.activate(RATE), Vec::new());
    for start in (0..FRAMES).step_by(size) {
        between_blocks(&mut plugin, &mut audio, start);
        let last = FRAMES.min(start + size) - 1;
        let corners =
            CORNERS.iter().map(|corner| corner.0).filter(|it| (start..=last).contains(it));
        let frames = corners.chain((drawn(last) != drawn(last + 1)).then_some(last));
        let points = frames.map(|frame| ((frame - start) as u32, "output", drawn(frame)));
        let mut block = vec![vec![LEVEL; last + 1 - start]; 2];
        audio.play(&mut block, &points.collect::<Vec<_>>());
        sound.extend(&block[0]);
    }
    plugin.deactivate(audio);
    in_decibels(&sound)
}

/// Without the start, where the filters fill.
fn in_decibels(sound: &[f32]) -> Vec<f32> {
    sound[2000..].iter().map(|sample| 20.0 * sample.log10()).collect()
}

fn worst_gap(one: &[f32], other: &[f32]) -> f32 {
    assert!(one.len() == other.len() && one.iter().chain(other).all(|level| level.is_finite()));
    one.iter().zip(other).map(|(one, other)| (one - other).abs()).fold(0.0, f32::max)
}

#[test]
fn a_fade_is_the_same_in_blocks_of_any_size_and_follows_the_drawn_line() {
    let in_short_blocks = fade(32, |_, _, _| {});
    for size in [7, 333, 1024, 4096] {
        let gap = worst_gap(&fade(size, |_, _, _| {}), &in_short_blocks);
        println!("blocks of {size}: {gap} dB");
        assert!(gap < 0.01, "blocks of {size}: {gap} dB");
    }

    // The reference is an engine that is given the curve frame by frame.
    let mut settings = Settings::default();
    let mut engine = Engine::new(RATE, 1, &settings).unwrap();
    let mut expected = [vec![LEVEL; FRAMES]];
    for frame in 0..FRAMES {
        settings.output_db = 48.0 * drawn(frame) as f32 - 24.0;
        engine.set(&settings);
        through(&mut engine, &mut expected, frame..frame + 1);
    }
    let gap = worst_gap(&in_short_blocks, &in_decibels(&expected[0]));
    println!("from the line: {gap} dB");
    assert!(gap < 0.05, "{gap} dB");
}

#[test]
fn a_fade_that_a_host_reads_only_at_the_end_of_each_block_ends_the_same_way() {
    let [short, long] = [32, 4096].map(|size| {
        let mut plugin = Plugin::insert();
        let (mut audio, mut sound) = (plugin.activate(RATE), Vec::new());
        for last in (size - 1..FRAMES).step_by(size) {
            // The corners lie one frame after the end of a block.
            let share = 0.5 - 0.5 * ((last as f64 - 8192.0) / 24_576.0).clamp(0.0, 1.0);
            let mut block = vec![vec![LEVEL; size]; 2];
            audio.play(&mut block, &[(size as u32 - 1, "output", share)]);
            sound.extend(&block[0]);
        }
        plugin.deactivate(audio);
        in_decibels(&sound)
    });
    let gap = worst_gap(&short, &long);
    println!("read at the ends: {gap} dB");
    assert!(gap < 0.01 && (short[0] - short[short.len() - 1] - 24.0).abs() < 0.1, "{gap} dB");
}

#[test]
fn values_that_the_controller_gets_early_or_late_change_nothing_that_is_heard() {
    let expected = fade(512, |_, _, _| {});
    for (lead, is_offline) in [(511, false), (-9_000, false), (-30_000, true)] {
        let heard = fade(512, |plugin, audio, start| {
            plugin.set_offline(audio, is_offline);
            let shown = drawn(start.saturating_add_signed(lead));
            call!(plugin.controller.setParamNormalized(number_of("output"), shown));
        });
        assert!(heard == expected, "{lead}: {} dB", worst_gap(&heard, &expected));
    }
}

#[test]
fn a_value_that_is_never_sent_is_heard_a_second_after_the_last_point_unless_in_a_bounce() {
    for (is_offline, gain) in [(false, 0.251), (true, 1.0)] {
        let mut plugin = Plugin::insert();
        let mut audio = plugin.activate(8000.0);
        plugin.set_offline(&mut audio, is_offline);
        let mut level_after = |blocks: usize, changes: &[Change]| {
            let mut block = Vec::new();
            for _ in 0..blocks {
                block = vec![vec![LEVEL; 1000]; 2];
                audio.play(&mut block, changes);
            }
            block[0][999]
        };
        let before = level_after(1, &[(0, "output", 0.5)]);
        call!(plugin.controller.setParamNormalized(number_of("output"), 0.25));
        let gains = [8, 1].map(|blocks| level_after(blocks, &[]) / before);
        assert!((gains[0] - 1.0).abs() < 0.01 && (gains[1] - gain).abs() < 0.01, "{gains:?}");
        plugin.deactivate(audio);
    }
}
