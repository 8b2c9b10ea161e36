"""Sets the command beside its peers, on the same cores, and writes CSV.

    peers.py DIVISOR REPEATS

Every number of rows is divided by DIVISOR. Each contender has a process of its own, and they take
turns; the best time counts. A loss is computed here, and a wrong one of ours ends the run.
"""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from common import (
    Answer,
    BaseCase,
    Contenders,
    Matrix,
    best_of,
    devices,
    exemplar,
    fashion,
    loss_of,
    run,
    write,
)

K = 100


def rival(*arguments: object) -> Callable[[], Answer]:
    return partial(run, sys.executable, Path(__file__).with_name("rivals.py"), *arguments)


def ours(*arguments: object) -> Contenders:
    return {device: partial(exemplar, *arguments, "--device", device) for device in devices()}


def settle_losses(ground: Matrix, answers: dict[str, Answer]) -> None:
    for name, answer in answers.items():
        loss = loss_of(ground, ground[answer["exemplars"]])
        if abs(answer.setdefault("loss", loss) - loss) > 1e-9 * loss:
            sys.exit(f"{name} reports a loss of {answer['loss']}, but it is {loss}")
    if len({tuple(answers[device]["exemplars"]) for device in devices()}) > 1:
        sys.exit("the devices disagree about the exemplars")


def report(work: str, answers: dict[str, Answer], against: str) -> None:
    for name, answer in answers.items():
        speed = answers[against]["seconds"] / answer["seconds"]
        loss = f"{answer['loss']:.10g}" if "loss" in answer else ""
        write(work, name, f"{answer['seconds']:.2f}", answer.get("mebibytes"), loss, against,
              f"{speed:.2f}")  # fmt: skip


def evaluate(folder: Path, rows: int, repeats: int) -> None:
    case = BaseCase(folder, rows)
    pipeline = rival("sgemm", case.ground, case.K, case.vectors)
    answers = best_of(ours(*case.arguments) | {"SGEMM pipeline": pipeline}, repeats)
    for answer in answers.values():
        np.testing.assert_allclose(answer["losses"], answers["SGEMM pipeline"]["losses"], 2e-5)
    answers["its products alone"] = {"seconds": answers["SGEMM pipeline"]["multiplying"]}
    report(f"base case on {rows} rows", answers, "SGEMM pipeline")


def select(data: Path, flags: list[str], peers: list[str], repeats: int) -> None:
    ground = np.load(data)
    contenders = ours("select", data, "-k", K, *flags)
    answers = best_of(contenders | {peer: rival(peer, data, K) for peer in peers}, repeats)
    settle_losses(ground, answers)
    work = " ".join(["select", *flags, f"on {len(ground)} images"])
    report(work, answers, min(peers, key=lambda peer: answers[peer]["seconds"]))


def select_within_budget(data: Path, ground: Matrix, what: str, repeats: int) -> None:
    def four_passes() -> Answer:
        peak = float(subprocess.check_output(["bench/targets", "peak"]))
        return {"seconds": 4 * len(ground) * ground.size / peak}

    np.save(data, ground)
    contenders = ours("select", data, "-k", K, "--memory", "1G")
    answers = best_of(contenders | {"4 passes at the peak": four_passes}, repeats)
    settle_losses(ground, {device: answers[device] for device in contenders})
    report(f"select --memory 1G on {len(ground)} {what}", answers, "4 passes at the peak")


def main(divisor: int, repeats: int) -> None:
    write("work", "contender", "seconds", "peak_mebibytes", "loss", "against", "speed_ratio")
    with tempfile.TemporaryDirectory() as name:
        data = Path(name) / "data.npy"
        evaluate(Path(name), 50000 // divisor, repeats + 1)
        np.save(data, fashion("train", 20000 // divisor))
        select(data, [], ["apricot", "submodlib"], repeats)
        select(data, ["--refine"], ["fasterpam"], repeats)
        select_within_budget(data, fashion("train", 60000 // divisor), "images", 1)
        plane = np.random.default_rng(2).random((200000 // divisor, 2), np.float32)
        select_within_budget(data, plane, "points in the plane", repeats + 1)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
