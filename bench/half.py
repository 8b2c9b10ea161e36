"""What FP16 does to the exemplars and to the loss. It writes CSV.

    half.py IMAGES

Each row sets one way to use FP16 beside exact greedy in FP64, with k = 100:

    library          --precision fp16
    rounded input    exact greedy on rows that were rounded to halves as they stand
    half arithmetic  greedy on distances that are computed and added up in halves, column by column
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from sklearn.datasets import load_digits

from common import Matrix, exemplar, fashion, loss_of, write

K = 100


def distances_in_halves(halves: Matrix) -> Matrix:
    sums = np.zeros((len(halves), len(halves)), np.float16)
    for column in halves.T:
        sums += np.square(column[:, None] - column)
    return sums


def study(name: str, ground: Matrix, data: Path) -> None:
    def greedy(matrix: Matrix, *flags: str) -> list[int]:
        np.save(data, matrix)
        return list(exemplar("select", data, "-k", K, *flags)["exemplars"])

    def report(way: str, picks: list[int], believed: float) -> None:
        true = loss_of(ground, ground[picks])
        write(name, way, len(set(picks) & set(best)), f"{true / least:.6f}",
              f"{abs(believed / true - 1):.1e}")  # fmt: skip

    best = greedy(ground, "--precision", "fp64")
    least = loss_of(ground, ground[best])
    picks = greedy(ground, "--precision", "fp16")
    sets = data.with_name("sets.txt")
    np.savetxt(sets, [picks], "%d")
    evaluated = exemplar("evaluate", data, "--sets", sets, "--precision", "fp16", "--e0", "none")
    report("library", picks, evaluated["losses"][0])
    halves = ground.astype(np.float16)
    if not np.isfinite(halves).all():
        write(name, "rounded input", "overflow", "", "")
        return
    picks = greedy(halves, "--precision", "fp64")
    report("rounded input", picks, loss_of(halves, halves[picks]))
    matrix = distances_in_halves(halves)
    if not np.isfinite(matrix).all():
        write(name, "half arithmetic", "overflow", "", "")
        return
    picks = greedy(matrix, "--metric", "precomputed")
    report("half arithmetic", picks, float(matrix[:, picks].min(1).mean(dtype=np.float64)))


def main(images: int) -> None:
    digits, pixels = load_digits().data, fashion("t10k", images)
    studies = {
        "digits": digits,
        f"{images} images": pixels,
        f"{images} images / 255": pixels / 255,
        "digits + 10000": digits + 10000,
        "digits / 100000": digits / 100000,
        "digits with columns scaled from 1e-4 to 1e4": digits * np.logspace(-4, 4, 64),
    }
    write("data", "way", "same_exemplars", "loss_ratio", "error_of_computed_loss")
    with tempfile.TemporaryDirectory() as folder, np.errstate(over="ignore"):
        for name, ground in studies.items():
            study(name, ground, Path(folder) / "data.npy")


if __name__ == "__main__":
    main(int(sys.argv[1]))
