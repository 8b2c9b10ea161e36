"""Two MPI ranks beside one, each on one thread of the CPU back end. It writes CSV.

    ranks.py DIVISOR REPEATS

The memory is the largest rank's peak. A wrong answer ends the run.
"""

import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from common import Answer, BaseCase, Contenders, best_of, exemplar, fashion, shifted, write

FLAGS = "--device", "cpu", "--threads", 1
COUNTS = "mebibytes", "calls", "gathered", "reduced"


def on_ranks(count: int, *arguments: object) -> Answer:
    preload = f"LD_PRELOAD={Path('bench/.libs/libmessages.so').resolve()}"
    words = ["mpirun", "-n", count, "./libtool", "execute", "env", preload, "./exemplar-mpi"]
    root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    command = [*map(str, [*words, *arguments]), "--json", "--quiet"]
    done = subprocess.run(command, capture_output=True, check=False, env=os.environ | root)
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr.decode()}")
    ranks = [json.loads(line) for line in done.stderr.splitlines() if line.startswith(b"{")]
    answer: Answer = json.loads(done.stdout)
    return answer | {key: max(rank[key] for rank in ranks) for key in COUNTS}


def compare(work: str, repeats: int, *arguments: object) -> None:
    contenders: Contenders = {
        "exemplar": partial(exemplar, *arguments, *FLAGS),
        "1 rank": partial(on_ranks, 1, *arguments, *FLAGS),
        "2 ranks": partial(on_ranks, 2, *arguments, *FLAGS),
    }
    answers = best_of(contenders, repeats)
    for name, answer in answers.items():
        key = "exemplars" if "exemplars" in answer else "losses"
        np.testing.assert_allclose(
            answer[key], answers["exemplar"][key], 2e-5 if key == "losses" else 0
        )
        speed = answers["1 rank"]["seconds"] / answer["seconds"]
        write(work, name, f"{answer['seconds']:.2f}", f"{speed:.2f}", *map(answer.get, COUNTS))


def main(divisor: int, repeats: int) -> None:
    write("work", "contender", "seconds", "speed_ratio", "peak_mebibytes", "collective_calls",
          "bytes_gathered", "bytes_reduced")  # fmt: skip
    with tempfile.TemporaryDirectory() as name:
        data, sets, rows = Path(name) / "data.npy", Path(name) / "one.txt", 20000 // divisor
        case = BaseCase(Path(name), 50000 // divisor)
        compare("base case", repeats + 1, *case.arguments)
        np.save(data, fashion("train", rows).astype(np.float32))
        compare(f"select on {rows} images", repeats, "select", data, "-k", 100)
        # As on a GPU, where there is no shortcut: half a rank's slice leaves no room for one.
        np.save(data, fashion("train", rows // 2).astype(np.float32))
        tight = "--memory", rows * 784 // 2
        compare(f"select on {rows // 2} images, no shortcut", 1, "select", data, "-k", 100, *tight)
        np.save(data, shifted(60000 // divisor))
        tenth = "-k", "10%", "--optimizer", "graph", "--refine"
        compare("a tenth of the shifted images", repeats, "select", data, *tenth)
        np.save(data, np.random.default_rng(3).random((rows * 100, 128), np.float32))
        sets.write_text("0\n")
        size = data.stat().st_size >> 20
        compare(f"one set on {size} MiB", 1, "evaluate", data, "--sets", sets)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
