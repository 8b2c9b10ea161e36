"""What the benchmarks in Python share: the data, and ways to run programs and to write CSV."""

import csv
import gzip
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[Any]
Answer = dict[str, Any]
Contenders = dict[str, Callable[[], Answer]]

FASHION = Path("/usr/share/datasets/fashion-mnist")
GRAPH = "--optimizer", "graph", "--refine"


def fashion(part: str, rows: int) -> Matrix:
    """The first images of "train" or "t10k"."""
    with gzip.open(FASHION / f"{part}-images-idx3-ubyte.gz") as file:
        return np.frombuffer(file.read(16 + rows * 784), np.uint8, offset=16).reshape(rows, 784)


def shifted(images: int) -> Matrix:
    """Each image at 17 offsets, summed over blocks of 2 x 2, in random order."""
    padded = np.pad(fashion("train", images).reshape(-1, 28, 28), ((0, 0), (2, 2), (2, 2)))
    near = [(down, right) for down in (1, 2, 3) for right in (1, 2, 3)]
    far = [(down, right) for down in (0, 2, 4) for right in (0, 2, 4) if (down, right) != (2, 2)]
    cuts = [padded[:, down : down + 28, right : right + 28] for down, right in near + far]
    sums = [cut.reshape(-1, 14, 2, 14, 2).sum((2, 4), np.uint16).reshape(-1, 196) for cut in cuts]
    return np.random.default_rng(0).permutation(np.concatenate(sums)).astype(np.float32)


class BaseCase:
    """The files of the paper's base case, on so many rows, and the command's arguments for it."""

    SETS, K, COLUMNS = 5000, 10, 100

    def __init__(self, folder: Path, rows: int) -> None:
        random, listed = np.random.default_rng(1), folder / "sets.txt"
        self.ground, self.vectors = folder / "ground.npy", folder / "vectors.npy"
        self.sets = np.arange(self.SETS * self.K).reshape(self.SETS, self.K)
        np.save(self.ground, random.random((rows, self.COLUMNS), np.float32))
        np.save(self.vectors, random.random((self.sets.size, self.COLUMNS), np.float32))
        np.savetxt(listed, self.sets, "%d")
        self.arguments = "evaluate", self.ground, "--sets", listed, "--vectors", self.vectors


def run(*command: object) -> Answer:
    """The JSON that the command prints, and its peak resident memory as "mebibytes"."""
    # A child's peak starts at its parent's size, so a small program must be the parent.
    words = ["/usr/bin/time", "-f", "%M", *map(str, command)]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(words)} failed:\n{done.stderr}")
    answer: Answer = json.loads(done.stdout.splitlines()[-1])
    return answer | {"mebibytes": int(done.stderr.split()[-1]) // 1024}


def exemplar(*arguments: object) -> Answer:
    """Runs the command that was built in the current folder."""
    return run("./exemplar", *arguments, "--json", "--quiet")


def best_of(contenders: Contenders, repeats: int) -> dict[str, Answer]:
    """They take turns, so that all meet the same noise."""
    rounds = [{name: start() for name, start in contenders.items()} for _ in range(repeats)]
    return {
        name: min((answers[name] for answers in rounds), key=lambda answer: answer["seconds"])
        for name in contenders
    }


def devices() -> list[str]:
    return [device["id"] for device in exemplar("devices")["devices"]]


def loss_of(ground: Matrix, members: Matrix) -> float:
    """From direct differences in double precision."""
    exact = ground.astype(np.float64)
    nearest = np.full(len(exact), np.inf)
    for member in members:
        differences = exact - member
        np.minimum(nearest, np.einsum("ij,ij->i", differences, differences), out=nearest)
    return float(nearest.mean())


def cores() -> int:
    return len(os.sched_getaffinity(0))


def write(*cells: object) -> None:
    csv.writer(sys.stdout, lineterminator="\n").writerow(cells)
    sys.stdout.flush()


def select(path: Path, *flags: object) -> Answer:
    return exemplar("select", path, "--device", "cpu", *flags)


def report(
    work: str, figure: str, ours: float, theirs: float, answer: Answer, other: Answer
) -> None:
    costs = [
        f"{answer[key] / other[key]:.3f}" if key in other else ""
        for key in ("seconds", "mebibytes")
    ]
    ratio = f"{ours / theirs:.5f}"
    write(work, figure, f"{ours:.8g}", f"{theirs:.8g}", ratio, f"{answer['seconds']:.2f}", *costs)


def given(variable: str) -> Path | None:
    if not os.environ.get(variable):
        print(f"bench: a part is skipped, as {variable} is not set", file=sys.stderr)
        return None
    return Path(os.environ[variable])


def run_parts(all_parts: list[Callable[[Path, int], None]], divisor: str, *names: str) -> None:
    """Runs those that are named, or else all. Each gets a path for its data, and calls report()."""
    parts = {part.__name__: part for part in all_parts}
    write("work", "figure", "ours", "other", "ratio", "seconds", "time_ratio", "memory_ratio")
    with tempfile.TemporaryDirectory() as folder:
        for name in names or parts:
            parts[name](Path(folder) / "data.npy", int(divisor))
