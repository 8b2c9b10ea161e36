"""Capacities, against SciPy's assignment, HiGHS and published answers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import exemplar
from reference import distances

optimize = pytest.importorskip("scipy.optimize")
sparse = pytest.importorskip("scipy.sparse")
KMedoids = pytest.importorskip("exemplar.sklearn", exc_type=ImportError).KMedoids


def least_loss(matrix, least, most, demands=None):
    """For fixed exemplars. Without demands it is a flow, whose optimum is whole by itself."""
    rows, count = matrix.shape
    each = sparse.kron(sparse.eye(rows), np.ones((1, count)))
    loads = sparse.kron(np.ones((1, rows)) if demands is None else [demands], sparse.eye(count))
    constraints = [
        optimize.LinearConstraint(each, 1, 1),
        optimize.LinearConstraint(loads, least, most),
    ]
    costs = matrix.ravel()
    return optimize.milp(costs, constraints=constraints, integrality=demands is not None).fun / rows


def ugly(random, kind, rows):
    normal = random.normal(size=(rows, 2))
    return {
        "normal": normal,
        "heavy tail": np.exp(2 * normal),
        "copies": np.round(normal),
        "far apart": normal / 100 + 100 * (random.random((rows, 1)) ** 3 * 4 // 1),
    }[kind]


KINDS = ["normal", "heavy tail", "copies", "far apart"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("keywords", "least", "most"),
    [
        ({"capacity": "equal"}, 42, 43),
        ({"capacity": 50.5}, 0, 50),
        ({"min_size": 35}, 35, 300),
        ({"capacity": 45, "min_size": 40}, 40, 45),
    ],
)
def test_assign_gives_the_labels_of_the_best_flow(random, kind, keywords, least, most):
    X = ugly(random, kind, 300)
    found, matrix = exemplar.assign(X, X[:7], **keywords), distances(X, X[:7])
    assert_array_equal(found.loads, np.bincount(found.labels, minlength=7))
    assert least <= found.loads.min() <= found.loads.max() <= most
    assert_allclose(found.distances, matrix[np.arange(300), found.labels])
    assert_allclose(found.loss, least_loss(matrix, least, most), 1e-4)


def test_unequal_demands_come_near_the_optimum(random):
    X, demands, capacities = random.random((80, 2)), random.integers(1, 20, 80), np.arange(3.0, 8)
    capacities *= 1.03 * demands.sum() / capacities.sum()
    found = exemplar.assign(X, X[:5], capacity=capacities, demands=demands)
    assert_allclose(found.loads, np.bincount(found.labels, demands))
    assert np.all(found.loads <= capacities)
    assert found.loss <= 1.03 * least_loss(distances(X, X[:5]), 0, capacities, demands)


@pytest.mark.parametrize("kind", KINDS)
def test_equal_clusters_end_with_the_best_labels(random, device, kind):
    X = ugly(random, kind, 500)
    found = exemplar.select(X, 30, capacity="equal", refine=True, device=device)
    assert set(np.bincount(found.labels)) == {16, 17}
    assert_array_equal(found.labels[found.exemplars], np.arange(30))
    assert found.labels_exact
    assert (
        found.loss_bound
        <= found.loss
        <= 1.01 * least_loss(distances(X, X[found.exemplars]), 16, 17)
    )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("limit", ["equal", "most", "least", "demands"])
def test_short_lists_keep_to_the_limits(random, kind, limit):
    X, demands = ugly(random, kind, 6000), random.integers(1, 9, 6000)
    keywords, least, most = {
        "equal": ({"capacity": "equal"}, 10, 10),
        "most": ({"capacity": 12}, 1, 12),
        "least": ({"min_size": 8}, 8, 6000),
        "demands": ({"capacity": 50, "min_size": 30, "demands": demands}, 30, 50),
    }[limit]
    found = exemplar.select(X, 600, optimizer="graph", **keywords)
    loads = np.bincount(found.labels, keywords.get("demands"), 600)
    assert least <= loads.min() <= loads.max() <= most
    assert_allclose(found.loss, np.square(X - X[found.exemplars[found.labels]]).sum(axis=1).mean())


def test_short_lists_come_near_the_best_flow(random):
    X = random.normal(size=(2400, 3))
    found = exemplar.select(X, 600, capacity="equal")
    matrix = distances(X, X[found.exemplars]).repeat(4, axis=1)
    assert found.loss <= 1.02 * matrix[optimize.linear_sum_assignment(matrix)].mean()


def test_a_capacity_that_does_not_bind_changes_nothing(random):
    X = random.random((200, 3))
    plain, found = exemplar.select(X, 6), exemplar.select(X, 6, capacity=200)
    assert_array_equal(np.r_[found.labels, found.gains], np.r_[plain.labels, plain.gains])
    assert_array_equal(found.loads, plain.sizes)


def test_a_radius_and_opening_costs_take_as_many_as_the_demands_need(random):
    X = random.normal(size=(400, 2))
    found = exemplar.select(X, radius=1, capacity=15)
    assert (found.covered, found.loads.max()) == (1, 15)
    assert 27 <= len(found.exemplars) <= 42
    found = exemplar.select(X, opening_costs=np.full(400, 1e4), capacity=45, refine=True)
    assert (len(found.exemplars), found.loads.max()) == (9, 45)


def test_each_site_keeps_to_its_own_capacity(random):
    X, pool = random.random((120, 2)), random.random((25, 2))
    capacities = np.where(np.arange(25) < 21, 5, 35)
    found = exemplar.select(X, 4, pool=pool, capacity=capacities)
    assert sorted(found.exemplars) == [21, 22, 23, 24]
    found = exemplar.select(X, 2, pool=pool, given=pool[:3] / 2, capacity=24)
    assert_array_equal(found.loads, np.full(5, 24))


def test_a_group_gets_the_exemplars_that_its_demands_need(random):
    groups, demands = np.arange(100) >= 80, np.where(np.arange(100) < 80, 1, 8)
    found = exemplar.select(random.random((100, 2)), 6, groups=groups, capacity=40, demands=demands)
    assert (found.groups.sum(), found.loads.tolist()) == (4, [40] * 6)


@pytest.mark.filterwarnings("ignore:stopped at a gap")
@pytest.mark.parametrize("number", [1, 8, 13])
def test_published_capacitated_medians(data, number):
    numbers = np.array((data / "pmedcap" / f"pmedcap{number:02}.txt").read_text().split(), float)
    best, k, capacity, table = numbers[1], int(numbers[3]), numbers[4], numbers[5:].reshape(-1, 4)
    matrix = np.floor(np.sqrt(distances(table[:, 1:3], table[:, 1:3])))
    keywords = {"capacity": capacity, "demands": table[:, 3], "gap": "0.01%"}
    found = exemplar.select(matrix, k, metric="precomputed", **keywords)
    assert found.loads.max() <= capacity
    assert best - 1e-6 <= found.loss * len(table) <= 1.015 * best


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"capacity": 2}, "add up to 6, but the capacities of 2 exemplars to at most 4"),
        ({"capacity": 5, "demands": [1, 1, 7, 0, 0, 0]}, "row 2 is 7, but no capacity is above 5"),
        ({"min_size": 4}, "add up to 6, which is too little for 2 clusters of at least 4"),
        ({"capacity": 8, "demands": [5, 5, 6, 0, 0, 0]}, "the search found no way"),
        ({"capacity": 5, "demands": [1, 1, -1, 0, 0, 0]}, "demand of row 2 is -1"),
        ({"demands": np.ones(6)}, "go with a capacity"),
        ({"capacity": "equal", "min_size": 1}, "equal clusters take no"),
    ],
)
def test_what_cannot_be_met_is_told_with_its_numbers(keywords, words):
    X = np.arange(12).reshape(6, 2)
    with pytest.raises(ValueError, match=words):
        exemplar.select(X, 2, **keywords)
    with pytest.raises(ValueError, match=words):
        exemplar.assign(X, X[:2], **keywords)


def test_the_estimator_takes_sizes(random):
    X = np.exp(random.normal(size=(150, 2)))
    model = KMedoids(5, size_min=25, size_max=35).fit(X, sample_weight=1 + random.random(150))
    assert 25 <= np.bincount(model.labels_).min() <= np.bincount(model.labels_).max() <= 35
    with pytest.raises(ValueError, match="size_max=20 cannot hold n_samples=150"):
        KMedoids(5, size_max=20).fit(X)
