//! Spoiled files of every kind: none may make a render panic, hang or take much memory.
//!
//! For a longer run, `RAMPDRIVE_MUTATION_ROUNDS` sets the rounds, each with a seed of its own.

use crate::support::*;
use std::process::Stdio;
use std::time::{Duration, Instant};

const MUTANTS_OF_EACH: usize = 25;
/// Far more than a round takes on a busy machine.
const PATIENCE: Duration = Duration::from_secs(300);

fn mutate(original: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..random.usize(1..5) {
        // Headers lie near the ends.
        let near = random.usize(..bytes.len()).min(random.usize(..600));
        let at =
            [near, near, bytes.len() - 1 - near, random.usize(..bytes.len())][random.usize(..4)];
        let end = bytes.len().min(at + [1, 2, 4, 8][random.usize(..4)]);
        match random.u8(..10) {
            0..3 => bytes[at] ^= 1 << random.u8(..8),
            3..5 => bytes[at..end].fill([0, 0x7f, 0xff, 0xff][random.usize(..4)]),
            5..7 => bytes[at..end].fill_with(|| random.u8(..)),
            7 => bytes.truncate(at.max(16)),
            8 => _ = bytes.splice(at..at, original[..random.usize(..40)].to_vec()),
            _ => bytes[at] = bytes[at].wrapping_add([1, 255][random.usize(..2)]),
        }
    }
    bytes
}

fn originals(folder: &Folder) -> Vec<Vec<u8>> {
    let outputs = [
        "-c:a pcm_s24le -write_bext 1 a.wav",
        "-rf64 always b.wav",
        "-c:a adpcm_ms c.wav",
        "-c:a adpcm_ima_wav d.wav",
        "a.w64",
        "-write_id3v2 1 -ac 3 a.aiff",
        "-c:a adpcm_ima_qt a.aifc",
        "-ac 3 a.caf",
        "-c:a alac b.caf",
        "-frame_size 256 a.flac",
        "-write_id3v1 1 a.mp3",
        "a.aac",
        "a.m4a",
        "-c:a alac -movflags frag_keyframe+empty_moov a.mp4",
        "-c:a flac a.mka",
        "a.webm",
        "a.opus",
    ];
    let tagged =
        outputs.map(|output| format!("-metadata title=Tone -metadata track=1 -bitexact {output}"));
    folder.ffmpeg(&format!("-f lavfi -i sine=r=8000:d=0.1 {}", tagged.join(" ")));
    outputs.iter().map(|output| folder.read(output.rsplit(' ').next().unwrap())).collect()
}

#[test]
fn no_spoiled_file_makes_a_render_panic_hang_or_take_much_memory() {
    let rounds = std::env::var("RAMPDRIVE_MUTATION_ROUNDS").map_or(1, |text| text.parse().unwrap());
    let originals = originals(&Folder::new());
    for seed in 0..rounds {
        let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(seed));
        let mutants = originals.iter().flat_map(|original| [original; MUTANTS_OF_EACH]);
        for (index, original) in mutants.enumerate() {
            folder.write(&format!("in/{index}.flac"), mutate(original, &mut random));
        }
        // Into FLAC and into WAV by turns, since each takes its own way with the metadata.
        let format = if seed % 2 == 0 { "--format f32" } else { "" };
        let arguments = format!("render in --out-dir out --bypass on --jobs 1 --json {format}");
        let mut command = folder.command(PROGRAM, &arguments);
        if cfg!(target_os = "linux") {
            command = folder.command("sh", "-c");
            command.args([&format!("ulimit -d 64000 && exec \"$0\" {arguments}"), PROGRAM]);
        }
        let log = |name: &str| Stdio::from(std::fs::File::create(folder.path(name)).unwrap());
        let mut child = command.stdout(log("reports")).stderr(log("errors")).spawn().unwrap();
        let start = Instant::now();
        while child.try_wait().unwrap().is_none() && start.elapsed() < PATIENCE {
            std::thread::sleep(Duration::from_millis(50));
        }
        _ = child.kill();

        let [reports, errors] =
            ["reports", "errors"].map(|name| String::from_utf8(folder.read(name)).unwrap());
        let (done, failed) = (reports.lines().count(), reports.matches("\"error\":").count());
        let is_whole =
            done == originals.len() * MUTANTS_OF_EACH && child.wait().unwrap().code() == Some(1);
        let bad_lines = errors
            .lines()
            .filter(|line| !line.starts_with(['e', 'w', 'h']) || line.contains("internal"));
        let bad_lines: Vec<&str> = bad_lines.collect();
        assert!(
            is_whole && bad_lines.is_empty(),
            "seed {seed}, after {done} files: {bad_lines:#?}"
        );
        assert!(failed > done / 10 && failed < done * 9 / 10, "{failed} of {done} failed");
    }
}
