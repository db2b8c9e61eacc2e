//! The wheel, the arrow keys and a screen reader's requests, as steps.

use egui::accesskit::{Action, ActionData};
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

/// Tells a screen reader a slider's range, and returns the steps that it asks for from `value`.
pub fn assisted_steps(
    ui: &Ui,
    response: &Response,
    value: f32,
    range: (f32, f32),
    step: f32,
) -> f32 {
    const ACTIONS: [Action; 3] = [Action::Increment, Action::Decrement, Action::SetValue];
    ui.ctx().accesskit_node_builder(response.id, |node| {
        node.set_min_numeric_value(range.0.into());
        node.set_max_numeric_value(range.1.into());
        node.set_numeric_value_step(step.into());
        ACTIONS.into_iter().for_each(|action| node.add_action(action));
    });
    ui.input(|input| {
        let requests = ACTIONS.map(|action| input.accesskit_action_requests(response.id, action));
        let steps = requests.into_iter().flatten().map(|request| match request.data {
            Some(ActionData::NumericValue(wanted)) => (wanted as f32 - value) / step,
            _ if request.action == Action::Increment => 1.0,
            _ if request.action == Action::Decrement => -1.0,
            _ => 0.0,
        });
        steps.filter(|steps| steps.is_finite()).sum()
    })
}
