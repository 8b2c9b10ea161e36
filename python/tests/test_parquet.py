"""The command's Parquet against pyarrow's and polars', in both directions."""

import datetime
import decimal
import uuid
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from command import answer, needs_command, refusal, run

pa = pytest.importorskip("pyarrow")
pq = pytest.importorskip("pyarrow.parquet")
pl = pytest.importorskip("polars")
pd = pytest.importorskip("pandas")
pytestmark = [needs_command, pytest.mark.usefixtures("folder")]

ROWS = 700


def every_type():
    random = np.random.default_rng(5)
    whole = random.integers(-(2**62), 2**62, ROWS)

    def some(values, kind=None):
        return pa.array([None if random.random() < 0.2 else x for x in values], kind)

    def lists(values):
        return [list(values[i : i + random.integers(4)]) for i in range(ROWS)]

    words = [f"wört {x % 50}" * (x % 3) for x in whole.tolist()]
    small = (whole % 100).tolist()
    return pa.table(
        {
            "place": np.arange(ROWS, dtype=np.float64),
            "long": some(whole.tolist()),
            "short": some(small, pa.int32()),
            "unsigned": some([2**64 - 1 - x for x in small], pa.uint64()),
            "single": some(random.random(ROWS).tolist(), pa.float32()),
            "half": pa.array(random.random(ROWS).astype(np.float16)),
            "truth": some([x < 30 for x in small]),
            "word": some(words),
            "bytes": some([x.encode() for x in words]),
            "fixed": some([bytes([x, 1, 2]) for x in small], pa.binary(3)),
            "money": some([decimal.Decimal(x - 50) / 100 for x in small], pa.decimal128(25, 2)),
            "moment": some([x * 10**13 for x in small], pa.timestamp("us")),
            "tags": some(lists(words)),
            "tokens": some(lists(small)),
            "nested": some([[x, [], None] for x in lists(small)]),
            "about": some([{"a": x, "b": y} for x, y in zip(small, lists(words), strict=True)]),
            "map": some([[("k", x)] for x in small], pa.map_(pa.string(), pa.int64())),
            "nothing": pa.nulls(ROWS),
        }
    )


def assert_comes_back(path):
    rows = answer("select", path, "-k", 300, "--columns", "place", "--output", "out.parquet")[
        "exemplars"
    ]
    assert pq.read_table("out.parquet").equals(pq.read_table(path).take(rows))
    assert pl.read_parquet("out.parquet")["place"].to_list() == rows


DELTAS = {
    "long": "DELTA_BINARY_PACKED",
    "short": "DELTA_BINARY_PACKED",
    "word": "DELTA_BYTE_ARRAY",
    "bytes": "DELTA_LENGTH_BYTE_ARRAY",
    "fixed": "DELTA_BYTE_ARRAY",
    "single": "BYTE_STREAM_SPLIT",
    "place": "BYTE_STREAM_SPLIT",
    "half": "BYTE_STREAM_SPLIT",
    "truth": "RLE",
    "tokens.list.element": "DELTA_BINARY_PACKED",
}


@pytest.mark.parametrize("version", ["1.0", "2.0"])
@pytest.mark.parametrize(
    "options",
    [
        {"compression": "snappy", "write_page_checksum": True},
        {"compression": "gzip", "use_dictionary": False, "use_compliant_nested_type": False},
        {"compression": "zstd", "use_dictionary": False, "column_encoding": DELTAS},
        {"compression": "lz4", "dictionary_pagesize_limit": 100},
        {"compression": "brotli", "write_statistics": False, "store_schema": False},
        {"compression": "none", "use_deprecated_int96_timestamps": True},
    ],
    ids=lambda options: options["compression"],
)
def test_every_type_comes_back_in_every_encoding(options, version):
    sizes = {"row_group_size": 300, "data_page_size": 200, "write_batch_size": 37}
    pq.write_table(every_type(), "x.parquet", data_page_version=version, **sizes, **options)
    assert_comes_back("x.parquet")


def test_what_polars_writes_comes_back():
    pl.from_arrow(every_type().drop(["map", "half", "fixed"])).write_parquet("x.parquet")
    assert_comes_back("x.parquet")


@pytest.mark.parametrize("name", ["long", "short", "unsigned", "single", "half", "truth", "money"])
def test_numbers_are_those_that_pyarrow_reads(name):
    table = every_type().select([name])
    pq.write_table(table, "x.parquet")
    rows = answer("select", "x.parquet", "-k", 2, "--drop-incomplete", "--output", "x.npy")[
        "exemplars"
    ]
    assert_array_equal(np.load("x.npy")[:, 0], [float(table[name][row].as_py()) for row in rows])


def test_values_become_text_that_says_the_same():
    moment = datetime.datetime(1969, 7, 20, 20, 17, 40, 5000)
    row = {
        "x": 1.5,
        "day": moment.date(),
        "moment": moment,
        "time": moment.time(),
        "money": decimal.Decimal("-12345678901234567890.05"),
        "small": decimal.Decimal("0.007"),
        "id": uuid.UUID(int=2**127 + 255),
        "truth": True,
        "bytes": b"a\x00",
        "about": {"a": [[1], [], None], "b": None},
        "formula": "=1+1",
    }
    pq.write_table(pa.Table.from_pylist([row]), "x.parquet")
    answer("select", "x.parquet", "-k", 1, "--output", "x.csv")
    assert Path("x.csv").read_text().splitlines()[1] == (
        "1.5,1969-07-20,1969-07-20 20:17:40.005000,20:17:40.005000,-12345678901234567890.05,0.007,"
        f"{row['id']},1,a\\x00,\"{{'a': [[1], [], NULL], 'b': NULL}}\",'=1+1"
    )


def test_shards_of_other_types_are_written_in_one_that_holds_them():
    first = {"v": pa.array([[0.1, 0]], pa.list_(pa.float32())), "n": [2**60 + 1], "s": pa.nulls(1)}
    second = {"s": ["b"], "n": pa.array([2], pa.int8()), "v": [[1e-300, 5]]}
    pq.write_table(pa.table(first), "a.parquet")
    pq.write_table(pa.table(second), "b.parquet")
    answer("select", "a.parquet", "b.parquet", "-k", 2, "--output", "out.parquet")
    assert pq.read_table("out.parquet").to_pylist() == [
        {"v": [float(np.float32(0.1)), 0], "n": 2**60 + 1, "s": None},
        {"v": [1e-300, 5], "n": 2, "s": "b"},
    ]


def test_an_ordered_category_and_an_index_come_back():
    sizes = pd.Categorical(["L", "S", "XL", "S"], ["S", "M", "L", "XL"], ordered=True)
    frame = pd.DataFrame({"size": sizes, "x": [1, 2, 3, 4]}, pd.Index([7, 8, 9, 5], name="n"))
    frame.to_parquet("x.parquet")
    rows = answer("select", "x.parquet", "-k", 2, "--metric", "gower", "--output", "out.parquet")[
        "exemplars"
    ]
    pd.testing.assert_frame_equal(pd.read_parquet("out.parquet"), frame.iloc[rows])


def test_a_wrong_sum_is_refused():
    options = {"compression": "none", "write_page_checksum": True, "write_statistics": False}
    pq.write_table(pa.table({"x": [1.0, 2.5]}), "x.parquet", **options)
    whole = Path("x.parquet").read_bytes()
    Path("x.parquet").write_bytes(whole.replace(np.float64(2.5).tobytes(), bytes(8)))
    assert "sum of a page" in refusal("x.parquet")


def test_no_changed_byte_makes_the_command_crash():
    pq.write_table(every_type().slice(0, 9), "x.parquet", compression="none", store_schema=False)
    whole, random, refused = Path("x.parquet").read_bytes(), np.random.default_rng(1), 0
    for _ in range(100):
        changed = bytearray(whole)
        changed[random.integers(4, len(whole))] = random.integers(256)
        Path("x.parquet").write_bytes(changed)
        status, _, errors = run("select", "x.parquet", "-k", 2, "--columns", 0, "--output", "o.csv")
        assert status in (0, 1), errors
        refused += status
    assert refused > 10
