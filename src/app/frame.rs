//! The app works in stereo, whatever the file and the devices have.

pub type Frame = [f32; 2];
pub const SILENCE: Frame = [0.0; 2];
