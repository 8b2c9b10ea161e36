"""Selects from pools, by scores and within capacities, beside the peers and the best known answers.

    pools.py DIVISOR [references|pools|scores|opening|capacities|equal|many]...

It writes CSV. The rows are divided by DIVISOR, and so is the count of the published problems. A
ratio is ours over the other's. EXEMPLAR_EMBEDDINGS names a .npy file of sentence embeddings, and
EXEMPLAR_TEST_DATA a folder with uflp/ and pmedcap/. A wrong pick, load or bound ends the run.
"""

import csv
import sys
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

from common import GRAPH, Answer, Matrix, given, report, run, run_parts, select, shifted


def saved(path: Path, name: str, numbers: Matrix) -> Path:
    np.save(beside := path.with_name(f"{name}.npy"), numbers)
    return beside


def plain_greedy(distances: Matrix, caps: Matrix, bonuses: Matrix, k: int) -> list[int]:
    picks: list[int] = []
    for _ in range(k):
        totals = np.minimum(distances, caps[:, None]).mean(axis=0) - bonuses
        totals[picks] = np.inf
        picks.append(int(totals.argmin()))
        caps = np.minimum(caps, distances[:, picks[-1]])
    return picks


def references(path: Path, divisor: int) -> None:
    rows, others = np.split(shifted(600)[: 6000 // divisor].astype(float), 2)
    k, weight, scores = 50, 1e6, np.random.default_rng(1).random(len(rows))
    own, across = cdist(rows, rows, "sqeuclidean"), cdist(rows, others, "sqeuclidean")
    np.save(path, rows)
    cases = {
        "a pool": (across, np.inf, 0, "--from", saved(path, "pool", others)),
        "given vectors": (own, across[:, :k].min(1), 0, "--given", saved(path, "old", others[:k])),
        "scores": (own, np.inf, weight * scores / k, "--scores", saved(path, "scores", scores)),
    }
    for name, (distances, caps, bonuses, *flags) in cases.items():
        ours = select(path, "-k", k, *flags, *["--score-weight", weight] * (name == "scores"))
        theirs = plain_greedy(distances, np.zeros(len(rows)) + caps, np.asarray(bonuses), k)
        if ours["exemplars"] != theirs:
            sys.exit(f"exact greedy with {name} differs from the plain reference")
        report(f"exact greedy with {name}", "same picks", len(theirs), k, ours, {})


def pools(path: Path, divisor: int) -> None:
    """The other is a plain tenth of all the rows."""
    rows, few = shifted(60000 // divisor), 10000 // divisor
    tenth = select(saved(path, "all", rows), "-k", "10%", *GRAPH)
    k, pool = len(tenth["exemplars"]), saved(path, "pool", rows[few:])
    np.save(path, rows[:few])
    for count in few // 100, few // 10, few, k:
        ours = select(path, "-k", count, "--from", pool, *GRAPH)
        report(f"{count} of a pool", "seconds", ours["seconds"], tenth["seconds"], ours, tenth)
    np.save(path, rows[10 * few :])
    ours = select(path, "-k", k, "--given", saved(path, "given", rows[: 10 * few]), *GRAPH)
    report("a tenth beside given rows", "seconds", ours["seconds"], tenth["seconds"], ours, tenth)


def scores(path: Path, divisor: int) -> None:
    """The other picks from the better half. The weight is bisected to reach its mean score."""
    if not (source := given("EXEMPLAR_EMBEDDINGS")):
        return
    np.save(path, rows := np.load(source)[::divisor])
    merits = np.random.default_rng(1).random(len(rows))
    flags = "-k", "5%", "--metric", "cosine", *GRAPH
    half = select(path, *flags, "--candidates", saved(path, "half", merits > np.median(merits)))
    target, scored = merits[half["exemplars"]].mean(), ("--scores", saved(path, "scores", merits))
    answers = {"the default weight": select(path, *flags, *scored)}
    low, high, best = 0, answers["the default weight"]["score_weight"], None
    for _ in range(6):
        trial = select(path, *flags, *scored, "--score-weight", weight := (low + high) / 2)
        low, high, best = (low, weight, trial) if trial["score"] >= target else (weight, high, best)
    answers["the least weight that scores as well"] = best or answers["the default weight"]
    for name, ours in answers.items():
        report(name, "score", ours["score"], target, ours, half)
        report(name, "loss", ours["loss"], half["loss"], ours, half)


def opening(path: Path, divisor: int) -> None:
    if not (folder := given("EXEMPLAR_TEST_DATA")):
        return
    cases = list(csv.reader((folder / "uflp/optima.csv").read_text().splitlines()))
    for name, *_, best in cases[1::divisor]:
        words = (folder / "uflp" / name).with_suffix(".txt").read_text().split()
        sites = int(words[0])
        np.save(path, np.array(words[2 + 2 * sites :], float).reshape(-1, sites + 1)[:, 1:])
        costs = saved(path, "costs", np.array(words[3 : 2 + 2 * sites : 2], float))
        ours = select(path, "--metric", "precomputed", "--opening-costs", costs, "--gap", "0.01%")
        if ours["total_bound"] > float(best) * (1 + 1e-8):
            sys.exit(f"the bound of {name} is above its optimum")
        report(name, "total", ours["total"], float(best), ours, {})


def capacities(path: Path, divisor: int) -> None:
    if not (folder := given("EXEMPLAR_TEST_DATA")):
        return
    labels = path.with_name("labels.txt")
    for source in sorted((folder / "pmedcap").glob("pmedcap*.txt"))[::divisor]:
        numbers = np.array(source.read_text().split(), float)
        (_, best, _, k, capacity), towns = numbers[:5], numbers[5:].reshape(-1, 4)
        np.save(path, matrix := np.floor(cdist(towns[:, 1:3], towns[:, 1:3])))
        flags = "--capacity", capacity, "--demands", saved(path, "demands", towns[:, 3])
        effort = "--gap", "0.01%", "--time-limit", 2, "--labels", labels
        ours = select(path, "-k", int(k), "--metric", "precomputed", *flags, *effort)
        found = np.loadtxt(labels, int)
        if np.bincount(found, towns[:, 3]).max() > capacity:
            sys.exit(f"a cluster of {source.stem} is over its capacity")
        total = matrix[np.arange(len(towns)), np.array(ours["exemplars"])[found]].sum()
        report(source.stem, "total", total, best, ours, {})


def least_loss_of_equal_clusters(distances: Matrix) -> float:
    """By the minimum-cost flow of OR-Tools, in which a sink takes the rows that are left over."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    (count, k), flow = distances.shape, SimpleMinCostFlow()
    rows, places = np.indices((count, k)).reshape(2, -1)
    flow.add_arcs_with_capacity_and_unit_cost(
        np.r_[rows, count + np.arange(k)],
        np.r_[count + places, np.full(k, count + k)],
        np.ones(len(rows) + k, int),
        np.r_[distances.ravel().round().astype(int), np.zeros(k, int)],
    )
    supplies = np.r_[np.ones(count, int), np.full(k, -(count // k)), -(count % k)]
    flow.set_nodes_supplies(np.arange(len(supplies)), supplies)
    if flow.solve() != flow.OPTIMAL:
        sys.exit("the flow has no solution")
    return float(flow.optimal_cost() / count)


def select_equal(path: Path, *flags: object) -> Answer:
    ours = select(path, *flags, "--capacity", "equal", "--labels", path.with_name("labels.txt"))
    if np.ptp(np.bincount(np.loadtxt(path.with_name("labels.txt"), int))) > 1:
        sys.exit("the clusters are not equal")
    return ours


def equal(path: Path, divisor: int) -> None:
    np.save(path, rows := shifted(6000)[: 20000 // divisor])
    theirs = run(sys.executable, Path(__file__).with_name("rivals.py"), "constrained", path, 70)
    for name, flags in ("exact", ()), ("graph", GRAPH):
        ours = select_equal(path, "-k", 70, *flags)
        least = least_loss_of_equal_clusters(cdist(rows, rows[ours["exemplars"]], "sqeuclidean"))
        report(
            f"equal clusters, {name}", "loss against the flow", ours["loss"], least, ours, theirs
        )


def many(path: Path, divisor: int) -> None:
    np.save(path, shifted(60000 // divisor))
    free, ours = select(path, "-k", "1%", *GRAPH), select_equal(path, "-k", "1%", *GRAPH)
    report("equal clusters of many rows", "loss", ours["loss"], free["loss"], ours, free)


if __name__ == "__main__":
    run_parts([references, pools, scores, opening, capacities, equal, many], *sys.argv[1:])
