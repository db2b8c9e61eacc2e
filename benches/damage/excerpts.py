"""The music: eight seconds of each piece, from Debian's packages, at 48 kHz and full scale."""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

RATE = 48_000
SECONDS = 8

FRETS = Path("/usr/share/games/fretsonfire/data/songs")
HYPERROGUE = Path("/usr/share/hyperrogue/music")
SINGULARITY = Path("/usr/share/games/singularity/music")
SONIC_PI = Path("/usr/share/sonic-pi/samples")
WESNOTH = Path("/usr/share/games/wesnoth/1.16/data/core/music")


@dataclass(frozen=True)
class Excerpt:
    name: str
    # A folder holds the stems of one song.
    source: Path
    start_seconds: int

    def load(self) -> np.ndarray:
        """Frames of two channels."""
        stems = sorted(self.source.glob("*.ogg")) if self.source.is_dir() else [self.source]
        sound = sum(self.decode(stem) for stem in stems)
        return sound / abs(sound).max()

    def decode(self, path: Path) -> np.ndarray:
        # A drum loop is repeated until it is long enough.
        command = ["ffmpeg", "-v", "error", "-ss", str(self.start_seconds), "-i", str(path)]
        command += f"-t {SECONDS + 1} -ac 2 -ar {RATE} -f f32le -".split()
        raw = subprocess.run(command, capture_output=True, check=True).stdout
        if not raw:
            raise ValueError(f"{path} has no sound at {self.start_seconds} s")
        return np.resize(np.frombuffer(raw, np.float32), (SECONDS * RATE, 2))


# Mask's constants were tuned on parts of these.
TUNED = [
    Excerpt("metal", FRETS / "sectoid/Metal madness", 60),
    Excerpt("hard rock", FRETS / "muldjord/armygeddon", 60),
    Excerpt("game score", HYPERROGUE / "hr3-jungle.ogg", 30),
    Excerpt("ambient", SINGULARITY / "Awakening.ogg", 60),
    Excerpt("breakbeat", SONIC_PI / "loop_amen_full.flac", 0),
    Excerpt("orchestra", WESNOTH / "elvish-theme.ogg", 60),
]

# These had no part in that.
HELD_OUT = [
    Excerpt("rock ballad", FRETS / "sectoid/Feelings", 60),
    Excerpt("thrash", FRETS / "muldjord/chaos_god", 90),
    Excerpt("fantasy score", HYPERROGUE / "hr-domina-hunting.ogg", 30),
    Excerpt("electronica", SINGULARITY / "By-Product.ogg", 90),
    Excerpt("tabla", SONIC_PI / "loop_tabla.flac", 0),
    Excerpt("slow strings", WESNOTH / "sad.ogg", 15),
]


if __name__ == "__main__":
    # The speed benchmark reads them all from one file, as interleaved f32.
    np.concatenate([excerpt.load() for excerpt in TUNED + HELD_OUT]).astype("<f4").tofile(sys.argv[1])
