"""A ground set on a device, and solutions that grow on it.

Each class owns one handle of the library, and frees it when it is closed.
"""

from __future__ import annotations

import ctypes
import time
from ctypes import byref
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _labels, _library, _matrices, _options
from ._arrays import Array, Floats, Rows, Sets, copied, pointer
from ._calls import Handle, OnDevice, check, run
from ._library import lib
from ._notes import note
from ._options import CommonOptions, SelectOptions
from ._progress import Progress
from ._results import Assignment, Evaluation, Selection, note_device, report
from ._scaling import scaling_for

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class Problem(OnDevice):
    """A ground set, copied and prepared on a device once for many calls.

    X is a matrix of any real type, order and stride, or a data frame. The keywords:

    weights      one for each row, none negative; a Series is matched to a data frame by index
    standardize  scale each column to mean 0 and deviation 1
    metric       "sqeuclidean" (default), "euclidean", "manhattan", "cosine", "rbf", "polynomial",
                 "precomputed" or "custom:FILE.cl"
    format       "condensed": with "precomputed", X is a vector as SciPy's pdist gives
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

    def __init__(
        self,
        X: ArrayLike,
        *,
        weights: ArrayLike | None = None,
        standardize: bool = False,
        format: str | None = None,
        **keywords: Unpack[CommonOptions],
    ) -> None:
        self._options = _options.common_options(keywords, "origin")
        self._precomputed = keywords.get("metric") == "precomputed"
        if standardize and self._precomputed:
            raise ValueError("standardize goes only with a metric on vectors")
        _options.goes_with(format, "format", self._precomputed, "metric='precomputed'")
        ground, self._names = _arrays.matrix(X, "X"), _arrays.column_names(X)
        if format is not None:
            _options.choice(format, "format", ["condensed"])
            ground = _matrices.from_condensed(ground)
        elif self._precomputed:
            ground = _matrices.as_distances(ground)
        else:
            _matrices.note_doubtful_features(ground, self._names)
        self._rows, self._columns = ground.shape
        shares = _arrays.weights_for(_labels.by_row(weights, None if format else X), self._rows)
        self._scaling = scaling_for(ground, shares) if standardize else None
        self._options.weights = pointer(shares)
        if (e0 := _options.e0_vector(keywords)) is not None:
            _options.set_e0_vector(self._options, self._read(e0, "e0"))
        view = _arrays.view(self._scaling(ground) if self._scaling else ground)
        self._options.lend_ground = self._borrows
        self._lent = view if self._borrows else None
        made, options = Handle(ctypes.c_void_p(), lib.exemplar_problem_free), byref(self._options)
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
        rows = _arrays.matrix_like(vectors, name, self._columns, self._names)
        return self._scaling(rows) if self._scaling else rows

    def _sets(self, sets: Sets | None, name: str, vectors: ArrayLike | None) -> _library.Sets:
        source = None if vectors is None else self._read(vectors, "vectors")
        if sets is None:
            choices = self._columns if self._precomputed else self._rows
            sets = np.arange(choices if source is None else len(source))
        return _arrays.sets_of(sets, name, source)

    def _call(self, function: Any, progress: Progress, *arguments: object) -> dict[str, Any]:
        handle, start = self._handle, time.perf_counter()
        info = lib.exemplar_problem_info(handle).contents
        run(lambda: check(function(handle, *arguments)), progress, info)
        return report(info, self._options, time.perf_counter() - start)

    def set_memory_limit(self, memory: int | str | None) -> None:
        """Changes the budget. None lifts it."""
        self._call(lib.exemplar_problem_set_memory_limit, False, _options.byte_count(memory))

    def evaluate(
        self, sets: Sets, *, vectors: ArrayLike | None = None, progress: Progress = False
    ) -> Evaluation:
        """The value and the loss of each set.

        A set is a list of row numbers, or a single one. They are rows of `vectors` if that is
        given, and else of X.
        """
        return self._evaluate(self._sets(sets, "sets", vectors), progress)

    def _evaluate(self, sets: _library.Sets, progress: Progress) -> Evaluation:
        handle, values, losses = self._handle, np.empty(sets.count), np.empty(sets.count)
        common = self._call(
            lib.exemplar_evaluate, progress, byref(sets), pointer(values), pointer(losses)
        )
        chunks = lib.exemplar_problem_info(handle).contents.chunks
        return Evaluation(values=values, losses=losses, chunks=chunks, **common)

    def assign(self, exemplars: ArrayLike, *, progress: Progress = False) -> Assignment:
        """Gives each row to its nearest exemplar, or to the first of equally near ones.

        The exemplars are a matrix of vectors or, for a precomputed matrix, numbers of its columns.
        """
        if self._precomputed:
            sets = self._sets([exemplars], "exemplars", None)
        elif np.ndim(exemplars) == 1 and self._columns > 1:
            raise ValueError("exemplars must be a matrix of vectors (X[rows] makes one)")
        else:
            sets = self._sets(None, "exemplars", exemplars)
        labels, distances = np.empty(self._rows, np.intp), np.empty(self._rows)
        loss = ctypes.c_double()
        outputs = pointer(labels), pointer(distances), byref(loss)
        common = self._call(lib.exemplar_assign, progress, byref(sets), *outputs)
        common["unserved"] = int(np.count_nonzero(labels < 0))
        return Assignment(labels=labels, distances=distances, loss=loss.value, **common)

    def select(
        self, k: int | str, *, progress: Progress = False, **keywords: Unpack[SelectOptions]
    ) -> Selection:
        """Picks k exemplars, or fewer with a warning if fewer rows are distinct.

        k may be a share of the rows, such as "10%". The keywords:

        optimizer   "lazy" (default) gives the answer of "greedy", only faster; "stochastic"; or
                    "graph", which works on approximate neighbour lists, for many rows
        neighbours  the length of those lists; default 64
        refine      then swap exemplars while that lowers the loss
        certify     then tighten loss_bound, in up to `passes` passes (default 100)
        gap         refine and certify until the gap is this or less, such as 0.001 or "0.1%"
        time_limit  end after so many seconds, with the best so far
        sample      measure gains on so many random rows, in linear time
        epsilon     stochastic's share of rows never tried; default 0.1
        seed        for all that is random; default 0
        initial     rows that start the answer, stay in it, and count towards k
        candidates  the rows that may be picked; default all

        Ctrl-C raises KeyboardInterrupt, whose `selection` is the best so far if there is one.
        """
        k = _options.exemplar_count(k, self._rows)
        options = _options.select_options(k, keywords)
        made = Handle(ctypes.POINTER(_library.Result)(), lib.exemplar_result_free)
        start = time.perf_counter()
        try:
            common = self._call(lib.exemplar_select, progress, byref(options), byref(made.pointer))
        except KeyboardInterrupt as interrupt:
            if made.pointer:
                info = lib.exemplar_problem_info(self._handle).contents
                common = report(info, self._options, time.perf_counter() - start)
                interrupt.selection = self._selection(made.pointer.contents, common)  # type: ignore[attr-defined]
            raise
        selection = self._selection(made.pointer.contents, common)
        if (count := len(selection.exemplars)) < k:
            reason = "time ran out" if selection.stopped == "time" else "no more rows are distinct"
            note(f"stopped at {count} of {k} exemplars, as {reason}")
        return selection

    def _selection(self, result: _library.Result, common: dict[str, Any]) -> Selection:
        return Selection(
            exemplars=copied(result.rows, result.count, np.intp),
            sizes=copied(result.sizes, result.count, np.float64),
            gains=copied(result.gains, result.count, np.float64),
            losses=copied(result.losses, result.count, np.float64),
            labels=copied(result.labels, self._rows, np.intp),
            loss=result.loss,
            value=result.value,
            loss_bound=result.loss_bound,
            swaps=result.swaps,
            unserved=result.unserved,
            labels_exact=bool(result.labels_exact),
            gap=result.gap,
            stopped=_library.STOPS[result.stopped],
            **common,
        )


class BorrowingProblem(Problem):
    """For one call, during which X stays as it is. It needs no copy of dense rows."""

    _borrows = True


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
