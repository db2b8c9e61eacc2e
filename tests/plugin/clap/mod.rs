//! What only CLAP has.

pub mod host;
mod parameters;
mod sound;
mod state;
