//! A message hook, ahead of baseview's, readdresses unused keys to the host's window. They then
//! go through the host's own message loop, where its shortcuts are.

use crate::editor::KeysInUse;
use egui::Ui;
use nice_plug_egui::Frame;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use std::cell::RefCell;
use std::collections::HashMap;
use std::ptr::null_mut;
use windows_sys::Win32::Foundation::{LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{
    VK_DOWN, VK_ESCAPE, VK_LEFT, VK_RETURN, VK_RIGHT, VK_TAB, VK_UP,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CallNextHookEx, GetParent, GetWindowThreadProcessId, MSG, SetWindowsHookExW,
    UnhookWindowsHookEx, WH_GETMESSAGE, WM_KEYDOWN, WM_KEYUP, WM_SYSKEYDOWN, WM_SYSKEYUP,
};

/// Windows' codes for [`KeysInUse::NAVIGATION`].
const CODES: [u16; 7] = [VK_TAB, VK_UP, VK_DOWN, VK_LEFT, VK_RIGHT, VK_RETURN, VK_ESCAPE];

thread_local!(static EDITORS: RefCell<HashMap<usize, KeysInUse>> = RefCell::default());

/// The addresses of the window and of its hook, from the first frame on.
#[derive(Default)]
pub struct KeyRelay(Option<(usize, usize)>);

impl KeyRelay {
    pub fn update(&mut self, _: &Ui, frame: &mut Frame, in_use: KeysInUse) {
        let handle = frame.baseview_window().window_handle().map(|handle| handle.as_raw());
        let Ok(RawWindowHandle::Win32(handle)) = handle else { return };
        let window = handle.hwnd.get() as usize;
        EDITORS.with_borrow_mut(|editors| editors.insert(window, in_use));
        // The newest hook runs first, and baseview's is there by now.
        // SAFETY: framework glue. The hook is for this thread alone, and `drop` removes it.
        self.0.get_or_insert_with(|| unsafe {
            let thread = GetWindowThreadProcessId(window as _, null_mut());
            (window, SetWindowsHookExW(WH_GETMESSAGE, Some(readdress), null_mut(), thread) as usize)
        });
    }
}

impl Drop for KeyRelay {
    fn drop(&mut self) {
        if let Some((window, hook)) = self.0 {
            let _ = EDITORS.try_with(|editors| editors.borrow_mut().remove(&window));
            // SAFETY: framework glue. The hook is ours, or null.
            unsafe { UnhookWindowsHookEx(hook as _) };
        }
    }
}

unsafe extern "system" fn readdress(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    // SAFETY: framework glue. Unless `code` is negative, Windows passes a message to be changed.
    unsafe {
        if code >= 0
            && let Some(message) = (message as *mut MSG).as_mut()
            && is_for_host(message)
        {
            message.hwnd = GetParent(message.hwnd);
        }
        CallNextHookEx(null_mut(), code, removal, message)
    }
}

fn is_for_host(message: &MSG) -> bool {
    let place = CODES.iter().position(|&code| usize::from(code) == message.wParam);
    let key = place.map(|place| KeysInUse::NAVIGATION[place]);
    let in_use =
        EDITORS.try_with(|editors| editors.borrow().get(&(message.hwnd as usize)).copied());
    matches!(message.message, WM_KEYDOWN | WM_KEYUP | WM_SYSKEYDOWN | WM_SYSKEYUP)
        && in_use.ok().flatten().is_some_and(|in_use| !in_use.include(key))
}
