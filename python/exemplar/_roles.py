"""What each column of a table is for. The rules are the command's, in src/cli/read/columns/.

Each rests on all rows, and so not on their order.
"""

import datetime
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from ._notes import note
from ._tables import Column, Table, from_lists

_LIST = re.compile(r"(?:[a-z]+\()?[\[{](.*)[\]}](?:[^\]]*\))?", re.DOTALL)
_GAPS = re.compile(r"np\.\w+\(|[\s,;\[\]()]")
_ELEMENT = re.compile(r"(.+)\[(\d+)\]")
_PLACES = (
    (("lat", "latitude"), ("y", "ycoord")),
    (("lon", "lng", "long", "longitude"), ("x", "xcoord")),
)
_ENDS = (
    ("origin", "orig", "from", "source", "src", "input"),
    ("destination", "dest", "to", "target", "dst"),
)
_MOST_PAIR_COLUMNS = 12


def _parse_list(text: object) -> Any:
    if not isinstance(text, str) or not text.strip():
        return None
    if not (found := _LIST.fullmatch(text.strip())):
        raise ValueError
    items = _GAPS.sub(" ", found[1]).split()
    is_whole = "." not in found[1] and all(item.lstrip("-").isdigit() for item in items)
    return np.array(
        [np.nan if x in ("None", "null") else x for x in items], int if is_whole else float
    )


def with_vectors(column: Column, *, has_bits: bool) -> Column:
    """Text may hold lists, truth values or, for a metric on bits, strings of those."""
    if column.data.ndim > 1 or column.data.dtype.kind not in "OUT" or column.is_category:
        return column
    cells = column.data.tolist()
    words = [x for x in cells if x is not None and x != ""]
    if not words or not all(isinstance(x, str) for x in words):
        return column
    if all(x.lower() in ("true", "false") for x in words):
        return replace(column, data=np.array([x.lower() == "true" if x else np.nan for x in cells]))
    if has_bits and all(len(x) > 1 and not x.strip("01") for x in words):
        bits = [np.frombuffer(x.encode(), np.uint8) - ord("0") if x else None for x in cells]
        return from_lists(column.name, bits)
    if any("..." in x and _LIST.fullmatch(x) and re.match(r"\D*\d", x) for x in words[:1]):
        raise ValueError(
            f"the lists of column {column.name!r} were cut short when they were written"
        )
    try:
        return from_lists(column.name, list(map(_parse_list, cells)))
    except ValueError:
        return column


def _holds_numbers(column: Column) -> bool:
    """Lists of whole numbers that differ in length are tokens or tags."""
    if column.flaw:
        return column.data.dtype.kind == "f" or "no list" in column.flaw
    if column.data.dtype != object:
        return column.data.dtype.kind in "biuf"
    cells = [x for x in column.data.ravel().tolist() if x is not None]
    words = sum(isinstance(x, (str, bytes, dict, datetime.date, datetime.time)) for x in cells)
    return bool(cells) and 2 * words <= len(cells)


def _vectors(parts: Sequence[Column]) -> list[list[Column]]:
    """Columns called v[0], v[1] and so on are one too."""

    def stem(column: Column) -> str | None:
        found = _ELEMENT.fullmatch(str(column.name))
        return found[1] if found and column.data.ndim == 1 else None

    vectors = [[column] for column in parts if column.data.ndim > 1]
    for name, run in groupby(parts, stem):
        own = list(run)
        if (
            name
            and len(own) > 1
            and [c.name for c in own] == [f"{name}[{i}]" for i in range(len(own))]
        ):
            vectors.append(own)
    return vectors


def features(table: Table) -> list[Column]:
    """If there is one column of vectors, it is the data. Else all that hold numbers are."""
    parts = [own for own in table.parts if not own.is_index and _holds_numbers(own)]
    parts = parts or [own for own in table.parts if own.flaw]
    vectors = _vectors(parts)
    if len(vectors) > 1:
        names = [own[0].name for own in vectors]
        raise ValueError(
            f"there are {len(names)} columns of vectors: {names} "
            "(columns= picks one, or several to be used side by side)"
        )
    return vectors[0] if vectors else parts


def _match(name: object, words: Sequence[str]) -> int:
    """A word may be part of a name, as in pickup_lat or decimalLatitude."""
    parts = {part.lower() for part in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", str(name))}
    return 2 if str(name).lower() in words else int(bool(parts.intersection(words)))


def place_positions(names: Sequence[object]) -> list[int] | None:
    """Those of the latitude and the longitude. An axis's letter counts for less than a word."""
    found = []
    for words, axis in _PLACES:
        matches = [3 * _match(name, words) + _match(name, axis) for name in names]
        if any(matches) and matches.count(max(matches)) == 1:
            found.append(matches.index(max(matches)))
    return found if len(set(found)) == 2 else None


def places(table: Table) -> list[Column]:
    parts = [own for own in table.parts if not own.is_index and _holds_numbers(own)]
    if found := place_positions([own.name for own in parts]):
        return [parts[c] for c in found]
    parts = features(table)
    if len(table.parts) > 2 and sum(len(own.names()) for own in parts) != 2:
        raise ValueError(
            "haversine needs a latitude and a longitude, but no two columns alone are called lat "
            f"and lon or the like, among {[own.name for own in table.parts][:20]}"
        )
    note("the first column is taken for the latitude, and the second for the longitude")
    return parts


def ends_of_pairs(table: Table) -> list[Column] | None:
    """The origin and the destination, if the table has columns of such names."""
    if not 3 <= len(table.parts) <= _MOST_PAIR_COLUMNS:
        return None
    matches = [[_match(own.name, words) for own in table.parts] for words in _ENDS]
    found = {own.index(max(own)): None for own in matches if any(own)}
    return [table.parts[c] for c in found] if len(found) == 2 else None


def note_choice(table: Table, used: Sequence[object]) -> None:
    """An index is never a feature, so that alone needs no word."""
    taken = set(used)
    left = [own.name for own in table.parts if own.name not in taken and not own.is_index]
    if left:
        note(
            f"the distances use {_some(used)}, and leave out {_some(left)} "
            "(columns= and ignore= change that)"
        )


def _some(names: Sequence[object]) -> str:
    more = f" and {len(names) - 5} more" if len(names) > 5 else ""
    return f"column{'s' * (len(names) > 1)} {', '.join(map(repr, names[:5]))}{more}"
