//! Gives a window to screen readers, through AccessKit and AT-SPI.
//!
//! egui-baseview drops the tree that egui makes, so this takes it from egui's own hooks. It is for
//! the app only: the adapter starts a thread that never ends, and a host may unload a plugin.

use accesskit_unix::Adapter;
use egui::accesskit::{
    ActionHandler, ActionRequest, ActivationHandler, DeactivationHandler, TreeUpdate,
};
use egui::{Context, Event, FullOutput, Plugin, RawInput};
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};

/// Until a screen reader is there, egui makes no tree and this costs nothing.
pub fn attach(context: &Context, title: &'static str) {
    let (sender, requests) = mpsc::channel();
    let handler = || Handler { context: context.clone(), sender: sender.clone() };
    let adapter = Adapter::new(handler(), handler(), handler());
    context.add_plugin(Bridge { adapter, requests: requests.into(), title });
}

struct Bridge {
    adapter: Adapter,
    /// The lock is only there because egui wants its plugins to be `Sync`.
    requests: Mutex<Receiver<ActionRequest>>,
    title: &'static str,
}

impl Plugin for Bridge {
    fn debug_name(&self) -> &'static str {
        "screen reader"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        for event in &input.events {
            if let &Event::WindowFocused(is_focused) = event {
                self.adapter.update_window_focus_state(is_focused);
            }
        }
        if let Ok(requests) = self.requests.get_mut() {
            input.events.extend(requests.try_iter().map(Event::AccessKitActionRequest));
        }
    }

    fn output_hook(&mut self, _: &Context, output: &mut FullOutput) {
        if let Some(mut update) = output.platform_output.accesskit_update.take() {
            let root = egui::accesskit_root_id().accesskit_id();
            for (_, window) in update.nodes.iter_mut().filter(|(id, _)| *id == root) {
                window.set_label(self.title);
            }
            self.adapter.update_if_active(|| update);
        }
    }
}

/// The adapter calls these on its own thread.
struct Handler {
    context: Context,
    sender: Sender<ActionRequest>,
}

impl ActivationHandler for Handler {
    fn request_initial_tree(&mut self) -> Option<TreeUpdate> {
        self.context.enable_accesskit();
        self.context.request_repaint();
        None
    }
}

impl ActionHandler for Handler {
    fn do_action(&mut self, request: ActionRequest) {
        let _ = self.sender.send(request);
        self.context.request_repaint();
    }
}

impl DeactivationHandler for Handler {
    fn deactivate_accessibility(&mut self) {
        self.context.disable_accesskit();
    }
}
