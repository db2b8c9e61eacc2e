//! Every ordinary file reads right, and every other gets a clear error.

use crate::support::*;

#[test]
fn every_format_reads_as_ffmpeg_reads_it_whatever_its_name() {
    let folder = Folder::new();
    let wav = ["u8", "s16le", "s24le", "s32le", "f32le", "f64le", "alaw", "mulaw"]
        .map(|codec| ("wav", codec));
    let aiff = ["s8", "s16be", "s16le", "s24be", "s32be", "f32be", "f64be", "alaw"]
        .map(|codec| ("aiff", codec));
    let caf = ["s16be", "s24le", "f32le", "mulaw"].map(|codec| ("caf", codec));
    let pcm = wav
        .iter()
        .chain(&aiff)
        .chain(&caf)
        .map(|(format, codec)| (2, 44_100, format!("-f {format} -c:a pcm_{codec}")));
    let others = [
        (1, 1000, "-f wav"),
        (32, 8000, "-f wav"),
        (1, 768_000, "-f wav -rf64 always"),
        (6, 48_000, "-f aiff"),
        (32, 8000, "-f aiff"),
        (32, 8000, "-f caf"),
        (2, 48_000, "-f caf -c:a alac"),
        (8, 96_000, "-f flac"),
        (1, 22_050, "-f ogg -c:a libvorbis"),
        (2, 96_000, "-f ogg -c:a libvorbis"),
        (3, 48_000, "-f ogg -c:a libvorbis"),
        (4, 48_000, "-f ogg -c:a libvorbis"),
        (5, 48_000, "-f ogg -c:a libvorbis"),
        (6, 48_000, "-f ogg -c:a libvorbis"),
        (7, 48_000, "-f ogg -c:a libvorbis"),
        (8, 48_000, "-f ogg -c:a libvorbis"),
        (12, 48_000, "-f ogg -c:a libvorbis"),
        (6, 48_000, "-f caf -c:a alac"),
        (2, 44_100, "-f w64 -c:a pcm_s24le"),
        (2, 44_100, "-f ogg -c:a flac"),
        (2, 44_100, "-f mp3"),
        (1, 16_000, "-f mp3 -id3v2_version 0"),
    ];
    for (channels, rate, encoding) in
        pcm.chain(others.map(|(channels, rate, text)| (channels, rate, text.into())))
    {
        println!("{channels} channels at {rate} Hz, {encoding}");
        folder.ffmpeg(&format!("{} {encoding} sound.txt", tones(channels, rate)));
        let warnings = folder.run(&format!("render sound.txt {COPY}")).succeeds().stderr;
        assert!(warnings.lines().all(|line| channels == 32 && line.contains("names no speakers")));
        std::fs::rename(folder.path("sound.txt"), folder.path("sound")).unwrap();
        let (ours, theirs) = (folder.samples("out.wav"), folder.samples("sound"));
        // ffmpeg's own length is off for some lossy files.
        let shared = ours.len().min(theirs.len());
        assert_eq!(ours.len(), 20_000 * channels);
        assert!(error_db(&ours[..shared], &theirs[..shared]) < -90.0);
        assert_eq!(folder.probe("out.wav", "sample_rate,channels"), format!("{rate},{channels}"));
    }
}

#[test]
fn streams_of_unknown_length_read_from_a_pipe_and_from_a_file() {
    let folder = Folder::with_input(9001);
    for format in ["wav", "wav -rf64 always", "w64", "flac", "caf", "aiff", "matroska -c:a flac"] {
        println!("{format}");
        let bytes = folder.ffmpeg(&format!("-i in.wav -f {format} -"));
        folder.write("stream", &bytes);
        folder.run(&format!("render stream {COPY}")).quietly();
        assert!(folder.samples("out.wav") == folder.samples("in.wav"));
        folder.write("piped.wav", folder.run_with_input("render - - --bypass on", bytes).stdout);
        assert!(folder.samples("piped.wav") == folder.samples("in.wav"));
    }
}

#[test]
fn wavs_that_bend_the_rules_read_right() {
    let folder = Folder::new();
    let (plain, sound) = (fmt(1, 1, 8000, 16), [0x00, 0x40, 0x00, 0xe0]);
    let (format, data) = (chunk(b"fmt ", &plain), chunk(b"data", &sound));
    let patched = |at: usize, size: u32| {
        let mut bytes = wav(&[format.clone(), data.clone()]);
        bytes[at..at + 4].copy_from_slice(&size.to_le_bytes());
        bytes
    };
    let mut roomy = fmt(1, 1, 8000, 24);
    roomy[12] = 4;
    for (name, bytes) in [
        ("long fmt", wav(&[chunk(b"fmt ", &[&plain[..], &[7; 35]].concat()), data.clone()])),
        (
            "odd chunk",
            wav(&[chunk(b"odd ", b"abc"), format.clone(), data.clone(), chunk(b"id3 ", b"xyz")]),
        ),
        (
            "odd chunk with no pad",
            wav(&[chunk(b"odd ", b"abc")[..11].into(), format.clone(), data.clone()]),
        ),
        ("fmt last", wav(&[data.clone(), format.clone()])),
        ("RIFF size short", patched(4, 30)),
        ("RIFF size long", patched(4, 48)),
        ("sox's pipe", patched(40, 0x7fff_f000)),
        ("never finished", [&patched(4, 0)[..40], &[0; 4], &sound].concat()),
        ("data size never written", patched(40, 0)),
        ("12 bits in 16", wav(&[chunk(b"fmt ", &fmt(1, 1, 8000, 12)), data.clone()])),
        (
            "24 bits in 32",
            wav(&[chunk(b"fmt ", &roomy), chunk(b"data", &[0, 0, 0x40, 0, 0, 0, 0xe0, 0])]),
        ),
    ] {
        folder.write("bent.wav", bytes);
        folder.run(&format!("render bent.wav {COPY}")).quietly();
        assert_eq!(folder.samples("out.wav"), [0.5, -0.25], "{name}");
    }
}

#[test]
fn the_shared_format_samples_read_right() {
    let folder = Folder::new();
    for path in shared_audio("formats") {
        let (name, bytes) =
            (path.file_name().unwrap().to_string_lossy(), std::fs::read(&path).unwrap());
        folder.write("sample", &bytes);
        let outcome = folder.run(&format!("render sample {COPY}"));
        if bytes.starts_with(b"RIFX") {
            outcome.says(1, &["RIFX"]);
            continue;
        }
        outcome.quietly();
        let expected = match name.contains("24bit-4byte") {
            // ffmpeg takes these for floats. The values are from the tests of hound, their source.
            true => [-96.0, 23_052.0, 8_388_607.0, -8_360_672.0].map(|x| x / 8_388_608.0).into(),
            false => folder.samples("sample"),
        };
        assert!(error_db(&folder.samples("out.wav"), &expected) < -140.0, "{name}");
    }
}

#[test]
fn a_truncated_file_renders_what_is_there_with_a_warning() {
    let folder = Folder::with_input(200_000);
    for name in ["cut.wav", "cut.aiff", "cut.caf", "cut.flac", "cut.ogg", "cut.mp3", "cut.mka"] {
        folder.ffmpeg(&format!("-i in.wav {name}"));
        folder.run(&format!("render {name} {COPY}")).quietly();
        let (bytes, whole) = (folder.read(name), folder.samples("out.wav"));
        folder.write(name, &bytes[..bytes.len() * 3 / 4 + 1]);
        folder.run(&format!("render {name} {COPY}")).says(0, &["warning", name, "truncated"]);
        let part = folder.samples("out.wav");
        assert!(part.len() > whole.len() * 2 / 5 && whole.starts_with(&part), "{name}");
    }
}

#[test]
fn a_damaged_stretch_of_flac_is_reported_and_the_rest_stays_in_time() {
    let folder = Folder::with_input(50_000);
    let mut bytes = folder.ffmpeg("-i in.wav -f flac -");
    bytes[100_000..100_050].fill(0x55);
    folder.write("hurt.flac", bytes);
    folder.run(&format!("render hurt.flac {COPY}")).says(0, &["warning", "damaged"]);
    assert!(folder.samples("out.wav")[80_000..] == folder.samples("in.wav")[80_000..]);
}

#[test]
fn damaged_flac_and_ogg_files_keep_their_length_and_timing() {
    let folder = Folder::with_input(300_000);
    for name in ["hurt.flac", "hurt.ogg"] {
        folder.ffmpeg(&format!("-i in.wav {name}"));
        folder.run(&format!("render {name} {COPY}")).quietly();
        let (mut bytes, whole) = (folder.read(name), folder.samples("out.wav"));
        let third = bytes.len() / 3;
        bytes[third..third + 50].fill(0x55);
        folder.write(name, bytes);
        folder.run(&format!("render {name} {COPY}")).says(0, &["warning", "damaged parts"]);
        assert!(folder.samples("out.wav")[400_000..] == whole[400_000..], "{name}");
    }
}

#[test]
fn an_mp3_with_no_stated_length_or_another_joined_on_is_read_to_its_end() {
    let folder = Folder::with_input(100_000);
    // A loud start and a silent end, or the reverse, spoil any guess from the bit rate.
    for filter in ["apad=pad_dur=2", "adelay=2000:all=1"] {
        folder.write("v.mp3", folder.ffmpeg(&format!("-i in.wav -af {filter} -q:a 2 -f mp3 -")));
        folder.run(&format!("render v.mp3 {COPY}")).quietly();
        assert!(error_db(&folder.samples("out.wav"), &folder.samples("v.mp3")) < -90.0);
    }
    folder.ffmpeg("-i in.wav one.mp3");
    folder.write("two.mp3", folder.read("one.mp3").repeat(2));
    folder.run(&format!("render two.mp3 {COPY}")).quietly();
    assert!(folder.samples("out.wav").len() == 2 * 200_000);
}

#[test]
fn an_mp3_is_found_behind_rubbish_and_a_picture_in_its_midst_is_not_played() {
    let folder = Folder::with_input(20_000);
    folder.ffmpeg("-i in.wav -id3v2_version 0 in.mp3");
    folder.run(&format!("render in.mp3 {COPY}")).quietly();
    let (mp3, once) = (folder.read("in.mp3"), folder.samples("out.wav"));
    // A tag of 2048 bytes that holds what look like frames, and are.
    let tag = [b"ID3\x03\0\0\0\0\x10\0", &mp3[768..2816]].concat();
    folder.write("odd.mp3", [&[b'x'; 2000][..], &mp3, &tag, &mp3].concat());
    let outcome = folder.run(&format!("render odd.mp3 {COPY}"));
    assert_eq!(outcome.stderr.lines().count(), 1);
    outcome.says(0, &["damaged of the ID3 tag"]);
    assert!(folder.samples("out.wav") == once.repeat(2));
}

#[test]
fn an_id3v1_tag_after_flac_costs_no_sound() {
    let folder = Folder::with_input(10_000);
    folder.ffmpeg("-i in.wav in.flac");
    folder.write("in.flac", [&folder.read("in.flac")[..], b"TAG", &[b' '; 125]].concat());
    folder.run(&format!("render in.flac {COPY}")).quietly();
    assert!(folder.samples("out.wav") == folder.samples("in.wav"));
}

#[test]
fn what_is_not_sound_gets_an_error_with_its_name_and_the_cause() {
    let folder = Folder::new();
    let with = |format: Vec<u8>| wav(&[chunk(b"fmt ", &format), chunk(b"data", &[0; 64])]);
    let mut random = fastrand::Rng::with_seed(1);
    for (bytes, cause) in [
        (Vec::new(), "empty"),
        (b"Dear diary".to_vec(), "not WAV, AIFF"),
        ((0..3_000_000).map(|_| random.u8(..)).collect(), "not WAV, AIFF"),
        (b"RIFX\0\0\0\0WAVE".to_vec(), "RIFX"),
        (b"RIFF\0\0\0\0WEBPVP8 ".to_vec(), "not WAV"),
        (with(fmt(1, 2, 48_000, 16))[..30].to_vec(), "no data chunk"),
        (with(fmt(1, 0, 48_000, 16)), "0 channels"),
        (with(fmt(1, 33, 48_000, 16)), "33 channels"),
        (with(fmt(1, 1, 999, 16)), "999 Hz"),
        (with(fmt(1, 1, u32::MAX, 16)), "4294967295 Hz"),
        (with(fmt(3, 1, 48_000, 16)), "16 bits"),
        (with(fmt(0x1234, 1, 48_000, 4)), "0x1234"),
        (with(fmt(1, 2, 48_000, 16))[..44].to_vec(), "holds 0 of 16 frames"),
    ] {
        folder.write("bad.wav", bytes);
        folder.run("render bad.wav out.wav").says(1, &["bad.wav", cause]);
    }
    folder.run("render missing.wav out.wav").says(1, &["missing.wav"]);
    assert_eq!(folder.names("."), ["bad.wav"]);
}

#[test]
fn samples_that_are_not_numbers_become_silence_with_a_warning() {
    let folder = Folder::new();
    folder.write_floats("in.wav", 1, 48_000, &[0.5, f64::NAN, f64::INFINITY]);
    folder.run(&format!("render in.wav {COPY}")).says(0, &["2 NaN or infinite"]);
    assert_eq!(folder.samples("out.wav"), [0.5, 0.0, 0.0]);
}

#[test]
fn markers_after_the_sound_come_through_a_pipe_too() {
    let folder = Folder::new();
    let cue = chunk(b"cue ", &[1; 28]);
    let bytes = wav(&[chunk(b"fmt ", &fmt(1, 1, 8000, 8)), chunk(b"data", &[128; 3]), cue.clone()]);
    Outcome::from(folder.run_with_input("render - out.wav", bytes)).quietly();
    assert!(folder.read("out.wav").ends_with(&cue));
}
