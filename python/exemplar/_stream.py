"""Rows that come in batches.

A Stream owns the library's handle, and can give its answer at any time.
"""

from __future__ import annotations

import copy
import ctypes
import threading
import time
from collections.abc import Callable
from ctypes import byref
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _labels, _library, _models, _options
from ._arrays import copied, pointer
from ._calls import Handle, OnDevice, check, run
from ._library import lib
from ._options import MOST_SIZE, CommonOptions, count
from ._progress import Progress
from ._reading import Reader
from ._results import StreamResult, note_device, report

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

T = TypeVar("T")


class Stream(OnDevice):
    """Summarises rows as they come, in constant memory. How they are cut up changes nothing.

    optimizer     "best" (default), or as published: "sieve", "sieve++", "threesieves" or "salsa"
    refine        fill a published sieve's answer up to k, and improve it by swaps
    sample        measure gains on so many random rows; default 4096
    fixed_sample  or on these rows, which are never picked
    epsilon       thresholds are powers of 1 + epsilon; default 0.1
    seed          for all that is random; default 0
    length        how many rows will come; salsa needs it, or a survey
    patience      threesieves' rejections a step; default 1000

    It also takes the keywords of Problem, but for standardize; weights come with each batch. The
    default e0 is "mean".
    """

    def __init__(
        self,
        k: int,
        *,
        optimizer: str = "best",
        refine: bool = False,
        sample: int | None = None,
        fixed_sample: ArrayLike | None = None,
        epsilon: float | None = None,
        seed: int = 0,
        length: int | None = None,
        patience: int | None = None,
        progress: Progress = False,
        **keywords: Unpack[CommonOptions],
    ) -> None:
        self._options = _options.common_options(keywords, "mean")
        self._own = _library.StreamOptions(
            size=ctypes.sizeof(_library.StreamOptions),
            k=count(k, "k"),
            optimizer=_options.choice(optimizer, "optimizer", _library.STREAM_OPTIMIZERS),
            refine=bool(refine),
            sample=count(sample, "sample"),
            epsilon=_options.positive(epsilon, "epsilon"),
            seed=count(seed, "seed", 0, 2**64 - 1),
            length=count(length, "length", 1, MOST_SIZE),
            patience=count(patience, "patience", 1, MOST_SIZE),
        )
        _options.goes_with(patience, "patience", optimizer == "threesieves", "threesieves")
        self._progress, self._seconds = progress, 0.0
        self._reader, self._has_columns = Reader(keywords), fixed_sample is not None
        if fixed_sample is not None:
            rows = self._reader.first(fixed_sample, "fixed_sample", self._options).copy()
            self._own.fixed_sample = ctypes.pointer(_arrays.view(rows))
        self._columns = self._reader.columns
        self._e0 = copy.copy(_options.e0_vector(keywords))
        if self._e0 is not None and keywords.get("metric") != "gower":
            rows = _arrays.matrix(self._e0, "e0", flat_is_row=True).copy()
            _options.set_e0_vector(self._options, rows)
            self._columns = self._columns or rows.shape[1]
        # The library's stream is made for the first batch, which tells the columns.
        self._handle: Handle | None = None
        self._closed = False
        self._ends: _arrays.Floats | None = None  # of a mixed table's columns, for a model
        self._lock = threading.RLock()

    def close(self) -> None:
        """Frees the device's memory now."""
        self._closed, self._handle = True, None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _run(self, columns: int, work: Callable[[Handle], T]) -> T:
        def in_turn() -> T:
            with self._lock:
                start = time.perf_counter()
                if self._closed:
                    raise ValueError("the stream is closed")
                result = work(self._handle or self._new(columns))
                self._seconds += time.perf_counter() - start
                return result

        return run(in_turn, self._progress)

    def _new(self, columns: int) -> Handle:
        made = Handle(ctypes.c_void_p(), lib.exemplar_stream_free)
        options = byref(self._options), byref(self._own)
        check(lib.exemplar_stream_new(byref(made.pointer), columns, *options))
        return made

    def _take(self, function: Any, given: ArrayLike, weights: ArrayLike | None) -> None:
        reader, is_first = self._reader, self._handle is None
        if is_first and not self._has_columns:
            rows = reader.first(given, "the batch", self._options, flat_is_row=self._columns != 1)
            rows = rows if rows.size or np.shape(given) != (0,) else rows[:0]
        else:
            rows = reader.like(given, "the batch")
        shares = _arrays.weights_for(_labels.by_row(weights, _labels.index_of(given)), len(rows))
        if is_first and len(rows) and self._e0 is not None:
            _options.set_e0_vector(self._options, reader.like(self._e0, "e0").copy())

        def take(handle: Handle) -> None:
            status = function(handle, byref(_arrays.view(rows)), pointer(shares))
            # A first batch that is refused must not fix the columns.
            if self._handle is None and _library.STATUSES[status] != "data":
                self._handle, self._columns = handle, rows.shape[1]
            check(status)
            if _library.METRICS[self._options.metric] == "gower":
                self._ends = _models.extremes(rows, self._ends)

        if len(rows):
            with reader.naming():
                self._run(rows.shape[1], take)
        if is_first and (handle := self._handle):
            note_device(lib.exemplar_stream_info(handle).contents, self._options)
            reader.note_doubts(rows)

    def push(self, rows: ArrayLike, weights: ArrayLike | None = None) -> None:
        """Takes the next rows, or a single row. A batch with a bad number is refused whole."""
        self._take(lib.exemplar_stream_push, rows, weights)

    def survey(self, rows: ArrayLike, weights: ArrayLike | None = None) -> None:
        """For rows that can be read twice: show them all here, and then push them all."""
        self._take(lib.exemplar_stream_survey, rows, weights)

    @property
    def rows(self) -> int:
        """How many have been pushed. After Ctrl-C, it tells where to go on."""
        handle = self._handle
        return int(lib.exemplar_stream_info(handle).contents.rows) if handle else 0

    def held(self) -> _arrays.Integers:
        """The positions of the past rows that may yet be in an answer."""

        def find(handle: Handle) -> _arrays.Integers:
            positions, found = ctypes.c_void_p(), ctypes.c_size_t()
            check(lib.exemplar_stream_held(handle, byref(positions), byref(found)))
            return copied(positions, found.value, np.intp)

        return self._run(self._columns or 1, find)

    def result(self, *, save: _models.File | None = None) -> StreamResult:
        """The answer so far, which may have fewer than k exemplars. More rows may follow.

        `save` names a file for a model, with which exemplar.assign() labels rows.
        """

        def answer(handle: Handle) -> StreamResult:
            start = time.perf_counter() - self._seconds
            made = Handle(ctypes.POINTER(_library.Result)(), lib.exemplar_result_free)
            check(lib.exemplar_stream_result(handle, byref(made.pointer)))
            result, info = made.pointer.contents, lib.exemplar_stream_info(handle).contents
            vectors = copied(result.vectors.data, result.count * info.columns, np.float64)
            return StreamResult(
                exemplars=copied(result.rows, result.count, np.intp),
                vectors=vectors.reshape(result.count, info.columns),
                sizes=copied(result.sizes, result.count, np.float64),
                loss=result.loss,
                value=result.value,
                estimated=bool(result.estimated),
                **report(info, self._options, time.perf_counter() - start),
            )

        result = self._run(self._columns or 1, answer)
        if save is not None:
            _models.check_metric(self._options)
            if not result.exemplars.size:
                raise ValueError("there is no exemplar to save")
            _models.save(save, self._reader, self._options, result.vectors, self._ends)
        return result
