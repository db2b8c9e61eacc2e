//! A thin layer around nice-plug 0.4.2, for what it gets wrong in a host.
//!
//! Each file opens with the faults that it covers, and can go when those are mended. The layer
//! calls one setter that the framework names internal, in `vst3/values.rs`: check it on upgrades.

mod clap;
pub mod clap_editor;
pub mod hand_over;
mod vst3;
