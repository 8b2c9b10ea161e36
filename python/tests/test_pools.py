"""Pools, given vectors, scores and opening costs, against NumPy, HiGHS and published optima."""

import csv
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import exemplar
from reference import distances

optimize = pytest.importorskip("scipy.optimize")
sparse = pytest.importorskip("scipy.sparse")
pandas = pytest.importorskip("pandas")

pytestmark = pytest.mark.filterwarnings("ignore:the exemplars' mean score")


def greedy(matrix, k, caps=np.inf, bonuses=0):
    picks, nearest = [], np.full(len(matrix), caps, float)
    for _ in range(k):
        totals = np.minimum(matrix, nearest[:, None]).mean(axis=0) - bonuses
        totals[picks] = np.inf
        picks.append(int(totals.argmin()))
        nearest = np.minimum(nearest, matrix[:, picks[-1]])
    return picks


def least_total(matrix, charges, fewest, most):
    """The least sum of the dissimilarities and the exemplars' charges."""
    rows, sites = matrix.shape
    each = sparse.kron(sparse.eye(rows), np.ones((1, sites)))
    opened = sparse.kron(np.ones((rows, 1)), sparse.eye(sites))
    is_site = np.r_[np.zeros(rows * sites), np.ones(sites)]
    constraints = [
        optimize.LinearConstraint(sparse.hstack([each, np.zeros((rows, sites))]), 1, 1),
        optimize.LinearConstraint(sparse.hstack([sparse.eye(rows * sites), -opened]), ub=0),
        optimize.LinearConstraint(is_site, fewest, most),
    ]
    costs, exact = np.r_[matrix.ravel(), charges], {"mip_rel_gap": 0}
    return optimize.milp(
        costs, constraints=constraints, integrality=is_site, bounds=(0, 1), options=exact
    ).fun


@pytest.mark.parametrize("shape", [(60, 300, 3), (2500, 700, 2), (2200, 2400, 40)])
def test_greedy_makes_the_picks_of_plain_numpy(random, device, shape):
    rows, sites, columns = shape
    X, pool = random.normal(size=(rows, columns)), random.normal(0.1, 1.1, (sites, columns))
    given, scores = random.normal(size=(7, columns)), random.random(sites)
    X = X.astype(np.float32)
    matrix = np.stack([distances(X, [own])[:, 0] for own in pool], 1)
    beside = distances(X, given)

    assert exemplar.select(X, 12, pool=pool, device=device).exemplars.tolist() == greedy(matrix, 12)
    found = exemplar.select(X, 12, pool=pool, given=given, device=device)
    assert found.exemplars.tolist() == greedy(matrix, 12, beside.min(axis=1))
    both = np.c_[matrix[:, found.exemplars], beside]
    assert_array_equal(found.labels, both.argmin(axis=1))
    assert_allclose(found.loss, both.min(axis=1).mean())
    assert_array_equal(found.sizes, np.bincount(found.labels, minlength=12)[:12])
    found = exemplar.select(X, 12, pool=pool, scores=scores, score_weight=3, device=device)
    assert found.exemplars.tolist() == greedy(matrix, 12, bonuses=3 * scores / 12)
    assert_allclose(found.total, found.loss - 3 * scores[found.exemplars].mean())


@pytest.mark.parametrize("optimizer", ["lazy", "graph"])
def test_later_picks_give_each_row_a_second_near_one_and_a_third(random, optimizer):
    X, pool = 10.0 * np.eye(5), 10 * np.eye(5).repeat(200, 0) + random.normal(size=(1000, 5))
    with pytest.warns(RuntimeWarning, match="a second near one"):
        found = exemplar.select(X, 21, pool=pool, optimizer=optimizer, refine=True)
    nearest = distances(X, pool).argsort(axis=1)
    assert len(set(found.exemplars)) == 21
    assert set(nearest[:, :3].ravel()) < set(found.exemplars)


def test_a_pool_is_matched_by_name_and_scaled_alike(random):
    X = pandas.DataFrame({"age": random.normal(40, 9, 80), "pay": random.normal(3e4, 5e3, 80)})
    pool = pandas.DataFrame(
        {"pay": random.normal(3e4, 9e3, 50), "rent": random.random(50), "age": range(50)}
    )
    pool["name"] = [f"site {i}" for i in range(50)]
    scaled = [((own[list(X)] - X.mean()) / X.std(ddof=0)).to_numpy() for own in (X, pool)]
    found = exemplar.select(X, "10%", pool=pool, standardize=True, scores="rent", score_weight=1)
    expected = greedy(distances(*scaled), 5, bonuses=pool["rent"].to_numpy() / 5)
    assert found.exemplars.tolist() == expected
    with pytest.raises(ValueError, match="no column 'age' for pool"):
        exemplar.select(X, 2, pool=pool.drop(columns="age"))


def test_given_vectors_may_leave_nothing_to_pick(random):
    X = random.random((30, 2))
    with pytest.warns(RuntimeWarning, match="stopped at 0 of 3"):
        found = exemplar.select(X, 3, given=X[::-1])
    assert (found.exemplars.size, found.loss) == (0, 0)
    assert_array_equal(found.labels, np.arange(30)[::-1])
    assert exemplar.select(X, radius=2, given=X[:2], apart=True).exemplars.size == 0


@pytest.mark.parametrize("seed", range(4))
def test_a_gap_reaches_the_optimum_and_its_bound_stays_below(seed):
    random = np.random.default_rng(seed)
    X, pool = random.random((50, 2)), random.random((30, 2))
    matrix, numbers = distances(X, pool), random.random(30)
    for keywords, best in [
        ({"opening_costs": numbers}, least_total(matrix, numbers, 1, 30)),
        ({"opening_costs": numbers / 9, "k": 3}, least_total(matrix, numbers / 9, 1, 3)),
        (
            {"scores": numbers, "score_weight": 0.1, "k": 5},
            least_total(matrix / 50, -0.1 * numbers / 5, 5, 5),
        ),
    ]:
        for optimizer in "lazy", "graph":
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "stopped at a gap", RuntimeWarning)
                found = exemplar.select(X, pool=pool, gap=0, optimizer=optimizer, **keywords)
            assert best - 0.03 * abs(best) - 1e-3 <= found.total_bound <= best + 1e-9
            assert_allclose(found.total, best, 1e-6)
        plain = exemplar.select(X, pool=pool, certify=True, **keywords)
        assert (plain.swaps, plain.total_bound <= best + 1e-9) == (0, True)


def test_a_bound_beside_given_vectors_counts_only_the_picks(random):
    X, given = random.random((60, 2)), random.random((12, 2))
    matrix = np.minimum(distances(X, X), distances(X, given).min(axis=1, keepdims=True))
    best = least_total(matrix / 60, np.zeros(60), 3, 3)
    assert 0.97 * best <= exemplar.select(X, 3, given=given, certify=True).loss_bound <= best


def test_the_default_weight_does_not_depend_on_the_scores_units(random):
    X, scores = random.normal(size=(900, 5)), random.random(900)
    with pytest.warns(RuntimeWarning, match=r"mean score is 0\.\d+ and the loss \d"):
        found = exemplar.select(X, 40, scores=scores)
    other = exemplar.select(X, 40, scores=1024 * scores - 5000)
    assert_array_equal(found.exemplars, other.exemplars)
    losses = [distances(X, random.permutation(X)[:40]).min(axis=1).mean() for _ in range(5)]
    assert_allclose(found.score_weight, 0.05 * np.mean(losses) / scores.std(), 0.15)
    assert found.score > exemplar.select(X, 40, scores=scores, score_weight=0).score + 0.1


@pytest.mark.parametrize("optimizer", ["lazy", "graph"])
def test_rows_that_are_kept_apart_go_by_falling_score(random, optimizer):
    X, scores = random.random((1500, 2)), random.random(1500)
    X[:700] = random.normal(0.5, 1e-3, (700, 2))
    kept = []
    for row in np.argsort(-scores):
        if distances(X[[row]], X[kept]).min(initial=np.inf) > 0.003:
            kept.append(row)
    found = exemplar.select(
        X, radius=0.003, apart=True, scores=scores, refine=True, optimizer=optimizer
    )
    assert found.exemplars.tolist() == kept


@pytest.mark.parametrize("refine", [False, True])
def test_of_rows_that_cover_as_much_the_higher_score_wins(random, refine):
    X, scores = np.arange(40).repeat(6)[:, None] + random.random((240, 1)) / 9, random.random(240)
    found = exemplar.select(X, radius=0.02, scores=scores, refine=refine)
    assert sorted(found.exemplars) == list(scores.reshape(40, 6).argmax(1) + np.arange(0, 240, 6))


def test_groups_share_a_pool_and_given_vectors(random):
    X, pool, groups = random.random((90, 2)), random.random((40, 2)), np.arange(90) % 3
    found = exemplar.select(X, 9, pool=pool, given=[[0, 0]], groups=np.array(list("abc"))[groups])
    assert (len(set(found.exemplars)), "".join(found.groups)) == (9, "aaabbbccc")
    for group in range(3):
        own = np.r_[3 * group : 3 * group + 3, 9]
        nearest = distances(X[groups == group], np.r_[pool[found.exemplars], [[0, 0]]][own])
        assert_array_equal(found.labels[groups == group], own[nearest.argmin(axis=1)])


@pytest.mark.parametrize("keywords", ["pool", "given", "scores", "opening_costs"])
def test_graphs_come_near_exact_greedy(random, keywords):
    X = np.exp(random.normal(size=(6000, 20)) / 2).astype(np.float32)
    more = np.exp(random.normal(size=(9000 if keywords == "pool" else 300, 20)) / 2)
    k, value = (None, 20 + 20 * random.random(6000)) if "costs" in keywords else (400, more)
    own = {keywords: random.random(6000) if keywords == "scores" else value}
    exact = exemplar.select(X, k, **own)
    found = exemplar.select(X, k, optimizer="graph", refine=True, **own)
    assert (found.total or found.loss) < (exact.total or exact.loss) * 1.01


@pytest.mark.filterwarnings("ignore:stopped at a gap")
@pytest.mark.parametrize("name", ["cap71", "cap104", "cap131", "cap133"])
def test_published_optima_with_opening_costs(data, name):
    words = (data / "uflp" / f"{name}.txt").read_text().split()
    sites = int(words[0])
    costs = np.array(words[3 : 2 + 2 * sites : 2], float)
    matrix = np.array(words[2 + 2 * sites :], float).reshape(-1, sites + 1)[:, 1:]
    with (data / "uflp" / "optima.csv").open() as file:
        best = next(float(row[-1]) for row in csv.reader(file) if row[0].startswith(name))
    found = exemplar.select(matrix, metric="precomputed", opening_costs=costs, gap="0.01%")
    assert_allclose(found.total, best, 1e-8)
    assert found.total_bound <= best + 0.01


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"pool": np.zeros((5, 3))}, "3 columns"),
        ({"pool": np.zeros((1, 2))}, "from 1 to 1"),
        ({"pool": np.zeros((5, 2)), "initial": [5]}, "row 5 is out of range"),
        ({"given": [[0, np.nan]]}, "given vectors"),
        ({"scores": [0, 1, np.nan, 2]}, "score of row 2"),
        ({"score_weight": 1}, "goes with scores"),
        ({"scores": np.ones(4), "score_weight": -1}, "not negative"),
        ({"opening_costs": [1, -1, 1, 1]}, "opening cost of row 1"),
        ({"opening_costs": np.ones(4), "objective": "max"}, "objective max"),
    ],
)
def test_bad_input_is_named(keywords, words):
    with pytest.raises(ValueError, match=words):
        exemplar.select(np.arange(8).reshape(4, 2), 2, **keywords)
