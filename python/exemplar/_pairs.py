"""A matrix of distances that comes as rows of an origin, a destination and a cost.

The origins become its rows and the destinations its columns, each in natural order.
"""

from typing import Any

import numpy as np

from . import _roles
from ._arrays import Array, Floats, matrix, numbers
from ._notes import note
from ._tables import Table, natural, table_of


def _columns(table: Table, is_named: bool, columns: Any) -> list[Array] | None:
    ends = _roles.ends_of_pairs(table)
    if ends is None and not is_named:
        return None
    ends = ends or [own for own in table.parts if not own.is_index][:2]
    rest = table.without(ends)
    costs = _roles.features(rest) if columns is None else rest.find_all(columns, "columns")
    if len(costs) != 1:
        raise ValueError(
            "beside an origin and a destination there must be one cost, but there are "
            f"{[own.name for own in costs]} (columns= names it)"
        )
    return [own.values for own in ends + costs]


def from_pairs(given: Any, *, is_named: bool, columns: Any) -> Floats | None:
    """None unless it is said to be pairs, or its columns' names show that."""
    if (table := table_of(given)) is not None:
        parts = _columns(table, is_named, columns)
    else:
        parts = list(matrix(given, "X").T) if is_named else None
    if parts is None:
        return None
    if len(parts) != 3:
        raise ValueError(
            f"pairs need an origin, a destination and a cost, not {len(parts)} columns"
        )
    starts, ends = parts[0].tolist(), parts[1].tolist()
    costs = np.nan_to_num(numbers(parts[2], "X").astype(float), nan=np.inf, posinf=np.inf)
    origins, destinations, ways = set(starts), set(ends), set(zip(starts, ends, strict=True))
    # One set of sites with each pair in one direction alone stands for both.
    if is_mirrored := (
        not origins.isdisjoint(destinations)
        and len(origins ^ destinations) <= 2
        and not any(a != b and (b, a) in ways for a, b in ways)
    ):
        origins = destinations = origins | destinations
        starts, ends, costs = starts + ends, ends + starts, np.tile(costs, 2)
    rows, sites = (
        {x: i for i, x in enumerate(sorted(own, key=natural))} for own in (origins, destinations)
    )
    whole = np.full((len(rows), len(sites)), np.inf)
    for site in origins & destinations:
        whole[rows[site], sites[site]] = 0
    places = [rows[x] for x in starts], [sites[x] for x in ends]
    whole[places] = costs
    for at in np.flatnonzero(whole[places] != costs)[:1]:
        raise ValueError(f"the way from {starts[at]!r} to {ends[at]!r} has two costs")
    note(
        f"X is taken for the costs from {len(rows)} origins to {len(sites)} destinations, each in "
        f"sorted order{', and back' if is_mirrored else ''} (to_numpy() makes it a matrix)"
    )
    return whole
