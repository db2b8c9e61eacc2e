//! `cargo xtask damage`.

use crate::project::{self, Project};
use crate::{bundle, packages, python};
use anyhow::{Result, ensure};

pub fn run(project: &Project) -> Result<()> {
    ensure!(
        cfg!(target_os = "linux"),
        "the music comes from Debian's packages, so this needs Linux"
    );
    packages::ensure(&[packages::BUILD, packages::JUDGES, packages::MUSIC])?;
    bundle::release(project, false)?;
    project::run(
        python::with_packages(project, "damage", "benches/damage/requirements.txt")?
            .arg("benches/damage/main.py")
            .arg(project.folder("damage")?)
            .arg("docs/images/damage.svg")
            .env("RAMPDRIVE_PROGRAM", project.program()),
    )
}
