//! Away from any clipping, the hard curve passes the input itself.

use crate::music::*;
use crate::settings;
use crate::support::*;
use rampdrive_dsp::{Arithmetic, Front, Guard};

#[test]
fn noise_under_the_ceiling_comes_out_bit_for_bit() {
    let mut input = noise(1, 0.25, 6000);
    input[5..8].copy_from_slice(&[-0.0, 1e-42, f32::MIN_POSITIVE]);
    for (rate, front) in [44_100.0, RATE, 192e3].into_iter().flat_map(|r| FRONTS.map(|f| (r, f))) {
        for mut settings in [
            settings!(guard: Guard::True, ceiling_db: -1.0, detail_percent: 100.0),
            settings!(drive_db: 3.3, link: true, factor: 33),
            settings!(knee_percent: 40.0),
        ] {
            settings.front = front;
            let is_exact = bits(&render(&settings, rate, &input)) == bits(&input);
            assert_eq!(is_exact, front != Front::X1, "{rate} Hz {settings:?}");
        }
    }
}

#[test]
fn a_tone_just_under_the_ceiling_is_the_input_times_the_gains() {
    let fade_in = |(n, x): (usize, &f32)| x * (n as f32 / 500.0).min(1.0);
    let input: Vec<f32> =
        sine(11_990.0, 0.499, RATE, 4000).iter().enumerate().map(fade_in).collect();
    let output = render(&settings!(drive_db: 6.0, output_db: -2.0), RATE, &input);
    assert!(peak_error_db(&output[..3700], &scaled(&input[..3700], 4.0)) < -132.0);
}

#[test]
fn five_milliseconds_from_a_clip_nothing_is_left_of_it() {
    for rate in [22_050.0, 44_100.0, RATE, 96e3, 384e3] {
        for detail in [0.0, 100.0] {
            let mut input = noise(2, 0.3, 8000);
            input[4000] = 2.0;
            let settings = settings!(mix_percent: 70.0, detail_percent: detail);
            let (output, reach) = (render(&settings, rate, &input), (0.005 * rate) as usize);
            assert!(output[4000] < 1.8);
            assert!(output[..4000 - reach] == input[..4000 - reach], "{rate} Hz");
            assert!(output[4000 + reach..] == input[4000 + reach..], "{rate} Hz");
        }
    }
}

#[test]
fn peaks_between_samples_are_clipped_and_the_hand_over_is_silent() {
    // The samples stay at 0.71 of the peak. Fixed point never hands over.
    let swell = |n: usize| 1.3 * (std::f32::consts::PI * n as f32 / 9600.0).sin().powi(2);
    let high: Vec<f32> =
        (0..9600).map(|n| swell(n) * [0.707, 0.707, -0.707, -0.707][n % 4]).collect();
    let low = sine(50.0, 1.2, RATE, 9600);
    for (input, end) in [(high, 9600), (low, 9000)] {
        let [float, fixed] = ARITHMETICS.map(|a| render(&settings!(arithmetic: a), RATE, &input));
        let error = peak_error_db(&float[200..end], &fixed[200..end]);
        println!("hand-over: {error:.1} dBFS");
        assert!(error < -80.0 && peak_error_db(&float, &input) > -30.0);
    }
}

#[test]
fn the_overshoot_is_that_of_the_oversampled_path_at_any_drive() {
    let mut inputs = vec![(noise(3, 1.0, 24_000), RATE)];
    let music = [Instrument::Drums, Instrument::Cymbal].into_iter().flat_map(pieces);
    inputs.extend(music.map(|piece| (piece.samples, piece.rate)));
    for (input, rate) in inputs {
        for drive_db in [-3.0, 1.0, 6.0, 18.0, 36.0, 48.0] {
            let [float, fixed] = [Arithmetic::Float, Arithmetic::Fixed].map(|arithmetic| {
                db(peak(&render(
                    &settings!(drive_db: drive_db, arithmetic: arithmetic),
                    rate,
                    &input,
                )))
            });
            assert!(float < fixed.max(0.0) + 0.01, "{drive_db} dB: {float}, {fixed}");
        }
    }
}
