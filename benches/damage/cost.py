"""The processor time of Mask beside apsyclip's, on the same sound in the same run."""

import os
from collections.abc import Callable

import numpy as np

from contenders import MASK, ffmpeg, gain, render

OVER_DB = 6
TURNS = 3


def seconds(work: Callable[[], object]) -> float:
    """The processor time of the programs that `work` runs."""
    before = os.times()
    work()
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def print_costs(sound: np.ndarray) -> None:
    # Each program's time with nothing to do is taken off its time at work.
    runs: list[Callable[[], object]] = [
        lambda: MASK.play(sound, OVER_DB),
        lambda: render(sound, ["--bypass"]),
        lambda: ffmpeg(sound * gain(OVER_DB), "apsyclip"),
        lambda: ffmpeg(sound, "anull"),
    ]
    best = np.min([[seconds(run) for run in runs] for _ in range(TURNS)], axis=0) * 1e9 / len(sound)
    ours, theirs = best[0] - best[1], best[2] - best[3]
    print(f"\nAt {OVER_DB} dB over, {MASK.name} takes {ours:.0f} ns a frame and apsyclip {theirs:.0f}:")
    print(f"a ratio of {ours / theirs:.2f}.")
