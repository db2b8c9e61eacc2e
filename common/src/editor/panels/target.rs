//! A loudness target, and the search that takes Drive there.

use crate::analysis::reaching::{Programme, TARGET_LUFS, find_drive};
use crate::editor::controls::{Controls, sound_alike};
use crate::editor::job::Job;
use crate::editor::monitor::loudness::Loudness;
use crate::editor::theme::{self, CONTROL_HEIGHT, ROUNDING, WARM};
use crate::editor::widgets::{Button, Cut, Field, Typing, menu, notice, readout, tenths, text};
use crate::params::table::{DRIVE, OUTPUT};
use crate::storage::sentence;
use anyhow::Result;
use atomic_float::AtomicF32;
use egui::{Align2, Atom, Rect, RichText, Ui};
use rampdrive_dsp::Settings;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

const USUAL: [(f32, &str); 7] = [
    (-23.0, "broadcast, EBU R 128"),
    (-16.0, "podcasts"),
    (-14.0, "streaming"),
    (-11.0, "a dynamic master"),
    (-9.0, "a loud master"),
    (-8.0, "a louder master"),
    (-7.0, "club music"),
];

#[derive(Default)]
pub struct Target {
    /// With none, the target is for what was played.
    file: Option<Arc<dyn Programme>>,
    search: Option<Search>,
    /// The settings that met the target, and for what.
    reached: Option<(Settings, String)>,
    /// A title and a text.
    message: Option<(&'static str, String)>,
}

struct Search {
    job: Job<Result<f32>>,
    share_done: Arc<AtomicF32>,
    /// What is searched.
    name: String,
    has_gap: bool,
    is_outdated: bool,
}

impl Target {
    pub const HEIGHT: f32 = 19.0 + CONTROL_HEIGHT;

    /// What was searched or reached for another file no longer holds.
    pub fn set_file(&mut self, file: Option<Arc<dyn Programme>>) {
        let address = |file: &Arc<dyn Programme>| Arc::as_ptr(file).addr();
        if file.as_ref().map(address) != self.file.as_ref().map(address) {
            *self = Self { file, ..Self::default() };
        }
    }

    pub fn is_busy(&self) -> bool {
        self.search.is_some()
    }

    /// A search that is running starts again, with the new settings.
    pub fn mark_edit(&mut self) {
        self.search.iter_mut().for_each(|search| search.is_outdated = true);
    }

    pub fn show(&mut self, ui: &mut Ui, mut area: Rect, controls: &mut Controls, heard: &Loudness) {
        let is_outdated = self.search.as_ref().is_some_and(|search| search.is_outdated);
        if is_outdated && ui.ctx().dragged_id().is_none() {
            self.start(controls, heard);
        } else if let Some(done) = self.search.take_if(|it| it.job.is_finished() && !is_outdated) {
            self.finish(done, controls);
        }
        let caption = area.cut_top(16.0, 3.0);

        let is_entered = self.show_field(ui, area.cut_left(0.36 * area.width(), 3.0), controls);
        let usual = Button::new("", "Chooses a usual target").named("Usual targets").with_arrow();
        let picked = menu(&usual.show(ui, area.cut_left(CONTROL_HEIGHT, 3.0)), show_usual);
        let picked = picked.flatten().inspect(|&lufs| self.choose(lufs, controls));
        if self.show_button(ui, area) {
            if self.search.take().is_none() {
                self.start(controls, heard);
            }
        } else if is_entered || picked.is_some() {
            self.start(controls, heard);
        }
        self.show_caption(ui, caption, controls);
        self.message.take_if(|(title, words)| notice(ui, title, words));
    }

    fn choose(&mut self, lufs: f32, controls: &Controls) {
        (controls.memory().target_lufs, self.search, self.reached) = (Some(lufs), None, None);
    }

    /// Returns whether a target was entered. Leaving the field in another way starts no search,
    /// since that may be the first half of a click on Reach.
    fn show_field(&mut self, ui: &mut Ui, area: Rect, controls: &Controls) -> bool {
        let shown = format!("{} LUFS", tenths(controls.memory().target_or_usual()));
        ui.painter().rect_filled(area, ROUNDING, theme::WELL);
        let (font, align, ink) = (theme::BODY, Align2::CENTER_CENTER, theme::TEXT);
        let field = Field {
            name: "Loudness target",
            shown: shown.clone(),
            font,
            align,
            ink,
            control: None,
        };
        match field.show(ui, area, false) {
            Typing::Not(label) => drop(label.on_hover_text("Type a target, and Drive goes there")),
            Typing::Done { text, is_entered } if is_entered || text != shown => {
                if let Some(lufs) = parse(&text) {
                    self.choose(lufs, controls);
                    return is_entered;
                }
                let (least, most) = TARGET_LUFS.into_inner();
                self.refuse(format!("A target is from {least} to {most} LUFS, such as -14."));
            }
            _ => {}
        }
        false
    }

    /// Returns whether it was clicked.
    fn show_button(&self, ui: &Ui, area: Rect) -> bool {
        let Some(search) = &self.search else {
            let help = match self.file {
                Some(_) => "Sets Drive so that the whole file comes out at the target",
                None => {
                    "Sets Drive so that all that was played since Reset comes out at the target"
                }
            };
            return Button::new("Reach", help).show(ui, area).clicked();
        };
        let share = search.share_done.load(Relaxed);
        let label = format!("Stop, at {:.0} %", 100.0 * share);
        let button = Button::new(&label, "Stops the search, and changes nothing").named("Reach");
        let is_clicked = button.lit(true, WARM).show(ui, area).clicked();
        let done = area.with_max_x(area.left() + share * area.width());
        ui.painter().rect_filled(done, ROUNDING, WARM.gamma_multiply(0.2));
        is_clicked
    }

    fn show_caption(&self, ui: &Ui, area: Rect, controls: &Controls) {
        let title = text(ui, area, Align2::LEFT_CENTER, "Target", theme::SMALL, theme::DIM);
        let (words, ink) = match (&self.search, &self.reached) {
            (Some(search), _) => (format!("Measuring {}", search.name), theme::DIM),
            (_, Some((settings, name))) if sound_alike(*settings, controls.settings()) => {
                (format!("Reached for {name}"), WARM)
            }
            _ => return,
        };
        let rest = area.with_min_x(title.right() + theme::GAP);
        readout(ui, rest, Align2::RIGHT_CENTER, &words, theme::SMALL, ink);
    }

    fn start(&mut self, controls: &Controls, heard: &Loudness) {
        (self.search, self.reached) = (None, None);
        let programme = match &self.file {
            Some(file) => file.clone(),
            None if heard.survey.has_loudness() => Arc::new(heard.survey.clone()),
            None => {
                let words = "Nothing has been played yet. Play the song with this window open, or \
                    the part of it that should meet the target. Then click Reach.";
                return self.refuse(words.into());
            }
        };
        let (settings, lufs) = (controls.settings(), controls.memory().target_or_usual());
        let (name, share_done) = (programme.name(), Arc::<AtomicF32>::default());
        let progress = share_done.clone();
        let job = Job::start(move |is_wanted| {
            let go_on = |share: f32| {
                progress.store(share, Relaxed);
                is_wanted()
            };
            Some(find_drive(&*programme, settings, lufs.into(), &go_on))
        });
        let has_gap = heard.has_gap && self.file.is_none();
        self.search = Some(Search { job, share_done, name, has_gap, is_outdated: false });
    }

    fn finish(&mut self, Search { job, name, has_gap, .. }: Search, controls: &mut Controls) {
        match job.finish() {
            Some(Ok(drive_db)) => controls.change(DRIVE, drive_db),
            Some(Err(error)) => return self.refuse(sentence(&format!("{error:#}"))),
            None => return self.refuse("The search stopped on an internal fault.".into()),
        }
        let settings = controls.settings();
        self.reached = Some((settings, name));
        let lowered = (settings.output_db < 0.0).then(|| {
            format!(
                "Output is at {}, so the peaks stay that far under the ceiling, and Drive must \
                 make up for it. With Output at 0 dB the same loudness needs less clipping.",
                OUTPUT.display(settings.output_db)
            )
        });
        let gap = "Some sound never reached the meter, and the target is for the rest.";
        let warnings = Vec::from_iter(lowered.into_iter().chain(has_gap.then(|| gap.into())));
        self.message = (!warnings.is_empty()).then(|| ("Drive was set", warnings.join("\n\n")));
    }

    fn refuse(&mut self, why: String) {
        self.message = Some(("Drive was not changed", why));
    }
}

fn show_usual(ui: &mut Ui) -> Option<f32> {
    let mut chosen = None;
    for (lufs, usage) in USUAL {
        let (name, usage) = (format!("{lufs} LUFS"), RichText::new(usage).color(theme::DIM));
        let row = egui::Button::new((&name, Atom::grow(), usage.font(theme::SMALL)));
        let row = ui.add(row.min_size([220.0, 0.0].into())).accessible_name(name);
        chosen = row.clicked().then_some(lufs).or(chosen);
    }
    chosen
}

/// People say "nine LUFS" for -9, so a number with no sign is below zero.
fn parse(text: &str) -> Option<f32> {
    let text = text.to_lowercase().replace(',', ".").replace('−', "-");
    let lufs: f32 = text.trim().trim_end_matches("lufs").trim_end().parse().ok()?;
    let is_signed = text.contains(['+', '-']);
    Some(if is_signed { lufs } else { -lufs }).filter(|lufs| TARGET_LUFS.contains(lufs))
}
