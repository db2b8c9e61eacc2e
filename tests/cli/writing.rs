//! Depth, layout, dither and metadata of the output.

use crate::support::*;

#[test]
fn the_depth_is_the_inputs_unless_asked_otherwise() {
    let folder = Folder::with_input(3000);
    for (encoding, output, expected) in [
        ("-c:a pcm_u8 -f wav", "out.wav", "pcm_u8,N/A"),
        ("-c:a pcm_mulaw -f wav", "out.wav", "pcm_s16le,N/A"),
        ("-c:a pcm_s24be -f aiff", "out.wav", "pcm_s24le,24"),
        ("-c:a pcm_s32le -f wav", "out.wav", "pcm_s32le,32"),
        ("-c:a pcm_f64le -f wav", "out.wav", "pcm_f64le,N/A"),
        ("-c:a alac -f caf", "out.wav", "pcm_s16le,N/A"),
        ("-f mp3", "out.wav", "pcm_f32le,N/A"),
        ("-f wav", "out.FLAC", "flac,16"),
        ("-c:a pcm_f32le -f wav", "out.flac", "flac,24"),
        ("-c:a pcm_u8 -f wav", "out.aif", "pcm_s8,N/A"),
        ("-c:a pcm_s24le -f wav", "out.aiff", "pcm_s24be,24"),
        ("-c:a pcm_f32le -f wav", "out.aifc", "pcm_f32be,N/A"),
        ("-f flac", "out.wav --format s24", "pcm_s24le,24"),
    ] {
        folder.ffmpeg(&format!("-i in.wav {encoding} sound"));
        folder.run(&format!("render sound {output} --force")).quietly();
        let name = output.split(' ').next().unwrap();
        assert_eq!(folder.probe(name, "codec_name,bits_per_raw_sample"), expected, "{encoding}");
        folder.run("render sound float.wav --force --format f32").quietly();
        let allowed_db = if expected.contains("8,") { -38.0 } else { -86.0 };
        assert!(error_db(&folder.samples(name), &folder.samples("float.wav")) < allowed_db);
    }
}

#[test]
fn sixteen_bits_get_triangular_dither_which_keeps_a_tone_below_one_bit() {
    let folder = Folder::new();
    let tone = sine(1000.0, 0.4 / 32_768.0, 96_000);
    folder.write_floats("in.wav", 1, 48_000, &tone);
    folder.run("render in.wav out.wav --bypass on --format s16").quietly();
    let output = folder.samples("out.wav");
    assert!(db(amplitude_at(&output, 1000.0) / amplitude_at(&tone, 1000.0)).abs() < 0.2);
    let power =
        output.iter().zip(&tone).map(|(y, x)| (32_768.0 * (y - x)).powi(2)).sum::<f64>() / 96_000.0;
    assert!(
        (power - 0.25).abs() < 0.01,
        "a twelfth for rounding and a sixth for dither, not {power}"
    );
}

#[test]
fn rounding_and_dither_stay_under_the_ceiling() {
    let folder = Folder::with_input(20_000);
    for format in ["s16", "s24"] {
        let flags = format!("--curve hard --drive 24 --ceiling -0.7 --output 6 --format {format}");
        folder.run(&format!("render in.wav out.wav --force {flags}")).quietly();
        let peak_db = db(peak(&folder.samples("out.wav")));
        assert!(peak_db <= -0.7 && peak_db > -0.71, "{peak_db}");
    }
}

#[test]
fn an_integer_format_warns_when_it_clips() {
    let folder = Folder::with_input(2000);
    folder
        .run("render in.wav out.wav --guard off --output 6")
        .says(0, &["warning", "out.wav", "clipped"]);
    folder.run("render in.wav float.wav --guard off --output 6 --format f32").quietly();
    let clipped: Vec<f64> =
        folder.samples("float.wav").iter().map(|x| x.clamp(-1.0, 1.0)).collect();
    assert!(error_db(&folder.samples("out.wav"), &clipped) < -86.0);
}
