"""Published answers. tests/cli/answers.sh says what the folder of public data holds."""

import gzip
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import exemplar

FASHION = Path("/usr/share/datasets/fashion-mnist")


def test_the_value_in_exemcls_documentation(device):
    random = np.random.RandomState(42)
    V = random.random((25000, 50))
    S = V[random.choice(25000, 5000, replace=False)]
    for precision, tolerance in ("fp64", 1e-12), ("fp32", 1e-5):
        f = exemplar.ExemplarClustering(V, precision, device)
        assert f(S) == approx(13.423275558060581, tolerance)


@pytest.mark.parametrize(("precision", "tolerance"), [("fp64", 1e-12), ("fp32", 1e-5)])
def test_exemcls_fixtures(data, device, precision, tolerance):
    V, members, values, gains = (
        np.loadtxt(data / "exemcl" / f"{name}.csv", delimiter=",", skiprows=1)[:, 1:]
        for name in ("ground_set", "subsets", "f_values", "marginal_values")
    )
    sets = [members[members[:, -1] == j, :-1] for j in range(50)]
    f = exemplar.ExemplarClustering(V, precision, device)
    assert f(sets) == approx(values[:, 0], tolerance)
    assert f(sets, V[-1]) == approx(gains[:, 0], abs=10 * tolerance)


@pytest.mark.parametrize(
    ("metric", "picks", "loss"),
    [
        ("sqeuclidean", "945 392 1507 793 1417 1039 97 1107 1075 867", 929.690038953812),
        ("euclidean", "945 1579 1107 983 1696 272 1387 1417 1075 186", 28.87259312701352),
        ("manhattan", "945 104 642 624 259 1107 97 1075 826 272", 136.6043405676127),
        ("cosine", "424 615 1545 1385 1399 1482 1539 1075 331 493", 0.10824200473262154),
    ],
    ids=["sqeuclidean", "euclidean", "manhattan", "cosine"],
)
def test_ten_digits(data, metric, picks, loss):
    result = exemplar.select(np.loadtxt(data / "digits.csv", delimiter=","), 10, metric=metric)
    assert " ".join(map(str, result.exemplars)) == picks
    assert result.loss == approx(loss, 1e-14)


def test_a_hundred_digits(data):
    problem = exemplar.Problem(np.loadtxt(data / "digits.csv", delimiter=","))
    result = problem.select(100)
    assert (result.loss, result.value) == approx((767202 / 1797, 3416.7000556483026), 1e-14)
    assert problem.select(100, refine=True).loss == approx(417.724, 0.003)


def test_ruspini_as_in_r(data):
    X = np.genfromtxt(data / "ruspini.csv", delimiter=",")[-75:, -2:]
    for k, losses in (
        (3, (25.68229, 21.59293)),
        (5, (12.09864, 10.39579)),
        (4, (17.22898, 11.48637)),
    ):
        built, swapped = (
            exemplar.select(X, k, metric="euclidean", refine=r) for r in (False, True)
        )
        assert (built.loss, swapped.loss) == approx(losses, abs=5e-6)
    assert sorted(swapped.exemplars) == [9, 31, 51, 69]


@pytest.mark.parametrize("number", [1, 2, 5, 9, 14])
def test_p_medians_lie_between_the_bound_and_the_optimum(data, number):
    (n, _, k), *edges = np.loadtxt(data / "pmed" / f"pmed{number}.txt", int)
    paths = np.where(np.eye(n), 0, np.inf)
    for a, b, length in edges:
        paths[a - 1, b - 1] = paths[b - 1, a - 1] = length
    for via in range(n):
        np.minimum(paths, paths[:, via, None] + paths[via], out=paths)
    optimum = np.loadtxt(data / "pmed" / "pmedopt.txt", skiprows=1, usecols=1)[number - 1] / n
    result = exemplar.select(paths, k, metric="precomputed", refine=True, certify=True)
    assert 0.98 * optimum <= result.loss_bound <= optimum <= result.loss <= 1.011 * optimum


@pytest.mark.skipif(not FASHION.is_dir(), reason="dataset-fashion-mnist is not installed")
@pytest.mark.parametrize(
    ("part", "rows", "picks", "loss"),
    [
        ("t10k", 10000, [6679, 6920, 834, 4498, 794, 1049, 8430, 1957], 1716807.5063),
        ("train", 20000, [6420, 10223, 8686, 5875, 13690, 9055, 12003, 14223], 1699082.3088),
    ],
)
def test_fashion(part, rows, picks, loss):
    with gzip.open(FASHION / f"{part}-images-idx3-ubyte.gz") as file:
        images = np.frombuffer(file.read(16 + rows * 784), np.uint8, offset=16)
    result = exemplar.select(images.reshape(rows, 784), 100)
    assert list(result.exemplars[:8]) == picks
    assert result.loss == approx(loss, 1e-10)
