//! For Windows: the icon and version of the program and the plugin, and the program's manifest.

use winresource::{VersionInfo, WindowsResource};

/// Windows' `VFT_DLL`.
const LIBRARY: u64 = 2;

fn main() -> std::io::Result<()> {
    let is_plugin = env!("CARGO_PKG_NAME") == "rampdrive-plugin";
    let assets = if is_plugin { "../assets" } else { "assets" };
    println!("cargo::rerun-if-changed={assets}");
    if std::env::var_os("CARGO_CFG_WINDOWS").is_none() {
        return Ok(());
    }
    let mut resource = WindowsResource::new();
    resource.set("ProductName", "Rampdrive").set("FileDescription", "Rampdrive");
    resource.set_icon(&format!("{assets}/icon.ico"));
    if is_plugin {
        resource.set_version_info(VersionInfo::FILETYPE, LIBRARY).compile()
    } else {
        resource.set_manifest_file("assets/windows.manifest").compile_for("rampdrive")
    }
}
