"""Draws the paper's run-time and speed-up plots from the CSV of bench/sweeps, beside that file.

plots.py SWEEPS.csv
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

Row = dict[str, str]

SWEEPS = {"N": "N: ground rows", "l": "l: sets", "k": "k: members of a set"}
PLOTS = {
    "run-time": ("Seconds", None),
    "speed-up": ("Speed-up over one plain thread", "plain"),
    "speed-up-openmp": ("Speed-up over plain OpenMP", "plain OpenMP"),
}


def draw_panel(axes: Axes, rows: list[Row], sweep: str, baseline: str | None) -> None:
    """A marker is hollow where the time comes from only the first sets."""
    base = {row[sweep]: float(row["seconds"]) for row in rows if row["kernel"] == baseline}
    lines = defaultdict(list)
    for row in rows:
        lines[f"{row['device']}, {row['kernel']}"].append(row)
    for label, points in lines.items():
        across = [int(row[sweep]) for row in points]
        up = [float(row["seconds"]) for row in points]
        if baseline:
            up = [base[row[sweep]] / seconds for row, seconds in zip(points, up, strict=True)]
        colour = axes.plot(across, up, label=label)[0].get_color()
        faces = [colour if row["sets_timed"] == row["l"] else "white" for row in points]
        axes.scatter(across, up, s=20, c=faces, edgecolors=colour, zorder=3)
    axes.set(xlabel=SWEEPS[sweep], yscale="log")
    axes.locator_params(axis="x", nbins=5)
    axes.grid(alpha=0.3)


def draw(rows: list[Row], title: str, baseline: str | None) -> Figure:
    precisions = sorted({row["precision"] for row in rows})
    figure = Figure(figsize=(12, 1 + 3 * len(precisions)), layout="constrained")
    panels = figure.subplots(len(precisions), len(SWEEPS), squeeze=False)
    for line, precision in zip(panels, precisions, strict=True):
        line[0].set_ylabel(precision.upper())
        for axes, sweep in zip(line, SWEEPS, strict=True):
            own = [row for row in rows if (row["precision"], row["sweep"]) == (precision, sweep)]
            draw_panel(axes, own, sweep, baseline)
    figure.suptitle(f"{title} (hollow: worked out from the first sets)")
    figure.legend(*panels[0][0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure


def main(path: Path) -> None:
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    for name, (title, baseline) in PLOTS.items():
        picture = path.with_name(f"{name}.png")
        draw(rows, title, baseline).savefig(picture, dpi=100)
        print(f"drew {picture}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
