"""Arrow tables, columns of lists, masks and sparse matrices as input."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import exemplar
import reference

pa = pytest.importorskip("pyarrow")
pd = pytest.importorskip("pandas")
pl = pytest.importorskip("polars")
sparse = pytest.importorskip("scipy.sparse")

X = np.random.default_rng(1).random((60, 4), np.float32)
LISTS = pa.array(list(X))


@pytest.mark.parametrize(
    "given",
    [
        LISTS,
        pa.array([X[0], *X])[1:],
        pa.chunked_array([LISTS[:7], LISTS[7:]]),
        pa.FixedSizeListArray.from_arrays(X.ravel(), 4),
        pa.table({"v": LISTS}),
        pd.Series(list(X)),
        pd.DataFrame({"v": list(X)}),
        pl.DataFrame({"v": LISTS}),
        pl.Series(X),
        sparse.csr_matrix(X),
        sparse.coo_array(X),
    ],
    ids=lambda given: type(given).__name__,
)
def test_each_holds_the_same_rows(given):
    assert exemplar.select(given, 5).loss == exemplar.select(X, 5).loss


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (pa.table({"v": [[1, 2], [3]]}), "'v', row 1 has 1 numbers"),
        (pd.DataFrame({"v": [[1, 2], None]}), "'v', row 1 has no list"),
        (pa.table({"v": [[1, 2], [3, None]]}), r"row 1, column 1 \('v\[1\]'\)"),
        (pd.DataFrame({"a": [1, 2], "b": [3, np.nan]}), r"column 1 \('b'\)"),
    ],
)
def test_an_error_names_its_column(given, words):
    with pytest.raises(ValueError, match=words):
        exemplar.select(given, 1)


def test_a_mask_stands_for_its_rows():
    mask, rows = X[:, 0] > 0.8, np.flatnonzero(X[:, 0] > 0.8)
    assert set(exemplar.select(X, 3, candidates=mask).exemplars) <= set(rows)
    assert_array_equal(exemplar.select(X, 30, initial=mask).exemplars[: len(rows)], rows)
    for sets in [mask], [mask.tolist()], mask[None]:
        assert_array_equal(exemplar.evaluate(X, sets).values, exemplar.evaluate(X, [rows]).values)
    assert_array_equal(exemplar.gains(X, mask, ~mask), exemplar.gains(X, rows)[~mask])


def test_sparse_rows_that_do_not_fit_are_refused_with_their_size():
    with pytest.raises(MemoryError, match=r"1000000 x 1000000 .* 7,450\.6 GiB"):
        exemplar.select(sparse.identity(10**6), 2)


def graph_of(matrix, neighbours):
    """Without the diagonal, as scikit-learn makes it."""
    near = np.argsort(matrix, axis=1)[:, 1 : neighbours + 1]
    starts = np.arange(len(matrix) + 1) * neighbours
    return sparse.csr_matrix((np.take_along_axis(matrix, near, 1).ravel(), near.ravel(), starts))


@pytest.mark.filterwarnings("ignore:.*list no exemplar")
def test_a_graph_is_a_matrix_whose_other_entries_lie_just_beyond(random):
    points, weights = random.random((200, 3)), random.random(200)
    graph = graph_of(reference.distances(points, points), 12)
    whole = np.where(graph.toarray() > 0, graph.toarray(), 1.05 * graph.max(axis=1).toarray())
    np.fill_diagonal(whole, 0)
    result = exemplar.select(graph, 15, metric="precomputed", weights=weights)
    assert list(result.exemplars) == reference.greedy(whole, 15, weights)
    losses = np.average(np.minimum.accumulate(whole[:, result.exemplars], 1), 0, weights)
    assert_allclose(result.losses, losses, 1e-6)
    assert_allclose(np.cumsum(result.gains), -losses, 1e-6)
    assert result.value == -result.loss
    assigned = exemplar.assign(graph, result.exemplars, metric="precomputed")
    assert_array_equal(assigned.labels, result.labels)
    assert assigned.unserved == result.unserved > 0
    odd = np.arange(200) % 2 == 1
    options = {"metric": "precomputed", "initial": [4], "candidates": odd}
    swapped = exemplar.select(graph, 40, refine=True, **options)
    assert swapped.loss < exemplar.select(graph, 40, **options).loss
    assert swapped.exemplars[0] == 4 and odd[swapped.exemplars[1:]].all()


def test_a_graph_is_never_made_dense():
    n = 300_000
    line = sparse.diags([2.0, 1.0, 1.0, 2.0], [-2, -1, 1, 2], (n, n))
    result = exemplar.select(line, "50%", metric="precomputed")
    assert len(result.exemplars) == n // 2 and result.loss == pytest.approx(0.5, 1e-3)


@pytest.mark.parametrize(
    ("entry", "keywords", "words"),
    [
        (-1, {}, "row 0, column 1: -1 is negative"),
        (2, {"certify": True}, "takes no bound"),
        (2, {"initial": [5]}, "initial column 5 is out of range"),
        (2, {"candidates": []}, "k is 1"),
    ],
)
def test_a_bad_graph_is_refused(entry, keywords, words):
    with pytest.raises(ValueError, match=words):
        exemplar.select(
            sparse.csr_matrix([[0, entry], [3, 0]]), 1, metric="precomputed", **keywords
        )
