//! The presets that come with Rampdrive. Scripts name them, so a name keeps its sound.

pub struct Factory {
    pub name: &'static str,
    pub job: &'static str,
    /// Pairs of id and value, for what differs from the default.
    pub values: &'static str,
}

const fn preset(name: &'static str, job: &'static str, values: &'static str) -> Factory {
    Factory { name, job, values }
}

pub const FACTORY: &[Factory] = &[
    preset("Default", "Gentle saturation, a place to start", ""),
    preset(
        "Master Clip",
        "Shaves 3 dB off the peaks, and holds -1 dB true peak for streaming",
        "curve=hard drive=2 ceiling=-1 guard=true front=16 factor=16",
    ),
    preset(
        "Loud Master",
        "A rounded clip for 6 dB more level",
        "curve=hard drive=6 knee=30 ceiling=-0.3 guard=true front=16 factor=16",
    ),
    preset(
        "Drum Bus",
        "Flattens the hits and keeps some of their snap",
        "curve=cubic drive=9 mix=75 output=-2",
    ),
    preset(
        "Warm Bass",
        "Even harmonics that carry on small speakers",
        "curve=tube drive=12 bias=15 mix=70 auto-gain=on",
    ),
    preset(
        "Vocal Glow",
        "A little density at the same loudness",
        "curve=algebraic drive=9 mix=60 auto-gain=on",
    ),
    preset(
        "Parallel Crush",
        "Heavy distortion tucked under the dry signal",
        "drive=30 mix=30 auto-gain=on",
    ),
    preset(
        "Live Guitar",
        "Overdrive with next to no latency; follow it with a speaker cabinet",
        "curve=tube drive=30 bias=10 output=-12 phase=minimum",
    ),
    preset("Wavefolder", "Folds a synth back on itself", "curve=fold drive=18 output=-9 front=16"),
    preset(
        "8-Bit",
        "The grit of an early sampler",
        "curve=hard drive=0 front=1 factor=1 arithmetic=fixed bits=8",
    ),
    preset(
        "Bare Article",
        "The linear interpolator alone, to hear why the front matters",
        "curve=hard drive=12 guard=off output=-6 front=1 factor=64",
    ),
];
