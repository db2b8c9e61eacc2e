//! Tooltips, the focus, menus and zoom.

use super::bench::*;
use crate::editor::{HostMenu, WindowSize, theme};
use crate::params::table::*;
use egui::accesskit::{Action, ActionData, ActionRequest, TreeId};
use egui::{Event, Key, Modifiers, Role, Shape};
use egui_kittest::kittest::{NodeT, Queryable};

fn focused_name(bench: &Bench) -> String {
    bench.ui.get_by(|node| node.is_focused()).accesskit_node().label().unwrap_or_default()
}

fn focus(bench: &mut Bench, role: Role, name: &str) {
    bench.ui.get_by_role_and_label(role, name).focus();
    bench.settle();
}

#[test]
fn no_tooltip_covers_the_value_of_its_knob() {
    let mut bench = Bench::new();
    for parameter in [DRIVE, MIX, FACTOR] {
        bench.ui.hover_at(bench.centre(parameter.name));
        bench.ui.run_steps(50);
        let value = bench.ui.get_by_label(&format!("{} value", parameter.name)).rect();
        assert!(!bench.ui.get_by_label(parameter.help).rect().expand(8.0).intersects(value));
    }
}

#[test]
fn every_stop_of_tab_has_a_name_and_a_ring() {
    let mut bench = Bench::new();
    let mut names = Vec::new();
    while names.len() < 2 || names.first() != names.last() {
        bench.ui.key_press(Key::Tab);
        bench.ui.step();
        let place = bench.ui.get_by(|node| node.is_focused()).rect();
        let is_ring = |shape: &Shape| {
            matches!(shape, Shape::Rect(ring) if ring.stroke == (2.0, theme::TEXT).into()
                    && ring.rect.center().distance(place.center()) < 1.0)
        };
        names.push(focused_name(&bench));
        assert!(bench.ui.output().shapes.iter().any(|it| is_ring(&it.shape)), "{names:?}");
    }
    assert!(names.len() > 40 && names.iter().all(|name| !name.is_empty()), "{names:?}");
}

#[test]
fn enter_keeps_the_focus_and_a_dialog_gives_it_back() {
    let mut bench = Bench::new();
    focus(&mut bench, Role::Slider, "Drive");
    bench.press(Key::Enter);
    bench.write("9");
    bench.press(Key::ArrowUp);
    assert_eq!((bench.settings().drive_db, &*focused_name(&bench)), (9.5, "Drive"));

    focus(&mut bench, Role::Button, "Undo");
    (0..3).for_each(|_| bench.press(Key::Enter));
    assert_eq!((bench.settings().drive_db, &*focused_name(&bench)), (6.0, "Undo"));

    focus(&mut bench, Role::Button, "Save preset");
    bench.press(Key::Enter);
    bench.write("mine");
    assert!(bench.presets.path().join("mine.toml").exists());
    assert_eq!(focused_name(&bench), "Save preset");
}

#[test]
fn a_right_click_offers_reset_typing_and_the_hosts_menu() {
    let mut bench = Bench::new();
    let choose = |bench: &mut Bench, control: (Role, &str), entry: &str| {
        bench.ui.get_by_role_and_label(control.0, control.1).click_secondary();
        bench.settle();
        let has_hosts_menu = bench.shows("The host's menu");
        bench.click(entry);
        has_hosts_menu
    };
    assert!(!choose(&mut bench, (Role::Slider, "Drive"), "Type a value"));
    bench.write("11");
    assert_eq!(bench.log(), "begin drive, set 11, end drive");
    choose(&mut bench, (Role::Slider, "Drive"), "Reset to 6.0 dB");
    bench.click("Curve Fold");
    choose(&mut bench, (Role::Button, "Curve Hard"), "Reset to Tanh");
    assert_eq!(bench.settings(), Default::default());

    HostMenu::offer(&bench.ui.ctx, true);
    choose(&mut bench, (Role::Button, "Link"), "The host's menu…");
    assert_eq!(HostMenu::take_request(&bench.ui.ctx).unwrap().0.id, "link");
}

#[test]
fn a_screen_reader_can_step_and_set_a_knob() {
    let mut bench = Bench::new();
    let node = bench.ui.get_by_role_and_label(Role::Slider, "Ceiling").accesskit_node();
    assert_eq!((node.value().unwrap(), node.min_numeric_value()), ("0.0 dB".into(), Some(-24.0)));
    let target_node = node.locate().0;
    for (action, data, expected) in [
        (Action::SetValue, Some(ActionData::NumericValue(-3.2)), -3.2),
        (Action::Increment, None, -2.7),
    ] {
        let request = ActionRequest { action, target_tree: TreeId::ROOT, target_node, data };
        bench.ui.event(Event::AccessKitActionRequest(request));
        bench.settle();
        assert_eq!(bench.settings().ceiling_db, expected);
    }
}

#[test]
fn the_zoom_is_chosen_by_menu_and_by_keys_which_turn_no_knob() {
    let mut bench = Bench::new();
    let window = WindowSize::of(&bench.ui.ctx);
    ["Zoom", "175 %"].into_iter().for_each(|name| bench.click(name));
    focus(&mut bench, Role::Slider, "Drive");
    let zooms = [Key::ArrowDown, Key::ArrowUp, Key::ArrowUp, Key::ArrowUp].map(|key| {
        bench.ui.key_press_modifiers(Modifiers::COMMAND, key);
        bench.settle();
        window.zoom()
    });
    assert_eq!((zooms, &*bench.log()), ([1.5, 1.75, 2.0, 2.0], ""));
}
