"""Tables for the metric gower: words become numbers of categories, and dates become days.

The first table decides what each column is, and later ones are read alike.
"""

import datetime
import re
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from ._arrays import Array, Floats, numbers
from ._sparse import is_sparse
from ._tables import Column, Table, plain, table_of

# For each column that is used: "number", "date", the list of its levels if those have an order, or
# the dictionary of its categories. It is plain data, as KMedoids keeps it in a pickle.
Kinds = dict[object, Any]

_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?")
_LEAST_NAMES = 4


def as_table(given: Any, names: list[object] | None = None) -> Table:
    if (table := table_of(given)) is not None:
        return table
    if isinstance(given, (list, tuple)):
        array = np.array(given, object)
    else:
        array = numbers(given, "X") if is_sparse(given) else plain(given, "X")
    if array.ndim == 1:
        array = array[None, :] if names and len(names) > 1 else array[:, None]
    if array.ndim != 2:
        raise ValueError(f"a table must have rows and columns, not the shape {array.shape}")
    own = names if names and len(names) == array.shape[1] else range(array.shape[1])
    return Table([Column(name, array[:, c]) for c, name in enumerate(own)], len(array))


def values_of(column: Column) -> list[object]:
    """A missing value is None."""
    return [None if x is None or x != x or x == "" else x for x in column.values.tolist()]


def _is_date(x: object) -> bool:
    return isinstance(x, datetime.date) or (isinstance(x, str) and bool(_DATE.fullmatch(x)))


def _kind_of(column: Column, is_category: bool) -> Any:
    """None for a column that names the rows."""
    if is_category or column.is_category:
        return {} if is_category or column.levels is None else column.levels
    if column.values.ndim > 1:
        return "number"
    if column.values.dtype.kind in "biufmM":
        return "date" if column.values.dtype.kind in "mM" else "number"
    filled = [x for x in values_of(column) if x is not None]
    if filled and all(map(_is_date, filled)):
        return "date"
    if not any(isinstance(x, (str, bytes)) for x in filled):
        return "number" if filled else {}
    return None if len(filled) >= _LEAST_NAMES and len(set(filled)) > 0.9 * len(filled) else {}


def with_gaps(table: Table, missing: Collection[object]) -> Table:
    """Those values become missing ones."""

    def blanked(column: Column) -> Column:
        if (
            column.flaw
            or not (
                gaps := np.isin(column.data.astype(object), np.array(list(missing), object))
            ).any()
        ):
            return column
        is_number = column.data.dtype.kind in "biuf"
        return replace(
            column, data=np.where(gaps, np.array(np.nan if is_number else None), column.data)
        )

    return table.with_parts(list(map(blanked, table.parts))) if missing else table


def kinds_of(table: Table, categories: Any = None, *, takes_all: bool = False) -> Kinds:
    """It leaves out an index, lists that make no matrix and names, unless it `takes_all`."""
    named, kinds = {own.name for own in table.find_all(categories, "categories")}, {}
    if len({column.name for column in table.parts}) < len(table.parts):
        raise ValueError("the columns of a mixed table must have names that differ")
    for column in table.parts:
        is_wanted = takes_all or column.name in named
        if not is_wanted and (column.is_index or (column.flaw and column.data.dtype.kind != "f")):
            continue
        kind = _kind_of(column, column.name in named)
        if kind is not None or is_wanted:
            kinds[column.name] = {} if kind is None else kind
    return kinds


def _days(column: Column) -> Array:
    values = column.values
    if values.dtype.kind not in "mM":
        values = np.array(values_of(column), "datetime64[us]")
    spans = values if values.dtype.kind == "m" else values - np.datetime64(0, "D")
    return np.asarray(spans / np.timedelta64(1, "D"))


def _encoded(column: Column, kind: Any) -> Array:
    """A category that is new gets the next number."""
    if isinstance(kind, dict):
        return np.array(
            [np.nan if x is None else kind.setdefault(x, len(kind)) for x in values_of(column)],
            float,
        )
    if isinstance(kind, list):
        ranks = {level: rank for rank, level in enumerate(kind)}
        return np.array([np.nan if x is None else ranks[x] for x in values_of(column)], float)
    return _days(column) if kind == "date" else numbers(column.values, "it")


def encode(given: Any, kinds: Kinds, name: str) -> tuple[Floats, list[object], list[int]]:
    """The numbers, the names of their columns, and which of those hold categories."""
    table, parts = as_table(given, list(kinds)), []
    names: list[object] = []
    categories = []
    for own, kind in kinds.items():
        column = table.find(own, name)
        try:
            parts.append(_encoded(column, kind))
        except (KeyError, ValueError) as error:
            raise ValueError(f"{name}, column {own!r} is not as in the data: {error}") from None
        categories += [len(names)] if isinstance(kind, dict) else []
        names += column.names()
    if not parts:
        raise ValueError(f"{name} has no column but names")
    return np.column_stack(parts).astype(np.float64, copy=False), names, categories
