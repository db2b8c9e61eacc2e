//! The name that stands for standard input and output.

use std::path::Path;

/// Whether `path` is `-`, which means standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// An input, as messages call it.
pub fn input_name(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".into() } else { path.display().to_string() }
}
