//! How the packets of several Opus streams lie in a row: RFC 6716, appendix B.
//!
//! All but the last state one length more than a plain packet does, which is that of their last frame.

/// Takes the first of them off `bytes`, and returns it as a plain packet.
pub fn take_delimited(bytes: &mut &[u8]) -> Option<Vec<u8>> {
    const LENGTHS_DIFFER: u8 = 0x80;
    const IS_PADDED: u8 = 0x40;
    let (whole, mut padding) = (*bytes, 0);
    let (frames, lengths_differ) = match bytes.split_off_first()? & 3 {
        0 => (1, false),
        1 => (2, false),
        2 => (2, true),
        _ => {
            let count = *bytes.split_off_first()?;
            let mut has_more = count & IS_PADDED != 0;
            while has_more {
                let byte = *bytes.split_off_first()?;
                (padding, has_more) = (padding + usize::from(byte.min(254)), byte == 255);
            }
            (usize::from(count & 0x3f), count & LENGTHS_DIFFER != 0)
        }
    };
    let (stated, alike) = if lengths_differ { (frames.checked_sub(1)?, 1) } else { (0, frames) };
    let earlier_bytes: usize = (0..stated).map(|_| take_length(bytes)).sum::<Option<usize>>()?;
    let header = &whole[..whole.len() - bytes.len()];
    let last_bytes = take_length(bytes)?;
    Some([header, bytes.split_off(..earlier_bytes + alike * last_bytes + padding)?].concat())
}

fn take_length(bytes: &mut &[u8]) -> Option<usize> {
    match usize::from(*bytes.split_off_first()?) {
        short @ ..252 => Some(short),
        low => Some(low + 4 * usize::from(*bytes.split_off_first()?)),
    }
}
