//! Compressed formats read in time with what was encoded, or are refused by name.

use crate::support::*;
use flac_codec::encode::{FlacSampleWriter, Options};

/// With `in.wav`, two tones of 20000 frames, and the files that `outputs` make of it.
fn folder_with(outputs: &str) -> Folder {
    let folder = Folder::new();
    folder.ffmpeg(&format!("{} in.wav", tones(2, 48_000)));
    folder.ffmpeg(&format!("-i in.wav {outputs}"));
    folder
}

#[track_caller]
fn copy(folder: &Folder, name: &str) -> Vec<f64> {
    println!("{name}");
    folder.run(&format!("render {name} {COPY}")).quietly();
    folder.samples("out.wav")
}

#[test]
fn lossless_tracks_of_mp4_and_matroska_are_exact() {
    let folder = folder_with(
        "-f lavfi -i color=s=16x16:d=1 -map 0 -c:a flac flac.mka -map 0 -c:a alac alac.m4a \
         -map 0 -c:a flac -strict -2 flac.mp4 -map 1 -map 0 -c:a pcm_s24le film.mkv \
         -map 1 -map 0 -c:a alac film.mp4 -map 0 -c:a alac -movflags frag_keyframe+empty_moov parts.mp4",
    );
    let input = folder.samples("in.wav");
    for name in ["flac.mka", "alac.m4a", "flac.mp4", "film.mkv", "film.mp4", "parts.mp4"] {
        assert!(copy(&folder, name) == input);
    }
    Outcome::from(folder.run_with_input(&format!("render - {COPY}"), folder.read("alac.m4a")))
        .quietly();
    assert!(folder.samples("out.wav") == input);
}

#[test]
fn lossy_tracks_lose_their_encoders_delay_and_padding() {
    let folder = folder_with(
        "-c:a mp3 mp3.mp4 -aac_pns 0 aac.m4a a.opus -c:a libopus opus.mp4 opus.webm -c:a libvorbis vorbis.webm",
    );
    let input = folder.samples("in.wav");
    for name in ["mp3.mp4", "aac.m4a", "a.opus", "opus.mp4", "opus.webm"] {
        let ours = copy(&folder, name);
        assert_eq!(ours.len(), input.len());
        // The codecs' own error. One frame late, it would be above -33 dB.
        let power = ours.iter().zip(&input).skip(4000).take(30_000).map(|(a, b)| (a - b).powi(2));
        let lateness = |frames: usize| -> f64 {
            ours[4000 + 2 * frames..]
                .iter()
                .zip(&input[4002..34_002])
                .map(|(a, b)| (a - b).powi(2))
                .sum()
        };
        assert!(power.sum::<f64>() < 30_000.0 * 1e-3 && lateness(1) < lateness(0).min(lateness(2)));
        let decoder =
            if name.contains("opus") { "-c:a libopus -request_sample_fmt flt" } else { "" };
        folder.ffmpeg(&format!("{decoder} -i {name} -c:a pcm_f32le theirs.wav"));
        assert!(error_db(&ours, &folder.samples("theirs.wav")[..ours.len()]) < -85.0);
    }
    let (ours, theirs) = (copy(&folder, "vorbis.webm"), folder.samples("vorbis.webm"));
    assert!(error_db(&ours[..39_000], &theirs[..39_000]) < -90.0);
}

#[test]
fn itunes_states_its_delay_in_a_tag() {
    let folder = folder_with("-use_editlist 0 -metadata comment=x -aac_pns 0 in.m4a");
    let part =
        |name: &[u8; 4], body: &[u8]| [&(body.len() as u32 + 8).to_be_bytes(), name, body].concat();
    let fields = [
        part(b"mean", b"\0\0\0\0com.apple.iTunes"),
        part(b"name", b"\0\0\0\0iTunSMPB"),
        part(b"data", b"\0\0\0\x01\0\0\0\0 00000000 00000400 000001E0 0000000000004E20"),
    ];
    let (mut bytes, tag) = (folder.read("in.m4a"), part(b"----", &fields.concat()));
    // The tags end the file, so each box around them grows by as much.
    for name in [b"moov", b"udta", b"meta", b"ilst"] {
        let at = bytes.windows(4).rposition(|window| window == name).unwrap() - 4;
        let size = u32::from_be_bytes(bytes[at..at + 4].try_into().unwrap()) + tag.len() as u32;
        bytes[at..at + 4].copy_from_slice(&size.to_be_bytes());
    }
    folder.write("itunes.m4a", [bytes, tag].concat());
    assert!(
        error_db(&copy(&folder, "itunes.m4a"), &folder.samples("in.m4a")[2048..42_048]) < -90.0
    );
    assert!(find(&folder.read("out.wav").to_ascii_uppercase(), b"ITUNSMPB").is_none());
}

#[test]
fn mp2_adpcm_and_bare_aac_read_as_ffmpeg_reads_them() {
    let folder = folder_with(
        "-c:a adpcm_ms ms.wav -c:a adpcm_ima_wav ima.wav -c:a adpcm_ima_qt ima.aifc \
         -c:a adpcm_ima_qt ima.caf -aac_pns 0 a.aac a.mp2",
    );
    // Decoders of WAV's ADPCM round their steps in different ways, and ffmpeg's MP2 has 16 bits.
    for (name, allowed_db) in [
        ("ms.wav", -70.0),
        ("ima.wav", -70.0),
        ("ima.aifc", -140.0),
        ("ima.caf", -140.0),
        ("a.aac", -90.0),
        ("a.mp2", -80.0),
    ] {
        let (ours, theirs) = (copy(&folder, name), folder.samples(name));
        assert!(ours.len() >= 40_000 && error_db(&ours, &theirs[..ours.len()]) < allowed_db);
    }
}

#[test]
fn joined_files_are_read_to_the_end_even_as_mono_turns_to_stereo() {
    let folder =
        folder_with("-ac 1 mono.mp3 stereo.mp3 -ac 1 mono.ogg stereo.ogg -ar 44100 slow.ogg");
    let join =
        |names: [&str; 2]| folder.write("both", names.map(|name| folder.read(name)).concat());
    for [mono, stereo] in [["mono.mp3", "stereo.mp3"], ["mono.ogg", "stereo.ogg"]] {
        let doubled: Vec<f64> =
            copy(&folder, mono).iter().flat_map(|&sample| [sample; 2]).collect();
        let second = copy(&folder, stereo);
        assert_eq!([doubled.len(), second.len()], [40_000; 2]);
        join([mono, stereo]);
        assert!(copy(&folder, "both") == [&doubled[..], &second].concat());
        Outcome::from(folder.run_with_input(&format!("render - {COPY}"), folder.read("both")))
            .says(0, &["mixed down"]);
        join([stereo, stereo]);
        assert!(copy(&folder, "both") == second.repeat(2));
    }
    join(["stereo.ogg", "slow.ogg"]);
    folder.run("render both new.wav").says(1, &["48000 and 44100 Hz", "ffmpeg -i both"]);
}

#[test]
fn stereo_flac_of_32_bits_is_exact() {
    let folder = Folder::new();
    // So alike that the encoder keeps their difference, which takes 33 bits.
    let frames = sine(440.0, 2_147_483_648.0, 24_000).into_iter().flat_map(|x| [0.8 * x, 0.72 * x]);
    let integers: Vec<i32> = frames.map(|sample| sample as i32).collect();
    let mut encoder =
        FlacSampleWriter::create(folder.path("in.flac"), Options::default(), 48_000, 32, 2, None)
            .unwrap();
    encoder.write(&integers).and_then(|()| encoder.finalize()).unwrap();
    let outcome = folder.run("render in.flac out.wav --bypass on --json");
    let level = |name: &str| outcome.reports()[0]["after"][name].as_f64().unwrap();
    assert!(
        (level("true_peak_dbtp") + 1.9).abs() < 0.05
            && (level("loudness_lufs") + 3.05).abs() < 0.015
    );
    outcome.quietly();
    let expected = integers.iter().map(|&integer| f64::from(integer) / 2_147_483_648.0);
    assert!(folder.samples("out.wav").into_iter().eq(expected));
}

#[test]
fn flac_is_checked_against_its_md5_and_no_other_block_can_stop_it() {
    let folder = folder_with("in.flac -c:a flac in.mka");
    let (flac, input) = (folder.read("in.flac"), folder.samples("in.wav"));
    for (name, md5_at) in
        [("in.flac", 26), ("in.mka", find(&folder.read("in.mka"), b"fLaC").unwrap() + 26)]
    {
        let mut bytes = folder.read(name);
        bytes[md5_at] ^= 1;
        folder.write("other", bytes);
        folder.run(&format!("render other {COPY}")).says(0, &["warning", "MD5"]);
    }

    let without_block_sizes = [&flac[..8], &[0; 4], &flac[12..]].concat();
    for (bytes, lost) in [
        (without_block_sizes, ""),
        (with_flac_block(&flac, 3, &[7; 19]), ""),
        (with_flac_block(&flac, 5, &[7; 400]), "the cue sheet"),
        (with_flac_block(&flac, 6, &[0xff; 40]), "a damaged picture"),
        (with_flac_block(&flac, 4, &[0xff; 40]), "damaged tags"),
    ] {
        folder.write("odd.flac", bytes);
        let outcome = folder.run(&format!("render odd.flac {COPY}"));
        assert_eq!(outcome.stderr.is_empty(), lost.is_empty(), "{}", outcome.stderr);
        outcome.says(0, &[lost]);
        assert!(folder.samples("out.wav") == input);
    }
}

#[test]
fn libsndfiles_alac_and_aiff_c_are_exact_from_a_pipe_too() {
    let folder = folder_with("-c:a alac in.caf -c:a pcm_s24le in24.wav -c:a pcm_f32be float.aifc");
    // It pads its table of packets, which ffmpeg writes last, with zeros.
    let mut caf = folder.read("in.caf");
    let table_end = caf.windows(4).rposition(|window| window == b"pakt").unwrap() + 11;
    caf[table_end] += 3;
    caf.extend([0; 3]);
    // It calls little-endian 24 bits "42n1".
    let (mut aifc, wav) = (folder.read("float.aifc"), folder.read("in24.wav"));
    let (common, sound) = (find(&aifc, b"COMM").unwrap(), find(&aifc, b"SSND").unwrap());
    aifc[common + 15] = 24;
    aifc[common + 26..common + 30].copy_from_slice(b"42n1");
    let samples = [&[0; 8], &wav[wav.len() - 120_000..]].concat();
    for bytes in [caf, with_aiff_chunks(&aifc[..sound], &[(b"SSND", &samples)])] {
        folder.write("odd", &bytes);
        assert!(copy(&folder, "odd") == folder.samples("in.wav"));
        Outcome::from(folder.run_with_input(&format!("render - {COPY}"), bytes)).quietly();
        assert!(folder.samples("out.wav") == folder.samples("in.wav"));
    }
}

#[test]
fn what_is_not_read_is_refused_by_name_with_a_pipe_that_works() {
    let folder = folder_with(
        "-c:a mp3 mp3.avi -c:a mp3 mp3.ts -c:a mp3 mp3.flv -c:a mp3 mp3.nut -c:a mp3 mp3.wav a.wv a.wma \
         -c:a ac3 ac3.mka -c:a pcm_s24be pcm.mov -ac 6 wide.m4a",
    );
    for (name, format) in [
        ("mp3.avi", "AVI"),
        ("mp3.ts", "transport stream"),
        ("mp3.flv", "Flash video"),
        ("mp3.nut", "NUT"),
        ("mp3.wav", "MP3 in WAV"),
        ("a.wv", "WavPack"),
        ("a.wma", "Windows Media"),
        ("ac3.mka", "AC-3 in Matroska"),
        ("pcm.mov", "PCM in MP4"),
        ("wide.m4a", "AAC other than plain mono or stereo"),
    ] {
        folder
            .run(&format!("render {name} out.wav"))
            .says(1, &[format, &format!("ffmpeg -i {name} ")]);
    }
    let advice = folder.run("render a.wv out.wav").stderr;
    let (ffmpeg, render) =
        advice.split_once("ffmpeg").unwrap().1.split_once("| rampdrive").unwrap();
    Outcome::from(folder.run_with_input(&format!("{render} --bypass on"), folder.ffmpeg(ffmpeg)))
        .quietly();
    assert!(folder.samples("out.wav") == folder.samples("in.wav"));

    // MP3's sync words are not hunted for inside a container with no name.
    folder.write("$(x).bin", [b"what", &folder.read("mp3.avi")[12..]].concat());
    folder.run("render $(x).bin new.wav").says(1, &["not WAV", "ffmpeg -i FILE "]);
}

#[test]
fn he_aac_is_not_taken_for_its_dull_core() {
    let folder = folder_with("-ar 24000 in.aac");
    folder.run(&format!("render in.aac {COPY}")).quietly();
    let (plain, mut marked) = (folder.read("in.aac"), Vec::new());
    let mut rest = &plain[..];
    while let [_, _, _, high, middle, low, ..] = *rest {
        let size = usize::from(high & 3) << 11 | usize::from(middle) << 3 | usize::from(low >> 5);
        // Before the three ones that end a frame goes a fill element of two bytes, of kind 13.
        let bits: String = rest[..size].iter().map(|byte| format!("{byte:08b}")).collect();
        let end = bits.rfind("111").unwrap();
        let length = (end + 26).div_ceil(8);
        let bits =
            format!("{}{length:013b}{}11000101101000000000000111", &bits[..30], &bits[43..end]);
        marked.extend(pack(&bits));
        rest = &rest[size..];
    }
    folder.write("he.aac", marked);
    folder.run("render he.aac new.wav").says(1, &["HE-AAC", "ffmpeg"]);
}

#[test]
fn no_sound_from_a_file_that_has_some_is_an_error() {
    let folder = folder_with("-c:a flac in.mka in.flac");
    // With another sample rate in the header, no frame belongs to the stream.
    for name in ["in.mka", "in.flac"] {
        let mut bytes = folder.read(name);
        let rate_at = find(&bytes, b"fLaC").unwrap() + 18;
        bytes[rate_at] ^= 2;
        folder.write(name, bytes);
        folder.run(&format!("render {name} out.wav")).says(1, &["cannot read", name, "sound"]);
    }
    assert!(!folder.path("out.wav").exists());
}

/// Forty frames of mono MP3 whose short blocks each have 48 lines at one level.
fn mp3_of_short_blocks(is_mixed: bool, gain: u8) -> Vec<u8> {
    let granule = format!("{:012b}{:09}{gain:08b}0000110{}{:022}", 96, 0, u8::from(is_mixed), 1);
    let mut frame =
        [&b"\xff\xfb\x90\xc0"[..], &pack(&format!("{:018}{granule}{granule}", 0))].concat();
    frame.resize(417, 0);
    frame.repeat(40)
}

fn pack(bits: &str) -> Vec<u8> {
    let byte =
        |bits: &[u8]| u8::from_str_radix(&format!("{:0<8}", str::from_utf8(bits).unwrap()), 2);
    bits.as_bytes().chunks(8).flat_map(byte).collect()
}

#[test]
fn mp3_with_mixed_blocks_reads_as_ffmpeg_reads_it_and_a_wild_level_gets_a_warning() {
    let folder = Folder::new();
    for is_mixed in [false, true] {
        folder.write("in.mp3", mp3_of_short_blocks(is_mixed, 170));
        let (ours, theirs) = (copy(&folder, "in.mp3"), folder.samples("in.mp3"));
        assert!(error_db(&ours, &theirs) < db(peak(&theirs)) - 90.0);
    }
    folder.write("wild.mp3", mp3_of_short_blocks(false, 215));
    let level = format!("{:+.1} dBFS", db(peak(&folder.samples("wild.mp3"))));
    folder.run(&format!("render wild.mp3 {COPY}")).says(0, &["warning", &level, "far above"]);
    // Floats are as loud as they say.
    folder.run("render out.wav again.wav --bypass on").quietly();
}

#[test]
fn flags_that_mean_nothing_in_aac_lc_are_passed_over_and_hide_no_he_aac() {
    let folder = folder_with("-aac_pns 0 in.m4a");
    let (plain, mut bytes) = (copy(&folder, "in.m4a"), folder.read("in.m4a"));
    let at = find(&bytes, b"\x11\x90\x56\xe5\0").unwrap();
    let mut write_with = |flags: &str| {
        bytes[at..at + 5].copy_from_slice(&pack(&format!("00010001100100{flags:0<26}")));
        folder.write("odd.m4a", &bytes);
    };
    for flags in ["1", "111111111111111", "01"] {
        write_with(flags);
        assert!(copy(&folder, "odd.m4a") == plain);
    }
    write_with("01001010110111001011");
    folder.run("render odd.m4a new.wav").says(1, &["HE-AAC"]);
}

#[test]
fn opus_of_every_mode_and_mapping_reads_as_libopus_reads_it() {
    let folder = Folder::new();
    for (channels, flags) in [
        (1, "-b:a 10k -application voip"),
        (2, "-b:a 28k -application voip -frame_duration 60"),
        (2, "-frame_duration 2.5 -af volume=1.8"),
        (9, "-mapping_family 255 -frame_duration 40"),
        (9, "-mapping_family 255 -frame_duration 40 -vbr off"),
        (6, "-frame_duration 120 -b:a 900k"),
        (6, "-frame_duration 60 -vbr off"),
    ] {
        folder.ffmpeg(&format!("{} -c:a libopus {flags} in.mka", tones(channels, 48_000)));
        folder.ffmpeg("-c:a libopus -request_sample_fmt flt -i in.mka -c:a pcm_f32le theirs.wav");
        let error = error_db(&copy(&folder, "in.mka"), &folder.samples("theirs.wav"));
        assert!(error < -80.0, "{error} dB with {flags}");
    }
}

#[test]
fn an_mp3_that_turns_to_stereo_and_back_keeps_its_decoder() {
    let folder = Folder::new();
    let mono = mp3_of_short_blocks(false, 170);
    // Silent frames in stereo, through which the last granule before them has to ring out.
    let mut stereo = b"\xff\xfb\x90\0".to_vec();
    stereo.resize(417, 0);
    folder.write("in.mp3", [&mono[..], &stereo.repeat(4), &mono].concat());
    let sound = copy(&folder, "in.mp3");
    assert_eq!(sound.len(), 2 * 84 * 1152);
    assert!(peak(&sound[2 * 40 * 1152..][..1000]) > peak(&sound) / 4.0);
}
