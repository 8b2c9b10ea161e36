"""A sparse precomputed matrix, which lists each row's nearest neighbours. It is never made dense.

An entry that is stored is a distance, even if it is 0.
"""

import ctypes
import time
from ctypes import byref
from typing import Any

import numpy as np

from . import _arrays, _library, _numbers, _options
from ._arrays import Floats, Rows, pointer
from ._calls import Handle, check, run
from ._library import lib
from ._notes import note
from ._progress import Progress
from ._results import Assignment, Selection, selection_of
from ._sparse import is_sparse


def is_graph(X: object, keywords: Any) -> bool:
    return is_sparse(X) and keywords.get("metric") == "precomputed"


def _prepare(X: Any, keywords: dict[str, Any]) -> tuple[Any, _library.Options, Floats | None]:
    rows = X.tocsr()
    for name in "standardize", "format", "columns", "ignore":
        _options.goes_with(keywords.pop(name, None) or None, name, False, "a dense matrix")
    weights = _arrays.weights_for(keywords.pop("weights", None), rows.shape[0])
    options = _options.common_options(keywords, "none")  # type: ignore[arg-type]
    options.weights = pointer(weights)
    if (device := keywords.get("device", "auto")) not in ("auto", "cpu"):
        raise ValueError(f"a neighbour graph is searched on the host, not on {device!r}")
    if rows.nnz and np.all(rows.data == 1):
        note(
            "every entry of the graph is 1 (mode='distance' makes kneighbors_graph give distances)"
        )
    return rows, options, weights


def _report(rows: Any, start: float) -> dict[str, Any]:
    place = {"device": "cpu", "device_name": "cpu", "kernel": "", "precision": "fp32", "e0": "none"}
    return place | {
        "rows": rows.shape[0],
        "columns": rows.shape[1],
        "seconds": time.perf_counter() - start,
    }


def select(
    X: Any, k: int | str | range | None, progress: Progress, keywords: dict[str, Any], own: Any
) -> Selection:
    start = time.perf_counter()
    rows, options, _ = _prepare(X, keywords)
    asked = _options.select_options(k, rows.shape[0], rows.shape[1], own)
    _numbers.set_all(asked, own, (rows.shape[0], None), (rows.shape[1], None))
    for name in "pool", "given":
        _options.goes_with(own.get(name), name, False, "vectors, not with a neighbour graph")
    if own.get("groups") is not None:
        asked.groups = pointer(np.zeros(rows.shape[0], np.intp))
    graph = _library.Graph(
        *rows.shape,
        pointer(np.ascontiguousarray(rows.indptr, np.intp)),
        pointer(np.ascontiguousarray(rows.indices, np.intp)),
        pointer(np.ascontiguousarray(_arrays.numbers(rows.data, "X"), np.float64)),
    )
    made = Handle(ctypes.POINTER(_library.Result)(), lib.exemplar_result_free)
    arguments = byref(graph), byref(options), byref(asked), byref(made.pointer)
    run(lambda: check(lib.exemplar_select_on_graph(*arguments)), progress)
    return selection_of(made.pointer.contents, asked, None, _report(rows, start))


def assign(X: Any, exemplars: Rows, keywords: dict[str, Any]) -> Assignment:
    """A row that lists no exemplar is unserved, at an infinite distance."""
    start = time.perf_counter()
    rows, _, weights = _prepare(X, keywords)
    columns = _arrays.row_numbers(exemplars, "exemplars", rows.shape[1])
    # Rounding may leave an entry just below 0, as the library allows.
    largest = float(rows.data.max(initial=0))
    least = -max(1e-12 * largest, min(1e-3 * largest, 1e-5))
    if columns.size == 0 or columns.max() >= rows.shape[1] or not np.all(rows.data >= least):
        raise ValueError("the exemplars must be columns of the graph, and its entries 0 or more")
    listed = rows[:, columns].tocoo()
    row, place, distance = listed.row, listed.col, listed.data.astype(np.float64).clip(0)
    if rows.shape[0] == rows.shape[1]:
        own = np.setdiff1d(np.arange(len(columns)), place[columns[place] == row])
        row, place = np.append(row, columns[own]), np.append(place, own)
        distance = np.append(distance, np.zeros(len(own)))
    order = np.lexsort((place, distance, row))
    nearest = order[np.diff(row[order], prepend=-1) > 0]
    labels, distances = np.full(rows.shape[0], -1, np.intp), np.full(rows.shape[0], np.inf)
    labels[row[nearest]], distances[row[nearest]] = place[nearest], distance[nearest]
    counted = distances if weights is None else np.where(weights > 0, distances, 0)
    return Assignment(
        labels=labels,
        distances=distances,
        loss=float(np.average(counted, weights=weights)),
        unserved=int(np.count_nonzero(labels < 0)),
        **_report(rows, start),
    )
