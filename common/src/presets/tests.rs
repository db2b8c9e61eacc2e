use super::*;
use crate::params::settings_from;

#[path = "../../../dsp/tests/reference/fingerprint.rs"]
mod fingerprint;

const SAVED_V1: &str = include_str!("../../../tests/saved/preset-v1.toml");

/// What has joined the format since the sample was saved, at the defaults that keep its sound.
const LATER_KEYS: &str = include_str!("../../../tests/saved/preset-v1-later-keys.toml");

fn saved_settings() -> Settings {
    settings_from([4., 13.5, 20., -35., -1.2, 2., 80., -2.25, 1., 1., 2., 7., 1., 12., 1., 0.])
}

fn load_bytes(bytes: impl AsRef<[u8]>) -> Result<Settings, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("edited.toml");
    fs::write(&path, bytes).unwrap();
    Library::in_folder(folder.path()).find(&path).map_err(|error| format!("{error:#}"))
}

#[test]
fn version_1_loads_whole_and_is_what_gets_saved() {
    assert_eq!(load_bytes(SAVED_V1), Ok(saved_settings()));
    let folder = tempfile::tempdir().unwrap();
    Library::in_folder(folder.path()).save("mine", &saved_settings(), false).unwrap();
    let saved = fs::read_to_string(folder.path().join("mine.toml")).unwrap();
    assert_eq!(saved.strip_prefix(SAVED_V1), Some(LATER_KEYS));
}

#[test]
fn hand_edited_files_load_the_same() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{SAVED_V1}");
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(SAVED_V1, u16::to_le_bytes),
        SAVED_V1.replace('\n', "\r\n").into_bytes(),
        SAVED_V1.replace('\n', "\r").into_bytes(),
        SAVED_V1.to_uppercase().into_bytes(),
        SAVED_V1.replace("\"on\"", "true").replace("-1.2\n", "\"-1,2 dB\"\n").into_bytes(),
    ] {
        assert_eq!(load_bytes(bytes), Ok(saved_settings()));
    }
}

#[test]
fn a_wrong_file_is_refused_by_name() {
    for (text, cause) in [
        ("drvie = 3", "\"drvie\" is not one of"),
        ("drive = 99", "drive must be -12 to 48 dB, not \"99\""),
        ("drive = nan", "drive must be"),
        ("curve = \"soft\"", "curve must be one of hard"),
        ("points = \"0.5:0.5,1:7\"", "points: "),
        ("points = 3", "points: "),
        ("points = 0.3:0.4", "in quotes"),
        ("factor = [8]", "factor must be"),
        ("mix = 1\ncurve = hard", "line 2, \"curve = hard\""),
        ("mix = 1\nMIX = 2", "duplicate key"),
        ("version = 2", "newer Rampdrive"),
        ("", "no settings"),
        (&format!("{SAVED_V1}{}", " ".repeat(1_000_000)), "larger than 1 MB"),
    ] {
        let error = load_bytes(text).unwrap_err();
        assert!(error.contains(cause) && error.contains("edited.toml"), "{error}");
    }
    assert!(load_bytes([0xc3, 0x28]).unwrap_err().contains("not text"));
}

#[test]
fn any_name_stays_in_the_folder_and_comes_back() {
    let folder = tempfile::tempdir().unwrap();
    let library = Library::in_folder(&folder.path().join("presets"));
    let names = ["../up", "/a/b", "..", "a\\b:c*?", "nul", "COM1.x", "50%20", "é \"ü\"\n💥", "x. "];
    for name in names {
        library.save(name, &saved_settings(), false).unwrap();
        assert!(library.list().iter().any(|preset| preset.name == name), "{name}");
        assert_eq!(library.find(Path::new(name)).unwrap(), saved_settings());
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(fs::read_dir(folder.path().join("presets")).unwrap().count(), names.len());
    assert!(library.save(" ", &saved_settings(), false).is_err());
    assert!(library.save(&"x".repeat(300), &saved_settings(), false).is_err());
}

#[test]
fn a_preset_is_replaced_only_when_asked() {
    let folder = tempfile::tempdir().unwrap();
    let library = Library::in_folder(folder.path());
    library.save("Mine", &saved_settings(), false).unwrap();
    assert!(library.holds("mine") && library.save("mine", &Settings::default(), false).is_err());
    assert_eq!(library.find(Path::new("Mine")).unwrap(), saved_settings());
    library.save("mine", &Settings::default(), true).unwrap();
    assert_eq!(library.find(Path::new("Mine")).unwrap(), Settings::default());
}

#[test]
fn factory_presets_load_differ_and_are_found_loosely() {
    let library = Library { folder: None };
    let all: Vec<Settings> = library.list().iter().map(|preset| preset.load().unwrap()).collect();
    assert!(all.iter().enumerate().all(|(index, settings)| !all[..index].contains(settings)));
    assert_eq!(library.find(Path::new("master-clip")).unwrap().ceiling_db, -1.0);
    assert!(library.find(Path::new("nothing")).unwrap_err().to_string().contains("Drum Bus"));
}

#[test]
fn every_factory_preset_keeps_its_sound_and_latency() {
    let line = |factory: &'static Factory| {
        let preset = Preset { name: factory.name.into(), source: Source::Factory(factory) };
        let settings = preset.load().unwrap();
        fingerprint::take(factory.name, 48_000.0, &settings, &settings)
    };
    let saved = include_str!("../../../tests/saved/factory-sounds.txt");
    fingerprint::assert_unchanged(FACTORY.iter().map(line), saved);
}
