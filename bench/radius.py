"""Selects within a radius, beside the peers and the best known answers, and writes CSV.

    radius.py DIVISOR [embeddings|copies|crowd|molecules|cities|centres|small]...

The rows are divided by DIVISOR, and so is the count of the published problems. A ratio is ours over
the other's. EXEMPLAR_EMBEDDINGS names a .npy file of sentence embeddings, and EXEMPLAR_TEST_DATA a
folder with mclp/ and pmed/. A false cover or a wrong bound ends the run.
"""

import csv
import itertools
import sys
from pathlib import Path

import numpy as np
from scipy import optimize, sparse
from scipy.spatial.distance import cdist

from common import GRAPH, Matrix, exemplar, given, report, run, run_parts, select, shifted
from medians import or_library

GAP = "--gap", "0.01%", "--time-limit", 10
# The Earth's radius here, over that of the authors of mclp/, for each of their metres.
KILOMETRES = 6371.0088 / 6378100


def butina(within: sparse.csr_array) -> int:
    """Each row that is still free becomes a centre, by falling count of neighbours."""
    is_taken, count = np.zeros(within.shape[0], bool), 0
    for row in np.argsort(-np.diff(within.indptr), kind="stable"):
        if not is_taken[row]:
            is_taken[within.indices[within.indptr[row] : within.indptr[row + 1]]] = True
            count += 1
    return count


def similar_pairs(directions: Matrix, least: float) -> sparse.csr_array:
    blocks = []
    for first in range(0, len(directions), 1024):
        cosines = directions[first : first + 1024] @ directions.T
        places = np.nonzero(cosines >= least)
        blocks.append(sparse.csr_array((cosines[places], places), shape=cosines.shape))
    return sparse.vstack(blocks, format="csr")


def embeddings(path: Path, divisor: int) -> None:
    if not (source := given("EXEMPLAR_EMBEDDINGS")):
        return
    rows, labels = np.load(source)[::divisor], path.with_name("labels.txt")
    np.save(path, rows)
    directions = rows / np.linalg.norm(rows.astype(float), axis=1, keepdims=True)
    pairs = similar_pairs(directions.astype(np.float32), 0.7)
    for radius in 0.1, 0.2, 0.3:
        tenth = select(path, "-k", "10%", "--metric", "cosine", *GRAPH)
        ours = select(path, "--radius", radius, "--metric", "cosine", *GRAPH, "--labels", labels)
        keepers = np.array(ours["exemplars"])[np.loadtxt(labels, int)]
        if np.einsum("ij,ij->i", directions, directions[keepers]).min() < 1 - radius - 1e-12:
            sys.exit(f"the cover at {radius} is false")
        theirs = butina(pairs >= 1 - radius)
        report(f"embeddings at {radius}", "count", len(ours["exemplars"]), theirs, ours, tenth)


def copies(path: Path, divisor: int) -> None:
    """The last tenth of the rows become copies of others, with noise of deviation 1."""
    rows, random = shifted(60000 // divisor), np.random.default_rng(1)
    count, labels = len(rows) // 10, path.with_name("labels.txt")
    originals = random.integers(0, len(rows) - count, count)
    rows[-count:] = rows[originals] + random.normal(size=(count, rows.shape[1]))
    np.save(path, rows)
    tenth = select(path, "-k", "10%", *GRAPH)
    ours = select(path, "--radius", 30, "--metric", "euclidean", *GRAPH, "--labels", labels)
    found = np.loadtxt(labels, int)
    report("near-copies", "found", np.sum(found[-count:] == found[originals]), count, ours, tenth)


def crowd(path: Path, divisor: int) -> None:
    """Half of the rows become one row, with or without noise. The other is the run before that."""
    rows, count = shifted(12000 // divisor)[: 200000 // divisor], 100000 // divisor
    flags = "--radius", 30, "--metric", "euclidean", *GRAPH
    np.save(path, rows)
    plain = select(path, *flags)
    for noise in 0, 1:
        rows[1:count] = rows[0] + np.random.default_rng(1).normal(0, noise, rows[1:count].shape)
        np.save(path, rows)
        ours = select(path, *flags)
        report(
            f"a crowd with noise {noise}",
            "kept",
            np.sum(np.less(ours["exemplars"], count)),
            1,
            ours,
            plain,
        )


def fingerprints(count: int) -> Matrix:
    """Morgan's, of RDKit's sample of the NCI's compounds with one substituent after another."""
    from rdkit import Chem, RDConfig, RDLogger
    from rdkit.Chem import rdFingerprintGenerator

    RDLogger.DisableLog("rdApp.*")
    lines = Path(RDConfig.RDDataDir, "NCI", "first_5K.smi").read_text().splitlines()
    ends = "", "C", "F", "Cl", "O", "N", "N#C", "CC(=O)", "c9ccccc9"
    links = "", "C", "CO", "CN", "C(=O)", "CS"
    texts = (end + link + line.split()[0] for link in links for end in ends for line in lines)
    generator = rdFingerprintGenerator.GetMorganGenerator(radius=2, fpSize=2048)
    made = filter(None, map(Chem.MolFromSmiles, texts))
    rows = [
        np.packbits(generator.GetFingerprintAsNumPy(own)) for own in itertools.islice(made, count)
    ]
    return np.array(rows)


def molecules(path: Path, divisor: int) -> None:
    rows, rivals = fingerprints(100000 // divisor), Path(__file__).with_name("rivals.py")
    bits, k = ("--metric", "tanimoto", "--packed"), 1000 // divisor
    np.save(path, rows[: 20000 // divisor])
    theirs = run(sys.executable, rivals, "butina", path, 35)
    for name, flags in ("exact", ("--refine",)), ("graph", GRAPH):
        ours = select(path, "--radius", 0.35, *bits, *flags)
        report(
            f"Butina, {name}",
            "count",
            len(ours["exemplars"]),
            len(theirs["exemplars"]),
            ours,
            theirs,
        )
    np.save(path, rows)
    theirs = run(sys.executable, rivals, "maxmin", path, k)
    np.save(picked := path.with_name("picked.npy"), rows[theirs["exemplars"]])
    radius = max(
        exemplar("assign", path, "--exemplars", picked, *bits, "--device", "cpu")["distances"]
    )
    for name, how in ("exact", ()), ("graph", GRAPH[:2]):
        ours = select(path, "-k", k, "--objective", "max", *bits, *how)
        report(f"MaxMin, {name}", "radius", ours["radius"], radius, ours, theirs)


def cities(path: Path, divisor: int) -> None:
    if not (folder := given("EXEMPLAR_TEST_DATA")):
        return
    weights = path.with_name("weights.npy")
    for case in list(csv.DictReader((folder / "mclp/best.csv").read_text().splitlines()))[
        ::divisor
    ]:
        text = (folder / f"mclp/{case['instance']}.txt").read_text()
        places, demands = text.split("COORD_SECTION")[1].replace("EOF", "").split("DEMAND_SECTION")
        people, best = np.array(demands.split(), float), float(case["covered"])
        np.save(path, np.array(places.split(), float).reshape(-1, 2))
        np.save(weights, people)
        limits = "-k", case["k"], "--radius", float(case["metres"]) * KILOMETRES
        ours = select(path, *limits, "--metric", "haversine", "--weights", weights, *GAP)
        if ours["covered_bound"] * people.sum() < best:
            sys.exit(f"the bound of {case} is below the best known")
        work = f"{case['instance']} with {case['k']}"
        report(work, "covered", ours["covered"] * people.sum(), best, ours, {})
        report(work, "bound", ours["covered_bound"] * people.sum(), best, ours, {})


def centres(path: Path, divisor: int) -> None:
    if not (folder := given("EXEMPLAR_TEST_DATA")):
        return
    radii = np.loadtxt(folder / "pmed/radii.csv", delimiter=",", skiprows=1, usecols=1)
    cases = zip(or_library(folder / "pmed"), radii, strict=True)
    for (_, name, matrix, k, _), best in itertools.islice(cases, 0, None, divisor):
        np.save(path, matrix)
        ours = select(path, "-k", k, "--metric", "precomputed", "--objective", "max", *GAP)
        if ours["radius_bound"] > best:
            sys.exit(f"the bound of {name} is above its optimum")
        report(name, "radius", ours["radius"], best, ours, {})
        report(name, "bound", ours["radius_bound"], best, ours, {})


def small(path: Path, divisor: int) -> None:
    """The radius has so many of 300 points within it, on average."""
    for columns, near in list(itertools.product((2, 3, 8, 20), (5, 12, 30)))[::divisor]:
        rows = np.random.default_rng(near).random((300, columns))
        pairs, ones = cdist(rows, rows), np.ones(len(rows))
        radius = np.sort(pairs, axis=None)[near * len(rows) - 1 :][:2].mean()
        constraint = optimize.LinearConstraint(pairs <= radius, 1)
        best = round(
            optimize.milp(ones, constraints=constraint, integrality=ones, bounds=(0, 1)).fun
        )
        np.save(path, rows)
        ours = select(path, "--radius", radius, "--metric", "euclidean", "--refine", "--certify")
        if ours["count_bound"] > best:
            sys.exit(f"the bound with {columns} columns is above the optimum")
        report(f"{columns} columns, {near} near", "count", len(ours["exemplars"]), best, ours, {})
        report(f"{columns} columns, {near} near", "bound", ours["count_bound"], best, ours, {})


if __name__ == "__main__":
    run_parts([embeddings, copies, crowd, molecules, cities, centres, small], *sys.argv[1:])
