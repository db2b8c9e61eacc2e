//! Cuts a block where parameters change, since the framework is not shown the changes.

use super::values::Values;
use crate::processor::MOST_CHANNELS;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::{ComRef, Steinberg::kResultOk};
use rampdrive_common::params::{ALL, Parameter};
use std::ptr::null_mut;

/// One parameter's changes in this block, in order of time.
struct Lane<'a> {
    parameter: &'static Parameter,
    queue: ComRef<'a, IParamValueQueue>,
    points: std::ops::Range<i32>,
    /// The frame and the value of the first change that is still to come.
    next: Option<(i32, f64)>,
}

impl Lane<'_> {
    fn step(&mut self) {
        let (mut frame, mut value) = (0, 0.0);
        // SAFETY: framework glue. The queue lasts as long as the block.
        let is_read =
            |index| unsafe { self.queue.getPoint(index, &mut frame, &mut value) } == kResultOk;
        self.next = self.points.any(is_read).then_some((frame, value));
    }
}

/// Applies each change on its sample, and gives `process` the stretches in between.
///
/// # Safety
/// `data` is as a host passes it, with 32-bit samples.
pub unsafe fn in_stretches(
    data: &ProcessData,
    values: &Values,
    channels: usize,
    mut process: impl FnMut(&mut ProcessData),
) {
    let mut lanes = [const { None::<Lane> }; ALL.len()];
    // SAFETY: framework glue, by the caller's promise.
    unsafe {
        let changes = ComRef::from_raw(data.inputParameterChanges).into_iter();
        let queues = changes.flat_map(|changes| {
            (0..changes.getParameterCount())
                .filter_map(move |index| ComRef::from_raw(changes.getParameterData(index)))
        });
        for queue in queues {
            if let Some(parameter) = values.parameter(queue.getParameterId()) {
                let lane = Lane { parameter, queue, points: 0..queue.getPointCount(), next: None };
                lanes[parameter.index()].insert(lane).step();
            }
        }
    }

    let mut start = 0;
    loop {
        let mut end = data.numSamples;
        for lane in lanes.iter_mut().flatten() {
            while let Some((frame, value)) = lane.next {
                if frame > start && start < data.numSamples {
                    end = end.min(frame);
                    break;
                }
                values.hear(lane.parameter, value as f32);
                lane.step();
            }
        }
        if start >= end {
            return;
        }
        let [mut inputs, mut outputs] = [[null_mut(); MOST_CHANNELS]; 2];
        // SAFETY: framework glue, by the caller's promise. `start` lies within the block.
        let (mut input, output) = unsafe {
            (
                bus_from(start, data.inputs, data.numInputs, &mut inputs[..channels]),
                bus_from(start, data.outputs, data.numOutputs, &mut outputs[..channels]),
            )
        };
        // With an output channel missing, the framework would panic.
        if let Some(mut output) = output.filter(|bus| bus.numChannels as usize == channels) {
            process(&mut ProcessData {
                numSamples: end - start,
                numInputs: input.is_some().into(),
                numOutputs: 1,
                inputs: input.as_mut().map_or(null_mut(), std::ptr::from_mut),
                outputs: &mut output,
                inputParameterChanges: null_mut(),
                ..*data
            });
        }
        start = end;
    }
}

/// The first of `count` buses from frame `start` on, with as many channels as `room` holds.
unsafe fn bus_from(
    start: i32,
    buses: *mut AudioBusBuffers,
    count: i32,
    room: &mut [*mut f32],
) -> Option<AudioBusBuffers> {
    let mut filled = 0;
    // SAFETY: framework glue. A host's pointers are null, or good for the counts beside them.
    unsafe {
        let bus = buses.as_ref().filter(|_| count > 0)?;
        let channels = std::ptr::NonNull::new(bus.__field0.channelBuffers32)?;
        let channels = (0..bus.numChannels).map(|index| channels.offset(index as isize).read());
        for (slot, channel) in room.iter_mut().zip(channels.take_while(|start| !start.is_null())) {
            *slot = channel.offset(start as isize);
            filled += 1;
        }
    }
    let __field0 = AudioBusBuffers__type0 { channelBuffers32: room.as_mut_ptr() };
    Some(AudioBusBuffers { numChannels: filled, silenceFlags: 0, __field0 })
}
