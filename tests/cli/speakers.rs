//! Layouts survive or are left unnamed, and loudness weighs each channel by its speaker.

use crate::support::*;

/// The loudness that is reported, with the warnings.
fn loudness(folder: &Folder, arguments: &str) -> (f64, String) {
    let outcome = folder.run(&format!("render {arguments} --force --bypass on --json")).succeeds();
    let lufs = outcome.reports()[0]["after"]["loudness_lufs"].as_f64();
    (lufs.unwrap_or(f64::NEG_INFINITY), outcome.stderr)
}

/// Half a second of 1 kHz at -26 dBFS in one channel, and loud bass in another.
fn voice_and_bass(channels: usize, voice: usize, bass: Option<usize>) -> Vec<f64> {
    let mut samples = vec![0.0; 24_000 * channels];
    for (channel, tone) in
        [(Some(voice), sine(1000.0, 0.05, 24_000)), (bass, sine(60.0, 0.5, 24_000))]
    {
        let Some(channel) = channel else { continue };
        samples.chunks_mut(channels).zip(tone).for_each(|(frame, x)| frame[channel] = x);
    }
    samples
}

/// What that voice measures, in a front speaker.
const VOICE_LUFS: f64 = -29.03;

#[test]
fn a_layout_survives_every_output_format() {
    let folder = Folder::new();
    for layout in ["quad", "5.1", "5.1(side)", "7.1", "3.0(back)"] {
        folder.ffmpeg(&format!("-f lavfi -i aevalsrc=0.1:c={layout}:d=0.01 in.wav"));
        for (from, to) in [("in.wav", "a.flac"), ("a.flac", "b.aiff"), ("b.aiff", "c.wav")] {
            folder.run(&format!("render {from} {to} --force")).quietly();
            assert_eq!(folder.probe(to, "channel_layout"), layout);
        }
    }
    folder.write_floats("wide.wav", 9, 48_000, &[0.0; 90]);
    folder.run("render wide.wav wide.flac").says(1, &["wide.flac", "8 channels"]);
}

#[test]
fn layouts_and_channels_are_read_as_ffmpeg_reads_them() {
    let folder = Folder::new();
    let pcm = ["2.1", "3.0", "3.0(back)", "3.1", "quad", "4.0", "4.1", "5.0", "5.1", "6.1"];
    let alac = ["3.0", "4.0", "5.0", "5.1", "6.1(back)", "7.1(wide)"];
    let cases = (pcm.map(|layout| (layout, "-f caf")).into_iter())
        .chain(alac.map(|layout| (layout, "-c:a alac -f caf")))
        .chain([("3.1", "-c:a flac -f matroska"), ("5.1", "-f opus"), ("7.1", "-f ogg")]);
    for (layout, encoding) in cases {
        let tone = "0.5*sin((ch+1)*n/200)";
        let source = format!("-f lavfi -i anullsrc=cl={layout}:r=48000:d=0.05,aeval={tone}:c=same");
        folder.ffmpeg(&format!("{source} {encoding} sound"));
        folder.run(&format!("render sound {COPY}")).quietly();
        assert_eq!(folder.probe("out.wav", "channel_layout"), layout, "{encoding}");
        let (ours, theirs) = (folder.samples("out.wav"), folder.samples("sound"));
        assert!(error_db(&ours[..4000], &theirs[..4000]) < -60.0, "{layout} {encoding}");
    }
}

#[test]
fn with_no_mask_loudness_takes_the_usual_layout_and_the_output_names_none() {
    let folder = Folder::new();
    // A surround speaker counts 1.5 dB more.
    for (channels, voice, bass, more) in
        [(8, 2, Some(3), 0.0), (6, 4, Some(3), 1.49), (5, 3, None, 1.49)]
    {
        folder.write_floats(
            "in.wav",
            channels as u16,
            48_000,
            &voice_and_bass(channels, voice, bass),
        );
        let (lufs, warnings) = loudness(&folder, "in.wav out.flac");
        assert!(
            (lufs - VOICE_LUFS - more).abs() < 0.03 && warnings.is_empty(),
            "{channels}: {lufs}"
        );
        assert!(find(&folder.read("out.flac"), b"CHANNEL_MASK=0x0000").is_some());
    }
    folder.ffmpeg("-channel_layout 5.0 -i in.wav -c:a alac in.caf");
    assert!((loudness(&folder, "in.caf out.wav").0 - VOICE_LUFS - 1.49).abs() < 0.03);
}

#[test]
fn twelve_unnamed_channels_are_7_1_4_and_numbers_with_no_usual_layout_get_a_warning() {
    let folder = Folder::new();
    folder.write_floats("in.wav", 12, 48_000, &voice_and_bass(12, 10, Some(3)));
    let (lufs, warnings) = loudness(&folder, "in.wav out.wav");
    assert!((lufs - VOICE_LUFS).abs() < 0.03 && warnings.is_empty(), "{lufs}");
    for channels in [7, 10, 16] {
        folder.write_floats("in.wav", channels, 48_000, &vec![0.0; channels.into()]);
        assert!(loudness(&folder, "in.wav out.wav").1.contains("even an LFE"));
    }
}

#[test]
fn film_order_has_its_lfe_left_out_and_is_named_only_in_aiff() {
    let folder = Folder::new();
    folder.write_floats("in.wav", 6, 48_000, &voice_and_bass(6, 1, Some(5)));
    folder.ffmpeg("-i in.wav in.aiff");
    let mut aiff = folder.read("in.aiff");
    // Left, centre, right, the surrounds, and the LFE.
    let tag_at = find(&aiff, b"CHAN").unwrap() + 8;
    aiff[tag_at..tag_at + 4].copy_from_slice(&[0, 123, 0, 6]);
    folder.write("film.aiff", aiff);
    for (arguments, is_named) in [
        ("film.aiff a.aiff", true),
        ("a.aiff b.aiff", true),
        ("b.aiff c.flac", false),
        ("b.aiff c.wav", false),
    ] {
        let (lufs, warnings) = loudness(&folder, arguments);
        assert!((lufs - VOICE_LUFS).abs() < 0.03, "{arguments}: {lufs}");
        assert_eq!(warnings.contains("speakers"), !is_named);
    }
    assert!(find(&folder.read("c.flac"), b"CHANNEL_MASK=0x0000").is_some());
    assert_eq!(folder.probe("c.wav", "channel_layout"), "unknown");
}

#[test]
fn b_format_stays_b_format_and_is_never_called_quad() {
    let folder = Folder::new();
    let guid = b"\x01\0\0\0\x21\x07\xd3\x11\x86\x44\xc8\xc1\xca\0\0\0";
    let format = [&fmt(0xfffe, 4, 48_000, 16)[..], &[22, 0, 16, 0, 0, 0, 0, 0], guid].concat();
    folder.write("in.amb", wav(&[chunk(b"fmt ", &format), chunk(b"data", &[1; 800])]));
    folder.run("render in.amb a.aiff").quietly();
    folder.run("render a.aiff b.wav").quietly();
    assert!(find(&folder.read("b.wav"), &format).is_some());
    folder.run("render in.amb c.flac").says(0, &["B-format"]);
    assert!(find(&folder.read("c.flac"), b"CHANNEL_MASK=0x0000").is_some());
}
