"""Reads a data set as its metric needs, and then other rows alike.

The first rows fix the columns. Errors of the library, which counts columns, get their names here.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from . import _arrays, _library, _matrices, _mixed, _tables
from ._arrays import Array, Names, pointer
from ._notes import note
from ._options import CommonOptions

_PLACES = (("lat", "latitude"), "y"), (("lon", "lng", "long", "longitude"), "x")


def _match(name: object, words: tuple[str, ...], axis: str) -> int:
    """A word may be part of a name, as in pickup_lat or decimalLatitude."""
    parts = {part.lower() for part in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", str(name))}
    whole = str(name).lower()
    return 3 if whole in words else 2 if parts.intersection(words) else int(whole == axis)


def _find_places(table: _tables.Table) -> list[object]:
    names, found = [column.name for column in table.parts], []
    for words, axis in _PLACES:
        matches = [_match(name, words, axis) for name in names]
        if any(matches) and matches.count(max(matches)) == 1:
            found.append(names[matches.index(max(matches))])
    if len(set(found)) == 2:
        return found
    if len(names) > 2:
        raise ValueError(
            "haversine needs a latitude and a longitude, but no two columns alone are called lat "
            f"and lon or the like, among {names[:20]}"
        )
    note("the first column is taken for the latitude, and the second for the longitude")
    return names


class Reader:
    def __init__(self, keywords: CommonOptions) -> None:
        self._metric, self._ranges = keywords.get("metric"), keywords.get("ranges")
        categories = keywords.get("categories")
        self._categories: list[Any] = [] if categories is None else list(categories)
        self._places: list[object] | None = None
        self._kinds: _mixed.Kinds | None = None
        self.columns = 0
        self.names: Names = None

    def _used(self, given: Any, name: str) -> Any:
        if self._kinds is not None:
            return _mixed.encode(given, self._kinds, name)[0]
        if self._places is None or (table := _tables.table_of(given)) is None:
            return given
        return _tables.Table([table.find(own, name) for own in self._places], table.rows)

    def first(
        self, given: Any, name: str, options: _library.Options, *, flat_is_row: bool = False
    ) -> Array:
        """It also tells `options` about the columns."""
        if self._metric == "gower":
            given = [given] if flat_is_row and np.ndim(given) == 1 else given
            self._kinds = _mixed.kinds_of(given, self._categories)
            rows, self.names, categories = _mixed.encode(given, self._kinds, name)
            options.categories = pointer(np.array(categories, np.intp))
            options.category_count = len(categories)
            options.ranges = pointer(_arrays.weights_for(self._ranges, rows.shape[1], "ranges"))
        else:
            table = _tables.table_of(given) if self._metric == "haversine" else None
            self._places = None if table is None else _find_places(table)
            used = self._used(given, name)
            rows, self.names = _arrays.named_matrix(used, name, flat_is_row=flat_is_row)
        self.columns = rows.shape[1]
        return rows

    def like(self, given: Any, name: str) -> Array:
        return _arrays.matrix_like(self._used(given, name), name, self.columns, self.names)

    def note_doubts(self, rows: Array) -> None:
        if self._metric not in ("haversine", "jaccard", "tanimoto", "hamming"):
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
