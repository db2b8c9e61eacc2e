//! What hosts store about parameters. None of it may ever change.

use super::host::*;
use crate::hosted::*;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};

/// Name, lowest, highest, default.
const PINNED: [&str; 16] = [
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
];

#[test]
fn ids_ranges_defaults_and_flags_are_pinned() {
    let mut plugin = Plugin::new();
    let (params, mut buffer) = (plugin.extension::<PluginParams>(), ParamInfoBuffer::new());
    assert_eq!(params.count(&plugin.0.plugin_handle()), 16);
    for (index, (id, pinned)) in (0..).zip(IDS.into_iter().zip(PINNED)) {
        let info = params.get_info(&plugin.0.plugin_handle(), index, &mut buffer).unwrap();
        assert_eq!(info.id, clap_id(id));
        assert_eq!(
            info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE),
            !CHANGE_LATENCY.contains(&id)
        );
        assert_eq!(info.flags.contains(ParamInfoFlags::IS_BYPASS), id == "bypass");
        let texts = [info.min_value, info.max_value, info.default_value]
            .map(|value| plugin.text_of(id, value));
        assert_eq!(format!("{}, {}", str::from_utf8(info.name).unwrap(), texts.join(", ")), pinned);
    }
    let curves = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0].map(|value| plugin.text_of("curve", value));
    assert_eq!(curves, ["Hard", "Cubic", "Tanh", "Algebraic", "Tube", "Fold"]);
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
fn the_first_remote_page_starts_with_drive_and_ceiling() {
    let mut plugin = Plugin::new();
    let (remote, mut buffer) =
        (plugin.extension::<PluginRemoteControls>(), RemoteControlsPageBuffer::new());
    assert_eq!(remote.count(&plugin.0.plugin_handle()), 2);
    let page = remote.get(&plugin.0.plugin_handle(), 0, &mut buffer).unwrap();
    assert_eq!(page.param_ids[..2], ["drive", "ceiling"].map(|id| Some(clap_id(id))));
}
