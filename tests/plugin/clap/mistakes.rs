//! What a CLAP host may get wrong, asked through the bare tables.

use super::host::*;
use super::requests::extension;
use crate::hosted::*;
use clap_sys::ext::{audio_ports::*, audio_ports_config::*, gui::*, params::*};
use clap_sys::ext::{remote_controls::*, state::*};
use clap_sys::process::CLAP_PROCESS_ERROR;
use std::mem::zeroed;
use std::ptr::{null, null_mut};

#[test]
fn an_index_out_of_range_or_a_null_pointer_is_refused() {
    let host = Plugin::new();
    let plugin = host.0.raw_instance();
    call!({
        let params: clap_plugin_params = extension(plugin, CLAP_EXT_PARAMS);
        let ports: clap_plugin_audio_ports = extension(plugin, CLAP_EXT_AUDIO_PORTS);
        let configs: clap_plugin_audio_ports_config =
            extension(plugin, CLAP_EXT_AUDIO_PORTS_CONFIG);
        let pages: clap_plugin_remote_controls = extension(plugin, CLAP_EXT_REMOTE_CONTROLS);
        let state: clap_plugin_state = extension(plugin, CLAP_EXT_STATE);
        let gui: clap_plugin_gui = extension(plugin, CLAP_EXT_GUI);
        for past in [0, 1, 1 << 31] {
            let [parameter, config, page] =
                [params.count, configs.count, pages.count].map(|it| it.unwrap()(plugin) + past);
            let answers = [
                params.get_info.unwrap()(plugin, parameter, &mut zeroed()),
                params.get_value.unwrap()(plugin, parameter, &mut 0.0),
                params.value_to_text.unwrap()(plugin, parameter, 0.0, [0; 8].as_mut_ptr(), 8),
                params.text_to_value.unwrap()(plugin, parameter, c"1".as_ptr(), &mut 0.0),
                ports.get.unwrap()(plugin, 1 + past, true, &mut zeroed()),
                ports.get.unwrap()(plugin, 1 + past, false, &mut zeroed()),
                configs.get.unwrap()(plugin, config, &mut zeroed()),
                configs.select.unwrap()(plugin, config),
                pages.get.unwrap()(plugin, page, &mut zeroed()),
            ];
            assert_eq!(answers, [false; 9]);
        }
        let answers = [
            params.get_info.unwrap()(plugin, 0, null_mut()),
            params.get_value.unwrap()(plugin, number_of("drive"), null_mut()),
            state.save.unwrap()(plugin, null()),
            state.save.unwrap()(plugin, &zeroed()),
            state.load.unwrap()(plugin, null()),
            gui.create.unwrap()(plugin, null(), false),
            gui.set_parent.unwrap()(plugin, null()),
            gui.set_parent.unwrap()(plugin, &zeroed()),
            gui.get_size.unwrap()(plugin, null_mut(), null_mut()),
            gui.adjust_size.unwrap()(plugin, null_mut(), null_mut()),
            gui.show.unwrap()(plugin),
        ];
        assert_eq!(answers, [false; 11]);
        gui.destroy.unwrap()(plugin);
        params.flush.unwrap()(plugin, null(), null());
        assert!(plugin.get_extension.unwrap()(plugin, null()).is_null());
        // The plugin is not active.
        for block in [null(), &zeroed()] {
            assert_eq!(plugin.process.unwrap()(plugin, block), CLAP_PROCESS_ERROR);
        }
    });
}
