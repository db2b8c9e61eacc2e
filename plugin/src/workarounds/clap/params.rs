//! Parameter values and their events. Names and texts are the framework's.
//!
//! The framework drops a new value while a modulation holds the sum at an end of the range, gives
//! the host the modulated value, and panics if asked for the parameter after the last.

use super::Layer;
use crate::values::{Report, Value, Values};
use clap_sys::events::*;
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_param_info, clap_plugin_params};
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use std::ptr::{from_ref, null_mut};
use std::sync::OnceLock;

pub(super) fn table(layer: &Layer) -> &'static clap_plugin_params {
    static TABLE: OnceLock<clap_plugin_params> = OnceLock::new();
    TABLE.get_or_init(|| clap_plugin_params {
        get_info: Some(get_info),
        get_value: Some(get_value),
        flush: Some(flush),
        ..*frameworks_table(layer)
    })
}

fn frameworks_table(layer: &Layer) -> &clap_plugin_params {
    // SAFETY: framework glue. The framework has this extension always, inside its wrapper.
    unsafe { &*layer.framework_extension(CLAP_EXT_PARAMS).cast() }
}

/// CLAP counts a stepped parameter in steps, and any other as a share.
fn highest(value: &Value) -> f64 {
    value.description.steps().unwrap_or(1) as f64
}

unsafe extern "C" fn get_info(
    plugin: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    // SAFETY: framework glue. `plugin` came from `create`, and the host lends the room.
    unsafe {
        let layer = Layer::of(plugin);
        (index as usize) < layer.instance.values.iter().len()
            && frameworks_table(layer).get_info.is_some_and(|get| get(plugin, index, info))
    }
}

unsafe extern "C" fn get_value(plugin: *const clap_plugin, id: clap_id, answer: *mut f64) -> bool {
    // SAFETY: framework glue. `plugin` came from `create`, and the host lends the room.
    let (layer, answer) = unsafe { (Layer::of(plugin), answer.as_mut()) };
    let Some((value, answer)) = layer.instance.values.by_id(id).zip(answer) else { return false };
    *answer = in_hosts_terms(value, value.share());
    true
}

fn in_hosts_terms(value: &Value, share: f32) -> f64 {
    let number = f64::from(share) * highest(value);
    if value.description.steps().is_some() { number.round() } else { number }
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    given: *const clap_input_events,
    taken: *const clap_output_events,
) {
    // SAFETY: framework glue. `plugin` came from `create`, and the lists are null or the host's.
    unsafe {
        let values = &Layer::of(plugin).instance.values;
        changes(values, given.as_ref()).for_each(Change::apply);
        report_edits(values, taken.as_ref());
    }
}

/// An event that moves a parameter.
pub struct Change<'a> {
    pub frame: u32,
    value: &'a Value,
    share: f32,
    is_modulation: bool,
}

impl Change<'_> {
    pub fn apply(self) {
        match self.is_modulation {
            true => self.value.modulate(self.share),
            false => self.value.receive(self.share),
        }
    }
}

/// # Safety
/// `list` is as a host passes it.
pub unsafe fn changes<'a>(
    values: &'a Values,
    list: Option<&'a clap_input_events>,
) -> impl Iterator<Item = Change<'a>> {
    // SAFETY: framework glue, by the caller's promise.
    let count = list.and_then(|list| Some(unsafe { list.size?(list) }));
    (0..count.unwrap_or(0)).filter_map(move |index| {
        // SAFETY: framework glue, by the caller's promise. An event's header tells its type.
        let (header, id, number) = unsafe {
            let event = list?.get?(list?, index);
            let header = event.as_ref().filter(|it| it.space_id == CLAP_CORE_EVENT_SPACE_ID)?;
            match header.type_ {
                CLAP_EVENT_PARAM_VALUE => {
                    let event = event.cast::<clap_event_param_value>().read_unaligned();
                    (header, event.param_id, event.value)
                }
                CLAP_EVENT_PARAM_MOD => {
                    let event = event.cast::<clap_event_param_mod>().read_unaligned();
                    (header, event.param_id, event.amount)
                }
                _ => return None,
            }
        };
        let (value, is_modulation) = (values.by_id(id)?, header.type_ == CLAP_EVENT_PARAM_MOD);
        let share = (number / highest(value)) as f32;
        Some(Change { frame: header.time, value, share, is_modulation })
    })
}

/// For after the host's own changes, which were made before it knew of these.
///
/// # Safety
/// `list` is as a host passes it.
pub unsafe fn report_edits(values: &Values, list: Option<&clap_output_events>) {
    let push = |event: *const clap_event_header| {
        // SAFETY: framework glue, by the caller's promise. The host copies the event.
        list.and_then(|list| Some(unsafe { list.try_push?(list, event) }));
    };
    for value in values.iter() {
        let gesture = |type_| {
            let header = header::<clap_event_param_gesture>(type_);
            push(from_ref(&clap_event_param_gesture { header, param_id: value.id }).cast());
        };
        value.report(|report| match report {
            Report::Begin => gesture(CLAP_EVENT_PARAM_GESTURE_BEGIN),
            Report::End => gesture(CLAP_EVENT_PARAM_GESTURE_END),
            Report::Share(share) => {
                let event = clap_event_param_value {
                    header: header::<clap_event_param_value>(CLAP_EVENT_PARAM_VALUE),
                    param_id: value.id,
                    cookie: null_mut(),
                    note_id: -1,
                    port_index: -1,
                    channel: -1,
                    key: -1,
                    value: in_hosts_terms(value, share),
                };
                push(from_ref(&event).cast());
            }
        });
    }
}

fn header<Event>(type_: clap_event_type) -> clap_event_header {
    let (size, space_id) = (size_of::<Event>() as u32, CLAP_CORE_EVENT_SPACE_ID);
    clap_event_header { size, time: 0, space_id, type_, flags: CLAP_EVENT_IS_LIVE }
}
