"""The tables, in Markdown, and the chart."""

from collections.abc import Callable
from pathlib import Path
from statistics import mean

import matplotlib
from matplotlib.figure import Figure

from contenders import ALL, APSYCLIP, MASK, PLAIN
from excerpts import HELD_OUT, TUNED, Excerpt
from judges import Verdict

OVERS_DB = (3, 6, 9)
# By the excerpt's name, the contender's name and the dB over.
Verdicts = dict[tuple[str, str, int], Verdict]


def means(
    verdicts: Verdicts, excerpts: list[Excerpt], name: str, figure: Callable[[Verdict], float]
) -> list[float]:
    return [mean(figure(verdicts[each.name, name, db]) for each in excerpts) for db in OVERS_DB]


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|")


def listed(values: list[float], decimals: int) -> str:
    return ", ".join(f"{value:.{decimals}f}" for value in values)


def print_tables(verdicts: Verdicts) -> None:
    halves = (TUNED, HELD_OUT)
    print_row("3, 6, 9 dB over", "Zimtohrli, tuned", "held out", "ViSQOL, tuned", "held out")
    print("|---|--:|--:|--:|--:|")
    for name in (contender.name for contender in ALL):
        distances = (means(verdicts, half, name, lambda v: v.distance) for half in halves)
        losses = (means(verdicts, half, name, lambda v: 1000 * (1 - v.similarity)) for half in halves)
        print_row(name, *(listed(row, 3) for row in distances), *(listed(row, 1) for row in losses))

    print()
    print_row("Mask's distance over apsyclip's", "3, 6, 9 dB over")
    print("|---|--:|")
    groups = [(each.name, [each]) for each in TUNED + HELD_OUT]
    for title, excerpts in [*groups, ("all tuned", TUNED), ("all held out", HELD_OUT)]:
        ours, theirs = (means(verdicts, excerpts, c.name, lambda v: v.distance) for c in (MASK, APSYCLIP))
        print_row(title, listed([a / b for a, b in zip(ours, theirs)], 2))

    for (excerpt, name, db), verdict in verdicts.items():
        short = verdicts[excerpt, PLAIN.name, db].lufs - verdict.lufs
        if abs(short) > 0.05:
            print(f"On {excerpt} at {db} dB over, {name} stayed {short:.2f} LU too quiet.")


def draw(verdicts: Verdicts, path: Path) -> None:
    # With these, the same figures give the same file.
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "damage"})
    figure = Figure(figsize=(8, 4.4), layout="constrained")
    axes = figure.subplots()
    lufs = means(verdicts, TUNED + HELD_OUT, PLAIN.name, lambda v: v.lufs)
    for contender, marker in zip(ALL, "xsDv^<>o"):
        distances = means(verdicts, TUNED + HELD_OUT, contender.name, lambda v: v.distance)
        style = {"color": "#d9480f", "linewidth": 3} if contender is MASK else {"linewidth": 1}
        dashes = ":" if contender is PLAIN else "--" if "ffmpeg" in contender.name else "-"
        axes.plot(lufs, distances, dashes, marker=marker, label=contender.name, **style)
    axes.set_yscale("log")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set_xticks(lufs, [f"{level:.1f} LUFS\n{db} dB over" for level, db in zip(lufs, OVERS_DB)])
    axes.set_title(f"Damage against loudness at -1 dBTP, the mean of {len(TUNED + HELD_OUT)} excerpts")
    axes.set_ylabel("Zimtohrli's distance x 1000 (lower is better)")
    axes.grid(alpha=0.3, which="both")
    axes.legend(loc="lower right")
    figure.savefig(path, metadata={"Date": None, "Creator": None})
