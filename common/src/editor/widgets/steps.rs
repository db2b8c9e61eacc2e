//! The wheel and the arrow keys, as whole steps.

use egui::{Event, EventFilter, Key, MouseWheelUnit, Response, Ui};

/// A trackpad scrolls this far for one step.
const POINTS_PER_STEP: f32 = 24.0;

/// Whole steps of the wheel over `response`. A trackpad's small moves add up.
pub fn wheel_steps(ui: &Ui, response: &Response) -> f32 {
    if !response.hovered() {
        return 0.0;
    }
    // With Shift, some systems turn the wheel sideways.
    let turn = |event: &Event| match *event {
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => {
            (delta.x + delta.y) / POINTS_PER_STEP
        }
        Event::MouseWheel { delta, .. } => delta.x + delta.y,
        _ => 0.0,
    };
    let turned: f32 = ui.input(|input| input.events.iter().map(turn).sum());
    ui.data_mut(|data| {
        let rest = data.get_temp_mut_or_default::<f32>(response.id.with("wheel"));
        let total = *rest + turned;
        *rest = total.fract();
        total.trunc()
    })
}

/// Presses of the second key less those of the first, while `response` has the focus.
pub fn arrow_presses(ui: &Ui, response: &Response, [less, more]: [Key; 2]) -> f32 {
    if !response.has_focus() {
        return 0.0;
    }
    let filter =
        EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    ui.input(|input| input.num_presses(more) as f32 - input.num_presses(less) as f32)
}
