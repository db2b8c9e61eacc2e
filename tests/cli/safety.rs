//! Nothing is lost, and nothing is left half done.

use crate::support::*;

#[test]
fn an_existing_file_needs_force_and_an_input_is_never_overwritten() {
    let folder = Folder::with_input(100);
    let input = folder.read("in.wav");
    folder.write("out.wav", "precious");
    folder.run("render in.wav out.wav").says(1, &["out.wav", "--force"]);
    folder.run("render missing.wav out.wav --force").says(1, &["missing.wav"]);
    assert_eq!(folder.read("out.wav"), b"precious");

    std::fs::hard_link(folder.path("in.wav"), folder.path("same.wav")).unwrap();
    for arguments in [
        "render in.wav ./in.wav",
        "render in.wav same.wav",
        "render in.wav --out-dir .",
        "interpolate in.wav in.wav --factor 2",
    ] {
        folder.run(&format!("{arguments} --force")).says(1, &["never overwritten"]);
    }
    let mut redirected = folder.command(PROGRAM, "render - in.wav --force");
    redirected.stdin(std::fs::File::open(folder.path("in.wav")).unwrap());
    Outcome::from(redirected.output().unwrap()).says(1, &["never overwritten"]);
    assert_eq!(folder.read("in.wav"), input);

    folder.run("render in.wav out.wav --force").quietly();
    assert_eq!(folder.names("."), ["in.wav", "out.wav", "same.wav"]);
}

#[cfg(unix)]
mod unix {
    use super::*;
    use std::io::Write;
    use std::process::Stdio;

    #[test]
    fn running_out_of_room_leaves_the_old_file_and_no_other() {
        let folder = Folder::with_input(100_000);
        for name in ["out.wav", "out.flac"] {
            folder.write(name, "precious");
            let mut shell = folder.command("sh", "-c");
            shell.args([
                &format!("ulimit -f 64 && exec \"$0\" render in.wav {name} --force"),
                PROGRAM,
            ]);
            Outcome::from(shell.output().unwrap()).says(1, &["cannot write", name]);
            assert_eq!(folder.read(name), b"precious");
        }
        assert_eq!(folder.names("."), ["in.wav", "out.flac", "out.wav"]);
    }

    #[test]
    fn ctrl_c_leaves_no_half_file_even_while_waiting_for_input() {
        let folder = Folder::with_input(100_000);
        let mut command = folder.command(PROGRAM, "render - out.wav");
        let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        // More than a pipe holds, so the render has begun when this returns.
        stdin.write_all(&folder.read("in.wav")[..300_000]).unwrap();
        assert_eq!(folder.names(".").len(), 2);
        press_ctrl_c(&child);
        Outcome::from(child.wait_with_output().unwrap()).says(1, &["interrupted"]);
        assert_eq!(folder.names("."), ["in.wav"]);
    }

    #[test]
    fn a_closed_terminal_leaves_no_half_file_and_nohup_outlives_it() {
        let folder = Folder::with_input(100_000);
        let input = folder.read("in.wav");
        // Under nohup the program would inherit an ignored signal, but it inherits no handler.
        let unread = std::sync::Arc::<std::sync::atomic::AtomicBool>::default();
        signal_hook::flag::register(signal_hook::consts::SIGHUP, unread).unwrap();
        for (script, code, names) in [("", 1, 1), ("trap '' HUP;", 0, 2)] {
            let mut shell = folder.command("sh", "-c");
            shell.args([&format!("{script} exec \"$0\" render - out.wav"), PROGRAM]);
            let mut child = shell.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
            let mut stdin = child.stdin.take().unwrap();
            stdin.write_all(&input[..300_000]).unwrap();
            send_signal(&child, "HUP");
            if code == 0 {
                // Longer than a caught signal takes to end it.
                std::thread::sleep(std::time::Duration::from_millis(200));
                stdin.write_all(&input[300_000..]).unwrap();
                drop(stdin);
            }
            assert_eq!(
                (child.wait().unwrap().code(), folder.names(".").len()),
                (Some(code), names)
            );
        }
    }

    #[test]
    fn odd_names_stay_text() {
        let folder = Folder::with_input(100);
        let name = "$(a) \u{1b}[31m\n'é'.wav";
        let outcome =
            Outcome::from(folder.command(PROGRAM, "render in.wav").arg(name).output().unwrap());
        assert!(outcome.succeeds().stdout.starts_with("$(a) \\u{1b}[31m\\n'é'.wav: peak"));
        assert!(folder.path(name).exists());
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn memory_is_small_and_does_not_grow_with_length() {
        let folder = Folder::with_input(48_000);
        let mut command = folder.command(PROGRAM, "render - out.wav --format f32");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
        let (mut stdin, second) = (child.stdin.take().unwrap(), folder.read("in.wav"));
        stdin.write_all(&[&second[..40], &[0xff; 4]].concat()).unwrap();
        let [early, late] = [3, 27].map(|seconds| {
            (0..seconds).for_each(|_| stdin.write_all(&second[44..]).unwrap());
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
            let line = status.lines().find(|line| line.starts_with("VmHWM")).unwrap();
            line.split_whitespace().nth(1).unwrap().parse::<u32>().unwrap()
        });
        drop(stdin);
        assert!(child.wait().unwrap().success());
        // The queues between the threads hold up to 0.7 MB, whenever they first fill.
        assert!(late < 50_000 && late < early + 1500, "{early} kB, then {late} kB");
    }
}
