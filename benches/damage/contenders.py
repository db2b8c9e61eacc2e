"""The clippers and limiters, each of which ends at -1 dBTP."""

import json
import os
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from excerpts import RATE

CEILING_DB = -1
MOST_OVER_DB = 24
# With Mix at 0, all that acts is the true-peak guard.
GUARD_ALONE = ["--mix", "0"]
# apsyclip's output is this many frames late, and ffmpeg does not take that off.
APSYCLIP_DELAY = 192
# alimiter does its least damage oversampled, with a very short attack and release.
ALIMITER = (
    f"aresample={4 * RATE},alimiter=attack=0.5:release=1:level=false:latency=true,aresample={RATE}"
)


@dataclass(frozen=True)
class Result:
    sound: np.ndarray
    lufs: float


@dataclass(frozen=True)
class Contender:
    name: str
    # Takes sound at full scale, and the dB by which to drive it over the ceiling.
    play: Callable[[np.ndarray, float], Result]

    def reach(self, sound: np.ndarray, lufs: float, over_db: float) -> Result:
        """The result that has this loudness, found by secants from `over_db`.

        A limiter may never get so loud. It is then judged on a quieter result, to its advantage.
        """
        result, slope = self.play(sound, over_db), 0.7
        for _ in range(12):
            step = min((lufs - result.lufs) / slope, MOST_OVER_DB - over_db)
            if abs(lufs - result.lufs) < 0.015 or step == 0:
                break
            over_db = min(over_db + step, MOST_OVER_DB)
            last, result = result, self.play(sound, over_db)
            slope = max((result.lufs - last.lufs) / step, 0.1)
        return result


def gain(db: float) -> float:
    return 10 ** (db / 20)


def render(sound: np.ndarray, flags: list[str]) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "in.wav"), Path(folder, "out.wav")
        soundfile.write(source, sound, RATE, "FLOAT")
        command = [os.environ["RAMPDRIVE_PROGRAM"], "render", str(source), str(target), "--json"]
        command += [*flags, "--ceiling", str(CEILING_DB), "--guard", "true"]
        report = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        return Result(soundfile.read(target, dtype="float32")[0], report["after"]["loudness_lufs"])


def ffmpeg(sound: np.ndarray, filters: str, delay: int = 0) -> np.ndarray:
    command = f"ffmpeg -v error -f f32le -ar {RATE} -ac 2 -i - -af {filters} -f f32le -".split()
    padded = np.pad(sound, ((0, 4096), (0, 0))).astype(np.float32).tobytes()
    raw = subprocess.run(command, input=padded, stdout=subprocess.PIPE, check=True).stdout
    return np.frombuffer(raw, np.float32).reshape(-1, 2)[delay:][: len(sound)]


def preset(name: str) -> Contender:
    def play(sound: np.ndarray, over_db: float) -> Result:
        return render(sound, ["--preset", name, "--drive", f"{over_db + CEILING_DB:.3f}"])

    return Contender(name, play)


def peer(name: str, clip: Callable[[np.ndarray], np.ndarray]) -> Contender:
    """`clip` has its ceiling at full scale."""

    def play(sound: np.ndarray, over_db: float) -> Result:
        return render(clip(sound * gain(over_db)) * gain(CEILING_DB), GUARD_ALONE)

    return Contender(name, play)


PLAIN = peer("a plain clip", lambda sound: sound.clip(-1, 1))
APSYCLIP = peer("ffmpeg's apsyclip", lambda sound: ffmpeg(sound, "apsyclip", APSYCLIP_DELAY))
MASK = preset("Mask Master")
ALL = [
    PLAIN,
    preset("Master Clip"),
    preset("Three-Band Master"),
    preset("Loud Master"),
    preset("Loud Detail"),
    peer("ffmpeg's alimiter", lambda sound: ffmpeg(sound, ALIMITER)),
    APSYCLIP,
    MASK,
]
