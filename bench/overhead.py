"""What Python adds to the paper's base case. It writes CSV.

    overhead.py DIVISOR REPEATS

The time of the whole Python call is set beside the command's own "seconds" for the same input.
Since that ratio is mostly noise, the share of the call that lies outside the library is given too.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import common
import exemplar
from common import Answer, BaseCase, Contenders, best_of, write
from exemplar._library import lib

inside: list[float] = []


def clock(name: str) -> None:
    function = getattr(lib, name)

    def clocked(*arguments: object) -> object:
        start = time.perf_counter()
        status = function(*arguments)
        inside.append(time.perf_counter() - start)
        return status

    setattr(lib, name, clocked)


def timed(work: Callable[[], Any]) -> Answer:
    inside.clear()
    start = time.perf_counter()
    values = work()
    seconds = time.perf_counter() - start
    return {"values": values, "seconds": seconds, "outside": f"{1 - sum(inside) / seconds:.4f}"}


def compare(case: BaseCase, device: str, repeats: int) -> None:
    ground, vectors = np.load(case.ground), np.load(case.vectors)
    lists, matrices = case.sets.tolist(), list(vectors[case.sets])
    contenders: Contenders = {
        "the command": partial(common.exemplar, *case.arguments, "--device", device),
        "evaluate": partial(
            timed, lambda: exemplar.evaluate(ground, lists, vectors=vectors, device=device).values
        ),
        "ExemplarClustering": partial(
            timed, lambda: exemplar.ExemplarClustering(ground, device=device)(matrices)
        ),
    }
    answers = best_of(contenders, repeats)
    for name, answer in answers.items():
        np.testing.assert_allclose(answer["values"], answers["the command"]["values"], 2e-5)
        ratio = answer["seconds"] / answers["the command"]["seconds"]
        write(device, name, f"{answer['seconds']:.3f}", f"{ratio:.3f}", answer.get("outside"))


def main(divisor: int, repeats: int) -> None:
    clock("exemplar_problem_new")
    clock("exemplar_evaluate")
    write("device", "caller", "seconds", "time_ratio", "share_outside_the_library")
    with tempfile.TemporaryDirectory() as folder:
        case = BaseCase(Path(folder), 50000 // divisor)
        for device in common.devices():
            compare(case, device, repeats)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
