//! `rampdrive interpolate`.

use super::console::{self, Progress};
use super::interrupt;
use super::output_flags::{OutputFlags, check_is_free};
use crate::files::interpolate;
use anyhow::Result;
use clap::value_parser;
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  rampdrive interpolate in.wav out.wav --factor 3
  rampdrive interpolate in.wav out.wav --factor 8 --arithmetic fixed --bits 12";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Arithmetic {
    Float,
    Fixed,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A sound file, or `-`
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// A name that ends in .wav, .aiff or .flac, or `-`
    #[arg(value_name = "OUT")]
    path: PathBuf,
    /// How many samples each one becomes, 1 to 4096
    #[arg(long, value_name = "L", value_parser = value_parser!(u32).range(1..=4096))]
    factor: u32,
    /// Floating point, or integers with the 1/L last
    #[arg(long, default_value = "float", ignore_case = true)]
    arithmetic: Arithmetic,
    /// The sample width in fixed point, 4 to 32. Full scale is 0 dBFS
    #[arg(long, value_name = "N", default_value = "24", value_parser = value_parser!(u32).range(4..=32))]
    bits: u32,
    #[command(flatten)]
    output: OutputFlags,
}

pub fn run(args: Args) -> Result<()> {
    let destination = args.output.destination(args.path)?;
    destination.spare(&args.input)?;
    check_is_free(&destination)?;
    interrupt::watch(Duration::ZERO, 1)?;
    let bits = (args.arithmetic == Arithmetic::Fixed).then_some(args.bits);
    let warnings =
        interpolate(&args.input, &destination, args.factor, bits, Progress::new(1)?.tracker())?;
    warnings.iter().for_each(|warning| console::say(&format!("warning: {warning}")));
    Ok(())
}
