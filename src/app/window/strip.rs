//! The strip under the editor: sources, transport, export and the state of the audio.

use super::device_dialog::DeviceDialog;
use super::export_dialog::{Answer, ExportDialog};
use super::file_dialog::FileDialog;
use super::session::Session;
use crate::app::deck::Deck;
use crate::app::player::State;
use crate::app::signals::Signal;
use egui::{Align2, ProgressBar, Rect, Ui, vec2};
use rampdrive_common::editor::theme::{self, CONTROL_HEIGHT, GAP};
use rampdrive_common::editor::widgets::{
    Button, Cut, clock, dialog, dialog_buttons, notice, panel, readout, slider,
};
use rampdrive_common::storage::{printable, sentence};

const SOURCES: [(Option<Signal>, &str, &str); 4] = [
    (Some(Signal::Loop), "Demo", "Plays a built-in loop of drums and bass"),
    (Some(Signal::Tone), "Tone", "Plays a sine at 440 Hz"),
    (Some(Signal::Sweep), "Sweep", "Plays a rising sine, against which aliases are heard to fall"),
    (None, "File", "Plays the file that is open"),
];

#[derive(Default)]
pub struct Strip {
    devices: Option<DeviceDialog>,
    file_dialog: Option<FileDialog>,
    export: ExportDialog,
    is_export_shown: bool,
}

impl Strip {
    pub const HEIGHT: f32 = 88.0;

    /// Whether one of the system's dialogs is open, whose answer wakes no window.
    pub fn is_waiting(&self) -> bool {
        self.file_dialog.is_some()
    }

    pub fn show(&mut self, ui: &mut Ui, mut area: Rect, session: &mut Session) {
        ui.painter().rect_filled(area, 0.0, theme::BACKGROUND);
        area.max.y -= GAP;
        let mut area = panel(ui, area.shrink2(vec2(GAP, 0.0)));
        let mut top = area.cut_top(CONTROL_HEIGHT, 4.0);
        let mut bottom = area;

        self.show_sources(ui, top.cut_left(340.0, 2.0 * GAP), session);
        self.show_file_buttons(ui, top.cut_right(162.0, 2.0 * GAP), session);
        if session.is_live() {
            readout(
                ui,
                top,
                Align2::LEFT_CENTER,
                "The live input is on.",
                theme::BODY,
                theme::ALERT,
            );
        } else {
            show_transport(ui, top, &mut session.rig.deck.lock());
        }
        let button =
            Button::new("Audio devices…", "Chooses output, input, sample rate and buffer size");
        let has_failed =
            matches!(session.player.status().state, State::Refused(_) | State::Lost(_));
        let button = if has_failed { button.lit(true, theme::ALERT) } else { button };
        if button.show(ui, bottom.cut_right(162.0, 2.0 * GAP)).clicked() {
            self.devices = Some(DeviceDialog::new(session));
        }
        show_status(ui, bottom, session);
        self.show_dialogs(ui, session);
    }

    fn show_sources(&mut self, ui: &Ui, area: Rect, session: &mut Session) {
        let place = |index: usize| area.column(index, SOURCES.len() + 1, 3.0);
        for (index, (signal, label, help)) in SOURCES.into_iter().enumerate() {
            let is_lit = !session.is_live() && session.rig.deck.lock().signal() == signal;
            if !Button::new(label, help).lit(is_lit, theme::WARM).show(ui, place(index)).clicked() {
                continue;
            }
            if signal.is_none() && session.rig.deck.lock().path().is_none() {
                self.ask_for_file(session);
            } else {
                session.play(signal);
            }
        }
        let button = Button::new(
            "Live in",
            "Turns the live input on or off; speakers may howl, so use headphones",
        );
        if button.lit(session.is_live(), theme::ALERT).show(ui, place(SOURCES.len())).clicked() {
            session.rig.deck.lock().set_playing(false);
            session.set_live(!session.is_live());
        }
    }

    fn show_file_buttons(&mut self, ui: &Ui, area: Rect, session: &Session) {
        if Button::new("Open…", "Opens a sound file").show(ui, area.column(0, 2, 3.0)).clicked() {
            self.ask_for_file(session);
        }
        let has_file = session.rig.deck.lock().has_lasting_file();
        let button = Button::new("Export…", "Renders the open file with these settings");
        let button = button.enabled(has_file && !self.is_waiting());
        self.is_export_shown |= button.show(ui, area.column(1, 2, 3.0)).clicked();
    }

    fn ask_for_file(&mut self, session: &Session) {
        self.file_dialog
            .get_or_insert_with(|| FileDialog::for_opening(session.last_file.as_deref()));
    }

    fn show_dialogs(&mut self, ui: &Ui, session: &mut Session) {
        if let Some(answered) = self.file_dialog.take_if(|dialog| dialog.is_answered()) {
            answered.act(session);
        }
        if self.is_export_shown
            && let Some(input) = &session.last_file
            && let Some(answer) = self.export.show(ui, input, &session.rig.settings)
        {
            self.is_export_shown = false;
            if let Answer::Export(format, options) = answer {
                self.file_dialog = Some(FileDialog::for_exporting(input, format, options));
            }
        }
        self.devices.take_if(|devices| devices.show(ui, session));
        session.export.take_if(|export| {
            let mut is_cancelled = false;
            dialog(ui, "Exporting", |ui| {
                ui.add(ProgressBar::new(export.share_done()).show_percentage());
                is_cancelled =
                    dialog_buttons(ui, &[("Cancel", "Stops, and leaves no file")]).is_some();
                false
            });
            is_cancelled
        });
        session.message.take_if(|message| notice(ui, message.title, &message.text));
    }
}

fn show_transport(ui: &Ui, mut area: Rect, deck: &mut Deck) {
    let button = Button::new(
        if deck.is_playing() { "Pause" } else { "Play" },
        "The space bar does this too",
    );
    if button.named("Play or pause").show(ui, area.cut_left(60.0, 3.0)).clicked() {
        deck.set_playing(!deck.is_playing());
    }
    let button =
        Button::new("Loop", "Starts the file again at its end").lit(deck.is_looping, theme::WARM);
    deck.is_looping ^=
        button.enabled(deck.signal().is_none()).show(ui, area.cut_left(52.0, GAP)).clicked();

    let (position, length) = deck.times();
    let times = format!("{} / {}", clock(position), length.map_or("?".into(), clock));
    readout(ui, area.cut_right(84.0, GAP), Align2::LEFT_CENTER, &times, theme::SMALL, theme::DIM);
    if let Some(length) = length.filter(|&length| length > 0.0)
        && let Some(share) =
            slider(ui, area, "Position", "Seeks", (position / length) as f32, theme::WARM)
    {
        deck.seek(f64::from(share) * length);
    }
}

fn show_status(ui: &Ui, mut area: Rect, session: &Session) {
    let status = session.player.status();
    let health = match &status.state {
        State::Opening => String::new(),
        State::Playing { rate } => format!("{rate} Hz, {}", status.describe_health()),
        State::Refused(reason) | State::Lost(reason) => {
            let reason = sentence(reason);
            let words =
                format!("No sound. {reason}. Plug it in, or choose another under Audio devices.");
            readout(
                ui,
                area.expand2(vec2(0.0, 2.0)),
                Align2::LEFT_CENTER,
                &words,
                theme::SMALL,
                theme::ALERT,
            );
            return;
        }
    };
    readout(
        ui,
        area.cut_right(270.0, GAP),
        Align2::RIGHT_CENTER,
        &health,
        theme::SMALL,
        theme::DIM,
    );
    let deck = session.rig.deck.lock();
    let words = match (deck.warnings.first(), deck.path().and_then(|path| path.file_name())) {
        (Some(warning), _) => printable(warning),
        (None, Some(name)) => printable(&name.to_string_lossy()),
        (None, None) if deck.is_playing() || session.is_live() => String::new(),
        (None, None) => "Click Demo to hear it, or open a file of your own.".into(),
    };
    readout(ui, area, Align2::LEFT_CENTER, &words, theme::SMALL, theme::DIM);
}
