"""Mixed tables, places, fingerprints, groups, budgets and the choice of k."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import exemplar

pd = pytest.importorskip("pandas")
distance = pytest.importorskip("scipy.spatial.distance")


def distances_to(X, row, **keywords):
    return exemplar.assign(X, X[row : row + 1], **keywords).distances


@pytest.mark.parametrize("metric", ["jaccard", "hamming", "correlation"])
def test_scipy_agrees(metric, random):
    bits = random.random((30, 100)) < 0.3
    expected = distance.cdist(bits, bits[:1], metric)[:, 0]
    assert_allclose(distances_to(bits, 0, metric=metric), expected, atol=1e-14)


def test_packed_bits_give_the_same(random):
    bits = random.random((50, 128)) < 0.3
    packed = exemplar.select(np.packbits(bits, axis=1), 5, metric="tanimoto", packed=True)
    assert_array_equal(packed.exemplars, exemplar.select(bits, 5, metric="jaccard").exemplars)


@pytest.fixture
def people():
    return pd.DataFrame(
        {
            "plan": ["gold", "gold", "free", None, "free"],
            "age": pd.array([20, 30, None, 60, 40], "Int64"),
            "joined": pd.to_datetime(
                ["2020-01-01", "2020-01-06", "2020-01-11", None, "2020-01-11"]
            ),
        }
    )


FROM_THE_FIRST = [0, 1 / 4, 1, 1, 5 / 6]


@pytest.mark.parametrize("kind", ["pandas", "text", "zoned", "pyarrow", "polars", "lists"])
def test_gower_takes_a_table_as_it_is(kind, people):
    if kind == "text":
        people["joined"] = people["joined"].dt.strftime("%Y-%m-%d")
    elif kind == "zoned":
        people["joined"] = people["joined"].dt.tz_localize("UTC")
    elif kind == "pyarrow":
        people = pytest.importorskip("pyarrow").table(people)
    elif kind == "polars":
        people = pytest.importorskip("polars").from_pandas(people)
    elif kind == "lists":
        people = people.astype(object).where(people.notna(), None).to_numpy().tolist()
    assert_allclose(distances_to(people, 0, metric="gower"), FROM_THE_FIRST)


def test_gower_tells_names_ranks_and_codes_apart(people):
    people["name"] = list("ABCDE")
    with pytest.warns(RuntimeWarning, match="leave out column 'name'"):
        assert_allclose(distances_to(people, 0, metric="gower"), FROM_THE_FIRST)
    sizes = pd.DataFrame({"size": pd.Categorical(list("SML"), list("SML"), ordered=True)})
    assert_allclose(distances_to(sizes, 0, metric="gower"), [0, 0.5, 1])
    assert_allclose(distances_to([[3], [4], [9]], 0, metric="gower", categories=[0]), [0, 1, 1])
    with pytest.raises(ValueError, match=r"column 'plan'.*gower"):
        exemplar.select(people, 2, columns="plan")


def test_a_stream_and_the_estimator_take_mixed_tables(people):
    stream = exemplar.Stream(5, metric="gower")
    stream.push(people[:2])
    stream.push(people[2:][["age", "joined", "plan"]])
    assert_array_equal(stream.result().vectors[stream.result().exemplars == 4, :2], [[1, 40]])
    pytest.importorskip("sklearn", "1.6")
    from exemplar.sklearn import KMedoids

    model = KMedoids(1, "gower", init=people[:1], max_iter=0).fit(people)
    assert_allclose(model.transform(people[3:])[:, 0], FROM_THE_FIRST[3:])
    assert_allclose(model.transform(people[:1].assign(plan="new")), [[1 / 3]])


def test_places_are_found_by_their_names():
    towns = pd.DataFrame({"town": ["A", "B"], "lng": [100, 101], "decimalLatitude": [0, 0]})
    with pytest.warns(RuntimeWarning, match="leave out column 'town'"):
        assert_allclose(distances_to(towns, 0, metric="haversine"), [0, 6371.0088 * np.pi / 180])
    with pytest.raises(ValueError, match="latitude and a longitude"):
        exemplar.select(towns.set_axis(list("abc"), axis=1).assign(d=1), 1, metric="haversine")


@pytest.fixture
def shop():
    columns = {"x": [0, 1, 2, 10, 12, 30], "kind": list("aaabbb"), "price": [1, 5, 1, 1, 3, 1]}
    return pd.DataFrame(columns, index=list("uvwxyz"))


def test_groups_are_a_column_an_array_or_a_series(shop):
    for X, groups in (
        (shop[["x", "kind"]], "kind"),
        (shop[["x"]], list("aaabbb")),
        (shop[["x"]], shop["kind"][::-1]),
    ):
        result = exemplar.select(X, 2, groups=groups, quota="equal")
        assert (list(result.exemplars), list(result.groups)) == ([1, 4], ["a", "b"])


def test_a_budget_the_worst_row_and_a_range(shop):
    within = exemplar.select(shop[["x", "price"]], costs="price", budget=3, refine=True)
    assert within.cost == 3 and sorted(within.exemplars)[1:] == [3, 5]
    worst = exemplar.select(shop["x"], 3, metric="euclidean", objective="max", refine=True)
    assert worst.radius_bound <= worst.radius == 2 and worst.cost is None
    for k, last in ("2:3", 3), (range(2, 4), 3), ("auto", 5):
        result = exemplar.select(shop["x"], k)
        assert [choice.k for choice in result.choices] == list(range(2, last + 1))
        assert len(result.exemplars) == max(result.choices, key=lambda c: c.silhouette).k
    with pytest.raises(ValueError, match="unless there is a budget"):
        exemplar.select(shop["x"])
