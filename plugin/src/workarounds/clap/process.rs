//! Cuts a block where parameters change, and gives the framework the stretches in between.
//!
//! The framework leaves the output's constant mask as it finds it, runs past the buffer for an
//! event that lies beyond the block, and asks for a restart when a bounce begins or ends.

use super::{Layer, params};
use crate::workarounds::buses::{Buses, slice_of};
use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::ext::render::*;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::*;
use std::ptr::{null, null_mut};
use std::sync::atomic::Ordering::SeqCst;

pub static RENDER: clap_plugin_render = clap_plugin_render {
    has_hard_realtime_requirement: Some(needs_real_time),
    set: Some(set_render_mode),
};

extern "C" fn needs_real_time(_: *const clap_plugin) -> bool {
    false
}

unsafe extern "C" fn set_render_mode(
    plugin: *const clap_plugin,
    mode: clap_plugin_render_mode,
) -> bool {
    // SAFETY: framework glue. `plugin` came from `create`.
    unsafe { Layer::of(plugin) }.instance.is_offline.store(mode == CLAP_RENDER_OFFLINE, SeqCst);
    matches!(mode, CLAP_RENDER_OFFLINE | CLAP_RENDER_REALTIME)
}

pub unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: framework glue. `plugin` came from `create`, and the block is null or the host's.
    unsafe {
        let Layer { instance, framework, .. } = Layer::of(plugin);
        let channels = instance.active_channels.load(SeqCst);
        let (Some(block), Some(run), 1..) = (block.as_ref(), framework.process, channels) else {
            return CLAP_PROCESS_ERROR;
        };
        let inputs = first_bus(block.audio_inputs, block.audio_inputs_count);
        let outputs = first_bus(block.audio_outputs, block.audio_outputs_count);
        let buses = Buses { inputs, outputs, channels };

        let (mut start, mut status) = (0, CLAP_PROCESS_CONTINUE);
        let mut play_until = |frame: u32| {
            let end = frame.clamp(start, block.frames_count);
            buses.play(start as usize..end as usize, |channels, frames| {
                let mut bus = clap_audio_buffer {
                    data32: channels.as_mut_ptr(),
                    data64: null_mut(),
                    channel_count: channels.len() as u32,
                    latency: 0,
                    constant_mask: 0,
                };
                let stretch = clap_process {
                    steady_time: -1,
                    frames_count: frames as u32,
                    transport: null(),
                    audio_inputs: &raw const bus,
                    audio_outputs: &raw mut bus,
                    audio_inputs_count: 1,
                    audio_outputs_count: 1,
                    in_events: null(),
                    out_events: null(),
                };
                status = run(plugin, &stretch);
            });
            start = end;
        };
        for change in params::changes(&instance.values, block.in_events.as_ref()) {
            play_until(change.frame);
            change.apply();
        }
        play_until(block.frames_count);

        params::report_edits(&instance.values, block.out_events.as_ref());
        if let Some(bus) = block.audio_outputs.as_mut().filter(|_| block.audio_outputs_count > 0) {
            bus.constant_mask = 0;
        }
        status
    }
}

/// # Safety
/// The arguments are as a host passes them, and last during `'a`.
unsafe fn first_bus<'a>(buses: *const clap_audio_buffer, count: u32) -> &'a [*mut f32] {
    // SAFETY: framework glue, by the caller's promise.
    unsafe {
        slice_of(buses, count).first().map_or(&[], |bus| slice_of(bus.data32, bus.channel_count))
    }
}
