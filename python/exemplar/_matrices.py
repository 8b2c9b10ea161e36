"""Distance matrices that are not given whole, and data that may not be what it is taken for.

A condensed matrix is made square, and a likely mistake gets a warning.
"""

import math
import re
from collections.abc import Collection

import numpy as np

from ._arrays import Array
from ._notes import note

# Fewer rows may count, or have a diagonal of zeros, by chance.
_LEAST_COUNTING_ROWS, _LEAST_SQUARE_ROWS = 5, 3
_IDENTIFIER = re.compile(
    r"(?i:^(index|idx|no\.?|nr\.?|row|key|rownames|unnamed: 0)$|(^|[^a-z])id$|^id[^a-z])"
    r"|[a-z]I[Dd]$|^[Ii]d[A-Z]"
)


def _condensed_size(vector: Array) -> int:
    size = math.isqrt(2 * vector.size) + 1
    return size if min(vector.shape) == 1 and size * (size - 1) // 2 == vector.size else 0


def from_condensed(vector: Array, *, is_lower: bool) -> Array:
    size = _condensed_size(vector)
    if size < 2:
        raise ValueError(
            "a condensed matrix is a vector of n (n - 1) / 2 numbers, but X has "
            f"{vector.shape[0]} rows of {vector.shape[1]}"
        )
    square, rest = np.zeros((size, size), vector.dtype), vector.ravel()
    for row in range(size):
        others = range(row) if is_lower else range(row + 1, size)
        own = slice(others.start, others.stop)
        square[row, own] = square[own, row] = rest[: len(others)]
        rest = rest[len(others) :]
    return square


def as_distances(matrix: Array) -> Array:
    """Mirrors a square in which one triangle is all NaN, with or without the diagonal."""
    size = _condensed_size(matrix)
    if size > 2:
        kind = "candidate" if matrix.shape[1] == 1 else "row"
        note(
            f"X is taken for a matrix of one {kind} (format='condensed' reads it as SciPy's "
            f"condensed distances between {size} rows, the upper triangle; 'condensed-lower' as "
            "RDKit's, the lower one)"
        )
    if matrix.shape[0] != matrix.shape[1] or len(matrix) < 2:
        return matrix
    lower = matrix if np.isnan(matrix[0, 1]) else matrix.T
    if not all(np.isnan(row[i + 1 :]).all() for i, row in enumerate(lower)):
        return matrix
    square = np.where(np.tri(len(lower), dtype=bool), lower, lower.T)
    if np.isnan(square.diagonal()).all():
        np.fill_diagonal(square, 0)
    return square


def _looks_like_distances(rows: Array) -> bool:
    size = len(rows)
    if rows.shape != (size, size) or size < _LEAST_SQUARE_ROWS:
        return False
    nearly_zero = 1e-3 * float(rows.max()) + 1e-6
    return bool(
        np.abs(rows.diagonal()).max() <= nearly_zero
        and rows.min() >= -nearly_zero
        and 2 * np.count_nonzero(rows) >= size * (size - 2)
    )


def _is_whole(column: Array) -> bool:
    return bool(np.all(column == np.floor(column)))


def note_doubtful_features(
    rows: Array, names: list[object] | None, not_numbers: Collection[int] = ()
) -> None:
    """It changes no result. The library refuses what is not finite, so that needs no word here."""
    if not not_numbers and _looks_like_distances(rows):
        note(
            "X is square with zeros on its diagonal, like a matrix of distances, but its columns "
            "are taken for features (metric='precomputed' reads it as distances)"
        )
        return
    if rows.shape[1] < 2 or len(rows) < 2:
        return
    with np.errstate(invalid="ignore", over="ignore"):
        start = rows[:_LEAST_COUNTING_ROWS].astype(np.float64)
        may_count = (np.diff(start, axis=0) == 1).all(axis=0) & (len(rows) >= _LEAST_COUNTING_ROWS)
        named = {c for c, name in enumerate(names or ()) if _IDENTIFIER.search(str(name))}
        suspects = named.union(np.flatnonzero(may_count).tolist()).difference(not_numbers)
        for c in sorted(suspects)[:5]:
            column = rows[:, c].astype(np.float64)
            if _is_whole(column) and (c in named or np.all(np.diff(column) == 1)):
                note(
                    f"column {names[c] if names else c!r} looks like an identifier, but goes into "
                    "the distances (leave it out, or make it the data frame's index)"
                )
