"""What the benchmarks in Python share: the data, and ways to run programs and to write CSV."""

import csv
import gzip
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[Any]

FASHION = Path("/usr/share/datasets/fashion-mnist")


def fashion(part: str, rows: int) -> Matrix:
    """The first images of "train" or "t10k"."""
    with gzip.open(FASHION / f"{part}-images-idx3-ubyte.gz") as file:
        return np.frombuffer(file.read(16 + rows * 784), np.uint8, offset=16).reshape(rows, 784)


def run(*command: object) -> dict[str, Any]:
    """The JSON that the command prints, and its peak resident memory as "mebibytes"."""
    # A child's peak starts at its parent's size, so a small program must be the parent.
    words = ["/usr/bin/time", "-f", "%M", *map(str, command)]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(words)} failed:\n{done.stderr}")
    answer: dict[str, Any] = json.loads(done.stdout.splitlines()[-1])
    return answer | {"mebibytes": int(done.stderr.split()[-1]) // 1024}


def exemplar(*arguments: object) -> dict[str, Any]:
    """Runs the command that was built in the current folder."""
    return run("./exemplar", *arguments, "--json", "--quiet")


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
