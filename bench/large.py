"""Times selections of many exemplars beside their peers, and writes CSV.

    large.py DIVISOR [images|million|hard|exact|race]...

Every number of rows is divided by DIVISOR. A pass is the time of n * n * d multiply-adds at the
peak, which is measured next to each run. Our loss is that of our labels, which is never below the
true one. A peer's is the true one, and is computed here.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from common import Answer, Matrix, devices, exemplar, fashion, run, write
from rivals import nearest

GRAPH = "--optimizer", "graph", "--refine"


class Work:
    """One data set in a file, on which contenders run."""

    def __init__(self, folder: Path, name: str, ground: Matrix) -> None:
        self.name, self.ground, self.path = name, ground, folder / "data.npy"
        np.save(self.path, ground)

    def report(self, k: int, contender: str, answer: Answer, against: Answer | None) -> Answer:
        peak = float(subprocess.check_output(["bench/targets", "peak"]))
        passes = answer["seconds"] * peak / len(self.ground) / self.ground.size
        ratios = [f"{answer[key] / (against or answer)[key]:.4f}" for key in ("seconds", "loss")]
        figures = f"{answer['seconds']:.2f}", f"{passes:.4f}", answer["mebibytes"]
        write(self.name, len(self.ground), k, contender, *figures, f"{answer['loss']:.9g}", *ratios)
        return answer

    def ours(self, k: int, *flags: str, against: Answer | None = None) -> Answer:
        answer = exemplar("select", self.path, "-k", k, "--device", "cpu", *flags)
        name = "gap" if "--gap" in flags else "graph" if flags else "exact"
        return self.report(k, name, answer, against)

    def on_opencl(self, k: int, against: Answer) -> None:
        """The first run compiles the kernels."""
        for device in devices()[1:]:
            runs = [
                exemplar("select", self.path, "-k", k, "--device", device, *GRAPH) for _ in "12"
            ]
            self.report(k, f"graph on {device}", runs[-1], against)

    def peer(self, k: int, name: str, against: Answer | None) -> Answer:
        answer = run(sys.executable, Path(__file__).with_name("rivals.py"), name, self.path, k)
        rows = self.ground.astype(np.float32)
        members = rows[answer["exemplars"]]
        differences = rows - members[nearest(rows, members)]
        answer["loss"] = float(np.einsum("ij,ij->i", differences, differences).mean(dtype=float))
        return self.report(k, name, answer, against)


def shifted(images: int) -> Matrix:
    """Each image at 17 offsets, summed over blocks of 2 x 2, in random order."""
    padded = np.pad(fashion("train", images).reshape(-1, 28, 28), ((0, 0), (2, 2), (2, 2)))
    near = [(down, right) for down in (1, 2, 3) for right in (1, 2, 3)]
    far = [(down, right) for down in (0, 2, 4) for right in (0, 2, 4) if (down, right) != (2, 2)]
    cuts = [padded[:, down : down + 28, right : right + 28] for down, right in near + far]
    sums = [cut.reshape(-1, 14, 2, 14, 2).sum((2, 4), np.uint16).reshape(-1, 196) for cut in cuts]
    return np.random.default_rng(0).permutation(np.concatenate(sums)).astype(np.float32)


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


def images(folder: Path, divisor: int) -> None:
    work = Work(folder, "images", fashion("train", 60000 // divisor))
    for k in 10, 100, 600 // divisor, 6000 // divisor:
        exact = work.ours(k)
        work.on_opencl(k, work.ours(k, *GRAPH, against=exact))
        for peer in "faiss", "superkmeans", "onebatch", "folds":
            work.peer(k, peer, exact)


def million(folder: Path, divisor: int) -> None:
    ground = shifted(60000 // divisor)
    rows = len(ground)
    tenth = Work(folder, "shifted", ground[: rows // 10]).ours(rows // 100, *GRAPH)
    work = Work(folder, "shifted", ground)
    whole = work.ours(rows // 10, *GRAPH, against=tenth)
    for k in rows // 100, 100:
        work.ours(k, *GRAPH, against=whole)
    work.peer(rows // 10, "superkmeans", whole)


def hard(folder: Path, divisor: int) -> None:
    for name, ground in hard_kinds(20000 // divisor):
        work = Work(folder, name, ground.astype(np.float32))
        for k in 100, len(ground) // 10:
            work.ours(k, *GRAPH, against=work.ours(k))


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
    parts = {part.__name__: part for part in (images, million, hard, exact, race)}
    figures = "seconds", "passes", "peak_mebibytes", "loss", "time_ratio", "loss_ratio"
    write("data", "rows", "k", "contender", *figures)
    with tempfile.TemporaryDirectory() as folder:
        for name in names or parts:
            parts[name](Path(folder), int(divisor))


if __name__ == "__main__":
    main(*sys.argv[1:])
