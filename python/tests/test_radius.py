"""Selection within a radius, against SciPy's distances, HiGHS and published answers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import exemplar

optimize = pytest.importorskip("scipy.optimize")
distance = pytest.importorskip("scipy.spatial.distance")
neighbors = pytest.importorskip("sklearn.neighbors")


def least_count(within):
    ones = np.ones(within.shape[1])
    constraint = optimize.LinearConstraint(within, 1)
    return round(optimize.milp(ones, constraints=constraint, integrality=ones, bounds=(0, 1)).fun)


@pytest.mark.parametrize(("columns", "radius"), [(2, 0.08), (2, 0.2), (3, 0.22), (8, 0.65)])
def test_a_cover_is_within_one_of_the_optimum_and_its_bound_below_it(random, columns, radius):
    X = random.random((200, columns))
    pairs = distance.cdist(X, X)
    best = least_count(pairs <= radius)
    result = exemplar.select(X, radius=radius, metric="euclidean", refine=True, certify=True)
    assert best - 2 <= result.count_bound <= best <= len(result.exemplars) <= best + 1
    assert (result.covered, result.covered_bound, result.apart_exact) == (1, None, None)
    assert_allclose(result.distances, pairs[:, result.exemplars].min(axis=1))
    assert_allclose(result.neighbour_distances, np.sort(pairs)[:, 1], 1e-3)


def test_a_tanimoto_of_exactly_the_threshold_is_within_it():
    bits = np.arange(20) < np.array([[20], [13], [12]])
    result = exemplar.select(bits, radius=0.35, metric="tanimoto", initial=[0], apart=True)
    assert (result.exemplars.tolist(), result.apart_exact) == ([0, 2], True)


def test_a_matrix_and_a_neighbour_graph_are_covered_too(random):
    X = random.random((300, 2))
    expected = exemplar.select(X, radius=0.1, metric="euclidean", cover="90%")
    assert 0.9 <= expected.covered < 0.92
    graph = neighbors.radius_neighbors_graph(X, 0.15, mode="distance")
    for given in distance.cdist(X, X), graph:
        found = exemplar.select(given, radius=0.1, metric="precomputed", cover=0.9)
        assert_array_equal(found.exemplars, expected.exemplars)
        assert_allclose(found.coverage, expected.coverage)


def test_a_row_that_no_site_reaches_is_named():
    costs = np.array([[1, np.inf], [np.inf, np.inf], [9, 2], [8, 7]])
    with pytest.warns(RuntimeWarning) as notes:
        result = exemplar.select(costs, radius=2, metric="precomputed")
    assert "radius of rows 1, 3" in " ".join(str(note.message) for note in notes)
    assert (result.uncoverable.tolist(), result.labels.tolist()) == ([1, 3], [0, -1, 1, 1])


def test_bad_keywords_are_refused():
    for keywords, words in (
        ({"radius": -1}, "radius must be a number"),
        ({"radius": "near"}, "radius must be a number"),
        ({"radius": np.nan}, "radius must be a number"),
        ({"radius": 1, "cover": 95}, "cover must be a share"),
        ({"radius": 1, "cover": "most"}, "cover must be a share"),
        ({"cover": 0.5}, "cover goes only with a radius"),
        ({"k": 1, "apart": True}, "apart goes only with a radius"),
    ):
        with pytest.raises(ValueError, match=words):
            exemplar.select(np.eye(3), **keywords)


def test_the_least_radii_of_the_or_library(data):
    graphs = pytest.importorskip("scipy.sparse.csgraph")
    radii = np.loadtxt(data / "pmed/radii.csv", int, delimiter=",", skiprows=1, usecols=1)
    for number, best in enumerate(radii[:10], 1):
        (rows, _, k), *edges = np.loadtxt(data / f"pmed/pmed{number}.txt", int)
        lengths = np.zeros((rows, rows))
        for start, end, length in edges:
            lengths[start - 1, end - 1] = lengths[end - 1, start - 1] = length
        paths = graphs.shortest_path(lengths)
        result = exemplar.select(paths, k, metric="precomputed", objective="max", gap=0.03)
        assert result.radius_bound <= best <= result.radius <= best / 0.97
