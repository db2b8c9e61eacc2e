//! Match: listens for a few seconds, and sets Output so that the result is as loud as the input.

use crate::analysis::matching::{Excerpt, Matched};
use crate::editor::controls::Controls;
use crate::editor::job::Job;
use crate::editor::monitor::sound::Sound;
use crate::editor::theme;
use crate::editor::widgets::{Button, notice};
use crate::params::{as_it_will_be_heard, table::OUTPUT};
use egui::{Rect, Ui};

const LISTENING_SECONDS: f64 = 4.0;
/// -70 dBFS, under which nothing has a loudness. Listening waits for more.
const AUDIBLE: f32 = 3e-4;
const CLOSE_ENOUGH_LU: f32 = 0.3;

#[derive(Default)]
pub enum Matcher {
    #[default]
    Idle,
    Waiting,
    Listening(Excerpt),
    Working(Job<Matched>),
    Failed(String),
}

impl Matcher {
    pub fn hear(&mut self, sound: &Sound) {
        let Sound { rate, channels, ref input, .. } = *sound;
        match self {
            _ if !input.iter().any(|sample| sample.abs() > AUDIBLE) => {}
            Self::Listening(heard) if (heard.rate, heard.channels) == (rate, channels) => {
                heard.interleaved.extend(input);
            }
            Self::Waiting | Self::Listening(_) => {
                *self = Self::Listening(Excerpt { rate, channels, interleaved: input.clone() });
            }
            _ => {}
        }
    }

    pub fn show(&mut self, ui: &Ui, area: Rect, controls: &mut Controls) {
        *self = std::mem::take(self).advance(ui, controls);
        let label = match self {
            Self::Idle | Self::Failed(_) => "Match".into(),
            Self::Waiting => "Play…".into(),
            Self::Listening(heard) => format!("{:.0} s…", seconds_left(heard).ceil()),
            Self::Working(_) => "…".into(),
        };
        let is_busy = !matches!(self, Self::Idle | Self::Failed(_));
        let help =
            "Listens for four seconds, and sets Output so that the result is as loud as the input";
        let button = Button::new(&label, help).named("Match").lit(is_busy, theme::WARM);
        if button.show(ui, area).clicked() {
            *self = if is_busy { Self::Idle } else { Self::Waiting };
        }
    }

    fn advance(self, ui: &Ui, controls: &mut Controls) -> Self {
        match self {
            Self::Listening(heard) if seconds_left(&heard) <= 0.0 => {
                let settings = as_it_will_be_heard(controls.settings());
                ui.ctx().request_repaint();
                Self::Working(Job::start(move |is_wanted| heard.match_output(settings, is_wanted)))
            }
            Self::Working(job) if !job.is_finished() => {
                ui.ctx().request_repaint_after_secs(0.03);
                Self::Working(job)
            }
            Self::Working(job) => {
                ui.ctx().request_repaint();
                match job.finish() {
                    Some(matched) if matched.miss_lu.abs() <= CLOSE_ENOUGH_LU => {
                        controls.change(OUTPUT, matched.output_db);
                        Self::Idle
                    }
                    Some(missed) => Self::Failed(describe_miss(&missed)),
                    None => Self::Failed("The sound was too quiet to have a loudness.".into()),
                }
            }
            Self::Failed(why) if notice(ui, "Nothing was changed", &why) => Self::Idle,
            other => other,
        }
    }
}

fn seconds_left(heard: &Excerpt) -> f64 {
    LISTENING_SECONDS - (heard.interleaved.len() / heard.channels) as f64 / heard.rate
}

fn describe_miss(&Matched { output_db, miss_lu }: &Matched) -> String {
    let (how, cure) =
        if miss_lu > 0.0 { ("louder", "Lower Drive") } else { ("quieter", "Raise Ceiling") };
    let output = OUTPUT.display(output_db);
    format!(
        "Even with Output at {output}, the result is {:.1} LU {how} than the input. {cure}.",
        miss_lu.abs()
    )
}
