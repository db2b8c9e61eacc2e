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

#[test]
fn flac_is_exact_and_as_small_as_ffmpeg_makes_it() {
    let folder = Folder::new();
    let drums = beat(60_000);
    let wide: Vec<f64> = (0..50_000)
        .flat_map(|n| [0.9 * drums[n], 0.7 * drums[n] + 0.2 * drums[n + 4500]])
        .collect();
    folder.write_floats("drums.wav", 2, 48_000, &wide);
    folder.write_floats("tone.wav", 1, 48_000, &sine(441.7, 0.5, 600_000));
    for (name, format) in [("drums", "s16"), ("drums", "s24"), ("tone", "s24")] {
        for output in ["out.wav", "out.flac"] {
            folder
                .run(&format!("render {name}.wav {output} --force --bypass on --format {format}"))
                .quietly();
        }
        assert!(folder.samples("out.flac") == folder.samples("out.wav"));
        folder.ffmpeg("-i out.wav -metadata_header_padding 4096 theirs.flac");
        let [ours, theirs] = ["out.flac", "theirs.flac"].map(|name| folder.read(name).len() as f64);
        assert!(ours < 1.02 * theirs, "{name} in {format}: {ours} and {theirs} bytes");
    }
    // The second seek point is a frame whose number takes two bytes.
    let flac = folder.read("out.flac");
    let [start, offset] =
        [64, 72].map(|at| u64::from_be_bytes(flac[at..at + 8].try_into().unwrap()));
    let frame = &flac[find(&flac, b"\xff\xf8\xca").unwrap() + offset as usize..];
    assert!(
        start == 128 * 4096 && frame[..2] == [0xff, 0xf8] && frame[4..6] == *"\u{80}".as_bytes()
    );
}
