"""Saved models: one JSON file that has all that labelling new rows needs.

The library's src/model/file.c reads and writes the same files, and docs/models.md describes them.
"""

import json
import math
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import _arrays, _library, _mixed, _roles, _tables
from ._arrays import Array, Floats
from ._notes import note
from ._reading import Reader
from ._scaling import Scaling

File = str | os.PathLike[str]
Entry = dict[str, Any]

_FORMAT, _VERSION = "libexemplar model", 3
_OWN_KEYWORDS = [
    "metric",
    "gamma",
    "degree",
    "coef0",
    "source",
    "packed",
    "columns",
    "ignore",
    "column_weights",
    "categories",
    "ranges",
    "standardize",
    "format",
]


def check_metric(options: _library.Options) -> None:
    if (metric := _library.METRICS[options.metric]) in ("precomputed", "custom"):
        raise ValueError(f"a model holds vectors and no code, so its metric cannot be {metric}")


def _word(value: object) -> str:
    """The same category may come as 1 in one frame, and as 1.0 in another."""
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def _kind_keys(kind: Any) -> Entry:
    if isinstance(kind, str):
        return {"kind": kind}
    return {"kind": "rank" if isinstance(kind, list) else "category", "words": [*map(_word, kind)]}


def extremes(rows: Array, before: Floats | None = None) -> Floats:
    """The lowest and the highest number of each column, of the rows and of those before."""
    own = np.stack([np.fmin.reduce(rows), np.fmax.reduce(rows)]).astype(np.float64)
    return own if before is None else extremes(np.vstack([before, own]))


def _describe(
    reader: Reader, options: _library.Options, ends: Floats | None, scaling: Scaling | None
) -> list[Entry]:
    columns = []
    for c, (name, position, kind) in enumerate(reader.describe()):
        own: Entry = {} if name is None else {"name": name}
        own |= {"position": position} | _kind_keys(kind)
        if ends is not None and not isinstance(kind, dict) and not math.isnan(ends[0, c]):
            own |= {"low": ends[0, c], "high": ends[1, c]}
        if _library.METRICS[options.metric] == "gower":
            width = own.get("high", 0) - own.get("low", 0)
            own["range"] = options.ranges[c] if options.ranges and "low" in own else width
            own["weight"] = options.column_weights[c] if options.column_weights else 1
        if scaling:
            own |= {"mean": [scaling.base[c], scaling.mean[c]], "deviation": scaling.deviation[c]}
        columns.append(own)
    return columns


def save(
    path: File,
    reader: Reader,
    options: _library.Options,
    exemplars: Array,
    ends: Floats | None,
    scaling: Scaling | None = None,
) -> None:
    """The exemplars are as the library saw them. The file appears whole or not at all."""
    head = {
        "format": _FORMAT,
        "version": _VERSION,
        "metric": _library.METRICS[options.metric],
        "degree": options.degree,
        "gamma": options.gamma,
        "coef0": options.coef0[0] if options.coef0 else 1,
        "packed": bool(options.packed),
        "signed_bytes": reader.has_signs,
        "missing": ",".join(map(_word, reader.missing)) if reader.missing else None,
        "file_columns": reader.file_columns,
        "columns": _describe(reader, options, ends, scaling),
    }
    with tempfile.TemporaryDirectory(dir=Path(path).resolve().parent) as folder:
        draft = Path(folder, "model")
        with draft.open("w", encoding="utf-8") as file:
            file.write(json.dumps(head, allow_nan=False)[:-1] + ', "exemplars": [')
            for j, row in enumerate(exemplars):
                numbers = [None if math.isnan(x) else x for x in row.astype(float).tolist()]
                file.write("," * (j > 0) + "\n" + json.dumps(numbers, separators=(",", ":")))
            file.write("]}\n")
        draft.replace(Path(path).resolve())


@dataclass(frozen=True)
class Model:
    head: Entry
    columns: list[Entry]
    exemplars: Floats

    def _parts(self, given: Any) -> list[_tables.Column]:
        """By name if both have names, and else by position."""
        table, count = _mixed.as_table(given), len(self.columns)
        has_bits = self.head["metric"] in ("jaccard", "hamming") and not self.head["packed"]
        table = table.with_parts([_roles.with_vectors(c, has_bits=has_bits) for c in table.parts])
        words = (self.head.get("missing") or "").split(",")
        numbers = [float(word) for word in words if word.lstrip("-").replace(".", "", 1).isdigit()]
        table = _mixed.with_gaps(table, [*filter(None, words), *numbers])
        is_named = "name" in self.columns[0] and _tables.table_of(given) is not None
        single = []
        for part in (
            table.parts if is_named or _tables.table_of(given) is None else _roles.features(table)
        ):
            is_vector = part.data.ndim > 1 and not part.flaw
            cells = zip(part.names(), part.data.T, strict=True) if is_vector else []
            single += [_tables.Column(*own) for own in cells] if is_vector else [part]
        if is_named:
            by_name = {str(own.name): own for own in single}
            found = table.with_parts([_tables.Column(name, np.empty(0)) for name in by_name])
            names = [own["name"] for own in self.columns]
            return [by_name.get(x) or by_name[str(found.find(x, "the model").name)] for x in names]
        positions = [own["position"] for own in self.columns]
        if len(single) == self.head["file_columns"]:
            return [single[at] for at in positions]
        if len(single) != count:
            raise ValueError(f"X has {len(single)} columns, but the model has {count}")
        return single

    def _numbers(self, column: Entry, part: _tables.Column) -> Array:
        label = repr(column.get("name", column["position"]))
        if "words" not in column:
            kind = "date" if column["kind"] == "date" else "number"
            numbers = _mixed.encode(_tables.Table([part], 0), {part.name: kind}, "X")[0][:, 0]
            low, high = column.get("low", -np.inf), column.get("high", np.inf)
            odd, rule = (numbers < low) | (numbers > high), "counts by its full difference"
            what = "a number outside the model's range"
        else:
            places, is_rank = (
                {word: j for j, word in enumerate(column["words"])},
                column["kind"] == "rank",
            )
            cells = _mixed.values_of(part)
            numbers = np.array(
                [np.nan if x is None else places.get(_word(x), -1) for x in cells], float
            )
            odd, what = numbers == -1, "a category that the model has not seen"
            rule = "counts as missing" if is_rank else "differs from every exemplar's"
            numbers[odd] = np.nan if is_rank else len(places)
        if count := np.count_nonzero(odd):
            verb = "has" if count == 1 else "have"
            note(f"column {label}: {count} of {len(odd)} rows {verb} {what}, which {rule}")
        return numbers

    def rows(self, given: Any) -> Array:
        """As the library is to see them."""
        is_plain = all(own.keys() <= {"name", "position", "kind"} for own in self.columns)
        is_whole = [own["position"] for own in self.columns] == [*range(self.head["file_columns"])]
        if is_plain and is_whole and _tables.table_of(given) is None:
            rows = _arrays.matrix(given, "X")
        else:
            rows = np.column_stack([*map(self._numbers, self.columns, self._parts(given))])
        for c, own in enumerate(self.columns):
            if own.get("deviation"):
                rows[:, c] = (rows[:, c] - own["mean"][0] - own["mean"][1]) / own["deviation"]
        return rows.astype(np.float32) + 128 if self.head["signed_bytes"] else rows

    def options(self, keywords: Entry) -> Entry:
        """The caller's keywords, with those of the model's metric."""
        for name in _OWN_KEYWORDS:
            if keywords.get(name) is not None and keywords[name] is not False:
                raise ValueError(f"model takes no {name}, as it has its own metric and columns")
        head = self.head
        own = {"metric": head["metric"], "packed": head["packed"], "e0": "none"}
        own |= {"gamma": head["gamma"] or None, "degree": head["degree"] or None}
        own["coef0"] = None if head["coef0"] == 1 else head["coef0"]
        if head["metric"] == "gower":
            kinds = [column["kind"] for column in self.columns]
            own["categories"] = [c for c, kind in enumerate(kinds) if kind == "category"]
            own["columns"] = range(len(kinds))
            own["ranges"] = [column.get("range", 0) for column in self.columns]
            own["column_weights"] = [column.get("weight", 1) for column in self.columns]
        return keywords | own

    def middles(self) -> Floats | None:
        if self.head["metric"] != "gower":
            return None
        return np.array([own.get("low", 0) / 2 + own.get("high", 0) / 2 for own in self.columns])


def _checked(head: Entry) -> Model:
    columns, exemplars = head["columns"], np.array(head["exemplars"], float)
    for name in "metric", "degree", "gamma", "coef0", "packed", "signed_bytes":
        if name not in head:
            raise KeyError(name)
    if exemplars.ndim != 2 or exemplars.shape[1] != len(columns) or not exemplars.size:
        raise ValueError("an exemplar does not have one number for each column")
    if head["metric"] not in set(_library.METRICS) - {"precomputed", "custom"}:
        raise ValueError("there is no such metric")
    for own in columns:
        if own["kind"] not in ("number", "category", "rank", "date"):
            raise ValueError("a column has an unknown kind")
        if not 0 <= own["position"] < head["file_columns"]:
            raise ValueError("a column lies beyond those of the file")
    return Model(head, columns, exemplars)


def load(path: File) -> Model:
    try:
        head = json.loads(Path(path).read_bytes())
    except (ValueError, RecursionError):
        head = None
    if not isinstance(head, dict) or head.get("format") != _FORMAT:
        raise ValueError(f"{path} is not a model (save= writes one)")
    if head.get("version") != _VERSION:
        raise ValueError(
            f"{path} has format version {head.get('version')}, but this release reads {_VERSION}"
        )
    try:
        return _checked(head)
    except (KeyError, TypeError, ValueError) as error:
        raise ValueError(f"{path} is not a whole model: {error}") from None
