//! Changes to XML that leave every other byte as it was, which a parser and printer would not promise.

use crate::files::bytes::find;
use std::ops::Range;

pub fn remove_elements(xml: &mut Vec<u8>, name: &str) {
    let (mut kept, mut at) = (0, 0);
    while at < xml.len() {
        match element_length(&xml[at..], name) {
            Some(length) => at += length,
            None => (xml[kept], kept, at) = (xml[at], kept + 1, at + 1),
        }
    }
    xml.truncate(kept);
}

/// Each element of this name that holds a number: where its digits lie, and the number.
pub fn numbers(xml: &[u8], name: &str) -> Vec<(Range<usize>, u64)> {
    let number_at = |at: usize| {
        let element = &xml[at..][..element_length(&xml[at..], name)?];
        let start = find(element, b">")? + 1;
        let digits = &element[start..][..find(&element[start..], b"<")?];
        let number = str::from_utf8(digits).ok()?.trim().parse().ok()?;
        Some((at + start..at + start + digits.len(), number))
    };
    (0..xml.len()).filter_map(number_at).collect()
}

/// The places must not overlap.
pub fn replace(xml: &mut Vec<u8>, mut changes: Vec<(Range<usize>, u64)>) {
    changes.sort_by_key(|(place, _)| place.start);
    let (mut new, mut done) = (Vec::new(), 0);
    for (place, number) in changes {
        new.extend([&xml[done..place.start], number.to_string().as_bytes()].concat());
        done = place.end;
    }
    xml.splice(..done, new);
}

/// Of the element that `xml` starts with, if it has this name in any namespace.
fn element_length(xml: &[u8], name: &str) -> Option<usize> {
    const LONGEST: usize = 1 << 14;
    let tag = xml[..xml.len().min(LONGEST)].strip_prefix(b"<")?;
    let full_name = tag.split(|byte| b"<>/ \t\r\n".contains(byte)).next()?;
    if full_name.rsplit(|&byte| byte == b':').next()? != name.as_bytes() {
        return None;
    }
    let opening_end = find(tag, b">")?;
    let closing = match tag[opening_end - 1] {
        b'/' => opening_end,
        _ => find(tag, &[b"</", full_name, b">"].concat())?,
    };
    Some(closing + find(&tag[closing..], b">")? + 2)
}
