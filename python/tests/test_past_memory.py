"""Paths in place of arrays, the work folder, and the resident size under a budget."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import exemplar
from command import COMMAND, answer, needs_command

pa = pytest.importorskip("pyarrow")
pq = pytest.importorskip("pyarrow.parquet")
pytestmark = pytest.mark.usefixtures("folder")

GRAPH = {"optimizer": "graph", "refine": True, "device": "cpu"}


def vectors(rows):
    return pa.FixedSizeListArray.from_arrays(rows.ravel(), rows.shape[1])


def write(path, **columns):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(pa.table(columns), path)


def assert_same(found, expected):
    assert_array_equal(found.exemplars, expected.exemplars)
    assert_array_equal(found.labels, expected.labels)
    assert found.loss == pytest.approx(expected.loss, 1e-12)


def test_a_path_a_folder_and_a_list_are_their_rows_in_the_widest_type(random):
    parts = [random.integers(0, 200, (40, 3), np.uint8), random.random((9, 3), np.float32) * 200]
    parts += [random.random(3) * 200, np.empty((0, 3)), random.integers(0, 200, (30, 3))]
    Path("shards/_hidden").mkdir(parents=True)
    names = [f"shards/part-{number}.npy" for number in (1, 2, 10, 11, 100)]
    for name, part in zip([*names, "shards/_hidden/0.npy"], [*parts, parts[0]], strict=True):
        np.save(name, part)
    np.save("all.npy", np.vstack(parts))
    expected = exemplar.select(np.vstack(parts), 12, device="cpu")
    for X in "all.npy", Path("all.npy"), "shards", names, tuple(map(Path, names)):
        assert_same(exemplar.select(X, 12, device="cpu"), expected)
        assert_same(exemplar.Problem(X, e0="none", device="cpu").select(12), expected)
        members = np.vstack(parts)[expected.exemplars]
        assert_array_equal(exemplar.assign(X, members, device="cpu").labels, expected.labels)


@needs_command
def test_parquet_shards_give_the_answer_of_the_command(random):
    for label, size in (2, 5000), (10, 300):
        rows = random.random((size, 5), np.float32 if label == 2 else np.float64)
        columns = {"text": ["a b"] * size, "v": vectors(rows), "Weight": random.random(size)}
        write(f"set/label={label}/0.parquet", **dict(sorted(columns.items(), reverse=label == 2)))
    with pytest.warns(RuntimeWarning, match="use column 'v', and leave out column 'text'"):
        found = exemplar.select("set", 9, weights="weight", groups="label", device="cpu")
    expected = answer("select", "set", "-k", 9, "--weights", "weight", "--groups", "label")
    assert found.exemplars.tolist() == expected["exemplars"]
    assert set(found.groups) == {2, 10}


def test_gower_sees_all_the_shards_before_it_decides():
    write("a.parquet", age=[20, 30, 31], plan=["1", "2", "1"])
    write("b.parquet", plan=["gold", None], age=[70.5, 71])
    whole = pa.table({"age": [20, 30, 31, 70.5, 71], "plan": ["1", "2", "1", "gold", None]})
    found = exemplar.select(["a.parquet", "b.parquet"], 2, metric="gower", device="cpu")
    assert_same(found, exemplar.select(whole, 2, metric="gower", device="cpu"))


def test_a_bad_path_or_shard_is_named():
    np.save("three.npy", np.eye(3))
    np.save("four.npy", np.eye(4))
    write("good.parquet", x=[1.0, 2], y=[3.0, 5])
    write("other.parquet", x=[1.0], z=[3.0])
    write("ragged.parquet", v=[[1.0, 2]] * 5000 + [[1.0]])
    Path("empty").mkdir()
    Path("cut.npy").write_bytes(Path("four.npy").read_bytes()[:-1])
    Path("table.csv").write_text("1,2\n")
    for X, words in (
        (["three.npy", "four.npy"], "four.npy: 4 columns follow 3"),
        (["good.parquet", "other.parquet"], "other.parquet: it has the columns"),
        ("ragged.parquet", "ragged.parquet, counting from its row 4096: .* row 904 has 1"),
        (["three.npy", "good.parquet"], "all .npy, or all Parquet"),
        ("empty", "has no .npy or Parquet file"),
        ("cut.npy", "cut.npy is no array"),
        ("table.csv", "table.csv is no .npy or Parquet file"),
    ):
        with pytest.raises(ValueError, match=words):
            exemplar.select(X, 1, device="cpu")
    with pytest.raises(FileNotFoundError):
        exemplar.select("absent", 1)


@needs_command
def test_python_and_the_command_share_a_work_folder(random):
    np.save("rows.npy", random.random((5000, 20), np.float32))
    plain = exemplar.select("rows.npy", 1000, **GRAPH)
    first = exemplar.select("rows.npy", 500, work=Path("work"), **GRAPH)
    second = exemplar.select(np.load("rows.npy"), 1000, work="work", **GRAPH)
    assert (plain.reused, first.reused, second.reused) == (None, False, True)
    assert_same(second, plain)
    flags = "--optimizer", "graph", "--refine", "--work", "work"
    assert answer("select", "rows.npy", "-k", 500, *flags)["reused"] is True
    for work, words in ("", "must name a folder"), ("rows.npy", "cannot be opened"):
        with pytest.raises(ValueError, match=words):
            exemplar.select("rows.npy", 500, work=work, **GRAPH)


PEAK = """
import json, os, sys
child = os.spawnvp(os.P_NOWAIT, sys.argv[1], sys.argv[1:])
_, status, usage = os.wait4(child, 0)
print(json.dumps([status, usage.ru_maxrss // 1024]))
"""
SELECT = """
import sys, exemplar
found = exemplar.select(
    sys.argv[1], "10%", optimizer="graph", refine=True, device="cpu", threads=2, memory=sys.argv[2]
)
print('{"exemplars": %s}' % found.exemplars.tolist())
"""


def measured(*words):
    """The exemplars, and the peak in MiB. A child's peak starts at its parent's size."""
    small_parent = [sys.executable, "-S", "-c", PEAK, *map(str, words)]
    done = subprocess.run(small_parent, capture_output=True, timeout=300, check=True)
    status, peak = json.loads(done.stdout.splitlines()[-1])
    assert status == 0, done.stderr
    return json.loads(done.stdout.splitlines()[0])["exemplars"], peak


@needs_command
@pytest.mark.skipif(not os.path.exists("/proc/self/statm"), reason="only Linux tells the size")
def test_a_budget_bounds_the_process_in_every_format(random):
    """The file is larger than the budget."""
    rows = (random.random((120000, 6)) @ random.random((6, 256))).astype(np.float16)
    np.save("half.npy", rows)
    np.save("single.npy", rows := rows.astype(np.float32))
    np.save("columns.npy", np.asfortranarray(rows))
    for part in range(3):
        write(f"shards/{part}.parquet", v=vectors(rows[part * 40000 : (part + 1) * 40000]))
    flags = ["-k", "10%", "--optimizer", "graph", "--refine", "--device", "cpu", "--threads", "2"]
    flags += ["--json", "--quiet"]
    expected, unbounded = measured(COMMAND, "select", "single.npy", *flags)
    assert unbounded > 180
    for data in "single.npy", "half.npy", "columns.npy", "shards":
        files = "--labels", "labels.txt", "--output", "picked.npy"
        found, peak = measured(COMMAND, "select", data, *flags, "--memory", "100M", *files)
        assert (found, peak <= 100) == (expected, True), (data, peak)
        assert_array_equal(np.load("picked.npy"), rows[expected])
        assert np.loadtxt("labels.txt")[expected].tolist() == list(range(len(expected)))
    # Python itself takes 35 MiB, and pyarrow keeps up to 150 more.
    for data, budget in ("single.npy", 120), ("shards", 300):
        found, peak = measured(sys.executable, "-c", SELECT, data, f"{budget}M")
        assert (found, peak <= budget) == (expected, True), (data, peak)
