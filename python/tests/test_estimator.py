"""KMedoids, as scikit-learn's users meet it."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import reference

pytest.importorskip("sklearn", "1.6")

from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import pairwise_distances
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from exemplar.sklearn import CLARA, KMedoids


@pytest.mark.parametrize("estimator", [KMedoids(), KMedoids(3, "manhattan"), CLARA(3)], ids=repr)
@pytest.mark.filterwarnings("ignore")
def test_it_passes_scikit_learns_checks(estimator):
    assert sum(check["status"] == "passed" for check in check_estimator(estimator)) > 40


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "l1", "cosine"])
def test_the_attributes_agree_and_no_swap_helps(metric, random):
    X, new, weights = random.normal(size=(50, 4)), random.normal(size=(9, 4)), random.random(50)
    weights[::3] = 0
    model = pickle.loads(pickle.dumps(KMedoids(4, metric).fit(X, sample_weight=weights)))
    matrix, medoids = pairwise_distances(X, metric=metric), model.medoid_indices_
    assert_array_equal(model.cluster_centers_, X[medoids])
    assert_array_equal(model.labels_, matrix[:, medoids].argmin(axis=1))
    assert_allclose(model.inertia_, weights @ matrix[:, medoids].min(axis=1))
    assert_allclose(model.score(X, sample_weight=weights), -model.inertia_)
    assert_allclose(model.transform(new), pairwise_distances(new, X[medoids], metric=metric))
    assert_array_equal(model.predict(new), model.transform(new).argmin(axis=1))
    assert weights[medoids].all()
    for place in range(4):
        others = matrix[:, np.delete(medoids, place)].min(axis=1, keepdims=True)
        assert (weights @ np.minimum(others, matrix[:, weights > 0])).min() > model.inertia_ - 1e-9


def test_a_precomputed_matrix_gives_the_same(random):
    X, new = random.random((40, 3)), random.random((5, 3))
    model = KMedoids(3, "precomputed").fit(reference.distances(X, X))
    plain = KMedoids(3, "sqeuclidean").fit(X)
    assert model.cluster_centers_ is None
    assert_array_equal(model.medoid_indices_, plain.medoid_indices_)
    assert_allclose(model.transform(reference.distances(new, X)), plain.transform(new))
    with pytest.raises(ValueError, match="square"):
        model.fit(X)


def test_it_works_in_a_pipeline_under_joblib(random):
    X = random.random((90, 3)) * [1, 10, 100]
    pipeline = make_pipeline(StandardScaler(), KMedoids(sample=30, random_state=0))
    search = GridSearchCV(pipeline, {"kmedoids__n_clusters": [2, 6]}, cv=2, n_jobs=2).fit(X)
    alone = KMedoids(6, sample=30, random_state=0).fit_predict(StandardScaler().fit_transform(X))
    assert_array_equal(search.predict(X), alone)
    assert list(search.best_estimator_.get_feature_names_out())[-1] == "kmedoids5"


def test_a_pickle_from_before_a_parameter_gets_its_default(random):
    X = random.random((30, 2))
    state = KMedoids(3).fit(X).__getstate__()
    old = KMedoids.__new__(KMedoids)
    old.__setstate__({key: state[key] for key in state.keys() - {"neighbours", "gap"}})
    assert old.get_params() == KMedoids(3).get_params()
    assert_array_equal(old.predict(X), old.labels_)


def test_each_init_has_its_meaning(random):
    X = random.random((80, 3))
    matrix = pairwise_distances(X)

    def start(init):
        model = KMedoids(4, init=init, max_iter=0, random_state=3).fit(X)
        assert model.n_iter_ == 0
        return list(model.medoid_indices_)

    assert start("build") == reference.greedy(matrix, 4)
    assert start("heuristic") == list(matrix.sum(axis=0).argsort()[:4])
    assert start("random") == list(np.random.RandomState(3).choice(80, 4, replace=False))
    assert start(X[[9, 5, 7, 1]] + 1e-6) == [9, 5, 7, 1]
    X += 100 * (np.arange(80) % 4)[:, None]
    assert sorted(row % 4 for row in start("k-medoids++")) == [0, 1, 2, 3]


@pytest.mark.parametrize("metric", ["euclidean", "precomputed"])
def test_alternating_moves_each_medoid_within_its_cluster(metric, random):
    X = random.random((90, 2))
    matrix, medoids = pairwise_distances(X), np.random.RandomState(0).choice(90, 3, replace=False)
    for iterations in range(1, 99):
        labels = matrix[:, medoids].argmin(axis=1)
        clusters = [np.flatnonzero(labels == c) for c in range(3)]
        moved = [own[matrix[own][:, own].sum(axis=0).argmin()] for own in clusters]
        if moved == list(medoids):
            model = KMedoids(3, metric, "alternate", "random", 300, 0)
            model.fit(X if metric == "euclidean" else matrix)
            assert (list(model.medoid_indices_), model.n_iter_) == (moved, iterations)
            assert_array_equal(model.labels_, labels)
            return
        medoids = moved
    pytest.fail("the reference did not settle")


@pytest.mark.parametrize("method", ["pam", "alternate"])
def test_max_iter_cuts_the_search_short(method, random):
    X = random.random((300, 2))
    whole = KMedoids(9, method=method, init="heuristic").fit(X)
    with pytest.warns(ConvergenceWarning):
        short = KMedoids(9, method=method, init="heuristic", max_iter=1).fit(X)
    assert short.n_iter_ == 1 < whole.n_iter_ and whole.inertia_ < short.inertia_


def test_any_metric_of_scikit_learn_and_float32(random):
    X = random.random((40, 3), np.float32)
    plain = KMedoids(3, "l1").fit(X)
    own = KMedoids(3, lambda a, b: np.abs(a - b).sum()).fit(X)
    assert_array_equal(own.medoid_indices_, plain.medoid_indices_)
    assert_allclose(own.transform(X[:5]), plain.transform(X[:5]), 1e-6)
    assert own.transform(X).dtype == plain.transform(X).dtype == np.float32
    scaled = KMedoids(3, "seuclidean").fit(X)
    assert_array_equal(scaled.predict(X[:5]), scaled.labels_[:5])


@pytest.mark.parametrize("metric", ["euclidean", "chebyshev", "gower"])
def test_clara_keeps_the_best_of_its_samples(metric, random):
    X = random.random((200, 2))
    once, often = (CLARA(4, metric, n_sampling_iter=n, random_state=0).fit(X) for n in (1, 9))
    assert often.inertia_ < once.inertia_ and often.n_iter_ == 9
    assert_allclose(often.inertia_, often.transform(X).min(axis=1).sum())
    assert_array_equal(often.predict(X), often.labels_)
    whole = CLARA(4, metric, n_sampling=200).fit(X)
    assert_array_equal(whole.medoid_indices_, KMedoids(4, metric).fit(X).medoid_indices_)


@pytest.mark.filterwarnings("ignore:.*list no exemplar")
def test_a_sparse_precomputed_matrix_is_a_neighbour_graph(random):
    from sklearn.neighbors import kneighbors_graph

    graph = kneighbors_graph(random.random((100, 2)), 30, mode="distance")
    model = KMedoids(10, "precomputed").fit(graph)
    assert_array_equal(model.predict(graph), model.labels_)
    assert_allclose(model.transform(graph).min(axis=1).sum(), model.inertia_)
