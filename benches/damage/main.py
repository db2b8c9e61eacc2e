"""Audible damage against loudness, for Rampdrive and its peers. `cargo xtask damage` runs this.

    main.py FOLDER CHART

FOLDER keeps the verdicts between runs, and RAMPDRIVE_PROGRAM names the `rampdrive` command.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path

import numpy as np

import report
from contenders import ALL, PLAIN, render
from cost import print_costs
from excerpts import HELD_OUT, TUNED, Excerpt
from judges import judge


def contest(excerpt: Excerpt, folder: Path) -> report.Verdicts:
    """Every contender gets as loud as a plain clip does, with the excerpt so many dB over."""
    original, verdicts = render(excerpt.load(), ["--bypass"]), {}
    for over_db in report.OVERS_DB:
        lufs = PLAIN.play(original.sound, over_db).lufs
        for contender in ALL:
            result = contender.reach(original.sound, lufs, over_db)
            verdicts[excerpt.name, contender.name, over_db] = judge(original, result, folder)
    print(f"Judged {excerpt.name}", file=sys.stderr)
    return verdicts


def main(folder: Path, chart: Path) -> None:
    excerpts, verdicts = TUNED + HELD_OUT, {}
    with ProcessPoolExecutor() as pool:
        for part in pool.map(contest, excerpts, repeat(folder)):
            verdicts |= part
    report.print_tables(verdicts)
    report.draw(verdicts, chart)
    print_costs(np.concatenate([excerpt.load() for excerpt in excerpts]))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
