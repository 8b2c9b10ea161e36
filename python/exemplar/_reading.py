"""Reads a data set as its metric needs, and then other rows alike.

The first rows fix the columns. Errors of the library, which counts columns, get their names here.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from . import _arrays, _library, _matrices, _mixed, _roles, _tables
from ._arrays import Array, Floats, Names, pointer
from ._notes import note
from ._options import CommonOptions
from ._tables import Table, listed

_OF_BITS = "jaccard", "tanimoto", "hamming"
_LEAST_PLACES = 5


def _positions(given: Any, name: str, count: int) -> list[int]:
    positions = listed(given)
    if not all(isinstance(c, (int, np.integer)) and 0 <= c < count for c in positions):
        raise ValueError(f"X has no names, so {name} takes numbers below {count}, not {given!r}")
    return positions


class Reader:
    def __init__(self, keywords: CommonOptions) -> None:
        self._keywords, self._metric = keywords, keywords.get("metric")
        self._chosen: list[object] | None = None  # unless all of a table's columns are used
        self._positions: list[int] | None = None  # likewise for an array
        self._all_names: list[object] = []
        self._used: list[object] | None = None  # the names of a table's columns that are used
        self._kinds: _mixed.Kinds | None = None
        self.has_signs = False
        self.missing = listed(keywords.get("missing"))
        self.columns = 0
        self._file_names: list[object] = []  # with each element of a vector
        self.names: Names = None

    def _parsed(self, table: Table) -> Table:
        has_bits = self._metric in _OF_BITS and not self._keywords.get("packed")
        table = table.with_parts(
            [_roles.with_vectors(own, has_bits=has_bits) for own in table.parts]
        )
        return _mixed.with_gaps(table, self.missing)

    def _offered(self, table: Table) -> Table:
        if (columns := self._keywords.get("columns")) is not None:
            table = table.with_parts(table.find_all(columns, "columns"))
        return table.without(table.find_all(self._keywords.get("ignore"), "ignore"))

    def _choose(self, given: Any, table: Table) -> Any:
        """A frame that is used whole is handed on as it is, which saves a copy."""
        parsed = self._parsed(table)
        self._file_names = [name for own in parsed.parts for name in own.names()]
        offered, is_told = self._offered(parsed), self._keywords.get("columns") is not None
        if self._metric == "haversine":
            used = _roles.places(offered)
        else:
            used = offered.parts if is_told else _roles.features(offered)
        if not used and table.parts and table.rows:
            raise ValueError("no column holds numbers (metric='gower' takes words as categories)")
        self._used = [own.name for own in used]
        if not table.rows or list(map(id, used)) == list(map(id, table.parts)):
            return given
        self._chosen = [own.name for own in used]
        if not is_told:
            _roles.note_choice(offered, self._chosen)
        return table.with_parts(used)

    def _column_weights(self, count: int) -> Floats | None:
        given = self._keywords.get("column_weights")
        if given is None or not hasattr(given, "items"):
            return _arrays.weights_for(given, count, "column_weights")
        weights = np.ones(count)
        for name, weight in given.items():
            own = [
                c
                for c, x in enumerate(self.names or ())
                if x == name or str(x).startswith(f"{name}[")
            ]
            if not own:
                raise ValueError(
                    f"column_weights names {name!r}, but the columns in use are {self.names}"
                )
            weights[own] = weight
        return weights

    def _first_mixed(self, given: Any, name: str, options: _library.Options) -> Array:
        table = self._parsed(_mixed.as_table(given))
        self._all_names = [own.name for own in table.parts]
        self._file_names = [name for own in table.parts for name in own.names()]
        offered, is_told = self._offered(table), self._keywords.get("columns") is not None
        categories = [
            own.name for own in table.find_all(self._keywords.get("categories"), "categories")
        ]
        self._kinds = _mixed.kinds_of(offered, categories, takes_all=is_told)
        _roles.note_choice(offered, list(self._kinds))
        rows, self.names, numbered = _mixed.encode(table, self._kinds, name)
        options.categories = pointer(np.array(numbered, np.intp))
        options.category_count = len(numbered)
        ranges = _arrays.weights_for(self._keywords.get("ranges"), rows.shape[1], "ranges")
        options.ranges = pointer(ranges)
        options.column_weights = pointer(self._column_weights(rows.shape[1]))
        return rows

    def _first_plain(self, given: Any, name: str, flat_is_row: bool) -> Array:
        table = _tables.table_of(given)
        used = given if table is None else self._choose(given, table)
        rows, self.names = _arrays.named_matrix(used, name, flat_is_row=flat_is_row)
        columns, ignore = self._keywords.get("columns"), self._keywords.get("ignore")
        if table is None and (columns is not None or ignore is not None):
            count = rows.shape[1]
            self._all_names = list(range(count))
            wanted = range(count) if columns is None else _positions(columns, "columns", count)
            self._positions = [c for c in wanted if c not in _positions(ignore, "ignore", count)]
            rows = rows[:, self._positions]
        # sentence-transformers takes 128 off each byte.
        self.has_signs = bool(self._keywords.get("packed")) and (
            getattr(given, "dtype", None) == np.int8
            or bool(rows.size and rows.dtype != np.uint8 and rows.min() < 0)
        )
        return rows + 128 if self.has_signs else rows

    def first(
        self, given: Any, name: str, options: _library.Options, *, flat_is_row: bool = False
    ) -> Array:
        """It also tells `options` about the columns."""
        self._chosen = self._positions = None
        if self._metric == "gower":
            given = [given] if flat_is_row and np.ndim(given) == 1 else given
            rows = self._first_mixed(given, name, options)
        else:
            rows = self._first_plain(given, name, flat_is_row)
        self.columns = rows.shape[1]
        return rows

    @property
    def file_columns(self) -> int:
        return len(self._file_names or self._all_names) or self.columns

    def describe(self) -> list[tuple[str | None, int, Any]]:
        """Each column that is used: its name, its place among all, and its kind."""
        if self.names is None:
            return [(None, int(c), "number") for c in self._positions or range(self.columns)]
        places, kinds = {name: c for c, name in enumerate(self._file_names)}, self._kinds or {}
        is_named = any(isinstance(name, str) for name in self.names)
        return [
            (str(name) if is_named else None, places[name], kinds.get(name, "number"))
            for name in self.names
        ]

    def narrowed(self, given: Any, name: str) -> Any:
        """Leaves out the columns of a table that the first rows do not use."""
        if self._used is None or (table := _tables.table_of(given)) is None:
            return given
        return table.with_parts([replace(table.find(own, name), name=own) for own in self._used])

    def like(self, given: Any, name: str) -> Array:
        if self._kinds is not None:
            is_whole = _tables.table_of(given) is None and np.shape(given)[-1:] == (
                len(self._all_names),
            )
            table = _mixed.as_table(given, self._all_names if is_whole else list(self._kinds))
            given = _mixed.encode(self._parsed(table), self._kinds, name)[0]
        elif self._chosen is not None and (found := _tables.table_of(given)) is not None:
            given = self._parsed(found.with_parts([found.find(own, name) for own in self._chosen]))
        elif self._positions is not None and np.shape(given)[-1:] == (len(self._all_names),):
            given = np.asarray(given)[..., self._positions]
        rows = _arrays.matrix_like(given, name, self.columns, self.names)
        return rows.astype(np.float32) + 128 if self.has_signs else rows

    def note_doubts(self, rows: Array) -> None:
        if self._metric == "haversine":
            is_many = rows.shape[1] == 2 and len(rows) >= _LEAST_PLACES
            if is_many and np.all(np.abs(rows) <= (np.pi / 2, np.pi)):
                note(
                    "these places may be in radians, as scikit-learn's haversine takes them, but "
                    "are taken for degrees (numpy.degrees converts them)"
                )
        elif self._metric not in _OF_BITS:
            kinds = self._kinds or {}
            others = [
                c
                for c, name in enumerate(self.names or ())
                if kinds.get(name, "number") != "number"
            ]
            _matrices.note_doubtful_features(rows, self.names, others)

    @contextmanager
    def naming(self) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            found = re.search(r"column (\d+)(?=:| lie)", str(error))
            if not found or not self.names or int(found[1]) >= len(self.names):
                raise
            if (name := self.names[int(found[1])]) == int(found[1]):
                raise
            raise ValueError(str(error).replace(found[0], f"{found[0]} ({name!r})", 1)) from None
