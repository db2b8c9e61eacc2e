//! Keeps OpenGL's loader in the process.
//!
//! baseview loads `libEGL` for each window and unloads it afterwards, which it is not made for. Each
//! time it takes another of the process's 1,024 thread keys, and it frees the state of threads that
//! may still be ending.

pub fn keep_egl_loaded() {
    const FOR_GOOD: libc::c_int = libc::RTLD_LAZY | libc::RTLD_NODELETE;
    // SAFETY: framework glue. The name is a C string, and baseview is about to load the same.
    unsafe { libc::dlopen(c"libEGL.so.1".as_ptr(), FOR_GOOD) };
}
