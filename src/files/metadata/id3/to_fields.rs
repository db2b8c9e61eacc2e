//! What frames say, as fields and pictures.

use super::frame::Frame;
use super::tag::Id3;
use crate::files::bytes::text;
use crate::files::guarded::guarded;
use crate::files::metadata::fields::name_of_key;
use crate::files::metadata::store::Field;
use crate::files::metadata::vorbis_comment::is_valid_name;
use lofty::id3::v1::GENRES;
use lofty::id3::v2::{AttachedPictureFrame, FrameFlags, Id3v2Version, upgrade_v3};
use lofty::picture::Picture;
use lofty::tag::{ItemKey, TagType};

/// A comment's description follows this in its field's name.
pub const DESCRIBED_COMMENT: &str = "COMMENT:";
/// The frames that hold a number and, after a slash, how many there are.
pub const COUNTS: [(&str, &str, &str); 3] = [
    ("TRCK", "TRACKNUMBER", "TRACKTOTAL"),
    ("TPOS", "DISCNUMBER", "DISCTOTAL"),
    ("MVIN", "MOVEMENT", "MOVEMENTTOTAL"),
];
const LANGUAGE_BYTES: usize = 3;

impl Id3 {
    /// Those of all its frames that are text.
    pub fn fields(&self) -> Vec<Field> {
        let mut fields = self.frames.iter().flat_map(Frame::fields).flatten().collect();
        join_date(&mut fields);
        fields
    }
}

impl Frame {
    /// `None` if it holds something else than text.
    pub fn fields(&self) -> Option<Vec<Field>> {
        let named = |name: &str, texts: &[String]| -> Vec<Field> {
            texts.iter().map(|text| (name.into(), text.clone())).collect()
        };
        let mut fields = match &*self.id {
            "TXXX" => {
                self.texts(0)?.split_first().map(|(key, texts)| named(&name_of(key), texts))?
            }
            "COMM" => comments(&self.texts(LANGUAGE_BYTES)?),
            "USLT" => named("LYRICS", &self.texts(LANGUAGE_BYTES)?[1..]),
            "TCON" => {
                named("GENRE", &Vec::from_iter(self.texts(0)?.iter().flat_map(|text| genres(text))))
            }
            "TIPL" | "TMCL" | "IPLS" => self.texts(0)?.chunks(2).map(credit).collect(),
            "UFID" => named(
                "MUSICBRAINZ_TRACKID",
                &[text(self.body.strip_prefix(b"http://musicbrainz.org\0")?)],
            ),
            // Its description is in any encoding, and the address after it in Latin-1.
            "WXXX" => named(
                "WEBSITE",
                &[text(self.body.rsplit(|&byte| byte == 0).find(|part| !part.is_empty())?)],
            ),
            id if let Some((_, number, total)) = COUNTS.iter().find(|count| count.0 == id) => {
                let pair = |text: &String| {
                    let parts = [number, total].into_iter().zip(text.splitn(2, '/'));
                    parts.map(|(&name, part)| (name.into(), part.trim().into())).collect::<Vec<_>>()
                };
                self.texts(0)?.iter().flat_map(pair).collect()
            }
            id if is_text_id(id) => named(&name_of(upgrade_v3(id).unwrap_or(id)), &self.texts(0)?),
            id if id.starts_with('W') => named(&name_of(id), &[text(&self.body)]),
            _ => return None,
        };
        fields.retain(|(_, text)| !text.is_empty());
        Some(fields)
    }

    pub fn picture(&self) -> Option<Picture> {
        let (mut body, flags) = (&self.body[..], FrameFlags::default());
        let parse = || AttachedPictureFrame::parse(&mut body, flags, Id3v2Version::V4).ok();
        Some((self.id == "APIC").then(|| guarded(parse))???.picture.into_owned())
    }

    /// The frame, as a warning names it.
    pub fn name(&self) -> String {
        match &*self.id {
            "CHAP" | "CTOC" => "chapters".into(),
            "POPM" => "the rating".into(),
            "APIC" => "a picture".into(),
            id => format!("the ID3 frame {id}"),
        }
    }
}

/// Apple has three of its own.
pub fn is_text_id(id: &str) -> bool {
    id.starts_with('T') || ["GRP1", "MVNM", "WFED"].contains(&id)
}

/// From a frame's id or a user's description.
fn name_of(key: &str) -> String {
    match ItemKey::from_key(TagType::Id3v2, key).and_then(name_of_key) {
        Some(name) => name,
        None if key.is_empty() => "TXXX".into(),
        None => key.to_ascii_uppercase(),
    }
}

fn comments(texts: &[String]) -> Vec<Field> {
    let (description, name) = (&texts[0], texts[0].to_ascii_uppercase());
    let field = |text: &String| match &*name {
        "" | "COMMENT" | "ID3V1 COMMENT" => ("COMMENT".into(), text.clone()),
        name if is_valid_name(name) => (format!("{DESCRIBED_COMMENT}{name}"), text.clone()),
        _ => ("COMMENT".into(), format!("{description}: {text}")),
    };
    texts[1..].iter().filter(|text| !text.is_empty()).map(field).collect()
}

/// From a role and a person.
fn credit(pair: &[String]) -> Field {
    match (&*pair[0].to_ascii_uppercase(), pair.get(1)) {
        ("MIX", Some(person)) => ("MIXER".into(), person.clone()),
        ("DJ-MIX", Some(person)) => ("DJMIXER".into(), person.clone()),
        (role, Some(person)) if is_valid_name(role) => (role.into(), person.clone()),
        _ => ("PERFORMER".into(), pair.join(": ").trim_matches([':', ' ']).into()),
    }
}

/// A genre may be a number from ID3v1's list, and several may stand in brackets before a text.
fn genres(mut text: &str) -> Vec<String> {
    let listed = |code: &str| match code {
        "RX" => Some("Remix"),
        "CR" => Some("Cover"),
        _ => GENRES.get(code.parse::<usize>().ok()?).copied(),
    };
    let mut genres = Vec::new();
    while let Some((code, rest)) = text.strip_prefix('(').and_then(|text| text.split_once(')'))
        && let Some(genre) = listed(code)
    {
        genres.push(genre.into());
        text = rest;
    }
    genres.push(listed(text).unwrap_or(text).into());
    genres.dedup();
    genres
}

/// Version 3 has the day and the time in frames of their own, as DDMM and HHMM.
fn join_date(fields: &mut Vec<Field>) {
    for (name, length_before) in [("TDAT", "YYYY".len()), ("TIME", "YYYY-MM-DD".len())] {
        let date = fields.iter().position(|f| f.0 == "DATE" && f.1.len() == length_before);
        let part = fields.iter().position(|f| f.0 == name && f.1.len() == 4 && f.1.is_ascii());
        let Some((date, part)) = date.zip(part) else { return };
        let (first, second) = fields[part].1.split_at(2);
        let more = if name == "TDAT" {
            format!("-{second}-{first}")
        } else {
            format!("T{first}:{second}")
        };
        fields[date].1 += &more;
        fields.remove(part);
    }
}
