"""The functions against the plain reference, and against the command."""

import dataclasses
import json
import os
import subprocess

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import exemplar
import reference

MANHATTAN = """real dissimilarity(point v, point s, uint columns) {
    real sum = 0;
    for (uint c = 0; c < columns; c++) sum += fabs(at(v, c) - at(s, c));
    return sum; }"""


@pytest.mark.parametrize("seed", range(4))
def test_select_is_greedy(device, seed):
    random = np.random.default_rng(seed)
    X = random.normal(size=(60 + seed, 5))
    weights = random.random(len(X)) if seed % 2 else None
    result = exemplar.select(X, 6, weights=weights, device=device)
    assert list(result.exemplars) == reference.greedy(reference.distances(X, X), 6, weights)
    assert_allclose(result.loss, reference.loss(X, X[result.exemplars], weights), 1e-13)
    assert_array_equal(result.labels, reference.distances(X, X[result.exemplars]).argmin(axis=1))
    assert_allclose(result.sizes, np.bincount(result.labels, weights))
    assert_allclose(-result.gains.cumsum(), result.losses)
    assert (result.e0, result.value, result.rows) == ("none", -result.loss, len(X))


def test_evaluate_gains_and_assign(device, random):
    X, vectors = random.random((50, 6)), random.random((9, 6))
    sets = [[0, 3], {8}, [], range(9), 4]
    members = [vectors[rows] for rows in ([0, 3], [8], [], range(9), [4])]
    found = exemplar.evaluate(X, sets, vectors=vectors, device=device)
    assert_allclose(found.values, [reference.value(X, S) for S in members], 1e-5)
    assert_allclose(found.losses, [reference.loss(X, S) for S in members], 1e-5)
    table = exemplar.evaluate(X, np.array([[1, 2], [3, 4]]), device=device)
    assert_allclose(table.losses, [reference.loss(X, X[1:3]), reference.loss(X, X[3:5])], 1e-5)

    after = np.array([reference.value(X, X[[5, 7, row]]) for row in range(50)])
    assert_allclose(exemplar.gains(X, [5, 7], device=device), after - after[5], atol=1e-5)

    assigned = exemplar.assign(X, vectors, device=device)
    assert_array_equal(assigned.labels, reference.distances(X, vectors).argmin(axis=1))
    assert_allclose(assigned.distances, reference.distances(X, vectors).min(axis=1))


def test_a_summary_drives_an_optimizer_and_outlives_its_problem(random):
    X, picks = random.random((80, 3)), []
    with exemplar.Problem(X, e0=None, precision="fp64") as problem:
        summary = exemplar.Summary(problem)
    for _ in range(5):
        picks.append(summary.gains().argmax())
        summary.add(picks[-1])
    assert picks == reference.greedy(reference.distances(X, X), 5)
    with pytest.raises(ValueError, match="closed"):
        problem.select(1)


def test_a_precomputed_matrix_has_columns_for_members(random):
    matrix = random.random((30, 12))
    result = exemplar.select(matrix, 4, metric="precomputed")
    assert list(result.exemplars) == reference.greedy(matrix, 4)
    assigned = exemplar.assign(matrix, result.exemplars, metric="precomputed")
    assert_array_equal(assigned.labels, result.labels)
    assert_allclose(exemplar.gains(matrix, [], metric="precomputed"), -matrix.mean(axis=0), 1e-5)


@pytest.mark.parametrize("device", ["opencl"], indirect=True)
def test_a_custom_metric_is_source_or_a_file(device, random, tmp_path):
    X = random.random((40, 3))
    (tmp_path / "own.cl").write_text(MANHATTAN)
    expected = reference.greedy(np.abs(X[:, None] - X).sum(axis=2), 3)
    for keywords in {"source": MANHATTAN}, {"metric": f"custom:{tmp_path}/own.cl"}:
        assert list(exemplar.select(X, 3, device=device, **keywords).exemplars) == expected


def test_fewer_distinct_rows_than_k_give_a_warning_at_the_caller():
    with pytest.warns(RuntimeWarning, match="stopped at 2 of 3") as caught:
        assert exemplar.select([1, 1, 5, 5], 3).loss == 0
    assert caught[0].filename == __file__


def test_a_stream_does_not_depend_on_its_batches(device, random):
    X, weights = random.random((300, 5)), random.random(300)
    whole, parts = (exemplar.Stream(5, sample=64, seed=3, device=device) for _ in range(2))
    with pytest.raises(ValueError, match="no row yet"):
        parts.result()
    with pytest.raises(ValueError, match="NaN"):
        parts.push([np.nan, 1])
    whole.push(X, weights)
    parts.push(X[0], weights[:1])
    parts.push([])
    parts.push(X[1:], weights[1:])
    result = whole.result()
    assert_array_equal(result.exemplars, parts.result().exemplars)
    assert_array_equal(result.vectors, X[result.exemplars])
    assert set(result.exemplars) <= set(whole.held())
    assert (result.rows, result.e0, result.estimated) == (300, "mean", True)
    with pytest.raises(ValueError, match="columns"):
        whole.push(X[:, :2])
    whole.close()
    with pytest.raises(ValueError, match="closed"):
        whole.push(X)


def test_a_stream_takes_a_fixed_sample_and_an_e0(random):
    X, sample = random.random((100, 2)), random.random((40, 2))
    with exemplar.Stream(3, fixed_sample=sample, e0=[0, 0]) as stream:
        stream.push(X)
        result = stream.result()
    assert_allclose(result.value, reference.value(sample, result.vectors))


def command(*words):
    program = os.path.join(os.environ.get("build", ""), "exemplar")  # noqa: SIM112
    if not os.path.isfile(program):
        pytest.skip("the command is not built")
    return json.loads(subprocess.check_output([program, *map(str, words), "--json", "--quiet"]))


def as_flags(keywords, folder):
    for name, given in keywords.items():
        if isinstance(given, list):
            np.savetxt(folder / name, given, "%g")
        yield f"--{name}"
        if given is not True:
            yield folder / name if isinstance(given, list) else given


@pytest.mark.parametrize(
    "keywords",
    [
        {"refine": True, "certify": True, "passes": 5, "metric": "manhattan", "e0": "mean"},
        {"optimizer": "stochastic", "epsilon": 0.3, "seed": 2**63, "sample": 20},
        {"metric": "polynomial", "gamma": 0.5, "degree": 2, "coef0": 0, "precision": "fp16"},
        {"initial": [4], "candidates": [9, 1, 30, 7, 11], "memory": "1M", "threads": 1},
        {"standardize": True, "weights": [1, 2, 0] * 20, "e0": [1, 2, 3]},
    ],
)
def test_keywords_and_attributes_are_the_commands(keywords, random, tmp_path):
    X = random.normal(size=(60, 3)) * [1, 10, 100]
    np.save(tmp_path / "X.npy", X)
    printed = command("select", tmp_path / "X.npy", "-k", 4, *as_flags(keywords, tmp_path))
    result = exemplar.select(X, 4, **keywords)
    for key in printed.keys() - {"seconds"}:
        assert np.asarray(getattr(result, key)).tolist() == pytest.approx(printed[key]), key


def test_a_surveyed_stream_and_the_devices_are_the_commands(random, tmp_path):
    X = random.random((200, 3))
    np.save(tmp_path / "X.npy", X)
    keywords = {"optimizer": "threesieves", "patience": 9, "epsilon": 0.2, "sample": 50, "seed": 4}
    printed = command(
        "stream", tmp_path / "X.npy", "-k", 4, "--profile", *as_flags(keywords, tmp_path)
    )
    stream = exemplar.Stream(4, **keywords)
    stream.survey(X)
    stream.push(X)
    assert list(stream.result().exemplars) == printed["exemplars"]
    assert printed.keys() == dataclasses.asdict(stream.result()).keys()
    for own, listed in zip(exemplar.devices(), command("devices")["devices"], strict=True):
        assert listed.keys() == dataclasses.asdict(own).keys()
        assert (own.id, list(own.precisions)) == (listed["id"], listed["precisions"])


def test_graph_comes_near_greedy_and_takes_a_share():
    X = np.random.default_rng(0).random((1500, 4))
    found = exemplar.select(X, "10%", optimizer="graph", neighbours=40, refine=True, device="cpu")
    exact = exemplar.select(X, 150, device="cpu")
    assert len(set(found.exemplars)) == 150
    assert exact.labels_exact
    assert not found.labels_exact
    assert np.isnan(found.gains).all()
    assert found.loss < exact.loss
    assert_allclose(found.loss, ((X - X[found.exemplars[found.labels]]) ** 2).sum(1).mean())


@pytest.mark.parametrize(("share", "count"), [("1.1%", 11), ("0.7%", 7), (".01%", 1)])
def test_a_share_is_rounded_up(share, count):
    assert len(exemplar.select(np.arange(1000.0), share, device="cpu").exemplars) == count


@pytest.mark.parametrize(
    ("k", "error"), [("0%", ValueError), ("101%", ValueError), ("5", TypeError)]
)
def test_a_bad_share_is_refused(k, error):
    with pytest.raises(error, match="share"):
        exemplar.select([0, 1, 2], k)


def test_a_note_names_the_keyword_for_graph():
    assert exemplar._notes.with_keywords("--optimizer graph is") == "optimizer='graph' is"
