"""Times selections whose graphs do not fit in their budgets, and writes CSV.

    past_memory.py DIVISOR [ten|growth]...

The rows and the budgets are divided by DIVISOR. A pair's time is that of d multiply-adds at the
peak, which is measured before and after each run. A loss is that of the labels. The files go into
the current folder. At full size "ten" needs 15 GB there, and "growth" needs 70 GB and over an hour.
"""

import itertools
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from common import Answer, Matrix, exemplar, fashion, write

GRAPH = "--optimizer", "graph", "--refine", "--device", "cpu"


def moved(images: Matrix, offsets: tuple[int, int], block: tuple[int, int]) -> Matrix:
    """Each image at so many offsets down and across, averaged over blocks of pixels, and then with
    its mirror image. The rows are in random order."""
    edges = [(0, 0), *((count // 2, (count - 1) // 2) for count in offsets)]
    padded = np.pad(images.reshape(-1, 28, 28), edges)
    windows = np.lib.stride_tricks.sliding_window_view(padded, block, (1, 2))
    means = (windows.sum((3, 4), np.uint16) // np.prod(block, dtype=np.uint16)).astype(np.uint8)
    rows = np.empty((2 * np.prod(offsets) * len(images), 784 // np.prod(block)), np.uint8)
    places = iter(np.random.default_rng(0).permutation(len(rows)).reshape(-1, len(images)))
    for down, right in itertools.product(*map(range, offsets)):
        cut = means[:, down :: block[0], right :: block[1]][:, : 28 // block[0], : 28 // block[1]]
        for side in cut, cut[:, :, ::-1]:
            rows[next(places)] = side.reshape(len(images), -1)
    return rows


def ten_million(divisor: int) -> Matrix:
    return moved(fashion("train", 60000 // divisor), (9, 9), (2, 2))


def hundred_million(divisor: int) -> Matrix:
    """The images are also turned on their sides and upside down."""
    images = fashion("train", 60000 // divisor).reshape(-1, 28, 28)
    turned = np.concatenate([np.rot90(images, turns, (1, 2)) for turns in range(4)])
    return moved(turned, (15, 14), (4, 2))[: 10**8 // divisor]


def peak() -> float:
    return float(subprocess.check_output(["bench/targets", "peak"]))


def select(path: Path, k: str, mebibytes: int, *flags: object, against: Answer | None) -> Answer:
    """The ratio is one of times for each row."""
    before = peak()
    answer = exemplar("select", path, "-k", k, *GRAPH, "--memory", f"{mebibytes}M", *flags)
    answer["each"] = answer["seconds"] / answer["rows"]
    pairs = answer["each"] * (before + peak()) / 2 / answer["columns"]
    ratio = answer["each"] / (against or answer)["each"]
    figures = f"{answer['seconds']:.1f}", f"{pairs:.0f}", f"{ratio:.2f}", f"{answer['loss']:.7g}"
    shape = answer["rows"], answer["columns"], k, answer.get("reused", "")
    write(*shape, *figures, mebibytes, answer["mebibytes"])
    return answer


def ten(folder: Path, divisor: int) -> None:
    path, work = folder / "data.npy", ("--work", folder / "work")
    np.save(path, ten_million(divisor))
    first = select(path, "10%", 2048 // divisor, *work, against=None)
    select(path, "20%", 2048 // divisor, *work, against=first)


def growth(folder: Path, divisor: int) -> None:
    paths, rows = [folder / f"{power}.npy" for power in range(4)], hundred_million(divisor)
    for power, path in enumerate(paths):
        np.save(path, rows[: len(rows) // 10 ** (3 - power)])
    del rows
    first = None
    for path in paths:
        answer = select(path, "10%", 8192 // divisor, against=first)
        first = first or answer


def main(divisor: str, *names: str) -> None:
    figures = "seconds", "pairs_for_each_row", "time_ratio", "loss"
    write("rows", "columns", "k", "reused", *figures, "budget_mebibytes", "peak_mebibytes")
    for name in names or ["ten"]:
        with tempfile.TemporaryDirectory(dir=".") as folder:
            {"ten": ten, "growth": growth}[name](Path(folder), int(divisor))


if __name__ == "__main__":
    main(*sys.argv[1:])
