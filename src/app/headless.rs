//! The app with no window: a file to its end, or the live input until Ctrl-C.

use super::audio::{Audio, Rig};
use super::saved::SavedFile;
use super::{Launch, feeder};
use crate::params::SharedSettings;
use anyhow::Result;
use rampdrive_dsp::Settings;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// What a device may still hold after the ring has emptied.
const DEVICE_DELAY: Duration = Duration::from_millis(400);

/// The devices are those last chosen in the window. The sound comes from the flags alone, so that
/// a script always gets the same.
pub fn run(launch: Launch, say: impl Fn(&str)) -> Result<()> {
    let settings = SharedSettings::new(&(launch.adjust)(Settings::default()));
    let rig = Rig { deck: Default::default(), settings, feed: Default::default() };
    if let Some(file) = &launch.file {
        rig.deck.lock().open(file)?;
    }
    let (_, saved, warning) = SavedFile::of_user();
    warning.inspect(|warning| say(&format!("warning: {warning}")));
    let is_live = launch.file.is_none();
    let mut audio = Audio::open(&rig, &saved.setup.with_devices(&launch), is_live)?;
    say(&format!("Playing at {} Hz. Ctrl-C stops.", audio.rate));

    let mut last_playing = Instant::now();
    while !launch.quit.load(Relaxed) && last_playing.elapsed() < feeder::LEAD + DEVICE_DELAY {
        audio.check()?;
        std::thread::sleep(Duration::from_millis(50));
        if is_live || rig.deck.lock().is_playing() {
            last_playing = Instant::now();
        }
    }
    say(&audio.describe_health());
    let mut deck = rig.deck.lock();
    deck.warnings.iter().for_each(|warning| say(&format!("warning: {warning}")));
    deck.failure.take().map_or(Ok(()), Err)
}
