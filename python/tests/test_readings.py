"""Input that can be read in two ways gets the right reading, a warning or a refusal."""

import numpy as np
import pytest

import exemplar

pytestmark = pytest.mark.filterwarnings("error")

LINE = np.array([0.0, 2, 3, 9])
SQUARE = np.abs(LINE[:, None] - LINE)


@pytest.fixture
def pd():
    return pytest.importorskip("pandas")


@pytest.fixture
def towns(pd):
    return pd.DataFrame({"x": LINE, "y": [1.5, 0, 4, 2]}, index=["Aue", "Bad", "Celle", "Diez"])


def pick(X, **keywords):
    return exemplar.select(X, 1, device="cpu", **keywords)


def test_a_series_of_weights_is_matched_by_its_index(pd, towns):
    weights = pd.Series({"Diez": 1, "Celle": 1, "Bad": 1, "Aue": 90})
    assert pick(towns, weights=weights).exemplars == [0]
    assert pick(towns, weights=weights.to_frame()).exemplars == [0]
    assert pick(towns, weights=weights.to_numpy()).exemplars == [3]
    with exemplar.Stream(1, device="cpu") as stream:
        stream.push(towns, weights)
        assert stream.result().exemplars == [0]
    with pytest.raises(ValueError, match="no weight for 'Bad'"):
        pick(towns, weights=weights.rename({"Bad": "Bonn"}))
    with pytest.raises(ValueError, match="labels that repeat"):
        pick(towns, weights=weights.rename({"Bad": "Aue"}))


def test_the_estimator_matches_its_weights_too(pd, towns):
    sklearn = pytest.importorskip("exemplar.sklearn")
    weights = pd.Series({"Diez": 1, "Celle": 1, "Bad": 1, "Aue": 90})
    model = sklearn.KMedoids(1, device="cpu").fit(towns, sample_weight=weights)
    assert model.medoid_indices_ == [0]
    assert model.score(towns, sample_weight=weights) == pytest.approx(-model.inertia_)


def test_an_index_that_only_counts_gets_a_warning(pd, towns):
    weights = pd.Series([1, 1, 1, 90])
    with pytest.warns(RuntimeWarning, match="go by position"):
        assert pick(towns, weights=weights).exemplars == [3]
    backwards = towns.reset_index(drop=True)[::-1]
    with pytest.warns(RuntimeWarning, match="matched to the rows by their index"):
        assert pick(backwards, weights=weights).exemplars == [0]


def test_a_series_that_is_a_row_is_matched_to_the_columns(pd, towns):
    e0 = pd.Series({"y": 2.0, "x": 9.0})
    assert exemplar.evaluate(towns, [3], e0=e0, device="cpu").values == [0]
    with exemplar.Stream(1, e0=e0, device="cpu") as stream:
        stream.push(towns.iloc[3:])
        assert stream.result().value == 0
    with pytest.raises(ValueError, match="has the columns"):
        exemplar.evaluate(towns, [3], e0=e0.rename({"y": "z"}), device="cpu")


@pytest.mark.parametrize("name", ["id", "CustomerID", "user_id", "Index"])
def test_an_identifier_is_used_with_a_warning(towns, name):
    with pytest.warns(RuntimeWarning, match=f"column '{name}' looks like an identifier"):
        assert pick(towns.assign(**{name: [70, 10, 500, 30]})).columns == 3
    pick(towns.assign(acid=[70, 10, 500, 30], ID=[0.5, 1, 2, 1]))


def test_a_running_count_and_a_square_of_distances_get_a_warning(random):
    with pytest.warns(RuntimeWarning, match="column 1 looks like an identifier"):
        pick(np.column_stack([random.random(9), np.arange(100, 109)]))
    with pytest.warns(RuntimeWarning, match="metric='precomputed'"):
        pick(SQUARE)


def test_a_triangle_is_mirrored_and_a_padded_one_gets_a_warning():
    for keep in np.tri(4), np.tri(4, k=-1), np.tri(4).T, np.tri(4, k=-1).T:
        assert pick(np.where(keep, SQUARE, np.nan), metric="precomputed").loss == 2.5
    with pytest.raises(ValueError, match="row 0, column 1: NaN"):
        pick(np.where(SQUARE == 2, np.nan, SQUARE), metric="precomputed")
    with pytest.warns(RuntimeWarning, match="upper triangle"):
        pick(np.tril(SQUARE), metric="precomputed")
    with pytest.warns(RuntimeWarning, match="like a similarity"):
        pick(9 - SQUARE, metric="precomputed")


def test_a_condensed_vector_needs_its_format():
    condensed = SQUARE[np.triu_indices(4, 1)]
    result = pick(condensed, metric="precomputed", format="condensed")
    assert (result.rows, result.exemplars, result.loss) == (4, [1], 2.5)
    with pytest.warns(RuntimeWarning, match="format='condensed'"):
        assert pick(condensed, metric="precomputed").rows == 6
    with pytest.raises(ValueError, match="has 5 rows of 1"):
        pick(condensed[1:], metric="precomputed", format="condensed")


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_one_less_the_cosines_may_round_below_zero(random, dtype):
    X = random.normal(size=(60, 30)).astype(dtype)
    X /= np.linalg.norm(X, axis=1, keepdims=True)
    distances = 1 - X @ X.T
    assert distances.min() < 0
    expected = pick(X, metric="cosine").exemplars
    assert pick(distances, metric="precomputed").exemplars == expected
    sklearn = pytest.importorskip("exemplar.sklearn")
    assert sklearn.KMedoids(1, "precomputed").fit(distances).medoid_indices_ == expected


def test_infinity_leaves_rows_unserved():
    costs = np.array([[1, np.inf], [np.inf, 50], [np.inf, 70]])
    with pytest.warns(RuntimeWarning, match="1 of 3 rows is left unserved"):
        result = pick(costs, metric="precomputed")
    assert (result.exemplars, result.unserved, result.loss) == ([1], 1, np.inf)
    assert result.labels.tolist() == [-1, 0, 0]
    with pytest.warns(RuntimeWarning, match="2 of 3 rows"):
        assert exemplar.assign(costs, [0], metric="precomputed").unserved == 2


def test_row_numbers_may_be_whole_floats():
    assert exemplar.select(LINE, 2, initial=np.array([3.0, 0.0])).exemplars.tolist() == [3, 0]
    with pytest.raises(ValueError, match="row numbers"):
        exemplar.select(LINE, 2, initial=[0.5])


def test_a_shortcut_without_memory_names_the_keyword(random):
    with pytest.warns(RuntimeWarning, match=r"distance cache .*memory='\d+M'"):
        exemplar.select(random.random((1100, 40)), 5, memory="1500K", device="cpu")
