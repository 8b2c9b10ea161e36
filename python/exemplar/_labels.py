"""Matches what comes with a data frame to it by label, as pandas itself would.

Whatever has no labels is taken by position.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._notes import note


def index_of(given: object) -> Any:
    """That of a Series or a data frame, or None. A list's `index` is a method."""
    index = getattr(given, "index", None)
    return index if hasattr(index, "get_indexer") else None


def _is_default(index: Any) -> bool:
    return index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))


def by_row(weights: ArrayLike | None, rows: Any, name: str = "weights") -> ArrayLike | None:
    """Puts labelled weights, or the like, in the order of a data frame's index."""
    own = index_of(weights)
    if weights is None or own is None or rows is None or own.equals(rows) or len(own) != len(rows):
        return weights
    unique = own.is_unique and rows.is_unique
    places = own.get_indexer(rows) if unique else np.full(len(rows), -1)
    if places.min() >= 0:
        if _is_default(own):
            note(f"the {name} are matched to the rows by their index (to_numpy() goes by position)")
        return np.asarray(np.asarray(weights)[places])
    if _is_default(own) or _is_default(rows):
        note(f"the {name} and the data have different indexes, so the {name} go by position")
        return weights
    cause = f"no {name[:-1]} for {rows[places.argmin()]!r}" if unique else "labels that repeat"
    raise ValueError(
        f"the {name}' index is not that of the data: it has {cause} (to_numpy() goes by position)"
    )


def by_column(row: object, names: list[object] | None) -> list[object] | None:
    """The labels of a Series that stands for one row, unless they are only its positions."""
    own = index_of(row)
    if own is None or names is None or (_is_default(own) and set(own) != set(names)):
        return None
    return list(own)
