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
        "Mask Master",
        "Takes 4 dB off a mix that peaks at full scale with the least damage, at -1 dB true peak",
        "curve=hard mask=on drive=3 ceiling=-1 guard=true front=16 factor=16",
    ),
    preset(
        "Mask Loud",
        "Takes 8 dB off, and hides as much of that in the music as it can, at -1 dB true peak",
        "curve=hard mask=on drive=7 ceiling=-1 guard=true front=16 factor=16",
    ),
    preset(
        "Master Clip",
        "A plain clip of 3 dB off a mix that peaks at full scale, at -1 dB true peak",
        "curve=hard drive=2 ceiling=-1 guard=true front=16 factor=16",
    ),
    preset(
        "Loud Master",
        "A rounded clip with 6 dB of drive",
        "curve=hard drive=6 knee=30 ceiling=-0.3 guard=true front=16 factor=16",
    ),
    preset(
        "Transparent Master",
        "Clips only what passes -1 dB true peak, and leaves all else bit for bit",
        "curve=hard drive=0 ceiling=-1 guard=true detail=50 front=16 factor=32",
    ),
    preset(
        "Loud Detail",
        "6 dB of drive with little crackle and little latency, at -1 dB true peak",
        "curve=hard drive=6 ceiling=-1 guard=true detail=100 front=16 factor=16",
    ),
    preset(
        "Shave 3 dB",
        "Takes 3 dB off full-scale peaks, and leaves the rest at its level",
        "curve=hard drive=3 link=on front=16 factor=16",
    ),
    preset(
        "Three-Band Master",
        "Clips bass, middle and treble apart: another colour than Master Clip, and no cleaner",
        "curve=hard drive=5 ceiling=-1 guard=true bands=3 split1=150 split2=3000 \
         band1-drive=2 band2-drive=2 band3-drive=4",
    ),
    preset(
        "Clean Lows",
        "Saturates all but the bass; quiet sound keeps its level",
        "drive=0 bands=2 split1=120 band1-mix=0 band2-drive=12",
    ),
    preset(
        "Dense Sides",
        "Saturates the side more than the middle, which thickens the room",
        "drive=3 link=on stereo=mid-side side-drive=4",
    ),
    preset(
        "Soft Top",
        "Rounds treble peaks first, as tape does",
        "drive=6 link=on tilt=9 pivot=2500",
    ),
    preset(
        "Drum Bus",
        "Flattens the hits and keeps some of their snap",
        "curve=cubic drive=9 mix=75 output=-2",
    ),
    preset(
        "Warm Bass",
        "Even harmonics that carry on small speakers; a loud bass comes out quieter",
        "curve=tube drive=12 bias=15 mix=70 auto-gain=on",
    ),
    preset(
        "Vocal Glow",
        "A little density; the level holds for a voice near -18 dBFS, and a louder one comes out quieter",
        "curve=algebraic drive=9 mix=60 auto-gain=on",
    ),
    preset(
        "Parallel Crush",
        "Heavy distortion tucked under the dry signal; a loud input comes out quieter",
        "drive=30 mix=30 auto-gain=on",
    ),
    preset(
        "Live Guitar",
        "Overdrive with next to no latency; follow it with a speaker cabinet",
        "curve=tube drive=30 bias=10 output=-12 phase=minimum",
    ),
    preset(
        "Quiet Lift",
        "A drawn curve that lifts quiet sound by 3 dB and leaves peaks at the ceiling",
        "drawn=on points=0.25:0.35,0.5:0.66,0.75:0.9,1:1 drive=0 ceiling=-1 guard=true",
    ),
    preset(
        "Octave Up",
        "A drawn curve that turns the lower half of the wave up, which adds the octave above",
        "drawn=on points=-2:0.9,-0.8:0.7,-0.2:0.2,0.2:0.2,0.8:0.7,2:0.9 drive=9 mix=70 output=-3",
    ),
    preset(
        "Gated Fuzz",
        "A drawn curve with a dead zone, so that notes sputter out as they fade",
        "drawn=on points=0.2:0,0.6:0.75,1.4:1 drive=24 output=-9 front=16",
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
