//! `--preset`, `--points`, and a flag for each row of the parameter table.

use super::console;
use anyhow::Result;
use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, ArgMatches, Command, value_parser};
use rampdrive_common::params::table::{CURVE, DRAWN};
use rampdrive_common::params::{ALL, Kind, Parameter, Unit, points};
use rampdrive_common::presets::Library;
use rampdrive_dsp::{Points, Settings};
use std::ffi::OsStr;
use std::path::PathBuf;

pub struct SoundFlags {
    preset: Option<PathBuf>,
    values: Vec<(&'static Parameter, f32)>,
    points: Option<Points>,
}

impl SoundFlags {
    /// Loads the preset. The result replaces settings with that, and then applies the flags.
    pub fn load(self) -> Result<impl Fn(Settings) -> Settings> {
        let preset = self.preset.as_ref().map(|it| Library::of_user().find(it)).transpose()?;
        Ok(move |settings| {
            let mut settings = preset.unwrap_or(settings);
            self.values.iter().for_each(|(parameter, value)| parameter.set(&mut settings, *value));
            settings.points = self.points.unwrap_or(settings.points);
            self.warn_of_unused_curve(&settings);
            settings
        })
    }

    pub fn settings(self) -> Result<Settings> {
        Ok(self.load()?(Settings::default()))
    }

    /// Only one of the two curves is heard, and whoever names the other expects to hear it.
    fn warn_of_unused_curve(&self, settings: &Settings) {
        let names_curve = self.values.iter().any(|&(parameter, _)| parameter == CURVE);
        if settings.drawn && names_curve {
            console::say("warning: --curve has no effect while drawn is on; add --drawn off");
        } else if !settings.drawn && self.points.is_some() {
            console::say("warning: --points has no effect while drawn is off; add --drawn on");
        }
    }
}

impl clap::Args for SoundFlags {
    fn augment_args(command: Command) -> Command {
        let preset = (Arg::new("preset").long("preset").value_name("NAME|FILE"))
            .value_parser(value_parser!(PathBuf))
            .help("Starts from a preset; other flags change it")
            .help_heading(ALL[0].group);
        command.arg(preset).args(ALL.map(flag)).arg(points_flag())
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for SoundFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given =
            |parameter: &'static Parameter| Some((parameter, *matches.get_one(parameter.id)?));
        let values = ALL.into_iter().filter_map(given).collect();
        let points = matches.get_one(points::ID).copied();
        Ok(Self { preset: matches.get_one("preset").cloned(), values, points })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

fn flag(parameter: &'static Parameter) -> Arg {
    let default = parameter.display(parameter.default());
    let default = if parameter.unit == Unit::None { default.to_lowercase() } else { default };
    let value_name = match (&parameter.kind, parameter.unit) {
        (_, Unit::Decibels) => "DB",
        (_, Unit::Percent) => "PERCENT",
        (_, Unit::Hertz) => "HZ",
        (Kind::Switch, _) => "on|off",
        (Kind::Choice(_), Unit::None) => "NAME",
        _ => "N",
    };
    let arg = (Arg::new(parameter.id).long(parameter.id).value_name(value_name))
        .help(format!("{} [{}; default {default}]", parameter.help, parameter.describe_values()))
        .help_heading(parameter.group)
        .overrides_with(parameter.id)
        .hide_possible_values(true)
        .value_parser(ValueParser(parameter));
    match parameter.kind {
        Kind::Switch => arg.num_args(0..=1).default_missing_value("on"),
        // Not just negative numbers: `-1dB` and `-1,5` too.
        _ => arg.allow_hyphen_values(true),
    }
}

fn points_flag() -> Arg {
    let (input, output) = (Points::INPUT, Points::OUTPUT);
    let help = format!(
        "The points of the drawn curve, where 1 is the ceiling, such as 0.3:0.4,0.8:0.7,1.6:0.9 \
         [up to {} pairs, IN {} to {}, OUT {} to {}; default {}]",
        Points::MOST,
        input.start(),
        input.end(),
        output.start(),
        output.end(),
        Points::default(),
    );
    (Arg::new(points::ID).long(points::ID).value_name("IN:OUT,..."))
        .help(help)
        .help_heading(DRAWN.group)
        .overrides_with(points::ID)
        .allow_hyphen_values(true)
        .value_parser(|text: &str| text.parse::<Points>().map_err(|cause| cause.to_string()))
}

/// The parameter's own parser, with its choices listed for shell completion.
#[derive(Clone)]
struct ValueParser(&'static Parameter);

impl TypedValueParser for ValueParser {
    type Value = f32;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        text: &OsStr,
    ) -> Result<f32, clap::Error> {
        let parameter = self.0;
        (move |text: &str| parameter.parse(text)).parse_ref(command, arg, text)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let choices = Some(self.0.choices()).filter(|choices| !choices.is_empty())?;
        Some(Box::new(choices.iter().map(PossibleValue::new)))
    }
}
