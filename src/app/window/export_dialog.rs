//! What to export, asked before where.

use super::menu::choose;
use crate::files::{Depth, Ends, Options, Target};
use egui::{DragValue, Grid, Key, Ui};
use rampdrive_common::editor::theme;
use rampdrive_common::editor::widgets::{dialog, dialog_buttons};
use rampdrive_common::params::table::{BYPASS, DELTA, SOLO};
use rampdrive_common::params::{Parameter, SharedSettings};
use rampdrive_common::storage::printable;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Format {
    pub extension: &'static str,
    /// `None` keeps the input's.
    pub depth: Option<Depth>,
}

const FORMATS: [(Format, &str); 8] = {
    const fn format(extension: &'static str, depth: Option<Depth>) -> Format {
        Format { extension, depth }
    }
    let [s16, s24] = [Some(Depth::Integer(16)), Some(Depth::Integer(24))];
    [
        (format("wav", None), "WAV, as deep as the input"),
        (format("wav", Some(Depth::F32)), "WAV, 32-bit float"),
        (format("wav", s24), "WAV, 24 bits"),
        (format("wav", s16), "WAV, 16 bits with dither"),
        (format("flac", s24), "FLAC, 24 bits"),
        (format("flac", s16), "FLAC, 16 bits with dither"),
        (format("aiff", s24), "AIFF, 24 bits"),
        (format("aiff", s16), "AIFF, 16 bits with dither"),
    ]
};

const RATES: [(Option<u32>, &str); 7] = [
    (None, "The input's"),
    (Some(44_100), "44.1 kHz"),
    (Some(48_000), "48 kHz"),
    (Some(88_200), "88.2 kHz"),
    (Some(96_000), "96 kHz"),
    (Some(176_400), "176.4 kHz"),
    (Some(192_000), "192 kHz"),
];

const ENDS: [(Ends, &str); 3] = [
    (Ends::Cut, "It plays once"),
    (Ends::Tail, "It plays once, and its tail rings out"),
    (Ends::Loop, "It loops: the end joins the start"),
];

/// Switches for listening, which are easily left on, and what the file would then hold.
const LISTENING_AIDS: [(&Parameter, &str); 3] =
    [(BYPASS, "the input, unchanged"), (DELTA, "only what is taken away"), (SOLO, "only one band")];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Cancel,
    Export(Format, Options),
}

/// It outlives its showing, so that the next export starts from the same choices.
pub struct ExportDialog {
    format: Format,
    options: Options,
    lufs: f64,
}

impl Default for ExportDialog {
    fn default() -> Self {
        Self { format: FORMATS[0].0, options: Options::default(), lufs: -14.0 }
    }
}

impl ExportDialog {
    pub fn show(&mut self, ui: &Ui, input: &Path, settings: &SharedSettings) -> Option<Answer> {
        let is_enter = !ui.ctx().egui_wants_keyboard_input()
            && ui.input(|input| input.key_pressed(Key::Enter));
        let mut answer = Answer::Cancel;
        let is_done = dialog(ui, "Export", |ui| {
            ui.label(printable(&input.file_name().unwrap_or_default().to_string_lossy()));
            Grid::new("export").spacing([16.0, 8.0]).show(ui, |ui| self.show_choices(ui));
            let acting = settings.load().acting(2);
            if matches!(self.options.target, Some(Target::Loudness(_))) && acting.output_db < 0.0 {
                let warning = format!(
                    "Output is at {:.1} dB, so the target takes more Drive, and clips harder, than with Output at 0.",
                    acting.output_db
                );
                ui.colored_label(theme::ALERT, warning);
            }
            let is_on = |(aid, _): &&(&Parameter, _)| aid.get(&acting) != 0.0;
            let aids = Vec::from_iter(LISTENING_AIDS.iter().filter(is_on));
            for (aid, result) in &aids {
                let warning = format!("{} is on, so the file would hold {result}.", aid.name);
                ui.colored_label(theme::ALERT, warning);
            }
            let cancel = ("Cancel", "Exports nothing");
            let clicked = match aids.is_empty() {
                true => dialog_buttons(ui, &[("Save as…", "Asks where, and exports"), cancel])
                    .or(is_enter.then_some("Save as…")),
                false => {
                    let turn_off = ("Turn off", "Turns off what is named above");
                    dialog_buttons(
                        ui,
                        &[turn_off, ("Save anyway…", "Exports what you hear"), cancel],
                    )
                }
            };
            match clicked {
                Some("Turn off") => aids.iter().for_each(|(aid, _)| settings.store(aid, 0.0)),
                Some("Save as…" | "Save anyway…") => {
                    answer = Answer::Export(self.format, self.options)
                }
                _ => {}
            }
            clicked.is_some_and(|clicked| clicked != "Turn off")
        });
        is_done.then_some(answer)
    }

    fn show_choices(&mut self, ui: &mut Ui) {
        choose(ui, "Format", &mut self.format, &FORMATS);
        choose(ui, "Sample rate", &mut self.options.rate, &RATES);
        let targets = [
            (None, "As it comes out"),
            (Some(Target::Loudness(self.lufs)), "Find the Drive for a target"),
            (Some(Target::Match), "Find the Output that matches the input"),
        ];
        choose(ui, "Loudness", &mut self.options.target, &targets);
        if let Some(Target::Loudness(lufs)) = &mut self.options.target {
            let label = ui.colored_label(theme::DIM, "Target");
            let field = DragValue::new(lufs).range(Target::LUFS).speed(0.1).fixed_decimals(1);
            ui.add(field.suffix(" LUFS")).labelled_by(label.id);
            ui.end_row();
            self.lufs = *lufs;
        }
        choose(ui, "Ends", &mut self.options.ends, &ENDS);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use egui::Role;
    use egui_kittest::Harness;
    use egui_kittest::kittest::Queryable;
    use rampdrive_common::params::table::{BANDS, OUTPUT};
    use rampdrive_dsp::Settings;

    fn open(settings: &SharedSettings) -> Harness<'static, Option<Answer>> {
        let (settings, mut dialog) = (settings.clone(), ExportDialog::default());
        let show = move |ui: &mut Ui, answer: &mut Option<Answer>| {
            *answer = answer.or_else(|| dialog.show(ui, "mix.wav".as_ref(), &settings));
        };
        Harness::new_ui_state(show, None)
    }

    fn click(ui: &mut Harness<'static, Option<Answer>>, role: Role, label: &str) {
        ui.get_by_role_and_label(role, label).click();
        ui.run();
    }

    #[test]
    fn the_choices_are_what_is_exported() {
        let mut ui = open(&SharedSettings::new(&Settings::default()));
        for (menu, choice) in [
            ("Format", "FLAC, 16 bits with dither"),
            ("Sample rate", "44.1 kHz"),
            ("Loudness", "Find the Drive for a target"),
            ("Ends", "It loops: the end joins the start"),
        ] {
            click(&mut ui, Role::ComboBox, menu);
            ui.get_by_label(choice).click();
            ui.run();
        }
        click(&mut ui, Role::Button, "Save as…");
        let format = Format { extension: "flac", depth: Some(Depth::Integer(16)) };
        let options = Options {
            target: Some(Target::Loudness(-14.0)),
            ends: Ends::Loop,
            rate: Some(44_100),
            keeps_times: false,
        };
        assert_eq!(*ui.state(), Some(Answer::Export(format, options)));
    }

    #[test]
    fn a_target_with_output_lowered_gets_a_warning_beforehand() {
        let settings = SharedSettings::new(&Settings::default());
        settings.store(OUTPUT, -5.0);
        let mut ui = open(&settings);
        assert!(ui.query_by_label_contains("clips harder").is_none());
        click(&mut ui, Role::ComboBox, "Loudness");
        ui.get_by_label("Find the Drive for a target").click();
        ui.run();
        ui.get_by_label_contains("Output is at -5.0 dB");
    }

    #[test]
    fn the_solo_of_a_band_that_is_not_there_is_no_reason_to_ask() {
        for (bands, solo) in [(1.0, 1.0), (2.0, 3.0)] {
            let settings = SharedSettings::new(&Settings::default());
            settings.store(BANDS, bands);
            settings.store(SOLO, solo);
            let mut ui = open(&settings);
            ui.get_by_label("mix.wav");
            click(&mut ui, Role::Button, "Save as…");
            assert!(matches!(ui.state(), Some(Answer::Export(..))));
        }
    }

    #[test]
    fn a_listening_aid_is_exported_only_on_purpose() {
        for (aid, _) in LISTENING_AIDS {
            for (button, is_exported) in [("Turn off", false), ("Save anyway…", true)] {
                let settings = SharedSettings::new(&Settings::default());
                settings.store(BANDS, 2.0);
                settings.store(aid, 1.0);
                let mut ui = open(&settings);
                ui.key_press(Key::Enter);
                ui.run();
                ui.get_by_label_contains(&format!("{} is on", aid.name));
                click(&mut ui, Role::Button, button);
                assert_eq!(matches!(ui.state(), Some(Answer::Export(..))), is_exported);
                assert_eq!(aid.get(&settings.load()) != 0.0, is_exported);
            }
        }
    }
}
