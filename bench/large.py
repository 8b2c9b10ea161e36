"""Times selections of many exemplars beside their peers, and writes CSV.

    large.py DIVISOR [images|embeddings|million|hard|tails|limits|exact|race]...

Every number of rows is divided by DIVISOR. A pass is the time of n * n * d multiply-adds at the
peak, which is measured next to each run. A loss is the true one, on all rows. "labels" is
the loss of our labels as a multiple of that, and "serial" the share of the CPU time outside
parallel loops. EXEMPLAR_EMBEDDINGS names a .npy file of sentence embeddings.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from common import GRAPH, Answer, Matrix, devices, exemplar, fashion, run, shifted, write
from rivals import nearest

# Beyond so many, the true loss takes minutes. That of the labels, never below it, stands in.
MOST_PAIRS = 2e10


class Work:
    """One data set in a file, on which contenders run."""

    def __init__(self, folder: Path, name: str, ground: Matrix, *reading: object) -> None:
        """`reading` has the flags for the metric and the weights."""
        self.name, self.ground, self.path = name, ground, folder / "data.npy"
        self.data = self.path, *reading
        np.save(self.path, ground)

    def report(self, k: int, contender: str, answer: Answer, against: Answer | None) -> Answer:
        peak = float(subprocess.check_output(["bench/targets", "peak"]))
        passes = answer["seconds"] * peak / len(self.ground) / self.ground.size
        ratios = [f"{answer[key] / (against or answer)[key]:.4f}" for key in ("seconds", "loss")]
        figures = f"{answer['seconds']:.2f}", f"{passes:.4f}", answer["mebibytes"]
        more = [f"{answer[key]:.4f}" if key in answer else "" for key in ("labels", "serial")]
        row = self.name, len(self.ground), k, contender
        write(*row, *figures, f"{answer['loss']:.9g}", *ratios, *more)
        return answer

    def select(self, k: int, *flags: object, device: str = "cpu") -> Answer:
        """Its "loss" is what was to be lowered, which may be the radius."""
        answer = exemplar("select", *self.data, "-k", k, "--device", device, *flags)
        if len(answer["exemplars"]) < k and answer["loss"] > 0 and "--budget" not in flags:
            sys.exit(f"{self.name} got {len(answer['exemplars'])} of {k} exemplars")
        if "radius" in answer or answer["labels_exact"] or len(self.ground) * k > MOST_PAIRS:
            return answer | {"loss": answer.get("radius", answer["loss"])}
        listed = self.path.with_name("set.txt")
        np.savetxt(listed, [answer["exemplars"]], "%d")
        flags = "--sets", listed, "--e0", "none", "--device", "cpu"
        (loss,) = exemplar("evaluate", *self.data, *flags)["losses"]
        return answer | {"loss": loss, "labels": answer["loss"] / loss}

    def ours(self, k: int, *flags: object, against: Answer | None = None) -> Answer:
        name = "gap" if "--gap" in flags else "graph" if "graph" in flags else "exact"
        return self.report(k, name, self.select(k, *flags), against)

    def on_opencl(self, k: int, against: Answer) -> None:
        """The first run compiles the kernels."""
        for device in devices()[1:]:
            self.select(k, *GRAPH, device=device)
            self.report(k, f"graph on {device}", self.select(k, *GRAPH, device=device), against)

    def peer(self, k: int, name: str, against: Answer | None) -> Answer:
        answer = run(sys.executable, Path(__file__).with_name("rivals.py"), name, self.path, k)
        rows = self.ground.astype(np.float32)
        members = rows[answer["exemplars"]]
        differences = rows - members[nearest(rows, members)]
        answer["loss"] = float(np.einsum("ij,ij->i", differences, differences).mean(dtype=float))
        return self.report(k, name, answer, against)


def hard_kinds(rows: int) -> Iterator[tuple[str, Matrix]]:
    random, plain = np.random.default_rng(1), shifted(rows // 16)[:rows]
    noise = random.normal(size=(rows, 64))
    yield "noise", noise
    sphere = noise / np.linalg.norm(noise, axis=1, keepdims=True)
    yield "a hub", sphere * np.where(np.arange(rows) < 20, 0.01, 1)[:, None]
    yield "duplicates", plain[random.integers(0, rows // 4, rows) ** 2 // (rows // 4)]
    yield "a huge cell", np.r_[plain[: rows // 2], random.normal(1000, 30, (rows // 2, 196))]
    yield "outliers", plain * np.where(np.arange(rows) < 20, 30 * random.random(rows), 1)[:, None]
    yield "sorted", plain[np.argsort(plain.sum(axis=1))]


def tailed_kinds(rows: int, seed: int) -> Iterator[tuple[str, Matrix]]:
    """In each, a few rows hold most of the loss, or some lie far nearer together than others."""
    random, shape = np.random.default_rng(seed), (rows, 2)
    normal, towns = random.normal(size=shape), random.zipf(1.5, rows) % 300
    yield "lognormal", np.exp(2 * normal)
    yield "Cauchy", random.standard_cauchy(shape)
    yield "Pareto", random.pareto(1.1, shape)
    yield "rare rows", np.r_[np.arange(3 * rows) % 3, 100.0 * np.arange(1, 21)][:, None]
    yield "one value", normal * (np.arange(rows) < rows // 100)[:, None]
    yield "towns", 1e4 * random.random((300, 2))[towns] + normal * (1 + towns % 7)[:, None] / 1e3


def images(folder: Path, divisor: int) -> None:
    work = Work(folder, "images", fashion("train", 60000 // divisor))
    for k in 10, 100, 600 // divisor, 6000 // divisor:
        exact = work.ours(k)
        work.on_opencl(k, work.ours(k, *GRAPH, against=exact))
        for peer in "faiss", "superkmeans", "onebatch", "folds":
            work.peer(k, peer, exact)


def embeddings(folder: Path, divisor: int) -> None:
    if not (path := os.environ.get("EXEMPLAR_EMBEDDINGS")):
        print("bench: embeddings are skipped, as EXEMPLAR_EMBEDDINGS is not set", file=sys.stderr)
        return
    work = Work(folder, "embeddings", np.load(path)[::divisor], "--metric", "cosine")
    rows = len(work.ground)
    # Greedy's first picks are its answer for a smaller k.
    exact = work.ours(rows // 10)
    for k in rows // 100, rows // 10:
        work.ours(k, *GRAPH, against=exact | {"loss": exact["losses"][k - 1]})


def million(folder: Path, divisor: int) -> None:
    ground = shifted(60000 // divisor)
    rows = len(ground)
    tenth = Work(folder, "shifted", ground[: rows // 10]).ours(rows // 100, *GRAPH)
    work = Work(folder, "shifted", ground)
    serial = subprocess.check_output(["bench/serial", work.path, str(rows // 10)])
    whole = work.select(rows // 10, *GRAPH) | {"serial": float(serial)}
    work.report(rows // 10, "graph", whole, tenth)

    for k in rows // 100, 100:
        work.ours(k, *GRAPH, against=whole)
    work.peer(rows // 10, "superkmeans", whole)


def hard(folder: Path, divisor: int) -> None:
    for name, ground in hard_kinds(20000 // divisor):
        work = Work(folder, name, ground.astype(np.float32))
        for k in 100, len(ground) // 10:
            work.ours(k, *GRAPH, against=work.ours(k))


def tails(folder: Path, divisor: int) -> None:
    """The last seed also has very unequal weights, and another metric."""
    weights = folder / "weights.txt"
    for seed in range(3):
        for name, ground in tailed_kinds(100000 // divisor, seed):
            np.savetxt(weights, np.random.default_rng(seed).lognormal(0, 3, len(ground)))
            reading = ("--weights", weights, "--metric", "euclidean") if seed == 2 else ()
            work = Work(folder, f"{name} {seed}", ground.astype(np.float32), *reading)
            most = min(len(ground) // 10, max(len(np.unique(ground, axis=0)) // 2, 20))
            exact = work.ours(most)
            for k in sorted({min(k, most) for k in (20, 129, 1000, most)}):
                greedy = exact | {"loss": exact["losses"][k - 1]}
                work.ours(k, *GRAPH, "--seed", seed, against=greedy)


def limits(folder: Path, divisor: int) -> None:
    """A budget and the worst row on a graph, against the exact methods with their swaps."""
    random, rows, costs = np.random.default_rng(3), 30000 // divisor, folder / "costs.txt"
    np.savetxt(costs, random.lognormal(0, 0.5, rows))
    for name, ground in (
        ("the plane", random.random((rows, 2), np.float32)),
        ("8 columns", random.normal(size=(rows, 8)).astype(np.float32)),
    ):
        for job, k, flags in (
            ("a budget", rows, ("--costs", costs, "--budget", rows // 200)),
            ("the worst row", rows // 100, ("--objective", "max", "--metric", "euclidean")),
        ):
            work = Work(folder, f"{name}, {job}", ground)
            work.ours(k, *GRAPH, *flags, against=work.ours(k, "--refine", *flags))


def exact(folder: Path, divisor: int) -> None:
    random = np.random.default_rng(2)
    for name, ground, share in (
        ("images", fashion("train", 20000 // divisor), 10),
        ("8 columns", random.random((50000 // divisor, 8), np.float32), 10),
        ("the plane", random.random((200000 // divisor, 2), np.float32), 20),
    ):
        work = Work(folder, name, ground)
        work.ours(len(ground) // share, against=work.ours(100))


def race(folder: Path, divisor: int) -> None:
    """We get the time that FasterPAM and its matrix take."""
    work = Work(folder, "images", fashion("train", 20000 // divisor))
    for k in 10, 100, 2000 // divisor:
        peer = work.peer(k, "fasterpam", None)
        work.ours(k, "--gap", "0.01%", "--time-limit", str(peer["seconds"]), against=peer)


def main(divisor: str, *names: str) -> None:
    all_parts = images, embeddings, million, hard, tails, limits, exact, race
    parts = {part.__name__: part for part in all_parts}
    figures = "seconds", "passes", "peak_mebibytes", "loss", "time_ratio", "loss_ratio"
    write("data", "rows", "k", "contender", *figures, "labels", "serial")
    with tempfile.TemporaryDirectory() as folder:
        for name in names or parts:
            parts[name](Path(folder), int(divisor))


if __name__ == "__main__":
    main(*sys.argv[1:])
