//! Every value in a file's tags comes out of a render, is stale, or is named. mutagen is the judge.

use crate::support::*;
use fastrand::Rng;
use std::collections::HashMap;

/// Prints each file's name, and each of its tags as a key and a text.
const JUDGE: &str = "
import json, mutagen, os
def pairs(key, value):
    if hasattr(value, 'data'): return [(key, value.data.decode('latin-1'))]
    if hasattr(value, 'people'): return [(key, ': '.join(pair)) for pair in value.people]
    value = getattr(value, 'text', getattr(value, 'url', value))
    return [(key, str(text)) for text in (value if isinstance(value, list) else [value])]
def tags(file):
    items = [*(file.tags or {}).items(), *(('APIC', p) for p in getattr(file, 'pictures', []))]
    return [pair for item in items for pair in pairs(*item)]
print(json.dumps({name: tags(mutagen.File('out/' + name)) for name in os.listdir('out')}))
";

/// The same tag in Vorbis comments and APE, in ID3v2.3 and 2.2, and in WAV's INFO.
const NAMES: [(&str, &str, &str, &str); 8] = [
    ("TITLE", "TIT2", "TT2", "INAM"),
    ("ARTIST", "TPE1", "TP1", "IART"),
    ("ALBUM", "TALB", "TAL", "IPRD"),
    ("GENRE", "TCON", "TCO", "IGNR"),
    ("COMMENT", "COMM", "COM", "ICMT"),
    ("LYRICS", "USLT", "ULT", ""),
    ("STUDIO", "TXXX", "TXX", ""),
    ("REPLAYGAIN_TRACK_GAIN", "TXXX", "TXX", ""),
];
const PICTURE: &[u8] = b"\xff\xd8\xff\xe0\xff\0 a cover \xff";

/// Makes tags whose values are all different, and remembers them.
struct Tagger {
    random: Rng,
    /// The row of `NAMES`, the text, and the number of the tag that holds it.
    values: Vec<(usize, String, usize)>,
    tags: usize,
    has_picture: bool,
}

impl Tagger {
    /// The values of one more tag, where names may repeat.
    fn draw(&mut self, rows: std::ops::Range<usize>, most: usize) -> Vec<(usize, String)> {
        self.tags += 1;
        let count = self.random.usize(..=most);
        let value = |_| {
            let ending = ["", " ÿé", " don’t – €"][self.random.usize(..3)];
            let (row, text) =
                (self.random.usize(rows.clone()), format!("v{}.{ending}", self.values.len()));
            self.values.push((row, text.clone(), self.tags));
            (row, text)
        };
        (0..count).map(value).collect()
    }

    fn id3(&mut self) -> Vec<u8> {
        let version = self.random.u8(2..=4);
        let mut bodies = Vec::new();
        for (row, text) in self.draw(0..NAMES.len(), 7) {
            let (name, id, old_id, _) = NAMES[row];
            let encoding = self.random.u8(..if version == 4 { 4 } else { 2 });
            let language = [&b"eng"[..], &[0; 3]][self.random.usize(..2)];
            let (fixed, texts) = match id {
                "COMM" | "USLT" => (language, vec!["", &text]),
                "TXXX" => (&[][..], vec![name, &text]),
                _ => (&[][..], vec![&*text]),
            };
            let spelt = match encoding {
                0 => windows_1252(&texts.join("\0")),
                1 => format!("\u{feff}{}", texts.join("\0\u{feff}"))
                    .encode_utf16()
                    .flat_map(u16::to_le_bytes)
                    .collect(),
                2 => texts.join("\0").encode_utf16().flat_map(u16::to_be_bytes).collect(),
                _ => texts.join("\0").into(),
            };
            bodies.push((
                if version == 2 { old_id } else { id },
                [&[encoding], fixed, &spelt].concat(),
            ));
        }
        if self.random.bool() {
            let (id, kind) = if version == 2 { ("PIC", "JPG") } else { ("APIC", "image/jpeg\0") };
            bodies.push((id, [b"\0", kind.as_bytes(), b"\x03\0", PICTURE].concat()));
            self.has_picture = true;
        }
        let is_unsynchronised = self.random.bool();
        let mut frames = Vec::new();
        for (id, mut body) in bodies {
            let (length, mut flags) = (body.len(), 0);
            if version > 2 && self.random.u8(..4) == 0 {
                let stated =
                    if version == 4 { syncsafe(length) } else { (length as u32).to_be_bytes() };
                body =
                    [&stated[..], &miniz_oxide::deflate::compress_to_vec_zlib(&body, 6)].concat();
                flags = if version == 4 { 9 } else { 0x80 };
            }
            if version == 4 && is_unsynchronised {
                let stated = if flags == 0 { &syncsafe(length)[..] } else { &[] };
                (body, flags) = ([stated, &unsynchronised(&body)].concat(), flags | 3);
            }
            let size =
                if version == 4 { syncsafe(body.len()) } else { (body.len() as u32).to_be_bytes() };
            let header =
                if version == 2 { size[1..].into() } else { [&size[..], &[0, flags]].concat() };
            frames.extend([id.as_bytes(), &header, &body].concat());
        }
        if version < 4 && is_unsynchronised {
            frames = unsynchronised(&frames);
        }
        frames.resize(frames.len() + self.random.usize(..20), 0);
        [
            &b"ID3"[..],
            &[version, 0, u8::from(is_unsynchronised) << 7],
            &syncsafe(frames.len()),
            &frames,
        ]
        .concat()
    }

    fn vorbis_comments(&mut self) -> Vec<u8> {
        let values = self.draw(0..NAMES.len(), 7);
        let mut block = [0, values.len() as u32].map(u32::to_le_bytes).concat();
        for (row, text) in values {
            let comment = format!("{}={text}", NAMES[row].0.to_lowercase());
            block.extend([&(comment.len() as u32).to_le_bytes(), comment.as_bytes()].concat());
        }
        block
    }

    fn info(&mut self) -> Vec<u8> {
        let mut list = b"INFO".to_vec();
        for (row, text) in self.draw(0..5, 5) {
            let spelt = if self.random.bool() { windows_1252(&text) } else { text.into() };
            list.extend(chunk(
                NAMES[row].3.as_bytes().try_into().unwrap(),
                &[&spelt[..], &[0]].concat(),
            ));
        }
        chunk(b"LIST", &list)
    }

    /// APE and ID3v1, either, or neither.
    fn trailers(&mut self) -> Vec<u8> {
        let mut by_row = std::collections::BTreeMap::<usize, Vec<String>>::new();
        self.draw(0..NAMES.len(), 3)
            .into_iter()
            .for_each(|(row, text)| by_row.entry(row).or_default().push(text));
        let item = |(&row, texts): (&usize, &Vec<String>)| {
            let text = texts.join("\0");
            [&(text.len() as u64).to_le_bytes()[..], NAMES[row].0.as_bytes(), &[0], text.as_bytes()]
                .concat()
        };
        let items: Vec<u8> = by_row.iter().flat_map(item).collect();
        let edge = |flags: u32| {
            let words = [2000, items.len() as u32 + 32, by_row.len() as u32, flags, 0, 0];
            [b"APETAGEX", words.map(u32::to_le_bytes).as_flattened()].concat()
        };
        let mut bytes = if items.is_empty() {
            Vec::new()
        } else {
            [edge(5 << 29), items.clone(), edge(4 << 29)].concat()
        };
        if let Some((row, text)) = self.draw(0..3, 1).pop() {
            let mut short = [&b"TAG"[..], &vec![0; 30 * row], &windows_1252(&text)].concat();
            short.resize(127, 0);
            bytes.extend([&short[..], &[255]].concat());
        }
        bytes
    }
}

fn windows_1252(text: &str) -> Vec<u8> {
    let byte = |letter: char| match letter {
        '€' => 0x80,
        '’' => 0x92,
        '–' => 0x96,
        _ => letter as u8,
    };
    text.chars().map(byte).collect()
}

fn syncsafe(number: usize) -> [u8; 4] {
    [21, 14, 7, 0].map(|shift| (number >> shift & 127) as u8)
}

fn unsynchronised(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().flat_map(|&byte| if byte == 0xff { vec![0xff, 0] } else { vec![byte] }).collect()
}

/// The keys and texts of each file in `out`.
fn judged_tags(folder: &Folder) -> HashMap<String, Vec<(String, String)>> {
    // The system's own Python is the one that sees the system's packages.
    let run = |python: &str| folder.command(python, "-c").arg(JUDGE).output().ok();
    let outputs: Vec<_> = ["/usr/bin/python3", "python3"].into_iter().filter_map(run).collect();
    let output = outputs.iter().find(|output| output.status.success());
    let complaint =
        || String::from_utf8_lossy(outputs.first().map_or(&[], |output| &output.stderr));
    let output =
        output.unwrap_or_else(|| panic!("this test needs Python with mutagen: {}", complaint()));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn every_value_comes_out_is_stale_or_is_named_and_a_formats_own_tags_win() {
    let folder = Folder::with_input(600);
    folder.ffmpeg("-i in.wav -id3v2_version 0 in.mp3 -bitexact -metadata_header_padding 0 in.flac");
    let (mp3, flac, sound) =
        (folder.read("in.mp3"), folder.read("in.flac"), folder.read("in.wav")[12..].to_vec());
    let make = |seed: u64| {
        let mut tagger = Tagger {
            random: Rng::with_seed(seed),
            values: Vec::new(),
            tags: 0,
            has_picture: false,
        };
        // The tags are made in the order in which they should win.
        let parts = match seed % 4 {
            0 => [tagger.id3(), tagger.id3(), mp3.clone(), tagger.trailers()],
            1 => {
                let own = with_flac_block(&flac, 4, &tagger.vorbis_comments());
                [tagger.id3(), own, tagger.trailers(), Vec::new()]
            }
            2 => {
                let own = wav(&[sound.clone(), chunk(b"id3 ", &tagger.id3()), tagger.info()]);
                [own, tagger.trailers(), Vec::new(), Vec::new()]
            }
            _ => [wav(&[tagger.info(), sound.clone()]), tagger.id3(), Vec::new(), Vec::new()],
        };
        folder.write(&format!("in/{seed}"), parts.concat());
        tagger
    };
    let taggers: Vec<Tagger> = (0..120).map(make).collect();

    let (mut kept, mut named) = (0, 0);
    for kind in ["flac", "aiff", "wav"] {
        let outcome = folder
            .run(&format!("render in --out-dir out --type {kind} --bypass on --json --jobs 1"));
        let (reports, judged) = (outcome.succeeds().reports(), judged_tags(&folder));
        for (seed, (tagger, report)) in taggers.iter().zip(reports).enumerate() {
            let name = format!("{seed}.{kind}");
            let (tags, warnings, bytes) = (
                &judged[&name],
                report["warnings"].to_string(),
                folder.read(&format!("out/{name}")),
            );
            let story = format!("{name}: {:?} became {tags:?} with {warnings}", tagger.values);
            for (row, text, tag) in &tagger.values {
                let (vorbis, id3, ..) = NAMES[*row];
                let is_out = tags.iter().any(|(key, found)| {
                    // mutagen reads a carried frame as the Latin-1 that it claims to be.
                    let as_claimed: String =
                        windows_1252(text).into_iter().map(char::from).collect();
                    (key.eq_ignore_ascii_case(vorbis) || key.starts_with(id3))
                        && (found.contains(text) || kind != "flac" && found.contains(&as_claimed))
                });
                // mutagen reads no INFO, and keeps one frame of lyrics for each language.
                let is_carried = kind != "flac"
                    && find(&bytes, text.split(' ').next().unwrap().as_bytes()).is_some();
                let is_unseen =
                    kind == "wav" && seed % 4 >= 2 && *tag == 4 - seed % 4 && is_carried
                        || kind != "flac"
                            && id3 == "USLT"
                            && tags.iter().any(|(key, _)| key.starts_with(id3));
                let is_first = tagger.values.iter().all(|other| other.0 != *row || other.2 >= *tag);
                if vorbis.starts_with("REPLAYGAIN") {
                    assert!(
                        !is_out && !is_carried && !warnings.contains(text),
                        "{text} in {story}"
                    );
                } else {
                    assert!(
                        is_out || is_unseen || !is_first && warnings.contains(text),
                        "{text} in {story}"
                    );
                    assert!(is_first || !is_out, "{text} in {story}");
                    (kept, named) =
                        (kept + usize::from(is_out), named + usize::from(warnings.contains(text)));
                }
            }
            let picture: String = PICTURE.iter().copied().map(char::from).collect();
            assert_eq!(
                tags.iter().any(|(_, data)| *data == picture),
                tagger.has_picture,
                "{story}"
            );
        }
    }
    assert!(kept > 1000 && named > 100, "{kept} kept and {named} named");
}
