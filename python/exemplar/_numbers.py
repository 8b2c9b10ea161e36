"""The keywords that give a number for each row or for each candidate.

Each may be an array, a Series that is matched by its index, or the name of a column.
"""

from numbers import Real
from typing import Any

from . import _files, _labels, _options, _tables
from ._arrays import pointer, weights_for

OF_ROWS = "weights", "groups", "demands"
OF_CANDIDATES = "costs", "scores", "opening_costs", "capacity"


def _names_a_column(use: str, value: object) -> bool:
    return isinstance(value, str) and (use, value) != ("capacity", "equal")


def _head_of(data: Any) -> _tables.Table | None:
    return data.head() if isinstance(data, _files.Shards) else _tables.table_of(data)


def _without(data: Any, names: list[object]) -> Any:
    if not names or (table := _head_of(data)) is None:
        return data
    if isinstance(data, _files.Shards):
        return data.without(names)
    return table.without([column for column in table.parts if column.name in names])


def _take(data: Any, owner: str, uses: tuple[str, ...], keywords: Any) -> list[object]:
    """Puts the values in the place of the names, and gives those names as the table has them."""
    named = {use: keywords[use] for use in uses if _names_a_column(use, keywords.get(use))}
    if not named:
        return []
    if (table := _head_of(data)) is None:
        raise ValueError(f"{next(iter(named))} names a column, but {owner} has no named columns")
    found = {use: table.find(name, use) for use, name in named.items()}
    names = list({column.name: None for column in found.values()})
    if isinstance(data, _files.Shards):
        whole = data.whole(names)
        found = {use: whole.find(own.name, use) for use, own in found.items()}
    keywords.update({use: column.values for use, column in found.items()})
    return names


def take_columns(X: Any, keywords: Any, candidates: Any = None) -> Any:
    """A keyword that names a column gets its values, and the column is then no feature.

    The candidates are the pool, unless they are given here, or else the rows of X.
    """
    X = _files.opened(X, keywords.get("work"))
    owner = "the pool" if candidates is None else "exemplars"
    if keywords.get("pool") is not None:
        candidates = keywords["pool"] = _files.opened(keywords["pool"], keywords.get("work"))
    if candidates is None:
        return _without(X, _take(X, "X", OF_ROWS + OF_CANDIDATES, keywords))
    names = _take(X, "X", OF_ROWS, keywords) + _take(candidates, owner, OF_CANDIDATES, keywords)
    return _without(X, names)


def _numbers(keywords: Any, use: str, count: int, index: Any) -> Any:
    if _names_a_column(use, value := keywords.get(use)):
        raise ValueError(f"{use} may name a column only in exemplar.select() or exemplar.assign()")
    return pointer(weights_for(_labels.by_row(value, index, use), count, use))


def set_capacities(
    options: Any, keywords: Any, rows: tuple[int, Any], candidates: tuple[int, Any]
) -> None:
    """The rows and the candidates come as their count and their index."""
    capacity = keywords.get("capacity")
    if isinstance(capacity, Real):
        options.capacity = _options.positive(float(capacity), "capacity")
    elif isinstance(capacity, str) and capacity == "equal":
        options.capacity_equal = 1
    else:
        options.capacities = _numbers(keywords, "capacity", *candidates)
    options.min_size = keywords.get("min_size") or 0
    options.demands = _numbers(keywords, "demands", *rows)


def set_all(
    options: Any, keywords: Any, rows: tuple[int, Any], candidates: tuple[int, Any]
) -> None:
    for use in "costs", "scores", "opening_costs":
        setattr(options, use, _numbers(keywords, use, *candidates))
    set_capacities(options, keywords, rows, candidates)
