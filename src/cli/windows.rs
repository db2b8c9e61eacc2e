//! One program for both cmd and Explorer. It is a console program, since only for those does cmd
//! wait and keep the exit code, and it lets go of a console that was made for it alone.

use rampdrive_common::storage::staged;
use std::io::{IsTerminal, stderr};
use std::os::windows::io::AsRawHandle;
use std::ptr::null_mut;
use windows_sys::Win32::System::Console::{
    CTRL_C_EVENT, FreeConsole, GetConsoleProcessList, STD_ERROR_HANDLE, STD_INPUT_HANDLE,
    STD_OUTPUT_HANDLE, SetConsoleCtrlHandler, SetStdHandle,
};
use windows_sys::core::BOOL;

/// Makes closing the console, Ctrl-Break and signing out remove unfinished files. Windows ends the
/// program when the handler returns, so a flag for another thread would come too late.
pub fn clean_up_when_closed() {
    extern "system" fn on_event(event: u32) -> BOOL {
        if event != CTRL_C_EVENT {
            staged::abandon_all_and_exit(1);
        }
        0
    }
    // SAFETY: framework glue. The handler lasts as long as the program.
    unsafe { SetConsoleCtrlHandler(Some(on_event), 1) };
}

/// Returns whether the program was started by a click, so that nobody reads what it writes.
pub fn leave_own_console() -> bool {
    let mut processes = [0; 2];
    // SAFETY: framework glue. The list has the length that is claimed.
    let sharers = unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) };
    let is_redirected = !stderr().is_terminal() && !stderr().as_raw_handle().is_null();
    let is_clicked = sharers <= 1 && !is_redirected;
    if is_clicked {
        // SAFETY: framework glue. The handles are cleared, since their numbers will be used again.
        unsafe {
            FreeConsole();
            for handle in [STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE] {
                SetStdHandle(handle, null_mut());
            }
        }
    }
    is_clicked
}

pub fn show_error(error: &anyhow::Error) {
    let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error);
    dialog.set_title("Rampdrive cannot start").set_description(format!("{error:#}")).show();
}
