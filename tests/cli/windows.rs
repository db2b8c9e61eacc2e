//! What only Windows asks of the program. `cargo xtask windows` runs the ignored tests too.

use crate::support::*;
use std::io::Write;
use std::os::windows::io::AsRawHandle;
use std::os::windows::process::CommandExt;
use std::process::Stdio;
use std::ptr::{null, null_mut};
use std::time::Duration;
use windows_sys::Win32::System::Console::CTRL_CLOSE_EVENT;
use windows_sys::Win32::System::LibraryLoader::*;
use windows_sys::Win32::System::Threading::CreateRemoteThread;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::{s, w};

#[test]
fn the_program_has_an_icon_a_version_and_a_manifest() {
    let name: Vec<u16> = PROGRAM.encode_utf16().chain([0]).collect();
    let [icon, version, manifest] = [14, 16, 24];
    // SAFETY: framework glue. The program is loaded as data, and a small number stands for a name.
    let is_there = |kind: usize| unsafe {
        let program = LoadLibraryExW(name.as_ptr(), null_mut(), LOAD_LIBRARY_AS_DATAFILE);
        !FindResourceW(program, 1 as _, kind as _).is_null()
    };
    assert_eq!([icon, version, manifest].map(is_there), [true; 3]);
}

#[test]
fn cmd_waits_for_a_pipe_and_gets_the_exit_code() {
    let folder = Folder::with_input(1000);
    let cmd = |line: &str| {
        let mut cmd = folder.command("cmd", "/c");
        Outcome::from(cmd.raw_arg(format!("\"{line}\"")).output().unwrap())
    };
    let program = format!("\"{}\"", std::path::absolute(PROGRAM).unwrap().display());
    cmd(&format!("{program} render in.wav - --bypass on | {program} render - out.wav --bypass on"))
        .succeeds();
    assert_eq!(folder.samples("out.wav"), folder.samples("in.wav"));
    cmd(&format!("{program} render missing.wav other.wav")).says(1, &["missing.wav"]);
}

#[test]
fn closing_the_console_leaves_no_half_file() {
    let folder = Folder::with_input(100_000);
    let mut child =
        folder.command(PROGRAM, "render - out.wav").stdin(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    // More than a pipe holds, so the render has begun when this returns.
    stdin.write_all(&folder.read("in.wav")[..300_000]).unwrap();
    assert_eq!(folder.names(".").len(), 2);
    // SAFETY: framework glue. Windows tells of a closed console by starting this very routine, which
    // has the same address in every process.
    unsafe {
        let routine = GetProcAddress(GetModuleHandleW(w!("kernelbase.dll")), s!("CtrlRoutine"));
        let routine = std::mem::transmute::<_, Option<unsafe extern "system" fn(_) -> _>>(routine);
        let event = CTRL_CLOSE_EVENT as usize as _;
        let thread =
            CreateRemoteThread(child.as_raw_handle(), null(), 0, routine, event, 0, null_mut());
        assert!(!thread.is_null());
    }
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!(folder.names("."), ["in.wav"]);
}

#[test]
#[ignore = "needs a sound device"]
fn a_file_plays_to_its_end() {
    let folder = Folder::with_input(48_000);
    folder.run("in.wav --no-window").says(0, &["Playing at", "dropouts"]);
}

#[test]
#[ignore = "needs OpenGL"]
fn closing_while_minimised_keeps_the_size() {
    let folder = Folder::new();
    folder.write("config/app.toml", "version = 1\nwindow = [1300, 900]\n[audio]\n[parameters]\n");
    let saved = || String::from_utf8(folder.read("config/app.toml")).unwrap();
    // No pipe, since a service that Wine starts for the app can inherit it and keep it open.
    let mut app = folder.command(PROGRAM, "--drive 3").spawn().unwrap();
    // The first save shows that frames are being drawn.
    while !saved().contains("drive = 3.0") {
        assert_eq!(app.try_wait().unwrap(), None);
        std::thread::sleep(Duration::from_millis(300));
    }
    // SAFETY: framework glue. The messages carry no addresses.
    unsafe {
        let window = FindWindowW(null(), w!("Rampdrive"));
        SendMessageW(window, WM_SYSCOMMAND, SC_MINIMIZE as _, 0);
        assert_ne!(IsIconic(window), 0);
        PostMessageW(window, WM_CLOSE, 0, 0);
    }
    assert!(app.wait().unwrap().success());
    assert!(saved().contains("window = [1300.0, 900.0]"), "{}", saved());
}
