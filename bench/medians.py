"""Runs --gap on p-median problems with proven optima, and writes CSV.

    medians.py DATA [pmed|highs|fasterpam|INSTANCE[:K]]...

DATA holds pmed/, with the 40 problems of Beasley's OR-Library and pmedopt.txt, and tsplib/, with
problems of Reinelt's TSPLIB and an optima.csv of instance, k and optimum. "highs" runs HiGHS on the
small ones. "fasterpam" runs that on each of TSPLIB, and its time is then our time limit.
"""

import csv
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from common import Matrix, exemplar, run, write

GAP = "--gap", "0.01%"
HIGHS_ROWS, HIGHS_SECONDS = 300, 60

# A problem's family, name, matrix, k and least sum.
Problem = tuple[str, str, Matrix, int, float]


def or_library(folder: Path) -> Iterator[Problem]:
    optima = [word for word in (folder / "pmedopt.txt").read_text().split() if word.isdigit()]
    for number, optimum in enumerate(optima, 1):
        (rows, _, k), *edges = np.loadtxt(folder / f"pmed{number}.txt", int)
        paths = np.where(np.eye(rows), 0, np.inf).astype(np.float32)
        for start, end, length in edges:
            paths[start - 1, end - 1] = paths[end - 1, start - 1] = length
        for via in range(rows):
            np.minimum(paths, paths[:, via, None] + paths[via], out=paths)
        yield "pmed", f"pmed{number}", paths, int(k), float(optimum)


def points_of(folder: Path, name: str) -> Matrix:
    section = (folder / f"{name}.tsp").read_text().split("NODE_COORD_SECTION")[1]
    return np.array(section.replace("EOF", "").split(), float).reshape(-1, 3)[:, 1:]


def tsplib(folder: Path, name: str, only_k: str) -> Iterator[Problem]:
    """The dissimilarity is the Euclidean distance, rounded down."""
    points = points_of(folder, name)
    matrix = np.array([np.floor(np.hypot(*(points - point).T)) for point in points], np.float32)
    with (folder / "optima.csv").open() as file:
        for row in csv.DictReader(file):
            if row["instance"] == name and only_k in ("", row["k"]):
                family = "tsplib" if len(points) <= 6000 else name
                yield family, name, matrix, int(row["k"]), float(row["optimum"])


def highs(matrix: Matrix, k: int) -> tuple[float, float]:
    """The usual model: x[i, j] <= y[j], each row's x sum to 1, and the y to k."""
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    rows = len(matrix)
    ones, unit = np.ones((1, rows)), sparse.eye(rows)
    blocks = [
        [sparse.kron(unit, ones), None],
        [sparse.eye(rows * rows), -sparse.kron(ones.T, unit)],
        [None, sparse.csr_array(ones)],
    ]
    most = np.r_[np.ones(rows), np.zeros(rows * rows), k]
    answer = milp(
        np.r_[matrix.ravel(), np.zeros(rows)],
        constraints=LinearConstraint(sparse.bmat(blocks), np.where(most, most, -np.inf), most),
        integrality=np.r_[np.zeros(rows * rows), np.ones(rows)],
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 1e-4, "time_limit": HIGHS_SECONDS},
    )
    return answer.fun or np.inf, answer.mip_dual_bound or 0


class Table:
    """Writes each run as it comes, and then a summary for each family and contender."""

    def __init__(self) -> None:
        self.runs: dict[tuple[str, str], list[tuple[float, float, float]]] = {}
        write("problem", "k", "contender", "seconds", "loss_ratio", "bound_ratio", "stopped")

    def add(self, problem: Problem, who: str, seconds: float, *sums: float, end: str = "") -> None:
        family, name, _, k, optimum = problem
        loss, bound = (own / optimum for own in sums)
        self.runs.setdefault((family, who), []).append((seconds, loss, bound))
        write(name, k, who, f"{seconds:.2f}", f"{loss:.6f}", f"{bound:.6f}", end)
        if bound > 1 + 1e-9 and who != "highs":
            sys.exit(f"the bound of {name} lies above its optimum")

    def ours(self, problem: Problem, who: str, path: Path, *flags: object) -> None:
        matrix, k = problem[2:4]
        options = "--metric", "precomputed", "--device", "cpu", "--threads", 2
        answer = exemplar("select", path, "-k", k, *options, *GAP, *flags)
        sums = answer["loss"] * len(matrix), answer["loss_bound"] * len(matrix)
        self.add(problem, who, answer["seconds"], *sums, end=answer["stopped"])

    def close(self) -> None:
        for (family, who), runs in self.runs.items():
            seconds, losses, bounds = np.transpose(runs)
            means = f"{seconds.mean():.2f}", f"{losses.mean():.6f}", f"{bounds.mean():.6f}"
            worst = f"{seconds.max():.2f}", f"{losses.max():.6f}", f"{bounds.min():.6f}"
            write(family, "mean", who, *means, "")
            write(family, "worst", who, *worst, "")


def main(data: str, *names: str) -> None:
    folder, table = Path(data), Table()
    instances = sorted(path.stem for path in folder.glob("tsplib/*.tsp"))
    wanted = names or ("pmed", "highs", "fasterpam", *instances)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "matrix.npy"
        for problem in or_library(folder / "pmed") if "pmed" in wanted else ():
            np.save(path, problem[2])
            table.ours(problem, "gap", path)
            if "highs" in wanted and len(problem[2]) <= HIGHS_ROWS:
                start = time.perf_counter()
                sums = highs(*problem[2:4])
                table.add(problem, "highs", time.perf_counter() - start, *sums)
        for name, _, only_k in (word.partition(":") for word in wanted):
            for problem in tsplib(folder / "tsplib", name, only_k) if name in instances else ():
                np.save(path, problem[2])
                table.ours(problem, "gap", path)
                if "fasterpam" in wanted:
                    rival, points = Path(__file__).with_name("rivals.py"), path.with_stem("points")
                    np.save(points, points_of(folder / "tsplib", name))
                    peer = run(sys.executable, rival, "floored", points, problem[3])
                    loss = float(problem[2][:, peer["exemplars"]].min(axis=1).sum(dtype=float))
                    table.add(problem, "fasterpam", peer["seconds"], loss, 0)
                    table.ours(problem, "in its time", path, "--time-limit", peer["seconds"])
    table.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
