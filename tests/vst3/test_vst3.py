"""The bundled VST3 in pedalboard, a JUCE host, against `rampdrive render`.

`cargo xtask test` runs this, and names the bundle and the program in the environment.
"""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
import pedalboard
from pedalboard.io import AudioFile

RATE = 44_100
RECORDING = Path(__file__).resolve().parents[3] / "shared/audio/music/loop_breakbeat.flac"
NAMES = {
    "curve": "Curve", "drive": "Drive", "ceiling": "Ceiling", "guard": "Guard", "output": "Output",
    "front": "Front", "factor": "Factor L", "arithmetic": "Arithmetic", "bits": "Bits", "phase": "Phase",
}


def load(values: dict[str, str]) -> pedalboard.VST3Plugin:
    bundle = Path(os.environ["RAMPDRIVE_VST3"])
    # On Windows, JUCE wants the library inside the bundle.
    path = next(bundle.glob("Contents/*/*.vst3"), bundle)
    plugin = pedalboard.load_plugin(str(path))
    for key, text in values.items():
        parameter = plugin._get_parameter(NAMES[key])
        parameter.raw_value = parameter.get_raw_value_for_text(text)
    return plugin


def through_plugin(plugin: pedalboard.VST3Plugin, sound: np.ndarray) -> np.ndarray:
    # Parameters reach the plugin with the next render, and so does the latency that follows them.
    plugin(sound[:, :4096], RATE)
    return plugin(sound, RATE, buffer_size=333)


def through_renderer(values: dict[str, str], sound: np.ndarray) -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        source, result = (str(Path(folder, name)) for name in ("in.wav", "out.wav"))
        with AudioFile(source, "w", RATE, len(sound), bit_depth=32) as file:
            file.write(sound)
        flags = [f"--{key}={text}" for key, text in values.items()]
        subprocess.run([os.environ["RAMPDRIVE_PROGRAM"], "render", source, result, *flags], check=True, capture_output=True)
        with AudioFile(result) as file:
            return file.read(file.frames)


def noise(channels: int) -> np.ndarray:
    return np.random.default_rng(1).uniform(-0.7, 0.7, (channels, RATE // 2)).astype(np.float32)


class Vst3(unittest.TestCase):
    def assert_matches(self, values: dict[str, str], sound: np.ndarray) -> None:
        """The host takes off the reported latency, so a match proves that too."""
        ours, expected = through_plugin(load(values), sound), through_renderer(values, sound)
        self.assertGreater(np.abs(expected - sound).max(), 0.1)
        self.assertLess(np.abs(ours - expected).max(), 10 ** (-120 / 20))

    def test_defaults_in_mono_and_stereo(self) -> None:
        self.assert_matches({}, noise(1))
        self.assert_matches({}, noise(2))

    def test_fixed_point_and_true_peak(self) -> None:
        values = {"curve": "hard", "drive": "12", "ceiling": "-1", "guard": "true", "output": "2"}
        # Silent edges, because the renderer also guards the cut at a file's ends, which a plugin never sees.
        sound = np.pad(noise(2), ((0, 0), (256, 256)))
        self.assert_matches(values | {"front": "4", "factor": "7", "arithmetic": "fixed", "bits": "10"}, sound)

    def test_the_host_learns_the_latency_of_minimum_phase(self) -> None:
        plugin = load({"phase": "minimum"})
        through_plugin(plugin, noise(2))
        self.assertIn(plugin.reported_latency_samples, range(1, 11))
        self.assert_matches({"phase": "minimum"}, noise(2))

    @unittest.skipUnless(RECORDING.exists(), "../shared/audio is absent")
    def test_a_recording(self) -> None:
        with AudioFile(str(RECORDING)) as file:
            self.assert_matches({"curve": "hard", "drive": "12"}, file.read(file.frames))

    def test_state_comes_back(self) -> None:
        first, second = load({"curve": "fold", "drive": "20"}), load({})
        expected = through_plugin(first, noise(2))
        second.raw_state = first.raw_state
        np.testing.assert_array_equal(through_plugin(second, noise(2)), expected)

    def test_the_class_id_is_pinned(self) -> None:
        self.assertEqual(bytes.fromhex(load({}).preset_data[8:40].decode()), b"RampdriveClipper")


if __name__ == "__main__":
    unittest.main()
