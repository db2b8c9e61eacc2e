//! What the bundler leaves undone on macOS: ids, versions, an icon, and a signature over them.

use crate::project;
use anyhow::Result;
use std::fs;
use std::path::Path;
use std::process::Command;

/// cpal needs this, and the editor's display link 14.0.
pub const LEAST_VERSION: &str = "14.2";
const APP: &str = "Rampdrive.app";
const BUNDLES: [&str; 3] = [APP, "Rampdrive.clap", "Rampdrive.vst3"];
const ICON: &[u8] = include_bytes!("../../assets/icon.png");

/// The signature comes last, since any later change would break it.
pub fn finish(bundled: &Path) -> Result<()> {
    describe(bundled)?;
    BUNDLES.iter().try_for_each(|bundle| sign(&bundled.join(bundle)))
}

/// With no identity, which is all that Apple's processors insist on.
pub fn sign(path: &Path) -> Result<()> {
    project::run(Command::new("codesign").args(["--force", "--sign", "-"]).arg(path))
}

fn describe(bundled: &Path) -> Result<()> {
    let resources = bundled.join(APP).join("Contents/Resources");
    fs::create_dir_all(&resources)?;
    // An icon file is a chunk of chunks, and `ic09` holds a PNG of 512 pixels.
    fs::write(resources.join("Rampdrive.icns"), chunk(b"icns", &chunk(b"ic09", ICON)))?;
    for bundle in BUNDLES {
        fs::write(bundled.join(bundle).join("Contents/Info.plist"), property_list(bundle))?;
    }
    Ok(())
}

fn chunk(kind: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [kind, &(body.len() as u32 + 8).to_be_bytes(), body].concat()
}

fn property_list(bundle: &str) -> String {
    let id = format!("org.rampdrive.{}", bundle.to_lowercase());
    let mut texts = vec![
        ("CFBundleExecutable", "Rampdrive"),
        ("CFBundleIdentifier", &id),
        ("CFBundleInfoDictionaryVersion", "6.0"),
        ("CFBundleName", "Rampdrive"),
        ("CFBundlePackageType", if bundle == APP { "APPL" } else { "BNDL" }),
        ("CFBundleShortVersionString", env!("CARGO_PKG_VERSION")),
        ("CFBundleVersion", env!("CARGO_PKG_VERSION")),
        ("LSMinimumSystemVersion", LEAST_VERSION),
    ];
    if bundle == APP {
        texts.push(("CFBundleIconFile", "Rampdrive.icns"));
        // Without it macOS ends a program that opens an input.
        texts.push((
            "NSMicrophoneUsageDescription",
            "Rampdrive plays your input while Live in is on.",
        ));
    }
    let entry = |(key, text): &(&str, &str)| format!("  <key>{key}</key><string>{text}</string>\n");
    let entries: String = texts.iter().map(entry).collect();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
{entries}  <key>NSHighResolutionCapable</key><true/>
</dict>
</plist>
"#
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::Value;

    /// As Python's own parser reads it.
    fn read_property_list(bundle: &Path) -> Value {
        let program = "import json, plistlib, sys; \
                       print(json.dumps(plistlib.load(open(sys.argv[1], 'rb'))))";
        let mut python = Command::new(crate::python::PYTHON);
        python.args(["-c", program]).arg(bundle.join("Contents/Info.plist"));
        serde_json::from_str(&project::output(&mut python).unwrap()).unwrap()
    }

    #[test]
    fn each_bundle_has_its_own_id_our_version_and_the_least_system() {
        let folder = tempfile::tempdir().unwrap();
        let paths = BUNDLES.map(|bundle| folder.path().join(bundle));
        paths.iter().for_each(|path| fs::create_dir_all(path.join("Contents")).unwrap());
        describe(folder.path()).unwrap();
        let lists = paths.each_ref().map(|path| read_property_list(path));
        let all = |key: &str| lists.each_ref().map(|list| list[key].as_str().unwrap_or(""));

        let ids = ["app", "clap", "vst3"].map(|end| format!("org.rampdrive.rampdrive.{end}"));
        assert_eq!(all("CFBundleIdentifier"), ids);
        assert_eq!(all("CFBundlePackageType"), ["APPL", "BNDL", "BNDL"]);
        assert_eq!(all("CFBundleShortVersionString"), [env!("CARGO_PKG_VERSION"); 3]);
        assert_eq!(all("NSMicrophoneUsageDescription").map(str::is_empty), [false, true, true]);
        for version in all("LSMinimumSystemVersion") {
            assert!(include_str!("../../docs/systems.md").contains(&format!("macOS {version} or")));
        }

        let icon = paths[0].join("Contents/Resources").join(all("CFBundleIconFile")[0]);
        let icon = fs::read(icon).unwrap();
        let word = |at: usize| u32::from_be_bytes(icon[at..at + 4].try_into().unwrap()) as usize;
        assert_eq!([&icon[..4], &icon[8..12], &icon[17..20]], [&b"icns"[..], b"ic09", b"PNG"]);
        assert_eq!([4, 12, 32, 36].map(word), [icon.len(), icon.len() - 8, 512, 512]);
    }
}
