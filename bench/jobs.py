"""Times fingerprints, many small groups and Parquet, each beside its yardstick, and writes CSV.

    jobs.py DIVISOR [bits|groups|parquet]...

Every number of rows is divided by DIVISOR. Each time is the best of three.
"""

import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from common import Answer, Contenders, best_of, devices, exemplar, run, write

PYARROW = """
import sys, time, pyarrow.dataset, pyarrow.parquet
start = time.perf_counter()
pyarrow.parquet.read_table(sys.argv[1])
print('{"seconds": %f}' % (time.perf_counter() - start))
"""


def compare(work: str, contenders: Contenders) -> None:
    """The first is the yardstick."""
    answers = best_of(contenders, 3)
    yardstick = next(iter(answers.values()))["seconds"]
    for name, own in answers.items():
        write(
            work,
            name,
            f"{own['seconds']:.3f}",
            own["mebibytes"],
            f"{own['seconds'] / yardstick:.3f}",
        )


def bits(folder: Path, divisor: int) -> None:
    random, data, sets = np.random.default_rng(1), folder / "bits.npy", folder / "sets.txt"
    np.save(data, (random.random((20000 // divisor, 2048)) < 0.05).astype(np.float32))
    np.savetxt(sets, random.integers(0, 20000 // divisor, (1000, 10)), "%d")
    for device in devices():
        evaluate = partial(
            exemplar, "evaluate", data, "--sets", sets, "--device", device, "--metric"
        )
        metrics = "sqeuclidean", "jaccard", "hamming"
        compare(f"2048 bits on {device}", {name: partial(evaluate, name) for name in metrics})


def groups(folder: Path, divisor: int) -> None:
    """One group of 3,162 rows has as many pairs as a thousand of 100."""
    count, random = 1000 // divisor, np.random.default_rng(1)
    many, one, labels = folder / "many.npy", folder / "one.npy", folder / "groups.npy"
    rows = round(100 * count**0.5)
    np.save(many, random.random((100 * count, 64), np.float32))
    np.save(one, random.random((rows, 64), np.float32))
    np.save(labels, np.arange(100 * count) % count)
    for device in devices():
        select = partial(exemplar, "select", "-k", "10%", "--device", device)
        contenders: Contenders = {
            "one of as many pairs": partial(select, one),
            f"{count} of 100 rows": partial(select, many, "--groups", labels),
        }
        compare(f"groups on {device}", contenders)


def read_alone(path: Path, beyond: Path) -> Answer:
    """A row beyond the last ends the command as soon as it has read the data."""
    command = [
        "/usr/bin/time",
        "-f",
        "%M",
        "./exemplar",
        "select",
        path,
        "-k",
        1,
        "--initial",
        beyond,
    ]
    start = time.perf_counter()
    said = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, check=False
    ).stderr
    if "is out of range" not in said:
        sys.exit(said)
    return {"seconds": time.perf_counter() - start, "mebibytes": int(said.split()[-1]) // 1024}


def parquet(folder: Path, divisor: int) -> None:
    rows = np.random.default_rng(1).standard_normal((300000 // divisor, 384), np.float32)
    lists = pa.table({"v": pa.FixedSizeListArray.from_arrays(rows.ravel(), 384)})
    beyond = folder / "beyond.txt"
    beyond.write_text(f"{len(rows)}\n")
    for work, table, files in (
        ("a list of 384", lists, 1),
        ("a list of 384 in 100 files", lists, 100),
        ("200 columns", pa.table({f"c{c}": rows[:, c] for c in range(200)}), 1),
    ):
        path, step = folder / work, -(-len(rows) // files)
        path.mkdir()
        for first in range(0, len(rows), step):
            part = table.slice(first, step)
            pq.write_table(part, path / f"{first}.parquet", row_group_size=50000)
        contenders: Contenders = {
            "pyarrow": partial(run, sys.executable, "-c", PYARROW, path),
            "exemplar": partial(read_alone, path, beyond),
        }
        compare(f"Parquet with {work}", contenders)


def main(divisor: str, *names: str) -> None:
    parts = {part.__name__: part for part in (bits, groups, parquet)}
    write("work", "contender", "seconds", "peak_mebibytes", "time_ratio")
    with tempfile.TemporaryDirectory() as folder:
        for name in names or parts:
            parts[name](Path(folder), int(divisor))


if __name__ == "__main__":
    main(*sys.argv[1:])
