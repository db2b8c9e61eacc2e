//! Python, with packages that are kept under `target`.

use crate::project::{self, Project};
use anyhow::Result;
use std::process::Command;

pub const PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };

/// A Python that has the packages in the file `requirements`, in the environment `name`.
pub fn with_packages(project: &Project, name: &str, requirements: &str) -> Result<Command> {
    let environment = project.target.join("python").join(name);
    let python = environment.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if !python.exists() {
        project::run(Command::new(PYTHON).args(["-m", "venv"]).arg(&environment))?;
    }
    let install = "-m pip install --quiet --disable-pip-version-check -r";
    project::run(Command::new(&python).args(install.split(' ')).arg(requirements))?;
    let mut command = Command::new(python);
    // Bytecode would litter the checkout.
    command.env("PYTHONDONTWRITEBYTECODE", "1");
    Ok(command)
}
