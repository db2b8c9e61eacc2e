//! Formats that hold sound and that we do not read, so that a refusal can name them.

/// Where a signature lies, what it is, and the format's name.
const SIGNATURES: &[(usize, &[u8], &str)] = &[
    (0, b"RIFX", "RIFX, big-endian WAV"),
    (8, b"AVI ", "AVI"),
    (8, b"RMP3", "MP3 in RIFF"),
    (8, b"XWMA", "xWMA"),
    (8, b"8SVX", "IFF 8SVX"),
    (8, b"16SV", "IFF 16SV"),
    (0, b"\x30\x26\xb2\x75\x8e\x66\xcf\x11", "Windows Media"),
    (0, b"MAC ", "Monkey's Audio"),
    (0, b"wvpk", "WavPack"),
    (0, b"TTA1", "True Audio"),
    (0, b"tBaK", "TAK"),
    (0, b"OFR ", "OptimFROG"),
    (0, b"ajkg", "Shorten"),
    (0, b"MPCK", "Musepack"),
    (0, b"MP+", "Musepack"),
    (0, b"DSD ", "DSF"),
    (0, b"FRM8", "DSDIFF"),
    (0, b".snd", "Sun AU"),
    (0, b"Creative Voice", "Creative VOC"),
    (0, b"NIST_1A", "NIST SPHERE"),
    (0, b"#!AMR", "AMR"),
    (0, b"ADIF", "AAC in ADIF"),
    (0, b"\x0b\x77", "AC-3"),
    (0, b"\x7f\xfe\x80\x01", "DTS"),
    (4, b"\xf8\x72\x6f", "Dolby TrueHD"),
    (0, b".RMF", "RealMedia"),
    (0, b".ra\xfd", "RealAudio"),
    (0, b"FLV\x01", "Flash video"),
    (0, b"\0\0\x01\xba", "an MPEG program stream"),
    (0, b"\x06\x0e\x2b\x34\x02\x05", "MXF"),
    (0, b"nut/multimedia", "NUT"),
    (4, b"moov", "QuickTime"),
    (4, b"mdat", "QuickTime"),
    (4, b"wide", "QuickTime"),
];

/// Names that such files have, besides those that we read.
pub const EXTENSIONS: &[&str] = &[
    "wma", "ape", "wv", "tta", "tak", "ofr", "shn", "mpc", "dsf", "dff", "au", "snd", "voc", "amr",
    "ac3", "eac3", "dts", "thd", "ra", "spx", "gsm", "sd2",
];

pub fn name_of(start: &[u8]) -> Option<&'static str> {
    let has =
        |at: usize, signature: &[u8]| start.get(at..).is_some_and(|s| s.starts_with(signature));
    // Packets of 188 bytes that start with "G", each after a time stamp on Blu-ray.
    let has_packets = |at: usize, step: usize| (0..3).all(|packet| has(at + packet * step, b"G"));
    let known = SIGNATURES.iter().find(|(at, signature, _)| has(*at, signature));
    let transport =
        (has_packets(0, 188) || has_packets(4, 192)).then_some("an MPEG transport stream");
    known.map(|(.., name)| *name).or(transport)
}
