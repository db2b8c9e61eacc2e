//! Writes shell completions and manual pages into the folder given. `cargo xtask dist` runs this.

use anyhow::{Context, Result};
use clap_complete::Shell;
use std::fs;
use std::path::PathBuf;

fn main() -> Result<()> {
    let folder = PathBuf::from(std::env::args_os().nth(1).context("name a folder")?);
    let (completions, man) = (folder.join("completions"), folder.join("man"));
    fs::create_dir_all(&completions)?;
    fs::create_dir_all(&man)?;

    let mut command = rampdrive::internals::command();
    for shell in [Shell::Bash, Shell::Zsh, Shell::Fish, Shell::PowerShell] {
        clap_complete::generate_to(shell, &mut command, "rampdrive", &completions)?;
    }
    Ok(clap_mangen::generate_to(rampdrive::internals::command(), man)?)
}
