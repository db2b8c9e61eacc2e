//! The parts that panels are made of. Each is given its rectangle.

mod amount;
mod button;
mod context_menu;
mod cut;
mod dialog;
mod field;
mod knob;
mod lock;
mod paint;
mod slider;
mod steps;

pub use amount::{amount, tenths};
pub use button::{Button, Choice, hot_spot, menu};
pub(super) use context_menu::context_menu;
pub use cut::Cut;
pub use dialog::{dialog, dialog_buttons, notice};
pub use field::{Field, Typing};
pub use knob::Knob;
pub(super) use lock::{LOCK_SIZE, lock};
pub use paint::{caption, clock, figure, panel, readout, text};
pub use slider::slider;
pub use steps::{arrow_presses, wheel_steps};
