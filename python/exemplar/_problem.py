"""A ground set on a device, and solutions that grow on it.

Each class owns one handle of the library, and frees it when it is closed.
"""

from __future__ import annotations

import ctypes
import time
from ctypes import byref
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import (
    _arrays,
    _files,
    _labels,
    _library,
    _matrices,
    _models,
    _numbers,
    _options,
    _pairs,
    _sparse,
    _tables,
)
from ._arrays import Array, Data, Floats, Rows, Sets, pointer
from ._calls import Handle, OnDevice, check, run
from ._library import lib
from ._notes import note
from ._options import CapacityOptions, CommonOptions, SelectOptions
from ._progress import Progress
from ._reading import Reader
from ._results import (
    Assignment,
    Evaluation,
    Selection,
    note_device,
    report,
    selection_of,
)
from ._scaling import scaling_for

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


def _is_flat(given: Any) -> bool:
    is_table = _sparse.is_sparse(given) or hasattr(given, "columns")
    return not is_table and _tables.plain(given, "exemplars").ndim == 1


def _numbered(groups: Array, rows: int) -> Array:
    """Rows that have no group form one of their own."""
    if groups.shape != (rows,):
        raise ValueError(f"groups has the shape {groups.shape}, but there are {rows} rows")
    if groups.dtype != object:
        return np.unique(groups, return_inverse=True)[1]
    seen: dict[object, int] = {}
    return np.array([seen.setdefault(x if x == x else None, len(seen)) for x in groups], np.intp)


class Problem(OnDevice):
    """A ground set, copied and prepared on a device once for many calls.

    X is a matrix of any real type, order and stride, a data frame, an Arrow table or list column,
    or a sparse matrix, which is made dense. It may be the path of a .npy or Parquet file or of a
    folder of those, or a list of paths. Of a table, the one column of vectors is used, or else all
    that hold numbers. The keywords:

    columns      use only these: names, or numbers from 0
    ignore       leave these columns out
    weights      one for each row, none negative; a Series is matched to a data frame by index
    standardize  scale each column to mean 0 and deviation 1
    metric       "sqeuclidean" (default), "euclidean", "manhattan", "cosine", "rbf", "polynomial",
                 "correlation", "haversine", "jaccard" or "tanimoto", "hamming", "gower",
                 "precomputed" or "custom:FILE.cl"
    packed       for jaccard and hamming: X holds bytes of eight columns, as numpy.packbits gives
    categories   for gower: names or numbers of more columns that hold categories
    missing      for gower: more values that count as missing, beside None, NaN and ""
    column_weights  for gower: a dictionary by name, or one for each column that is used
    ranges       for gower: one for each column that is used; default: those of X
    format       with "precomputed": "condensed", a vector as SciPy's pdist gives;
                 "condensed-lower", as RDKit does; or "pairs", rows of origin, destination and cost
    gamma        of rbf and polynomial; default 1 / columns
    degree       of polynomial; default 3
    coef0        of polynomial; default 1
    source       a custom metric's OpenCL C, in place of a file
    e0           "origin" (default), "mean", "none" or a vector
    device       "auto" (default: the best GPU, else "cpu"), "cpu", "opencl" or "opencl:N"
    precision    "fp32" (default), "fp64" or "fp16"
    kernel       "tiled" (default) or "cell"
    memory       a budget, in bytes or as "512M" or "2G"; default: what is free
    threads      on the host; default: one for each core

    In every method, progress=True shows a bar. It may also be a function, which is given the share
    that is done, on another thread, and cancels the work if it raises.
    """

    _borrows = False
    _middles: Floats | None = None

    def __init__(
        self,
        X: Data,
        *,
        weights: ArrayLike | None = None,
        standardize: bool = False,
        format: str | None = None,
        **keywords: Unpack[CommonOptions],
    ) -> None:
        self._options = _options.common_options(keywords, "origin")
        self._precomputed = keywords.get("metric") == "precomputed"
        metric = _library.METRICS[self._options.metric]
        if standardize and metric in ("precomputed", "haversine", "jaccard", "hamming", "gower"):
            raise ValueError("standardize goes only with a metric on vectors that has no units")
        _options.goes_with(format, "format", self._precomputed, "metric='precomputed'")
        if self._precomputed and _sparse.is_sparse(X):
            raise ValueError(
                "a sparse precomputed matrix is a graph, for select() and assign() alone"
            )
        if format is not None:
            _options.choice(format, "format", ["condensed", "condensed-lower", "pairs"])
        X = _files.opened(X)
        # What these two make of a column rests on all its rows.
        if isinstance(X, _files.Shards) and metric in ("precomputed", "gower"):
            X = X.whole()
        if self._precomputed and format in (None, "pairs"):
            costs = _pairs.from_pairs(X, is_named=bool(format), columns=keywords.get("columns"))
            if costs is not None:
                X, keywords["columns"], format = costs, None, None
        self._reader, self._index = Reader(keywords), None if format else _labels.index_of(X)
        first = partial(self._reader.first, name="X", options=self._options)
        later = partial(self._reader.like, name="it")
        ground = X.read(first, later) if isinstance(X, _files.Shards) else first(X)
        if format is not None:
            ground = _matrices.from_condensed(ground, is_lower=format == "condensed-lower")
        elif self._precomputed:
            ground = _matrices.as_distances(ground)
        elif not isinstance(self, ModelProblem):
            self._reader.note_doubts(ground)
        self._rows, self._columns = ground.shape
        self._choices = self._columns if self._precomputed else self._rows
        shares = _arrays.weights_for(_labels.by_row(weights, self._index), self._rows)
        self._scaling = scaling_for(ground, shares) if standardize else None
        self._options.weights, self._options.middles = pointer(shares), pointer(self._middles)
        self._ground = ground if self._borrows else None
        if (e0 := _options.e0_vector(keywords)) is not None:
            _options.set_e0_vector(self._options, self._read(e0, "e0"))
        view = _arrays.view(self._scaling(ground) if self._scaling else ground)
        self._options.lend_ground = self._borrows
        self._lent = view if self._borrows else None
        made, options = Handle(ctypes.c_void_p(), lib.exemplar_problem_free), byref(self._options)
        with self._reader.naming():
            run(lambda: check(lib.exemplar_problem_new(byref(made.pointer), byref(view), options)))
        self._open: Handle | None = made
        note_device(lib.exemplar_problem_info(made).contents, self._options)

    def close(self) -> None:
        """Frees the device's memory now, or when the last of its summaries goes."""
        self._open = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def _handle(self) -> Handle:
        if (handle := self._open) is None:
            raise ValueError("the problem is closed")
        return handle

    def _read(self, vectors: ArrayLike, name: str) -> Array:
        rows = self._reader.like(vectors, name)
        return self._scaling(rows) if self._scaling else rows

    def _read_members(self, given: Any, name: str, work: Any = None) -> Array:
        """A pool may have more columns than X, such as names and costs."""
        if self._precomputed:
            raise ValueError(f"{name} needs vectors; of a matrix, give candidates or initial")

        def read(rows: Any) -> Array:
            return self._read(self._reader.narrowed(rows, name), name)

        given = _files.opened(given, work)
        return given.read(read, read) if isinstance(given, _files.Shards) else read(given)

    def _sets(self, sets: Sets | None, name: str, vectors: ArrayLike | None) -> _library.Sets:
        source = None if vectors is None else self._read(vectors, "vectors")
        choices = self._choices if source is None else len(source)
        return _arrays.sets_of(np.arange(choices) if sets is None else sets, name, source, choices)

    def _call(self, function: Any, progress: Progress, *arguments: object) -> dict[str, Any]:
        handle, start = self._handle, time.perf_counter()
        info = lib.exemplar_problem_info(handle).contents
        with self._reader.naming():
            run(lambda: check(function(handle, *arguments)), progress, info)
        return report(info, self._options, time.perf_counter() - start)

    def set_memory_limit(self, memory: int | str | None) -> None:
        """Changes the budget. None lifts it."""
        self._call(lib.exemplar_problem_set_memory_limit, False, _options.byte_count(memory))

    def evaluate(
        self, sets: Sets, *, vectors: ArrayLike | None = None, progress: Progress = False
    ) -> Evaluation:
        """The value and the loss of each set.

        A set is a list of row numbers, a mask or a single row. They are rows of `vectors` if that
        is given, and else of X.
        """
        return self._evaluate(self._sets(sets, "sets", vectors), progress)

    def _evaluate(self, sets: _library.Sets, progress: Progress) -> Evaluation:
        handle, values, losses = self._handle, np.empty(sets.count), np.empty(sets.count)
        common = self._call(
            lib.exemplar_evaluate, progress, byref(sets), pointer(values), pointer(losses)
        )
        chunks = lib.exemplar_problem_info(handle).contents.chunks
        return Evaluation(values=values, losses=losses, chunks=chunks, **common)

    def assign(
        self,
        exemplars: ArrayLike,
        *,
        progress: Progress = False,
        **keywords: Unpack[CapacityOptions],
    ) -> Assignment:
        """Gives each row to its nearest exemplar, or to the first of equally near ones.

        The exemplars are a matrix of vectors or, for a precomputed matrix, numbers of its columns.
        With capacity, min_size or demands, as in select(), it lowers the loss within those limits.
        """
        for keyword in keywords.keys() - CapacityOptions.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {keyword!r}")
        has_limits = bool(_options.named(keywords))
        if self._precomputed:
            sets = self._sets([exemplars], "exemplars", None)
        elif self._columns > 1 and _is_flat(exemplars):
            raise ValueError("exemplars must be a matrix of vectors (X[rows] makes one)")
        else:
            own = self._reader.narrowed(exemplars, "exemplars") if has_limits else exemplars
            sets = self._sets(None, "exemplars", own)
        if not has_limits:
            return self._assign(sets, progress)
        options, count = _library.AssignOptions(), sets.offsets[sets.count]
        options.size = ctypes.sizeof(options)
        rows = self._rows, self._index
        _numbers.set_capacities(options, keywords, rows, (count, _labels.index_of(exemplars)))
        return self._assign(sets, progress, options)

    def _assign(
        self, sets: _library.Sets, progress: Progress, limits: _library.AssignOptions | None = None
    ) -> Assignment:
        labels, distances = np.empty(self._rows, np.intp), np.empty(self._rows)
        loss, loads = ctypes.c_double(), None
        outputs = pointer(labels), pointer(distances), byref(loss)
        if limits is None:
            common = self._call(lib.exemplar_assign, progress, byref(sets), *outputs)
        else:
            loads = np.empty(sets.offsets[sets.count])
            arguments = byref(sets), byref(limits), *outputs, pointer(loads)
            common = self._call(lib.exemplar_assign_with_capacities, progress, *arguments)
        common["unserved"] = int(np.count_nonzero(labels < 0))
        return Assignment(
            labels=labels, distances=distances, loss=loss.value, loads=loads, **common
        )

    def _select_options(
        self, k: int | str | range | None, keywords: SelectOptions
    ) -> _library.SelectOptions:
        pool, given, work = keywords.get("pool"), keywords.get("given"), keywords.get("work")
        rows, candidates = (self._rows, self._index), (self._choices, self._index)
        if pool is None:
            options = _options.select_options(k, self._rows, self._choices, keywords)
        else:
            vectors = self._read_members(pool, "pool", work)
            options = _options.select_options(k, len(vectors), len(vectors), keywords)
            setattr(options, "from", ctypes.pointer(_arrays.view(vectors)))
            candidates = len(vectors), _labels.index_of(pool)
        if given is not None:
            options.given = ctypes.pointer(_arrays.view(self._read_members(given, "given", work)))
        _numbers.set_all(options, keywords, rows, candidates)
        return options

    def select(
        self,
        k: int | str | range | None = None,
        *,
        progress: Progress = False,
        **keywords: Unpack[SelectOptions],
    ) -> Selection:
        """Picks k exemplars, or fewer with a warning if fewer rows are distinct.

        k may be a share of the rows, such as "10%". It may be a range, such as "2:20", range(2, 21)
        or "auto", of which the k with the best medoid silhouette is taken. The keywords:

        radius      cover the rows within this dissimilarity: a cosine of 0.9 is radius=0.1. Without
                    k or a budget, with as few exemplars as can; with one, the most weight
        cover       with a radius: this share of the weight is enough, such as 0.95 or "95%"
        apart       with a radius: any two exemplars are farther apart than that
        optimizer   "lazy" (default) gives the answer of "greedy", only faster; "stochastic"; or
                    "graph", which works on approximate neighbour lists, for many rows
        neighbours  the length of those lists; by default it follows n / k
        refine      then swap exemplars while that lowers the loss
        certify     then tighten loss_bound, in up to `passes` passes (default 100)
        gap         refine and certify until the gap is this or less, such as 0.001 or "0.1%"
        time_limit  end after so many seconds, with the best so far
        sample      measure gains on so many random rows, in linear time
        epsilon     stochastic's share of rows never tried; default 0.1
        seed        for all that is random; default 0
        initial     rows that start the answer, stay in it, and count towards k
        candidates  the rows that may be picked; default all
        start       rows that follow those of `initial`, but that swaps may replace
        rounds      at most so many rounds of swaps, each over all candidates
        groups      a label for each row; each group is summarised on its own
        quota       a group's part of k: "share" (default), by its weight, or "equal"
        costs       one for each row; those of the exemplars add up to `budget` or less
        budget      with it, k is only a limit, and may be left out
        objective   "mean" (default), or "max" to lower the largest dissimilarity
        only_complete  for gower: pick no row with a missing value
        work        for "graph": a folder for what does not fit in memory, and for each finished
                    stage, which a later call takes up
        pool        pick rows of this, to serve those of X. Row numbers, a share as k, and the
                    numbers for each candidate then refer to it
        given       vectors that serve rows already; the j-th has the label len(exemplars) + j
        scores      one for each candidate: lower the loss less score_weight times their mean
        score_weight  by default 0.05 times the loss of random rows, over the scores' deviation
        opening_costs  one for each candidate: lower the summed dissimilarities plus those costs;
                    k is then only a limit, and may be left out
        capacity    the most that a cluster's demands add up to: a number, or one for each
                    candidate; or "equal", for counts of rows that differ by at most 1
        min_size    the least that they add up to
        demands     one for each row; default: its weight

        Ctrl-C raises KeyboardInterrupt, whose `selection` is the best so far if there is one.
        """
        return self._select(self._select_options(k, keywords), keywords, progress)

    def _select(
        self, options: _library.SelectOptions, keywords: SelectOptions, progress: Progress
    ) -> Selection:
        if isinstance(keywords.get("groups"), str):
            raise ValueError("groups may name a column only in exemplar.select()")
        groups = None
        if (labels := _labels.by_row(keywords.get("groups"), self._index, "groups")) is not None:
            groups = _tables.plain(labels, "groups")
            options.groups = pointer(_numbered(groups, self._rows))
        made = Handle(ctypes.POINTER(_library.Result)(), lib.exemplar_result_free)
        start = time.perf_counter()
        try:
            common = self._call(lib.exemplar_select, progress, byref(options), byref(made.pointer))
        except KeyboardInterrupt as interrupt:
            if made.pointer:
                info = lib.exemplar_problem_info(self._handle).contents
                common = report(info, self._options, time.perf_counter() - start)
                best = selection_of(made.pointer.contents, options, groups, common)
                interrupt.selection = best  # type: ignore[attr-defined]
            raise
        return selection_of(made.pointer.contents, options, groups, common)


class BorrowingProblem(Problem):
    """For one call, during which X stays as it is. It needs no copy of dense rows."""

    _borrows = True

    def select_and_save(
        self, k: int | str | range | None, keywords: Any, progress: Progress, path: _models.File
    ) -> Selection:
        _models.check_metric(self._options)
        if not Path(path).resolve().parent.is_dir() or Path(path).is_dir():
            raise ValueError(f"save must name a file in a folder that exists, not {path!r}")
        options, ground = self._select_options(k, keywords), np.asarray(self._ground)
        result = self._select(options, keywords, progress)
        if pool := getattr(options, "from"):
            vectors = _arrays.array_of(pool.contents)[result.exemplars]
        else:
            vectors = ground[result.exemplars]
            vectors = self._scaling(vectors) if self._scaling else vectors
        if options.given:
            vectors = np.vstack([vectors, _arrays.array_of(options.given.contents)])
        has_ends = self._scaling or _library.METRICS[self._options.metric] == "gower"
        ends = _models.extremes(ground) if has_ends else None
        _models.save(path, self._reader, self._options, vectors, ends, self._scaling)
        if result.loads is not None or result.groups is not None or not result.labels_exact:
            note("the model gives each row its nearest exemplar, which need not be its label here")
        return result


class ModelProblem(BorrowingProblem):
    """New rows, as a saved model sees them."""

    def __init__(self, X: Data, model: _models.Model, keywords: dict[str, Any]) -> None:
        self._middles, keywords = model.middles(), model.options(keywords)
        keywords["weights"] = _labels.by_row(keywords.get("weights"), _labels.index_of(X))
        rows = X.read(model.rows, model.rows) if isinstance(X, _files.Shards) else model.rows(X)
        super().__init__(rows, **keywords)
        self._index = _labels.index_of(X)


class Summary(OnDevice):
    """A growing solution, for an optimizer of your own. It starts empty."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._ground = problem, problem._handle
        self._handle = Handle(ctypes.c_void_p(), lib.exemplar_summary_free)
        check(lib.exemplar_summary_new(byref(self._handle.pointer), self._ground))

    def add(
        self,
        members: Rows | None = None,
        *,
        vectors: ArrayLike | None = None,
        progress: Progress = False,
    ) -> None:
        """Adds those rows of X, or those of `vectors`; by default all of `vectors`."""
        if members is None and vectors is None:
            raise TypeError("add() needs members or vectors")
        sets = self._problem._sets(None if members is None else [members], "members", vectors)
        run(lambda: check(lib.exemplar_summary_add(self._handle, byref(sets))), progress)

    def gains(
        self,
        candidates: Sets | None = None,
        *,
        vectors: ArrayLike | None = None,
        progress: Progress = False,
    ) -> Floats:
        """The gain of each candidate: a set as in Problem.evaluate, and by default every row."""
        sets = self._problem._sets(candidates, "candidates", vectors)
        gains = np.empty(sets.count)
        arguments = byref(sets), pointer(gains)
        run(lambda: check(lib.exemplar_summary_gains(self._handle, *arguments)), progress)
        return gains
