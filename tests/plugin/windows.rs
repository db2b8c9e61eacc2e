//! The editor in a window of Windows. `cargo xtask windows` runs these.

use crate::hosted::{Plays, Shows, noise};
use std::ptr::{null, null_mut};
use std::sync::Mutex;
use std::time::{Duration, Instant};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{GetFocus, VK_SPACE, VK_UP};
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

const DRIVE_KNOB: isize = 140 << 16 | 89;

/// Evaluates a call into Windows.
macro_rules! call {
    ($call:expr) => {{
        // SAFETY: framework glue. The windows belong to this thread, and all that is lent is alive.
        unsafe { $call }
    }};
}

/// Runs a host's message loop for a while, and returns the keys that it saw pressed in `host`.
fn keys_seen_by(host: HWND) -> Vec<u16> {
    let (start, mut keys, mut message) = (Instant::now(), Vec::new(), MSG::default());
    loop {
        if call!(PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE)) == 0 {
            if start.elapsed() > Duration::from_millis(500) {
                return keys;
            }
            std::thread::sleep(Duration::from_millis(5));
            continue;
        }
        if (message.hwnd, message.message) == (host, WM_KEYDOWN) {
            keys.push(message.wParam as u16);
        }
        call!(TranslateMessage(&message));
        call!(DispatchMessageW(&message));
        if message.message == WM_PAINT && start.elapsed() > Duration::from_secs(1) {
            return keys;
        }
    }
}

fn expect_size(plugin: &mut impl Shows, editor: HWND, size: [u32; 2]) {
    let has_it = |_| {
        keys_seen_by(editor);
        plugin.idle();
        let mut area = Default::default();
        call!(GetClientRect(editor, &mut area));
        plugin.wanted_size() == Some(size) && [area.right as u32, area.bottom as u32] == size
    };
    assert!((0..20).any(has_it), "the editor never gets the size {size:?}");
}

fn the_space_bar_reaches_the_host_and_the_window_follows_its_scale<P: Shows>() {
    // There is one focus for all tests.
    static KEYBOARD: Mutex<()> = Mutex::new(());
    let _keyboard = KEYBOARD.lock();
    let (style, none) = (WS_POPUP | WS_VISIBLE, null_mut());
    let host = call!(CreateWindowExW(
        0,
        w!("STATIC"),
        null(),
        style,
        0,
        0,
        1400,
        1000,
        none,
        none,
        none,
        null()
    ));
    let mut plugin = P::insert();
    let mut audio = plugin.activate(48_000.0);
    plugin.open(host as u32, None);
    let editor = call!(GetWindow(host, GW_CHILD));
    let press = |key: u16, scan_code: isize| {
        call!(PostMessageW(editor, WM_KEYDOWN, key.into(), scan_code << 16 | 1));
        call!(PostMessageW(editor, WM_KEYUP, key.into(), 3 << 30 | scan_code << 16 | 1));
        keys_seen_by(host)
    };
    keys_seen_by(host);
    for event in [WM_MOUSEMOVE, WM_LBUTTONDOWN, WM_LBUTTONUP] {
        call!(PostMessageW(editor, event, 0, DRIVE_KNOB));
    }
    (0..2).for_each(|_| _ = keys_seen_by(host));
    assert_eq!(call!(GetFocus()), editor);

    assert_eq!(press(VK_SPACE, 0x39), [VK_SPACE]);
    assert!(press(VK_UP, 0x148).is_empty());
    audio.play(&mut noise(1, 2, 64), &[]);
    plugin.idle();
    assert_eq!(plugin.gestures(), [1, 1]);
    assert!(plugin.state()["params"]["drive"]["f32"].as_f64().unwrap() > 6.0);

    // As a host does when its window comes to another monitor, and when it loads a larger size.
    assert!(plugin.set_scale(1.25));
    expect_size(&mut plugin, editor, [1350, 800]);
    let mut state = plugin.state();
    state["fields"]["window"] = "1000x600".into();
    plugin.restore(&state);
    expect_size(&mut plugin, editor, [1250, 750]);

    plugin.close();
    plugin.deactivate(audio);
    call!(DestroyWindow(host));
}

mod clap {
    #[test]
    #[ignore = "needs OpenGL"]
    fn the_space_bar_reaches_the_host_and_the_window_follows_its_scale() {
        super::the_space_bar_reaches_the_host_and_the_window_follows_its_scale::<
            crate::clap::host::Plugin,
        >();
    }
}

mod vst3 {
    #[test]
    #[ignore = "needs OpenGL"]
    fn the_space_bar_reaches_the_host_and_the_window_follows_its_scale() {
        super::the_space_bar_reaches_the_host_and_the_window_follows_its_scale::<
            crate::vst3::host::Plugin,
        >();
    }
}
