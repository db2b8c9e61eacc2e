//! Files dropped on a window of Windows. A drop target of ours takes the place of baseview's, whose
//! news goes no further.

use super::news::News;
use nice_plug_egui::Frame;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use std::cell::Cell;
use std::ffi::OsString;
use std::os::windows::ffi::OsStringExt;
use std::path::PathBuf;
use std::ptr::null_mut;
use std::sync::Arc;
use windows::Win32::Foundation::{HWND, POINTL};
use windows::Win32::System::Com::{DVASPECT_CONTENT, FORMATETC, IDataObject, TYMED_HGLOBAL};
use windows::Win32::System::Ole::{
    CF_HDROP, DROPEFFECT, DROPEFFECT_COPY, DROPEFFECT_NONE, IDropTarget, IDropTarget_Impl,
    RegisterDragDrop, ReleaseStgMedium, RevokeDragDrop,
};
use windows::Win32::System::SystemServices::MODIFIERKEYS_FLAGS as Keys;
use windows_core::{Ref, Result, implement};
use windows_sys::Win32::UI::Shell::DragQueryFileW;

pub fn watch(frame: &Frame, news: Arc<News>) {
    let handle = frame.baseview_window().window_handle().map(|handle| handle.as_raw());
    let Ok(RawWindowHandle::Win32(handle)) = handle else { return };
    let window = HWND(handle.hwnd.get() as _);
    let target = IDropTarget::from(Target { news, is_file: false.into() });
    // SAFETY: framework glue. Windows keeps the target until baseview revokes it, on closing.
    let _ = unsafe { RevokeDragDrop(window).and_then(|()| RegisterDragDrop(window, &target)) };
}

#[implement(IDropTarget)]
struct Target {
    news: Arc<News>,
    /// Of what is being dragged.
    is_file: Cell<bool>,
}

impl IDropTarget_Impl for Target_Impl {
    fn DragEnter(
        &self,
        data: Ref<IDataObject>,
        keys: Keys,
        at: &POINTL,
        effect: *mut DROPEFFECT,
    ) -> Result<()> {
        self.is_file.set(first_file(data.ok()?).is_some());
        self.DragOver(keys, at, effect)
    }

    fn DragOver(&self, _: Keys, _: &POINTL, effect: *mut DROPEFFECT) -> Result<()> {
        // SAFETY: framework glue. Windows lends the room for the answer.
        unsafe { effect.write(if self.is_file.get() { DROPEFFECT_COPY } else { DROPEFFECT_NONE }) };
        Ok(())
    }

    fn DragLeave(&self) -> Result<()> {
        Ok(())
    }

    fn Drop(
        &self,
        data: Ref<IDataObject>,
        keys: Keys,
        at: &POINTL,
        effect: *mut DROPEFFECT,
    ) -> Result<()> {
        first_file(data.ok()?).into_iter().for_each(|path| self.news.drop_file(path));
        self.DragOver(keys, at, effect)
    }
}

fn first_file(data: &IDataObject) -> Option<PathBuf> {
    let format = FORMATETC {
        cfFormat: CF_HDROP.0,
        ptd: null_mut(),
        dwAspect: DVASPECT_CONTENT.0,
        lindex: -1,
        tymed: TYMED_HGLOBAL.0 as u32,
    };
    // SAFETY: framework glue. The medium is of the kind asked for and is released once, and the
    // name's buffer has the length that is claimed.
    unsafe {
        let mut medium = data.GetData(&format).ok()?;
        let files = medium.u.hGlobal.0;
        let mut name = vec![0; DragQueryFileW(files, 0, null_mut(), 0) as usize + 1];
        let length = DragQueryFileW(files, 0, name.as_mut_ptr(), name.len() as u32) as usize;
        ReleaseStgMedium(&mut medium);
        (length > 0).then(|| OsString::from_wide(&name[..length]).into())
    }
}
