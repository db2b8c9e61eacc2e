//! What is still true comes through a render, what is stale does not, and the rest is named.

use crate::support::*;

const TITLE: &str = "Tøne $(rm) \"x\" <b>=\u{1b}[31m";

/// A file's tags as ffprobe sees them, with the names in lower case.
fn tags(folder: &Folder, name: &str) -> std::collections::BTreeMap<String, String> {
    let json = folder.judge("ffprobe", &format!("-v error -show_format -of json {name}")).stdout;
    let json: serde_json::Value = serde_json::from_slice(&json).unwrap();
    let tags = json["format"]["tags"].as_object().into_iter().flatten();
    tags.map(|(name, text)| (name.to_lowercase(), text.as_str().unwrap().into())).collect()
}

fn wav_with(before: &[Vec<u8>], after: &[Vec<u8>]) -> Vec<u8> {
    let sound = [chunk(b"fmt ", &fmt(1, 1, 48_000, 24)), chunk(b"data", &[1; 303])];
    wav(&[before, &sound, after].concat())
}

#[test]
fn tags_and_the_cover_go_from_any_format_to_any_and_replay_gain_does_not() {
    let folder = Folder::with_input(3000);
    folder.ffmpeg("-f lavfi -i color=blue:s=16x16 -frames:v 1 cover.png");
    let fields = "artist=Someone\ntrack=3\nalbum=Tones\nREPLAYGAIN_TRACK_GAIN=-9 dB\nSTUDIO=Cellar";
    folder.write(
        "tags.txt",
        format!(";FFMETADATA1\ntitle={}\n{fields}\n", TITLE.replace('=', "\\=")),
    );
    let covered = "-map 0 -map 1 -map_metadata 2 -c:v copy -disposition:v attached_pic";
    let plain = "-map 0 -map_metadata 2";
    folder.ffmpeg(&format!(
        "-i in.wav -i cover.png -i tags.txt {covered} a.flac {covered} -id3v2_version 3 b.mp3 {covered} c.m4a \
         {covered} -write_id3v2 1 d.aiff {plain} -attach cover.png -metadata:s:t mimetype=image/png e.mka \
         {plain} f.ogg {plain} g.opus {plain} h.wav {plain} i.caf"
    ));
    let (cover, endings) = (folder.read("cover.png"), ["flac", "wav", "aiff"]);
    let others = ["b.mp3", "c.m4a", "d.aiff", "e.mka", "f.ogg", "g.opus", "h.wav", "i.caf"];
    for (index, input) in ["a.flac"; 3].into_iter().chain(others).enumerate() {
        // Once more through each kind of output, so that what we write is also read.
        let [middle, last] = [0, 1].map(|step| format!("{step}.{}", endings[(index + step) % 3]));
        for (from, to) in [(input, &middle), (&middle, &last)] {
            println!("{input}: {from} to {to}");
            folder.run(&format!("render {from} {to} --force")).quietly();
            let (tags, bytes) = (tags(&folder, to), folder.read(to));
            let found = ["title", "artist", "album", "track"].map(|name| &*tags[name]);
            assert_eq!(found, [TITLE, "Someone", "Tones", "3"]);
            // ffmpeg writes no names of one's own to MP4 or WAV.
            assert_eq!(find(&bytes, b"STUDIO").is_some(), !["c.m4a", "h.wav"].contains(&input));
            assert!(find(&bytes.to_ascii_uppercase(), b"REPLAYGAIN").is_none());
            if input < "f" {
                assert!(folder.ffmpeg(&format!("-i {to} -an -c copy -f image2pipe -")) == cover);
            }
        }
    }
}

#[test]
fn wav_to_wav_keeps_every_chunk_that_is_still_true() {
    let folder = Folder::new();
    let mut bext = [0; 603];
    bext[338..346].copy_from_slice(&172_800_000_u64.to_le_bytes());
    bext[346] = 2;
    let id3 = b"ID3\x03\0\0\0\0\0\x0fTIT2\0\0\0\x05\0\0\0Tone";
    let kept = [
        chunk(b"cue ", &[0; 28]),
        chunk(b"list", b"adtllabl\x08\0\0\0\x01\0\0\0Hit\0"),
        chunk(b"smpl", &[2; 60]),
        chunk(b"chna", &[0; 84]),
        chunk(b"dbmd", &[3; 9]),
        chunk(b"mine", b"anything"),
        chunk(b"id3 ", id3),
    ];
    let stale = [
        chunk(b"iXML", b"<BWFXML><SCENE>1</SCENE><LOUDNESS><LOUDNESS_VALUE>-23</LOUDNESS_VALUE></LOUDNESS></BWFXML>"),
        chunk(b"axml", b"<e:p><e:loudnessMetadata m=\"1\"><i>-23</i></e:loudnessMetadata><e:name/></e:p>"),
        chunk(b"PEAK", &[1; 16]),
        chunk(b"levl", &[1; 16]),
        chunk(b"MD5 ", &[1; 16]),
    ];
    folder.write("in.wav", wav_with(&[&[chunk(b"bext", &bext)], &stale[..]].concat(), &kept));
    folder.run("render in.wav out.wav").quietly();
    Outcome::from(folder.run_with_input("render - piped.wav", folder.read("in.wav"))).quietly();

    bext[412..422].copy_from_slice(&[0xff, 0x7f].repeat(5));
    let refreshed = [
        chunk(b"bext", &bext),
        chunk(b"iXML", b"<BWFXML><SCENE>1</SCENE></BWFXML>"),
        chunk(b"axml", b"<e:p><e:name/></e:p>"),
    ];
    for name in ["out.wav", "piped.wav"] {
        let bytes = folder.read(name);
        assert!(kept.iter().chain(&refreshed).all(|chunk| find(&bytes, chunk).is_some()));
        assert!([b"PEAK", b"levl", b"MD5 "].iter().all(|id| find(&bytes, *id).is_none()));
        assert_eq!(bytes[4..8], (bytes.len() as u32 - 8).to_le_bytes());
        assert_eq!(tags(&folder, name)["time_reference"], "172800000");
        assert_eq!(folder.samples(name).len(), 101);
    }

    let outcome = folder.run("render in.wav out.flac");
    assert_eq!(outcome.stderr.lines().count(), 1);
    outcome
        .says(0, &["warning", "time stamp", "markers", "loop points", "ADM", "iXML", "\"mine\""]);
    assert_eq!(tags(&folder, "out.flac")["title"], "Tone");
}

#[test]
fn a_loop_over_the_whole_file_is_kept_and_gets_a_hint() {
    let folder = Folder::with_input(100);
    folder.ffmpeg("-i in.wav in.aiff");
    let instrument = [60, 0, 0, 127, 1, 127, 0, 0, 0, 1, 0, 1, 0, 2, 0, 0, 0, 0, 0, 0];
    for (end, is_whole) in [(101, true), (50, false)] {
        let markers =
            [&b"\0\x02\0\x01\0\0\0\0\x02in\0\0\x02\0\0\0"[..], &[end], b"\x03out"].concat();
        let aiff = with_aiff_chunks(
            &folder.read("in.aiff"),
            &[(b"MARK", &markers), (b"INST", &instrument)],
        );
        folder.write("loop.aiff", aiff);
        let mut sampler = [0; 60];
        (sampler[28], sampler[48]) = (1, end - 1);
        folder.write("loop.wav", wav_with(&[], &[chunk(b"smpl", &sampler)]));

        for (names, kept) in [("loop.aiff out.aiff", &markers[..]), ("loop.wav out.wav", &sampler)]
        {
            let outcome = folder.run(&format!("render {names} --force")).succeeds();
            assert_eq!(outcome.stderr.contains("--loop"), is_whole, "{names}");
            assert!(find(&folder.read(names.split(' ').nth(1).unwrap()), kept).is_some());
        }
    }
    assert!(find(&folder.read("out.aiff"), &instrument).is_some());
    folder.run("render loop.aiff out.wav --force").says(0, &["loop points", "markers"]);
}

#[test]
fn flac_to_flac_keeps_its_cue_sheet_and_a_valid_checksum() {
    let folder = Folder::with_input(5000);
    folder.ffmpeg("-i in.wav in.flac");
    // Two tracks: one at the start, with one index, and the lead-out.
    let track = |start: u64, number: u8, indices: u8| {
        [&start.to_be_bytes()[..], &[number], &[0; 26], &[indices]].concat()
    };
    let sheet = [
        &[0; 395][..],
        &[2],
        &track(0, 1, 1),
        &[0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0],
        &track(5000, 255, 0),
    ]
    .concat();
    folder.write("in.flac", with_flac_block(&folder.read("in.flac"), 5, &sheet));
    folder.run("render in.flac out.flac").quietly();
    folder.run("render out.flac again.flac --bypass on").quietly();
    assert!(find(&folder.read("again.flac"), &sheet).is_some());
    assert!(folder.samples("again.flac") == folder.samples("out.flac"));
}

#[test]
fn tags_that_are_huge_or_damaged_are_skipped_with_a_warning_and_the_sound_is_whole() {
    let folder = Folder::with_input(3000);
    folder.ffmpeg(
        "-i in.wav -metadata title=Tone in.flac -metadata title=Tone -c:a alac in.m4a \
                   -metadata artist=Tone -c:a flac in.mka",
    );
    let (flac, wav, huge) = (folder.read("in.flac"), folder.read("in.wav"), vec![1; 9 << 20]);
    let spoil = |name: &str, mark: &[u8], offset: isize| {
        let mut bytes = folder.read(name);
        let at = find(&bytes, mark).unwrap().wrapping_add_signed(offset);
        bytes[at..at + 4].fill(0x7e);
        bytes
    };
    for (bytes, lost) in [
        (with_flac_block(&flac, 6, &huge), "a picture (past the 8 MB"),
        ([wav.clone(), chunk(b"axml", &huge)].concat(), "\"axml\" (past the 8 MB"),
        ([&b"ID3\x03\0\0\x04\x40\0\0"[..], &huge, &flac].concat(), "ID3 tag (past the 8 MB"),
        ([wav, chunk(b"id3 ", b"ID3\x09 rubbish")].concat(), "damaged of the ID3"),
        (spoil("in.m4a", b"ilst", -4), "damaged tags"),
        (spoil("in.mka", b"ARTIST", -3), "damaged tags"),
    ] {
        folder.write("odd", bytes);
        folder.run(&format!("render odd {COPY}")).says(0, &["warning", lost]);
        assert!(folder.samples("out.wav") == folder.samples("in.wav"));
    }
}

/// An ID3v2.3 tag of these frames.
fn id3(frames: &[(&str, &[u8])]) -> Vec<u8> {
    let frame = |(id, body): &(&str, &[u8])| {
        [id.as_bytes(), &(body.len() as u32).to_be_bytes(), &[0; 2], body].concat()
    };
    let body: Vec<u8> = frames.iter().flat_map(frame).collect();
    [&b"ID3\x03\0\0\0\0"[..], &[(body.len() >> 7) as u8, body.len() as u8 & 127], &body].concat()
}

#[test]
fn id3s_own_ways_with_dates_genres_counts_and_comments_become_plain_tags_and_go_back() {
    let folder = Folder::new();
    let tag = id3(&[
        ("TYER", b"\x002001"),
        ("TDAT", b"\x000302"),
        ("TCON", b"\0(17)(RX)Loud"),
        ("TRCK", b"\x003/12"),
        ("IPLS", b"\0producer\0Someone\0"),
        ("COMM", b"\0engMood\0calm"),
        ("COMM", b"\0engiTunNORM\0 00000316"),
        ("PRIV", b"mine\0\x01"),
    ]);
    // What a short tag repeats is no loss.
    let mut short = [&b"TAG"[..], &[0; 90], b"2001", &[0; 29]].concat();
    short.extend([3, 17]);
    folder.write("in.wav", [wav_with(&[], &[chunk(b"id3 ", &tag)]), short].concat());
    let warning = folder.run("render in.wav a.flac").succeeds().stderr;
    assert_eq!(warning, "warning: a.flac: not carried over: the ID3 frame PRIV\n");
    folder.run("render a.flac b.aiff").quietly();
    folder.run("render b.aiff c.flac").quietly();
    let expected = [
        ("comment:mood", "calm"),
        ("date", "2001-02-03"),
        ("genre", "Rock;Remix;Loud"),
        ("producer", "Someone"),
        ("track", "3"),
        ("tracktotal", "12"),
    ];
    for name in ["a.flac", "c.flac"] {
        assert_eq!(
            tags(&folder, name),
            expected.map(|(name, text)| (name.into(), text.into())).into()
        );
    }
}

#[test]
fn a_cue_sheet_in_a_tag_loses_its_gains_and_nothing_else() {
    let folder = Folder::new();
    let sheet = "REM DATE 2001\r\n  REM REPLAYGAIN_TRACK_GAIN +5.70 dB\r\nTITLE \"Loudness\"\r\n";
    let tag = id3(&[("TXXX", format!("\0CUESHEET\0{sheet}").as_bytes())]);
    folder.write("in.wav", wav_with(&[], &[chunk(b"id3 ", &tag)]));
    for name in ["out.flac", "out.wav"] {
        folder.run(&format!("render in.wav {name}")).quietly();
        assert_eq!(tags(&folder, name)["cuesheet"], "REM DATE 2001\r\nTITLE \"Loudness\"\r\n");
    }
}

#[test]
fn tags_of_quicktime_and_of_a_matroska_track_come_out() {
    let folder = Folder::with_input(3000);
    let both = "-metadata title=Tøne -metadata artist=Someone";
    folder.ffmpeg(&format!(
        "-i in.wav {both} a.mov {both} -movflags use_metadata_tags b.mp4 -metadata title=Tøne -metadata:s:a artist=Someone c.mka"
    ));
    for name in ["a.mov", "b.mp4", "c.mka"] {
        folder.run(&format!("render {name} out.flac --force")).quietly();
        let expected = [("artist".into(), "Someone".into()), ("title".into(), "Tøne".into())];
        assert_eq!(tags(&folder, "out.flac"), expected.into(), "{name}");
    }
}

#[test]
fn a_picture_that_takes_most_of_the_room_is_kept_and_one_in_matroska_keeps_its_description() {
    let folder = Folder::with_input(3000);
    folder.ffmpeg("-f lavfi -i color=blue:s=16x16 -frames:v 1 cover.png");
    let cover = [folder.read("cover.png"), vec![0; 6 << 20]].concat();
    folder.write("cover.png", &cover);
    folder.ffmpeg(
        "-i in.wav -attach cover.png -metadata:s:t mimetype=image/png -metadata:s:t title=Sleeve in.mka",
    );
    folder.run("render in.mka a.flac").quietly();
    folder.run("render a.flac b.flac").quietly();
    let described = folder.judge("ffprobe", "-v error -show_entries stream_tags=title b.flac");
    assert!(find(&described.stdout, b"title=Sleeve").is_some());
    assert!(folder.ffmpeg("-i b.flac -an -c copy -f image2pipe -") == cover);
}

#[test]
fn tags_that_come_after_the_sound_fill_gaps_where_they_can_and_are_named_where_not() {
    let folder = Folder::with_input(3000);
    let [first, second] = ["-metadata title=One", "-metadata title=Two -metadata album=Both"];
    folder.ffmpeg(&format!("-i in.wav {first} 1.mp3 {second} 2.mp3 {first} 1.ogg {second} 2.ogg"));
    for kind in ["mp3", "ogg"] {
        folder.write("both", [1, 2].map(|part| folder.read(&format!("{part}.{kind}"))).concat());
        folder.run("render both out.aiff --force").says(0, &["the other TITLE \"Two\""]);
        let found = tags(&folder, "out.aiff");
        assert_eq!([&*found["title"], &*found["album"]], ["One", "Both"]);
        folder.run("render both out.flac --force").says(0, &["TITLE \"Two\"", "the tag ALBUM"]);
    }
}
