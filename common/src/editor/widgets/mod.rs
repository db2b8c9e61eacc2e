//! The parts that panels are made of. Each is given its rectangle.

mod amount;
mod button;
mod cut;
mod dialog;
mod knob;
mod paint;
mod slider;
mod steps;

pub use amount::{amount, tenths};
pub use button::{Button, Choice};
pub use cut::Cut;
pub use dialog::{dialog, dialog_buttons, notice};
pub use knob::Knob;
pub use paint::{panel, readout, text};
pub use slider::slider;
pub use steps::wheel_steps;
