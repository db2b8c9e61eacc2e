//! Ogg's comments come out or are named, as FLAC's do.

use crate::support::*;
use data_encoding::BASE64;

const CODECS: [&str; 3] = ["libvorbis", "libopus", "flac"];

/// ffmpeg writes each line of `comments` as it is.
fn encode(folder: &Folder, codec: &str, comments: &[String]) -> Vec<u8> {
    let escaped = comments.iter().map(|comment| {
        let (name, text) = comment.split_once('=').unwrap();
        format!("{name}={}\n", text.replace('=', "\\="))
    });
    folder.write("tags.txt", format!(";FFMETADATA1\n{}", escaped.collect::<String>()));
    folder.ffmpeg(&format!("-i in.wav -i tags.txt -map_metadata 1 -c:a {codec} -f ogg -"))
}

/// Changes some bytes, and makes the checksum of every page right again.
fn patched(mut ogg: Vec<u8>, changes: &[(&[u8], &[u8])]) -> Vec<u8> {
    for (old, new) in changes {
        let start = find(&ogg, old).unwrap();
        ogg[start..start + old.len()].copy_from_slice(new);
    }
    let mut rest = &mut ogg[..];
    while let Some(&segments) = rest.get(26) {
        let sizes = rest[27..][..segments.into()].iter().map(|&size| usize::from(size));
        let length = 27 + usize::from(segments) + sizes.sum::<usize>();
        let page = rest.split_off_mut(..length).unwrap();
        page[22..26].fill(0);
        let shift = |sum: u32, _| (sum << 1) ^ ((sum >> 31) * 0x04c1_1db7);
        let sum = page.iter().fold(0, |sum, &byte| (0..8).fold(sum ^ u32::from(byte) << 24, shift));
        page[22..26].copy_from_slice(&sum.to_le_bytes());
    }
    ogg
}

/// A PNG that fills several pages.
fn large_image(folder: &Folder) -> Vec<u8> {
    folder.ffmpeg(
        "-f lavfi -i nullsrc=s=300x300,geq=random(1)*255 -frames:v 1 -c png -f image2pipe -",
    )
}

fn back_cover(image: &[u8]) -> String {
    let sized = |bytes: &[u8]| [&(bytes.len() as u32).to_be_bytes(), bytes].concat();
    let parts =
        [vec![0, 0, 0, 4], sized(b"image/png"), sized(b"Sleeve"), vec![0; 16], sized(image)];
    format!("METADATA_BLOCK_PICTURE={}", BASE64.encode(&parts.concat()))
}

fn probe(folder: &Folder, name: &str) -> String {
    let arguments = format!("-v error -show_entries stream_tags:format_tags {name}");
    String::from_utf8(folder.judge("ffprobe", &arguments).stdout).unwrap()
}

#[test]
fn a_picture_keeps_its_kind_and_description_and_old_text_its_letters() {
    let folder = Folder::with_input(3000);
    let image = large_image(&folder);
    for codec in CODECS {
        let ogg = encode(&folder, codec, &[back_cover(&image), "TITLE=Don_t".into()]);
        let ogg = patched(ogg, &[(b"Don_t", b"Don\x92t")]);
        folder.write("in.ogg", &ogg);
        folder.run("render in.ogg file.flac --force").quietly();
        Outcome::from(folder.run_with_input("render - pipe.aiff --force", ogg)).quietly();
        for name in ["file.flac", "pipe.aiff"] {
            let found = probe(&folder, name);
            let expected = ["title=Sleeve", "comment=Cover (back)", "=Don’t"];
            assert!(expected.iter().all(|words| found.contains(words)), "{codec}: {found}");
            assert!(folder.ffmpeg(&format!("-i {name} -an -c copy -f image2pipe -")) == image);
        }
    }
}

#[test]
fn a_cover_in_the_older_comment_becomes_a_picture() {
    let folder = Folder::with_input(3000);
    let image = large_image(&folder);
    let cover = format!("COVERART={}", BASE64.encode(&image));
    folder.write("in.ogg", encode(&folder, "libvorbis", &[cover]));
    folder.run("render in.ogg out.flac").quietly();
    assert!(folder.ffmpeg("-i out.flac -an -c copy -f image2pipe -") == image);
}

#[test]
fn a_comment_that_cannot_be_read_is_named_and_costs_only_itself() {
    let folder = Folder::with_input(3000);
    let comments = ["ODD=one", "METADATA_BLOCK_PICTURE=AAAA", "TITLE=Tone"].map(String::from);
    for codec in CODECS {
        let ogg = patched(encode(&folder, codec, &comments), &[(b"ODD=", b"ODD ")]);
        folder.write("in.ogg", ogg);
        let outcome = folder.run("render in.ogg out.flac --force");
        outcome.says(0, &["a tag with no name", "a damaged picture"]);
        assert!(probe(&folder, "out.flac").contains("TITLE=Tone"), "{codec}");
    }
}

#[test]
fn a_damaged_page_of_tags_is_named_and_costs_no_sound_except_in_opus() {
    let folder = Folder::with_input(3000);
    let comments = [back_cover(&large_image(&folder))];
    for codec in CODECS {
        let mut ogg = encode(&folder, codec, &comments);
        folder.write("in.ogg", &ogg);
        folder.run("render in.ogg whole.flac --force").quietly();
        ogg[1000] ^= 1;
        folder.write("in.ogg", ogg);
        let outcome = folder.run("render in.ogg out.flac --force");
        if codec == "libopus" {
            outcome.says(1, &["in.ogg", "damaged"]);
        } else {
            outcome.says(0, &["damaged tags"]);
            assert!(folder.samples("out.flac") == folder.samples("whole.flac"), "{codec}");
        }
    }
}

#[test]
fn damage_to_the_tags_of_a_later_stream_never_passes_in_silence() {
    let folder = Folder::with_input(3000);
    for codec in CODECS {
        let link = encode(&folder, codec, &["TITLE=Tone".into()]);
        let next_page = |after: usize| after + 1 + find(&link[after + 1..], b"OggS").unwrap();
        let (second, third) = (next_page(0), next_page(next_page(0)));
        for gap in [second + 40..second + 41, second..third] {
            folder.write("in.ogg", [&link, &link[..gap.start], &link[gap.end..]].concat());
            let outcome = folder.run("render in.ogg out.wav --force");
            assert!(outcome.stderr.contains("damaged"), "{codec} {gap:?}: {}", outcome.stderr);
        }
    }
}
