"""KMedoids, as scikit-learn's users meet it."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import reference

pytest.importorskip("sklearn", "1.6")

from sklearn.metrics import pairwise_distances
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from exemplar.sklearn import KMedoids


@pytest.mark.parametrize("estimator", [KMedoids(), KMedoids(3, "manhattan")], ids=["default", "l1"])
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
