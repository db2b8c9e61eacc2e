//! The preset menu and its dialogs.

use super::bench::*;
use crate::defaults::DefaultsFile;
use crate::params::table::*;
use egui::{Event, Key, Modifiers};
use egui_kittest::kittest::{NodeT, Queryable};
use rampdrive_dsp::{Curve, Guard, Settings};

#[test]
fn a_preset_loads_as_one_step_and_saving_asks_before_it_replaces() {
    let mut bench = Bench::new();
    bench.click("Presets");
    bench.click("Master Clip");
    assert_eq!((bench.settings().ceiling_db, bench.settings().factor), (-1.0, 16));
    bench.click("Save preset");
    bench.write("a/b");
    let path = bench.presets.path().join("a%2Fb.toml");
    let saved_curve = || std::fs::read_to_string(&path).unwrap().lines().nth(1).unwrap().to_owned();

    bench.click("Undo");
    assert_eq!(bench.settings(), Settings::default());
    bench.click("Save preset");
    bench.click("Save");
    bench.press(Key::Enter);
    assert!(bench.shows("Replace it?") && saved_curve() == "curve = \"hard\"");
    bench.click("Replace");
    assert_eq!(saved_curve(), "curve = \"tanh\"");
}

#[test]
fn a_broken_preset_is_refused_by_name_and_can_be_stepped_past() {
    let mut bench = Bench::new();
    std::fs::write(bench.presets.path().join("broken.toml"), "drive = 1\nmixx = 2").unwrap();
    bench.click("Previous preset");
    assert!(bench.shows("mixx") && bench.log().is_empty());
    bench.click("Close");
    bench.click("Previous preset");
    assert_eq!(bench.settings().factor, 64);
}

#[test]
fn the_menu_marks_the_current_preset_which_can_be_renamed_and_deleted() {
    let mut bench = Bench::new();
    for name in ["one", "two"] {
        std::fs::write(bench.presets.path().join(format!("{name}.toml")), "drive = 1").unwrap();
    }
    let files = |bench: &Bench| {
        let names =
            std::fs::read_dir(bench.presets.path()).unwrap().map(|file| file.unwrap().file_name());
        let mut names: Vec<_> = names.flat_map(|name| name.into_string()).collect();
        names.sort();
        names
    };
    let is_marked = |bench: &Bench, name| {
        bench.ui.get_by_label(name).accesskit_node().toggled()
            == Some(egui::accesskit::Toggled::True)
    };
    let retype = |bench: &mut Bench, name: &str| {
        bench.ui.key_press_modifiers(Modifiers::COMMAND, Key::A);
        bench.write(name);
    };
    ["Presets", "one", "Presets"].into_iter().for_each(|name| bench.click(name));
    assert_eq!(["one", "two", "Default"].map(|name| is_marked(&bench, name)), [true, false, false]);

    bench.click("Rename one");
    retype(&mut bench, "TWO");
    assert!(bench.shows("already") && files(&bench) == ["one.toml", "two.toml"]);
    retype(&mut bench, "../3");
    assert_eq!(files(&bench), ["%2E.%2F3.toml", "two.toml"]);
    bench.click("Presets");
    assert!(is_marked(&bench, "../3"));

    bench.click("Delete two");
    assert!(bench.shows("cannot be undone"));
    let [cancel, delete] = ["Cancel", "Delete"].map(|name| bench.ui.get_by_label(name).rect());
    assert!(cancel.right() < delete.left(), "as in every other dialog");
    bench.click("Cancel");
    assert_eq!(files(&bench).len(), 2);
    ["Presets", "Delete two", "Delete"].into_iter().for_each(|name| bench.click(name));
    assert_eq!((files(&bench).len(), bench.settings().drive_db), (1, 1.0));
}

#[test]
fn the_menu_opens_the_folder() {
    let mut bench = Bench::new();
    bench.click("Presets");
    let pos = bench.ui.get_by_label("Open the presets folder").rect().center();
    let (button, modifiers) = (egui::PointerButton::Primary, Modifiers::NONE);
    let click =
        [true, false].map(|pressed| Event::PointerButton { pos, button, pressed, modifiers });
    bench.ui.input_mut().events.extend(click);
    bench.ui.step();
    let folder = egui::OpenUrl::new_tab(bench.presets.path().display());
    assert_eq!(bench.ui.output().platform_output.commands, [egui::OutputCommand::OpenUrl(folder)]);
}

#[test]
fn locks_keep_drive_ceiling_and_guard_while_browsing() {
    let mut bench = Bench::new();
    bench.automate(&[(DRIVE, 7.5), (CEILING, -2.0), (GUARD, 0.0)]);
    let load = |bench: &mut Bench, locks: &[&str]| {
        locks.iter().chain(&["Presets", "Master Clip"]).for_each(|name| bench.click(name));
        let Settings { curve, drive_db, ceiling_db, guard, .. } = bench.settings();
        (curve, drive_db, ceiling_db, guard)
    };
    let all = ["Lock Drive", "Lock Ceiling", "Lock Guard"];
    assert_eq!(load(&mut bench, &all), (Curve::Hard, 7.5, -2.0, Guard::Off));
    assert_eq!(load(&mut bench, &all[1..]), (Curve::Hard, 7.5, -1.0, Guard::True));
}

#[test]
fn a_preset_that_was_saved_with_delta_keeps_its_sound() {
    let mut bench = Bench::new();
    std::fs::write(bench.presets.path().join("dirt.toml"), "delta = \"on\"").unwrap();
    ["Presets", "dirt"].into_iter().for_each(|name| bench.click(name));
    assert!(bench.settings().delta);
}

#[test]
fn the_default_is_saved_without_the_aids_and_can_be_loaded_and_forgotten() {
    let mut bench = Bench::new();
    let file = DefaultsFile::in_folder(bench.config.path());
    let choose = |bench: &mut Bench, entry: &str| ["Presets", entry].map(|name| bench.click(name));
    bench.automate(&[(DRIVE, 2.5), (DELTA, 1.0)]);
    choose(&mut bench, "Save as your default");
    let saved = file.read().unwrap().unwrap().settings;
    assert_eq!((saved.drive_db, saved.delta), (2.5, false));
    bench.automate(&[(DRIVE, 9.0)]);
    choose(&mut bench, "Load your default");
    assert_eq!(bench.settings().drive_db, 2.5);
    choose(&mut bench, "Forget your default");
    assert_eq!(file.read().unwrap(), None);
}
