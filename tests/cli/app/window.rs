//! With a window, worked by pointer and keyboard.

use super::*;
use std::os::unix::fs::PermissionsExt;
use std::time::Duration;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::wrapper::ConnectionExt as _;

/// Buttons of the strip, from the left and top edges or, if negative, from the right and bottom.
const TONE: [i32; 2] = [120, -63];
const PLAY: [i32; 2] = [406, -63];
const OPEN: [i32; 2] = [-140, -63];
const EXPORT: [i32; 2] = [-60, -63];
const DEVICES: [i32; 2] = [-100, -31];
/// In the editor.
const TARGET: [i32; 2] = [70, 253];

fn click(rig: &Rig, [x, y]: [i32; 2]) {
    let window = rig.app_window().unwrap();
    let geometry = rig.xdotool(&format!("getwindowgeometry {window}")).unwrap();
    let size = geometry.rsplit(' ').next().unwrap().split_once('x').unwrap();
    let [width, height] = <[&str; 2]>::from(size).map(|side| side.parse::<i32>().unwrap());
    let place = format!("{} {}", x.rem_euclid(width), y.rem_euclid(height));
    rig.xdotool(&format!("mousemove --window {window} {place} sleep 0.5 click 1")).unwrap();
}

fn wait_until_saved(rig: &Rig, words: &str) {
    let saved = || std::fs::read_to_string(rig.folder.path().join("app.toml")).unwrap();
    wait_for(words, || saved().contains(words).then_some(())).unwrap();
}

fn wait_until_drawing(app: &App, what: &str, is_drawing: bool) {
    let ticks = || -> u64 {
        let is_sound = |name: &str| {
            ["cpal", "feeder", "threaded-ml"].iter().any(|start| name.starts_with(start))
        };
        app.threads()
            .iter()
            .filter(|thread| !is_sound(&thread.name))
            .map(|thread| thread.ticks)
            .sum()
    };
    let watch = || {
        let before = ticks();
        std::thread::sleep(Duration::from_secs(2));
        ((ticks() > before + 4) == is_drawing).then_some(())
    };
    wait_for(what, watch).unwrap();
}

/// Does what a file manager does, by the XDND protocol.
fn drop_on_window(rig: &Rig, uri: &str) {
    let window: u32 = rig.app_window().unwrap().parse().unwrap();
    let (x, screen) = x11rb::connect(Some(rig.display())).unwrap();
    let atom = |name: &str| x.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
    let (source, root) = (x.generate_id().unwrap(), x.setup().roots[screen].root);
    x.create_window(
        0,
        source,
        root,
        0,
        0,
        1,
        1,
        0,
        WindowClass::INPUT_ONLY,
        0,
        &Default::default(),
    )
    .unwrap();
    x.set_selection_owner(source, atom("XdndSelection"), x11rb::CURRENT_TIME).unwrap();
    let proxy = x.get_property(false, window, atom("XdndProxy"), AtomEnum::WINDOW, 0, 1).unwrap();
    let receiver =
        proxy.reply().unwrap().value32().and_then(|mut words| words.next()).unwrap_or(window);
    let send = |kind: &str, [a, b, c, d]: [u32; 4]| {
        let message = ClientMessageEvent::new(32, window, atom(kind), [source, a, b, c, d]);
        x.send_event(false, receiver, EventMask::NO_EVENT, message).unwrap();
    };
    send("XdndEnter", [5 << 24, atom("text/uri-list"), 0, 0]);
    send("XdndPosition", [0, 100 << 16 | 100, 0, atom("XdndActionCopy")]);
    let converse = || {
        x.flush().unwrap();
        match x.poll_for_event().unwrap()? {
            Event::ClientMessage(answer) => {
                assert_eq!(answer.data.as_data32()[1] & 1, 1, "the file is refused");
                if answer.type_ == atom("XdndFinished") {
                    return Some(());
                }
                send("XdndDrop", [0; 4]);
            }
            Event::SelectionRequest(request) => {
                let SelectionRequestEvent { time, requestor, selection, target, property, .. } =
                    request;
                x.change_property8(PropMode::REPLACE, requestor, property, target, uri.as_bytes())
                    .unwrap();
                let (response_type, sequence) = (SELECTION_NOTIFY_EVENT, 0);
                let ready = SelectionNotifyEvent {
                    response_type,
                    sequence,
                    time,
                    requestor,
                    selection,
                    target,
                    property,
                };
                x.send_event(false, requestor, EventMask::NO_EVENT, ready).unwrap();
            }
            _ => {}
        }
        None
    };
    wait_for("the drop to finish", converse).unwrap();
}

#[test]
fn with_no_display_it_says_what_to_do() {
    App::start(&Rig::new().unwrap(), "")
        .outcome()
        .says(1, &["no display", "--no-window", "render"]);
}

#[test]
fn one_click_makes_sound_which_outlives_its_server_and_the_window_comes_to_rest() {
    let mut rig = rig_with_sound().with_screen().unwrap();
    let app = App::start(&rig, "--drive 3");
    let window = rig.app_window().unwrap();
    listen_for(&rig, "silence", |sound| peak(sound) == 0.0);
    // The first save shows that frames are being drawn.
    wait_until_saved(&rig, "drive = 3.0");
    click(&rig, TONE);
    let is_the_tone = |sound: &[f64]| amplitude_at(sound, 440.0) > 0.3;
    listen_for(&rig, "the built-in tone", is_the_tone);

    rig.xdotool(&format!("windowunmap {window}")).unwrap();
    wait_until_drawing(&app, "the minimised window to rest", false);
    rig.sound_server = None;
    let rig = restart_sound(rig);
    listen_for(&rig, "the tone to come back", is_the_tone);
    rig.xdotool(&format!("windowmap {window}")).unwrap();
    wait_until_drawing(&app, "the window to move again", true);
    click(&rig, PLAY);
    wait_until_drawing(&app, "the paused window to rest", false);

    // Holding the display stalls the window, as a busy disk would.
    let (x, _) = x11rb::connect(Some(rig.display())).unwrap();
    x.grab_server().unwrap().check().unwrap();
    press_ctrl_c(&app.process.0);
    std::thread::sleep(Duration::from_secs(4));
    drop(x);
    let outcome = app.outcome().succeeds();
    assert!(!outcome.stderr.contains("interrupted"), "the window should close by itself");
}

#[test]
fn a_sound_server_that_hangs_does_not_freeze_the_window_that_asks_it_for_devices() {
    let rig = rig_with_sound().with_screen().unwrap();
    let app = App::start(&rig, "--drive 3 --device pulseaudio:speakers");
    wait_until_saved(&rig, "drive = 3.0");
    wait_for("its stream", || pactl(&rig, "list short sink-inputs").chars().next()).unwrap();
    freeze_sound(&rig);
    click(&rig, DEVICES);
    let is_asking = || app.threads().iter().any(|thread| thread.name == "devices");
    wait_for("the dialog to ask the server", || is_asking().then_some(())).unwrap();

    // A size is saved only as a frame is drawn.
    rig.xdotool(&format!("windowsize {} 1234 800", rig.app_window().unwrap())).unwrap();
    wait_until_saved(&rig, "1234.0");
    assert!(is_asking());
}

#[test]
fn a_dropped_file_plays_and_is_there_next_time_to_export_and_to_open_beside() {
    let (rig, songs) = (rig_with_sound().with_screen().unwrap(), Folder::new());
    songs.write("a song.wav", std::fs::read(write_tone(&rig, 6)).unwrap());
    let app = App::start(&rig, CUBIC);
    wait_until_saved(&rig, "cubic");
    drop_on_window(&rig, &format!("file://{}\r\n", songs.path("a%20song.wav").display()));
    listen_for(&rig, "the dropped file", is_the_cubic_tone);
    app.interrupt().succeeds();
    wait_until_saved(&rig, "a song.wav");

    // In place of the file dialog: it leaves a mark in the folder that it starts in.
    let dialog = "#!/bin/sh\ncase \"$*\" in *--save*) echo \"$PWD/result\";; *) touch opened; sleep 1; false;; esac";
    let zenity = rig.folder.path().join("zenity");
    std::fs::write(&zenity, dialog).unwrap();
    std::fs::set_permissions(&zenity, std::fs::Permissions::from_mode(0o755)).unwrap();
    let _app = App::start(&rig, "--bits 13 --device pulseaudio:speakers");
    wait_until_saved(&rig, "bits = 13");
    // A device named by a flag is for that run alone.
    wait_until_saved(&rig, "output = \"default\"");
    listen_for(&rig, "silence", |sound| peak(sound) == 0.0);
    click(&rig, EXPORT);
    let is_there = |name: &str| songs.path(name).exists().then_some(());
    wait_for("the export", || rig.xdotool("key Return sleep 1").ok().and(is_there("result.wav")))
        .unwrap();
    songs.ffmpeg("-i result.wav -ar 48000 -c:a pcm_f32le faster.wav");
    assert!(is_the_cubic_tone(&songs.samples("faster.wav")[48_000..50_400]));

    let open = || {
        rig.xdotool("key Escape sleep 0.5").unwrap();
        click(&rig, OPEN);
        is_there("opened")
    };
    wait_for("Open to start beside the file", open).unwrap();
}

#[test]
fn a_target_is_for_the_whole_file_and_space_presses_no_button_and_the_zoom_is_kept() {
    let (rig, folder) = (rig_with_sound().with_screen().unwrap(), Folder::new());
    folder.ffmpeg("-f lavfi -i anoisesrc=d=3:seed=1:r=48000 -af volume=t/4:eval=frame song.wav");
    let song = folder.path("song.wav");
    let saved =
        format!("version = 3\nwindow = [1080, 640]\nfile = {song:?}\n[audio]\n[parameters]\n");
    std::fs::write(rig.folder.path().join("app.toml"), saved).unwrap();
    let _app = App::start(&rig, "--curve hard");
    wait_until_saved(&rig, "hard");
    // The file waits paused, so nothing of it has been played.
    click(&rig, TARGET);
    rig.xdotool("sleep 2 type 5").and_then(|_| rig.xdotool("key Return")).unwrap();
    let read = || -> toml::Table {
        std::fs::read_to_string(rig.folder.path().join("app.toml")).unwrap().parse().unwrap()
    };
    let drive = || read()["parameters"]["drive"].as_float().filter(|&db| db != 6.0);
    let found = wait_for("a new Drive", drive).unwrap();
    let report = folder.run("render song.wav out.wav --curve hard --loudness=-5").succeeds();
    assert!((report.stdout + &report.stderr).contains(&format!("drive {found:.2} dB")), "{found}");

    // Enter left the focus on the target, and the fifth stop from there is the curve Cubic.
    ["Tab"; 5].into_iter().for_each(|key| drop(rig.xdotool(&format!("sleep 0.5 key {key}"))));
    rig.xdotool("sleep 0.5 key space").unwrap();
    listen_for(&rig, "the file", |sound| peak(sound) > 0.01);
    rig.xdotool("key ctrl+Down").unwrap();
    let is_zoomed = || (read()["zoom"].as_float()? as f32 == 0.9).then_some(());
    wait_for("the saved zoom", is_zoomed).unwrap();
    assert_eq!(read()["parameters"]["curve"], "hard".into());
    let size = || rig.xdotool(&format!("getwindowgeometry {}", rig.app_window().unwrap())).unwrap();
    wait_for("the smaller window", || size().ends_with("972x655").then_some(())).unwrap();
}
