//! Reaching a loudness.

use super::bench::*;
use crate::analysis::reaching::Programme;
use crate::params::table::*;
use rampdrive_dsp::Settings;
use std::sync::Arc;

fn bench_that_has_heard(input: &[f32]) -> Bench {
    let mut bench = Bench::new();
    bench.automate(&[(CURVE, 0.0), (CEILING, -1.0)]);
    let mut engine = bench.engine();
    bench.stream(&mut engine, input);
    bench
}

fn wait_for_the_search(bench: &mut Bench) {
    bench.wait_until("the search's end", |bench| !bench.ui.state().target.is_busy());
    bench.settle();
}

#[test]
fn a_typed_or_a_usual_target_moves_drive_there_in_one_step() {
    let mut input = drums(4.0);
    input[..48_000].iter_mut().for_each(|sample| *sample *= 0.2);
    let mut bench = bench_that_has_heard(&input);
    let typed = |bench: &mut Bench| {
        bench.click("Loudness target");
        bench.write("8,5 lufs");
    };
    let picked = |bench: &mut Bench| ["Usual targets", "-14 LUFS"].map(|it| bench.click(it))[0];
    for (choose, target) in [(typed as fn(&mut Bench), -8.5), (picked, -14.0)] {
        bench.automate(&[(DELTA, 1.0)]);
        choose(&mut bench);
        wait_for_the_search(&mut bench);
        let drive_db = bench.settings().drive_db;
        assert_eq!(bench.log(), format!("begin drive, set {drive_db}, end drive"));
        assert!(bench.shows("Reached for the"));

        bench.automate(&[(DELTA, 0.0)]);
        bench.click("Reset the loudness");
        let mut engine = bench.engine();
        let lufs = ffmpeg_reads(&bench.stream(&mut engine, &input), "I");
        assert!((lufs - target).abs() < 0.1, "{lufs} at Drive {drive_db}");
        bench.click("Undo");
        assert!(bench.settings().drive_db == 6.0 && !bench.shows("Reached"));
        bench.log();
    }
}

#[test]
fn what_cannot_be_reached_changes_nothing_and_is_explained() {
    let mut bench = Bench::new();
    bench.click("Reach");
    assert!(bench.shows("Nothing has been played yet"));

    let mut bench = bench_that_has_heard(&drums(0.8));
    for (change, target, words) in [
        (&[(LINK, 1.0)][..], "-9", "Link takes back"),
        (&[(LINK, 0.0), (CEILING, -20.0)], "-9", "Raise Ceiling, which is at -20.0 dB"),
        (&[], "-60", "Lower Output"),
        (&[], "loud", "from -70 to 6 LUFS"),
    ] {
        bench.automate(change);
        bench.click("Loudness target");
        bench.write(target);
        wait_for_the_search(&mut bench);
        assert!(bench.shows(words) && bench.log().is_empty(), "{words}");
        bench.click("Close");
    }
}

#[test]
fn a_lowered_output_is_pointed_out() {
    let mut bench = bench_that_has_heard(&drums(0.8));
    bench.automate(&[(OUTPUT, -5.0)]);
    bench.click("Loudness target");
    bench.ui.event(egui::Event::Text("-13".into()));
    bench.click("Reach");
    wait_for_the_search(&mut bench);
    assert!(bench.shows("Output is at -5.0 dB") && bench.settings().drive_db != 6.0);
    assert_eq!(bench.ui.state().controls.memory().chosen_target(), Some(-13.0));
}

/// Halfway through its first trial it waits for as long as Mix is at 100 %.
struct Stalling;

impl Programme for Stalling {
    fn name(&self) -> String {
        "the file".into()
    }

    fn lufs_with(
        &self,
        with: &Settings,
        go_on: &dyn Fn(f32) -> bool,
    ) -> anyhow::Result<Option<f64>> {
        while with.mix_percent == 100.0 && go_on(0.5) {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        Ok(Some(f64::from(with.drive_db) - 17.0))
    }
}

#[test]
fn a_search_can_be_stopped_and_starts_again_after_an_edit() {
    let mut bench = Bench::new();
    bench.ui.state_mut().set_file(Some(Arc::new(Stalling)));
    bench.click("Reach");
    assert!(bench.shows("Measuring the file"));
    bench.click("Reach");
    assert!(!bench.shows("Measuring") && bench.log().is_empty());

    bench.click("Reach");
    bench.type_into("Mix", "90");
    wait_for_the_search(&mut bench);
    assert_eq!(bench.settings().drive_db, 3.0);
    assert!(bench.shows("Reached"));
    bench.ui.state_mut().set_file(Some(Arc::new(Stalling)));
    bench.settle();
    assert!(!bench.shows("Reached"), "that was another file");
}
