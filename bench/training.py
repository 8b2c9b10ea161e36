"""Trains a classifier on subsets of embeddings, and writes its accuracy on other rows as CSV.

    training.py DIVISOR

EXEMPLAR_EMBEDDINGS names a .npy file of embeddings, and EXEMPLAR_CLASSES one with each row's class.
The rows are divided by DIVISOR. Each seed holds another fifth of them back for the test.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from sklearn.cluster import MiniBatchKMeans
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import pairwise_distances_argmin

from common import GRAPH, Matrix, given, select, write

SEEDS, PERCENTAGES = 3, (1, 5)


def subsets(folder: Path, rows: Matrix, classes: Matrix, k: int, seed: int) -> dict[str, Matrix]:
    np.save(data := folder / "data.npy", rows)
    np.save(groups := folder / "groups.npy", classes)
    flags = "-k", k, "--metric", "cosine", "--seed", seed, *GRAPH
    means = MiniBatchKMeans(k, init="random", max_iter=5, batch_size=8192, random_state=seed)
    return {
        "random": np.random.default_rng(seed).choice(len(rows), k, replace=False),
        "k-means": np.unique(pairwise_distances_argmin(means.fit(rows).cluster_centers_, rows)),
        "ours": select(data, *flags)["exemplars"],
        "ours with groups": select(data, *flags, "--groups", groups)["exemplars"],
    }


def main(divisor: str) -> None:
    if not ((source := given("EXEMPLAR_EMBEDDINGS")) and (labels := given("EXEMPLAR_CLASSES"))):
        return
    rows, classes = np.load(source)[:: int(divisor)], np.load(labels)[:: int(divisor)]
    write("percentage", "subset", "accuracy", "lowest", "highest")
    for percentage in PERCENTAGES:
        found: dict[str, list[float]] = {}
        for seed in range(SEEDS):
            test, train = np.split(
                np.random.default_rng(seed).permutation(len(rows)), [len(rows) // 5]
            )
            k = len(train) * percentage // 100
            with tempfile.TemporaryDirectory() as folder:
                chosen = subsets(Path(folder), rows[train], classes[train], k, seed)
            for name, picks in chosen.items():
                model = LogisticRegression(C=10, max_iter=500)
                model.fit(rows[train[picks]], classes[train[picks]])
                found.setdefault(name, []).append(model.score(rows[test], classes[test]))
        for name, own in found.items():
            write(percentage, name, *(f"{how(own):.4f}" for how in (np.mean, np.min, np.max)))


if __name__ == "__main__":
    main(*sys.argv[1:])
