"""Saved models: a row is labelled alike in any batch, by the command and by the package."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import exemplar
from command import answer, needs_command, notes

pandas = pytest.importorskip("pandas")
parquet = pytest.importorskip("pyarrow.parquet")

pytestmark = [
    pytest.mark.usefixtures("folder"),
    pytest.mark.filterwarnings("ignore:the distances use"),
]
RELEASE = Path(__file__).parents[2] / "tests" / "release"


@pytest.fixture
def people(random):
    """Small whole numbers, so that many distances tie."""
    sizes = pandas.Categorical(random.choice(list("SML"), 80), list("SML"), ordered=True)
    return pandas.DataFrame(
        {
            "name": [f"person {i}" for i in range(80)],
            "age": np.where(np.arange(80) % 9, random.integers(20, 26, 80), np.nan),
            "plan": random.choice(["basic", "plus", "é"], 80),
            "size": sizes,
            "since": np.datetime64("2020-03-01") + random.integers(0, 4, 80),
            "lon": random.integers(0, 7, 80),
            "lat": random.integers(40, 45, 80),
            "vector": list(random.integers(0, 3, (80, 3)).astype(float)),
        }
    )


CASES = [
    {"metric": "gower", "column_weights": {"age": 3}},
    {"standardize": True, "columns": ["lat", "vector"]},
    {"metric": "haversine"},
    {"metric": "rbf", "gamma": 0.1},
]


@pytest.mark.parametrize("keywords", CASES)
def test_a_row_is_labelled_alike_in_any_batch(people, keywords):
    picked = exemplar.select(people, 6, save="model.json", **keywords)
    whole = exemplar.assign(people[people.columns[::-1]], model="model.json")
    assert_array_equal(whole.labels, picked.labels)
    assert_allclose(whole.loss, picked.loss)
    for row in range(0, 80, 9):
        alone = exemplar.assign(people[row : row + 1], model="model.json")
        assert (alone.labels[0], alone.distances[0]) == (whole.labels[row], whole.distances[row])


@needs_command
@pytest.mark.parametrize("keywords", CASES)
def test_the_command_reads_what_the_package_saves(people, keywords):
    people.to_parquet("people.parquet")
    exemplar.select(people, 6, save="model.json", **keywords)
    found = answer("assign", "people.parquet", "--model", "model.json")
    own = exemplar.assign("people.parquet", model="model.json")
    assert (found["labels"], found["distances"]) == (own.labels.tolist(), own.distances.tolist())


@needs_command
@pytest.mark.parametrize("flags", ["--metric gower", "--standardize", "--metric haversine"])
def test_the_package_reads_what_the_command_saves(people, flags):
    people.to_parquet("people.parquet")
    words = "-k 6 --save model.json --labels labels.txt " + flags
    answer("select", "people.parquet", *words.split())
    assert_array_equal(exemplar.assign(people, model="model.json").labels, np.loadtxt("labels.txt"))


@needs_command
def test_arrays_go_by_position_and_may_hold_categories(random):
    X = random.integers(0, 5, (60, 4)).astype(np.float32)
    np.save("X.npy", X)
    keywords = {"metric": "gower", "columns": [3, 0, 1], "categories": [1]}
    picked = exemplar.select(X, 5, save="model.json", **keywords)
    assert_array_equal(exemplar.assign(X, model="model.json").labels, picked.labels)
    assert answer("assign", "X.npy", "--model", "model.json")["labels"] == picked.labels.tolist()


@needs_command
def test_what_is_new_has_a_rule_and_a_note():
    sizes = pandas.Categorical(list("SLSL"), list("SL"), ordered=True)
    table = pandas.DataFrame({"age": [20, 60] * 2, "plan": list("abab"), "size": sizes})
    with exemplar.Stream(2, metric="gower") as stream:
        stream.push(table)
        stream.result(save="model.json")
    new = pandas.DataFrame({"size": ["XL"], "plan": ["c"], "age": [140]})
    with pytest.warns(RuntimeWarning) as caught:
        assert exemplar.assign(new, model="model.json").distances.tolist() == [1.5]
    rules = ["counts by its full difference", "differs from every exemplar's", "counts as missing"]
    assert [str(own.message).rpartition("which ")[2] for own in caught] == rules
    new.to_csv("new.csv", index=False)
    assert answer("assign", "new.csv", "--model", "model.json")["distances"] == [1.5]
    assert "counts as missing" in notes("assign", "new.csv", "--model", "model.json")
    with pytest.raises(ValueError, match=r"no column 'age' for the model.*did you mean 'ages'"):
        exemplar.assign(new.rename(columns={"age": "ages"}), model="model.json")


def test_a_pool_and_given_vectors_are_saved_with_their_labels(random):
    X, pool, given = random.random((3, 50, 2)) * [1, 100]
    picked = exemplar.select(X, 4, pool=pool, given=given[:2], standardize=True, save="model.json")
    assert_array_equal(exemplar.assign(X, model="model.json").labels, picked.labels)
    assert set(exemplar.assign(X, model="model.json", capacity="equal").loads) == {8, 9}


def test_exemplars_alone_get_a_note_where_the_batch_matters(random):
    X = random.random((9, 2))
    with pytest.warns(RuntimeWarning, match="assign's model="):
        exemplar.assign(X, X[:2], standardize=True)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": "other"}, "is not a model"),
        ({"version": 4}, "format version 4"),
        ({"metric": "custom"}, "no such metric"),
        ({"exemplars": [[1]]}, "one number for each column"),
        ({"columns": [{}, {}]}, "not a whole model"),
    ],
)
def test_what_is_no_whole_model_is_refused(change, words):
    exemplar.select(np.eye(2), 1, save="model.json")
    Path("model.json").write_text(json.dumps(json.loads(Path("model.json").read_text()) | change))
    with pytest.raises(ValueError, match=words):
        exemplar.assign(np.eye(2), model="model.json")


@pytest.mark.skipif(not RELEASE.is_dir(), reason="the release's samples are not here")
def test_the_sample_of_format_3_still_opens():
    table = pandas.read_csv(RELEASE / "version-3.csv")
    found = exemplar.assign(table, model=RELEASE / "version-3.json")
    assert_array_equal(found.labels, table["label"])


@needs_command
@pytest.mark.parametrize("source", ["parquet", "csv", "npy"])
def test_cluster_columns_join_parquet(people, source):
    people.to_parquet("people.parquet")
    people[["name", "lon", "lat"]].to_csv("people.csv", index=False)
    np.save("people.npy", people[["lon", "lat"]].to_numpy(float))
    for ending, read in [("parquet", pandas.read_parquet), ("csv", pandas.read_csv)]:
        if (source, ending) != ("npy", "csv"):
            flags = "-k", 4, "--cluster-columns", "--output", f"kept.{ending}"
            sizes, kept = answer("select", f"people.{source}", *flags)["sizes"], read(flags[-1])
            assert kept["exemplar_rank"].tolist() == [0, 1, 2, 3]
            assert kept["exemplar_size"].tolist() == sizes
