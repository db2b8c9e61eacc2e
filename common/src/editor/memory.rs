//! What outlasts the editor's window: the view, the locks, the target and both sides of A/B.

use crate::analysis::reaching::TARGET_LUFS;
use crate::params::stored;
use anyhow::Result;
use rampdrive_dsp::Settings;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Default)]
pub struct SharedMemory(Mutex<Memory>);

impl SharedMemory {
    pub fn lock(&self) -> MutexGuard<'_, Memory> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn from_table(table: toml::Table) -> Result<Self> {
        Ok(Self(Mutex::new(table.try_into()?)))
    }

    pub fn to_table(&self) -> Result<toml::Table> {
        Ok(toml::Table::try_from(&*self.lock())?)
    }

    /// For when the settings have come from elsewhere.
    pub fn forget_preset(&self) {
        self.lock().heard.preset = None;
    }
}

/// Projects and the app store this, all but the histories. So its names never change.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct Memory {
    pub(super) view: View,
    pub(super) is_on_b: bool,
    pub(super) heard: Side,
    /// `None` until B is first used.
    pub(super) other: Option<OtherSide>,
    /// The ids of the parameters that loading a preset leaves alone.
    pub(super) locks: BTreeSet<String>,
    /// `None` until one is chosen.
    pub(super) target_lufs: Option<f32>,
    pub(super) has_even_scale: bool,
    /// Whether the Spectrum view shows the error under the masking curve.
    pub(super) shows_error: bool,
}

impl Memory {
    /// A damaged file may hold any number.
    pub(super) fn chosen_target(&self) -> Option<f32> {
        self.target_lufs.filter(|lufs| TARGET_LUFS.contains(lufs))
    }

    /// That of most streaming services, unless another was chosen.
    pub(super) fn target_or_usual(&self) -> f32 {
        self.chosen_target().unwrap_or(-14.0)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum View {
    Spectrum,
    History,
    Bands,
    Aliasing,
    Interpolator,
    Curve,
    /// Also stands in for a view of a later release.
    #[default]
    #[serde(other)]
    Waveform,
}

/// What a side of A/B has besides its settings.
#[derive(Default, Serialize, Deserialize)]
pub struct Side {
    pub preset: Option<Loaded>,
    #[serde(skip)]
    pub history: History,
}

#[derive(Serialize, Deserialize)]
pub struct OtherSide {
    #[serde(with = "stored")]
    pub settings: Settings,
    #[serde(flatten)]
    pub side: Side,
}

/// The preset last loaded or saved, as it was then.
#[derive(Clone, Serialize, Deserialize)]
pub struct Loaded {
    pub name: String,
    #[serde(with = "stored")]
    pub settings: Settings,
}

#[derive(Default)]
pub struct History {
    pub undo: Vec<Settings>,
    pub redo: Vec<Settings>,
}
