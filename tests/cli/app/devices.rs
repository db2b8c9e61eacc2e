//! Which devices are offered, and which names open.

use super::*;

/// The names of the outputs and of the inputs.
fn listed(rig: &Rig) -> [Vec<String>; 2] {
    let listing = Outcome::from(command(rig, PROGRAM).arg("devices").output().unwrap()).succeeds();
    let names = |part: &str| -> Vec<String> {
        let names = part.lines().skip(1).map(|line| line.split_whitespace().next().unwrap());
        // This computer's own cards.
        names.filter(|name| !name.contains("CARD=")).map(Into::into).collect()
    };
    <[&str; 2]>::from(listing.stdout.split_once("Inputs").unwrap()).map(names)
}

#[test]
fn real_devices_come_first_and_a_server_is_offered_only_while_it_runs() {
    let mut rig = rig_with_sound();
    let configuration = rig.folder.path().join("asound.conf");
    let converter = "pcm.lavrate { type pulse; device speakers; hint.description Converter }\n";
    std::fs::write(&configuration, std::fs::read_to_string(&configuration).unwrap() + converter)
        .unwrap();
    let [outputs, inputs] = listed(&rig);
    assert_eq!(outputs, ["default", "pulseaudio:speakers", "pulseaudio:player", "line"]);
    assert!(inputs.contains(&"pulseaudio:player.monitor".into()), "{inputs:?}");

    write_tone(&rig, 60);
    // One is hidden, and the other is a name that ALSA itself does not list.
    let unlisted = "pcm.bare { type pulse; device speakers }\n";
    std::fs::write(&configuration, std::fs::read_to_string(&configuration).unwrap() + unlisted)
        .unwrap();
    for device in ["lavrate", "bare"] {
        listen_for(&rig, "silence", |sound| peak(sound) == 0.0);
        let _app = App::start(&rig, &format!("tone.wav --no-window --device {device} {CUBIC}"));
        listen_for(&rig, device, is_the_cubic_tone);
    }
    App::start(&rig, "--no-window --input nothing").outcome().says(1, &["\"nothing\""]);

    rig.sound_server = None;
    assert_eq!(listed(&rig)[0], ["default", "line"]);
}

/// The server would put another in its place: for an input, perhaps a microphone that howls.
#[test]
fn an_unplugged_device_is_waited_for_and_not_replaced() {
    let rig = rig_with_sound();
    let _player = Running(
        rig.command("paplay").args(["-d", "player", &write_tone(&rig, 90)]).spawn().unwrap(),
    );
    let plug_in =
        || pactl(&rig, "load-module module-remap-source source_name=usb master=player.monitor");
    let module = plug_in();
    pactl(&rig, "set-default-source player.monitor");
    let _app = App::start(&rig, &format!("--no-window --input pulseaudio:usb {CUBIC}"));
    listen_for(&rig, "the saturated tone", is_the_cubic_tone);

    pactl(&rig, &format!("unload-module {module}"));
    let is_recording = || !pactl(&rig, "list short source-outputs").is_empty();
    wait_for("the app to let go", || (!is_recording()).then_some(())).unwrap();
    plug_in();
    listen_for(&rig, "the tone to come back", is_the_cubic_tone);
}

#[test]
fn it_plays_through_jack_at_the_servers_rate() {
    let rig = Rig::new().unwrap();
    let mut jackd = command(&rig, "jackd");
    jackd.args("--no-realtime -d dummy -r 48000 -p 4096".split(' '));
    let mut server = Running(jackd.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
    wait_for("JACK", || listed(&rig)[0].contains(&"jack:output".into()).then_some(())).unwrap();

    write_tone(&rig, 60);
    let arguments = format!("tone.wav --no-window --device jack:output {CUBIC}");
    let (app, folder) = (App::start(&rig, &arguments).until_playing(), Folder::new());
    let hear = || {
        let mut recorder = command(&rig, "jack_rec");
        recorder.args("-d 1 -b 24 Rampdrive_out:out_0 -f".split(' ')).arg(folder.path("heard.wav"));
        assert!(recorder.output().unwrap().status.success());
        folder
            .samples("heard.wav")
            .as_chunks::<2400>()
            .0
            .iter()
            .any(|part| is_the_cubic_tone(part))
            .then_some(())
    };
    wait_for("the saturated tone", hear).unwrap();
    app.interrupt().succeeds();
    // Killed, it would keep its place among the few servers that a computer may have.
    press_ctrl_c(&server.0);
    server.0.wait().unwrap();
}
