//! The bare interpolator on files.

use crate::support::*;

#[test]
fn the_worked_example_comes_out_at_three_times_the_rate() {
    let folder = Folder::new();
    folder.write_floats("in.wav", 2, 8000, &[0.25, 0.0, -0.75, 0.75, 0.0, 0.0]);
    let (left, right) = ([1, 2, 3, -1, -5, -9, -6, -3, 0], [0, 0, 0, 3, 6, 9, 6, 3, 0]);
    let expected: Vec<f64> =
        left.iter().zip(right).flat_map(|(&l, r)| [l, r].map(|x| f64::from(x) / 12.0)).collect();
    for (flags, allowed_db) in [("", -140.0), ("--arithmetic fixed --bits 16", -96.0)] {
        folder.run(&format!("interpolate in.wav out.wav --factor 3 --force {flags}")).quietly();
        assert!(error_db(&folder.samples("out.wav"), &expected) < allowed_db);
        assert_eq!(folder.probe("out.wav", "sample_rate,channels"), "24000,2");
    }
}

#[test]
fn inputs_reappear_exactly_across_blocks() {
    let folder = Folder::with_input(10_000);
    folder.run("interpolate in.wav out.flac --factor 7 --arithmetic fixed --bits 16").quietly();
    let kept: Vec<f64> = folder
        .samples("out.flac")
        .chunks(14)
        .flat_map(|segment| [segment[12], segment[13]])
        .collect();
    assert!(kept == folder.samples("in.wav"));
}

#[test]
fn few_bits_round_and_saturate_at_0_dbfs() {
    let folder = Folder::new();
    folder.write_floats("in.wav", 1, 8000, &[0.3, 2.0, -2.0]);
    folder.run("interpolate in.wav out.wav --factor 1 --arithmetic fixed --bits 4").quietly();
    assert_eq!(folder.samples("out.wav"), [0.25, 0.875, -1.0]);
}
