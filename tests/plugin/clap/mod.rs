//! What only CLAP has.

pub mod host;
mod mistakes;
mod parameters;
mod requests;
mod sound;
mod state;
