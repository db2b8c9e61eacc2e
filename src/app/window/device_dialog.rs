//! Choosing devices, rate and buffer size. Each choice takes effect at once.

use super::menu::choose;
use super::session::Session;
use crate::app::devices::{Direction, Setup};
use crate::app::player::State;
use egui::{Grid, Ui};
use rampdrive_common::editor::theme;
use rampdrive_common::editor::widgets::{dialog, dialog_buttons};
use rampdrive_common::storage::printable;
use rampdrive_common::storage::sentence;
use std::sync::mpsc::{self, Receiver};
use std::thread;

const RATES: [u32; 6] = [44_100, 48_000, 88_200, 96_000, 176_400, 192_000];
const BUFFERS: [u32; 7] = [64, 128, 256, 512, 1024, 2048, 4096];

/// Each option is a value and its label.
type Options<T> = Vec<(T, String)>;

pub struct DeviceDialog {
    outputs: Options<String>,
    inputs: Options<String>,
    /// Both lists come from a thread, since a sound server that hangs holds up whoever asks it.
    lists: Receiver<[Options<String>; 2]>,
}

impl DeviceDialog {
    /// Offers only the chosen devices until the others are found.
    pub fn new(session: &Session) -> Self {
        let only = |name: &String| vec![(name.clone(), printable(name))];
        let Setup { output, input, .. } = session.setup();
        Self { outputs: only(output), inputs: only(input), lists: look_for_devices(session) }
    }

    /// Returns whether the dialog is done.
    pub fn show(&mut self, ui: &Ui, session: &mut Session) -> bool {
        if let Ok(lists) = self.lists.try_recv() {
            [self.outputs, self.inputs] = lists;
        }
        dialog(ui, "Audio devices", |ui| {
            let mut setup = session.setup().clone();
            Grid::new("devices").spacing([16.0, 8.0]).show(ui, |ui| {
                choose(ui, "Output device", &mut setup.output, &self.outputs);
                choose(ui, "Input device", &mut setup.input, &self.inputs);
                let channels = [(false, "Stereo"), (true, "First channel to both sides")];
                choose(ui, "Input channels", &mut setup.mono_input, &channels);
                let rates = RATES.map(|rate| (Some(rate), format!("{rate} Hz")));
                choose(
                    ui,
                    "Sample rate",
                    &mut setup.rate,
                    &[&[(None, "The device's own".into())], &rates[..]].concat(),
                );
                choose(
                    ui,
                    "Buffer size",
                    &mut setup.buffer,
                    &BUFFERS.map(|size| (size, format!("{size} frames"))),
                );
            });
            match session.player.status().state {
                State::Opening => ui.colored_label(theme::DIM, "Opening…"),
                State::Playing { rate } => {
                    ui.colored_label(theme::DIM, format!("Running at {rate} Hz."))
                }
                State::Refused(reason) | State::Lost(reason) => {
                    ui.colored_label(theme::ALERT, sentence(&reason))
                }
            };
            let clicked = dialog_buttons(
                ui,
                &[("Done", "Closes this"), ("Try again", "Looks for devices, and reopens them")],
            );
            if clicked == Some("Try again") || setup != *session.setup() {
                session.change_setup(setup);
                self.lists = look_for_devices(session);
            }
            clicked == Some("Done")
        })
    }
}

fn look_for_devices(session: &Session) -> Receiver<[Options<String>; 2]> {
    let ((sender, lists), repaint) = (mpsc::channel(), session.rig.feed.repaint.clone());
    let options = |direction: Direction| -> Options<String> {
        let devices = direction.list().into_iter();
        devices.map(|device| (device.name.clone(), printable(&device.label()))).collect()
    };
    // With no thread to be had, the lists stay as they are.
    let _ = thread::Builder::new().name("devices".into()).spawn(move || {
        let is_awaited = sender.send([Direction::Output, Direction::Input].map(options)).is_ok();
        repaint.request_repaint_with(is_awaited);
    });
    lists
}
