//! The app with no window: a file to its end, or the live input until Ctrl-C.

use super::audio::Rig;
use super::feeder;
use super::launch::Launch;
use super::player::{Player, State};
use super::saved::SavedFile;
use anyhow::{Result, bail};
use rampdrive_common::params::SharedSettings;
use rampdrive_dsp::Settings;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// What a device may still hold after the ring has emptied.
const DEVICE_DELAY: Duration = Duration::from_millis(400);
/// How long a lost device is waited for. With nobody watching, the wait must end.
const PATIENCE: Duration = Duration::from_secs(10);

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
    let (setup, is_live) = (launch.choose_devices(saved.setup), launch.file.is_none());
    let player = Player::new(rig.clone())?;
    player.open(&setup, is_live);

    let (mut state, mut last_change, mut last_playing) =
        (State::Opening, Instant::now(), Instant::now());
    while !launch.quit.load(Relaxed) && last_playing.elapsed() < feeder::LEAD + DEVICE_DELAY {
        std::thread::sleep(Duration::from_millis(50));
        let has_changed = std::mem::replace(&mut state, player.status().state) != state;
        if has_changed {
            last_change = Instant::now();
        }
        match &state {
            State::Refused(reason) => bail!("{reason}"),
            State::Lost(reason) if last_change.elapsed() > PATIENCE => bail!("{reason}"),
            State::Lost(reason) if has_changed => {
                say(&format!("warning: {reason}; waiting {} s for it", PATIENCE.as_secs()));
            }
            State::Playing { rate } if has_changed => {
                say(&format!("Playing at {rate} Hz. Ctrl-C stops."));
            }
            _ => {}
        }
        if is_live || rig.deck.lock().is_playing() || !matches!(state, State::Playing { .. }) {
            last_playing = Instant::now();
        }
    }
    say(&player.status().describe_health());
    let mut deck = rig.deck.lock();
    deck.warnings.iter().for_each(|warning| say(&format!("warning: {warning}")));
    deck.failure.take().map_or(Ok(()), Err)
}
