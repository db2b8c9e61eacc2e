//! What hosts store about parameters. None of it may ever change.

use super::host::*;
use crate::hosted::*;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};

/// Name, lowest, highest, default.
const PINNED: [&str; IDS.len()] = [
    "Curve, Hard, Fold, Tanh",
    "Drive, -12.0 dB, 48.0 dB, 6.0 dB",
    "Knee, 0 %, 100 %, 0 %",
    "Bias, -100 %, 100 %, 0 %",
    "Ceiling, -24.0 dB, 0.0 dB, 0.0 dB",
    "Guard, Off, True, Sample",
    "Mix, 0 %, 100 %, 100 %",
    "Output, -24.0 dB, 24.0 dB, 0.0 dB",
    "Auto Gain, Off, On, Off",
    "Delta, Off, On, Off",
    "Front, 1x, 16x, 8x",
    "Factor L, 1x, 64x, 8x",
    "Arithmetic, Float, Fixed, Float",
    "Bits, 4 bits, 24 bits, 24 bits",
    "Phase, Linear, Minimum, Linear",
    "Bypass, Off, On, Off",
    "Detail, 0 %, 100 %, 0 %",
    "Link, Off, On, Off",
    "Stereo, Left-right, Mid-side, Left-right",
    "Side Drive, -24.0 dB, 24.0 dB, 0.0 dB",
    "Tilt, -12.0 dB, 12.0 dB, 0.0 dB",
    "Pivot, 100 Hz, 8000 Hz, 1000 Hz",
    "Bands, 1, 4, 1",
    "Split 1, 60 Hz, 16000 Hz, 150 Hz",
    "Split 2, 60 Hz, 16000 Hz, 1500 Hz",
    "Split 3, 60 Hz, 16000 Hz, 6000 Hz",
    "Band 1 Drive, -24.0 dB, 24.0 dB, 0.0 dB",
    "Band 2 Drive, -24.0 dB, 24.0 dB, 0.0 dB",
    "Band 3 Drive, -24.0 dB, 24.0 dB, 0.0 dB",
    "Band 4 Drive, -24.0 dB, 24.0 dB, 0.0 dB",
    "Band 1 Ceiling, -24.0 dB, 0.0 dB, 0.0 dB",
    "Band 2 Ceiling, -24.0 dB, 0.0 dB, 0.0 dB",
    "Band 3 Ceiling, -24.0 dB, 0.0 dB, 0.0 dB",
    "Band 4 Ceiling, -24.0 dB, 0.0 dB, 0.0 dB",
    "Band 1 Mix, 0 %, 100 %, 100 %",
    "Band 2 Mix, 0 %, 100 %, 100 %",
    "Band 3 Mix, 0 %, 100 %, 100 %",
    "Band 4 Mix, 0 %, 100 %, 100 %",
    "Solo, Off, 4, Off",
    "Mask, Off, On, Off",
    "Band 1 Level, -24.0 dB, 12.0 dB, 0.0 dB",
    "Band 2 Level, -24.0 dB, 12.0 dB, 0.0 dB",
    "Band 3 Level, -24.0 dB, 12.0 dB, 0.0 dB",
    "Band 4 Level, -24.0 dB, 12.0 dB, 0.0 dB",
    "Drawn, Off, On, Off",
];

#[test]
fn ids_ranges_defaults_and_flags_are_pinned() {
    let mut plugin = Plugin::new();
    let (params, mut buffer) = (plugin.extension::<PluginParams>(), ParamInfoBuffer::new());
    assert_eq!(params.count(&plugin.0.plugin_handle()) as usize, IDS.len());
    for (index, (id, pinned)) in (0..).zip(IDS.into_iter().zip(PINNED)) {
        let info = params.get_info(&plugin.0.plugin_handle(), index, &mut buffer).unwrap();
        assert_eq!(info.id, clap_id(id));
        assert_eq!(
            info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE),
            !CHANGE_LATENCY.contains(&id)
        );
        assert_eq!(info.flags.contains(ParamInfoFlags::IS_BYPASS), id == "bypass");
        assert!(!info.module.is_empty());
        let texts = [info.min_value, info.max_value, info.default_value]
            .map(|value| plugin.text_of(id, value));
        assert_eq!(format!("{}, {}", str::from_utf8(info.name).unwrap(), texts.join(", ")), pinned);
    }
    let curves = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0].map(|value| plugin.text_of("curve", value));
    assert_eq!(curves, ["Hard", "Cubic", "Tanh", "Algebraic", "Tube", "Fold"]);
    // Automation holds a share of the range, so the bend of a frequency's scale is pinned too.
    assert_eq!(["pivot", "split1"].map(|id| plugin.text_of(id, 0.5)), ["593.8 Hz", "1056.3 Hz"]);
}

#[test]
fn a_host_can_parse_what_people_type() {
    let mut plugin = Plugin::new();
    for (id, typed, shown) in [
        ("ceiling", "-1", "-1.0 dB"),
        ("ceiling", "-1 dB", "-1.0 dB"),
        ("ceiling", "-1,5", "-1.5 dB"),
        ("front", "8x", "8x"),
        ("factor", "13", "13x"),
        ("delta", "on", "On"),
    ] {
        let value = plugin.parse(id, typed).unwrap();
        assert_eq!(plugin.text_of(id, value), shown);
    }
    assert_eq!(plugin.parse("drive", "loud"), None);
}

#[test]
fn the_remote_pages_start_with_drive_and_ceiling_and_hold_all_but_the_hosts_own_bypass() {
    let mut plugin = Plugin::new();
    let (remote, mut buffer) =
        (plugin.extension::<PluginRemoteControls>(), RemoteControlsPageBuffer::new());
    assert_eq!(remote.count(&plugin.0.plugin_handle()), 6);
    let page = remote.get(&plugin.0.plugin_handle(), 0, &mut buffer).unwrap();
    assert_eq!(page.param_ids[..2], ["drive", "ceiling"].map(|id| Some(clap_id(id))));
    let on_page =
        |index| remote.get(&plugin.0.plugin_handle(), index, &mut buffer).unwrap().param_ids;
    let placed: Vec<_> = (0..6).flat_map(on_page).flatten().collect();
    let unplaced: Vec<_> = IDS.into_iter().filter(|id| !placed.contains(&clap_id(id))).collect();
    assert_eq!(unplaced, ["bypass"]);
}
