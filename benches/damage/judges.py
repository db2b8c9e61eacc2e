"""Two models of hearing, which compare a result with its input at the same loudness."""

import hashlib
import json
from dataclasses import astuple, dataclass
from functools import cache
from pathlib import Path

import numpy as np
from visqol import VisqolApi
from zimtohrli import Pyohrli

from contenders import Result, gain
from excerpts import RATE

LISTENING_LUFS = -18


@dataclass(frozen=True)
class Verdict:
    lufs: float
    # Zimtohrli's distance times 1000, as the root mean square over the channels. Lower is better.
    distance: float
    # ViSQOL's similarity, from 0 to 1. Its opinion score is not monotonic this near the top.
    similarity: float


def judge(original: Result, result: Result, folder: Path) -> Verdict:
    """Judging is slow, so `folder` keeps each verdict under the hash of both sounds."""
    a, b = (each.sound * gain(LISTENING_LUFS - each.lufs) for each in (original, result))
    path = folder / f"{hashlib.sha256(a.tobytes() + b.tobytes()).hexdigest()}.json"
    if not path.exists():
        distances = [Pyohrli().distance(a[:, channel], b[:, channel]) for channel in range(2)]
        distance = 1000 * float(np.sqrt(np.mean(np.square(distances))))
        mono = [sound.mean(1, dtype=np.float64) for sound in (a, b)]
        similarity = float(visqol().measure_from_arrays(*mono, RATE).vnsim)
        path.write_text(json.dumps(astuple(Verdict(result.lufs, distance, similarity))))
    return Verdict(*json.loads(path.read_text()))


@cache
def visqol() -> VisqolApi:
    api = VisqolApi()
    # Every result is already in time with its input.
    api.create(mode="audio", search_window=1, disable_global_alignment=True, disable_realignment=True)
    return api
