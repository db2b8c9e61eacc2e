//! The licences of the crates that are built into a release.

use crate::bundle::PACKAGE_FLAGS;
use crate::project::{cargo, output};
use anyhow::Result;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;

/// A list of the crates, and then each distinct licence text with the crates that carry it.
pub fn of_dependencies() -> Result<String> {
    let tree = format!("tree --locked {PACKAGE_FLAGS} --edges normal --prefix none");
    let tree = output(&mut cargo(&tree))?;
    let used: BTreeSet<Vec<&str>> =
        tree.lines().map(|line| line.split(' ').take(2).collect()).collect();
    let mut list = String::from(
        "Rampdrive is built with these crates. The source of each is on crates.io.\n\n",
    );
    let mut texts = BTreeMap::<String, Vec<String>>::new();

    for package in cargo_metadata::MetadataCommand::new().exec()?.packages {
        let version = format!("v{}", package.version);
        if package.source.is_none() || !used.contains(&vec![package.name.as_str(), &version]) {
            continue;
        }
        let name = format!("{} {version}", package.name);
        writeln!(list, "{name}: {}", package.license.as_deref().unwrap_or("see its text below"))?;
        let folder = package.manifest_path.with_file_name("");
        for text in licence_texts(folder.as_std_path()) {
            texts.entry(text).or_default().push(name.clone());
        }
    }
    for (text, names) in texts {
        writeln!(list, "\n{}\n{}\n\n{text}", "=".repeat(80), names.join(", "))?;
    }
    Ok(list)
}

/// A crate's licence files, and those of any fonts in it.
fn licence_texts(folder: &Path) -> Vec<String> {
    let names = |folder: &Path| {
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
    };
    let own = names(folder).filter(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
        ["LICEN", "COPYING", "NOTICE", "UNLICENSE"].iter().any(|start| name.starts_with(start))
    });
    let fonts = names(&folder.join("fonts"))
        .filter(|path| path.extension().is_some_and(|end| end == "txt"));
    own.chain(fonts).flat_map(fs::read_to_string).map(|text| text.trim().into()).collect()
}
