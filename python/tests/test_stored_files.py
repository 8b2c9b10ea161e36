"""The command on files that pyarrow, polars, h5py, safetensors and NumPy have written."""

import gzip
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import exemplar
from command import answer, needs_command, refusal

h5py = pytest.importorskip("h5py")
pa = pytest.importorskip("pyarrow")
pq = pytest.importorskip("pyarrow.parquet")
pl = pytest.importorskip("polars")
safetensors = pytest.importorskip("safetensors.numpy")

pytestmark = [needs_command, pytest.mark.usefixtures("folder")]

# BF16 holds these exactly, and so does every other type.
X = np.random.default_rng(3).integers(0, 100, (2100, 5)).astype(np.float32)
EXPECTED = exemplar.select(X, 4, device="cpu")


def assert_is_x(*words, piped=None):
    found = answer("select", *words, "-k", 4, piped=piped)
    assert (found["exemplars"], found["loss"]) == (list(EXPECTED.exemplars), EXPECTED.loss)
    return found


def save_hdf5(path, arrays, **options):
    with h5py.File(path, "w") as file:
        for name, array in arrays.items():
            file.create_dataset(name, data=array, **options)


def save_tensor(path, description, body):
    header = json.dumps({"x": description}).encode()
    Path(path).write_bytes(len(header).to_bytes(8, "little") + header + body)


def save_parquet(path, arrays):
    pq.write_table(pa.table({name: list(array) for name, array in arrays.items()}), path)


ARRAYS = {
    "stored.npz": lambda path, arrays: np.savez(path, **arrays),
    "packed.npz": lambda path, arrays: np.savez_compressed(path, **arrays),
    "plain.h5": save_hdf5,
    "chunks.h5": lambda path, arrays: save_hdf5(path, arrays, chunks=(9, 2), compression="gzip"),
    "x.safetensors": lambda path, arrays: safetensors.save_file(arrays, path, {"by": "a test"}),
}
WRITERS = ARRAYS | {"x.parquet": save_parquet}


@pytest.mark.parametrize("path", WRITERS)
def test_each_format_in_each_type_and_through_a_pipe(path):
    for kind in "f2", "f8", "u1", "i2", "i8", "f4":
        WRITERS[path](path, {"x": X.astype(kind)})
        assert_is_x(path)
    assert_is_x("-", piped=gzip.compress(Path(path).read_bytes()))
    assert answer("stream", path, "-k", 4)["rows"] == len(X)


def test_bf16_and_other_byte_orders():
    body = (X.view("<u4") >> 16).astype("<u2").tobytes()
    save_tensor("x", {"dtype": "BF16", "shape": X.shape, "data_offsets": [0, len(body)]}, body)
    assert_is_x("x")
    save_hdf5("x.h5", {"x": X.astype(">f8")})
    assert_is_x("x.h5")
    np.savez("x.npz", np.asfortranarray(X))
    assert_is_x("x.npz")


@pytest.mark.parametrize("path", ARRAYS)
def test_a_choice_of_arrays_is_listed(path):
    ARRAYS[path](path, {"a": X[:50], "train/x": X, "z": X[:9]})
    assert '"a", "train/x", "z"' in refusal(path)
    assert 'no array "b"' in refusal(path, "--array", "b")
    assert_is_x(path, "--array", "train/x")


@pytest.mark.parametrize("path", WRITERS)
def test_a_file_that_is_cut_short_is_refused(path):
    WRITERS[path](path, {"x": X})
    whole = Path(path).read_bytes()
    for length in 12, len(whole) // 2, len(whole) - 1:
        Path(path).write_bytes(whole[:length])
        assert path in refusal(path)


def test_a_header_that_lies_is_refused():
    for shape, offsets in (
        ([2**40, 4], [0, 2**44]),
        ([2, 4], [0, 8]),
        ([2**62, 4], [0, 0]),
        ([1], [64, 68]),
    ):
        save_tensor("x", {"dtype": "F32", "shape": shape, "data_offsets": offsets}, bytes(32))
        assert "x: the " in refusal("x")
    for chunks in None, (4, 4):
        with h5py.File("x.h5", "w") as file:
            file.create_dataset("x", (2**30, 4), "f4", chunks=chunks)
        assert "never written" in refusal("x.h5")
    with zipfile.ZipFile("x.npz", "w") as file, file.open("x.npy", "w") as member:
        description = {"descr": "<f4", "fortran_order": False, "shape": (2**40, 4)}
        np.lib.format.write_array_header_1_0(member, description)
    assert "the header promises" in refusal("x.npz")
    np.savez("x.npz", X)
    Path("x.npz").write_bytes(Path("x.npz").read_bytes().replace(X[9].tobytes(), bytes(20)))
    assert "CRC" in refusal("x.npz")


def test_hdf5_leads_to_no_other_file():
    save_hdf5("other.h5", {"x": X})
    X.tofile("raw")
    with h5py.File("x.h5", "w") as file:
        file["link"] = h5py.ExternalLink("other.h5", "x")
        file.create_dataset("outside", X.shape, "f4", external=[("raw", 0, X.nbytes)])
    assert "another file" in refusal("x.h5")
    assert "no array" in refusal("x.h5", "--array", "link")


@pytest.mark.parametrize("ending", ["npy", "csv", "parquet"])
def test_a_folder_is_one_data_set_in_natural_order(ending):
    def save(name, rows):
        path = f"shards/{name}.{ending}"
        if ending == "parquet":
            save_parquet(path, {"x": rows})
        else:
            np.save(path, rows) if ending == "npy" else np.savetxt(path, rows, "%d", ",")
        return path

    Path("shards").mkdir()
    Path("shards/_SUCCESS").touch()
    if ending == "parquet":
        pq.write_table(
            pa.table({"x": pa.array([], pa.list_(pa.float32()))}), "shards/part-0.parquet"
        )
    paths = [save(f"part-{n}", rows) for n, rows in zip((2, 9, 10), np.split(X, 3), strict=True)]
    found = assert_is_x("shards", "--output", f"picked.{ending}")
    assert found["files"] == [paths[row // 700] for row in found["exemplars"]]
    assert found["file_rows"] == [row % 700 for row in found["exemplars"]]
    assigned = answer("assign", *paths, "--exemplars", f"picked.{ending}")
    assert assigned["loss"] == found["loss"]
    assert len(answer("stream", *paths, "-k", 4)["files"]) == 4
    assert save("part-11", X[:5, :4]) in refusal("shards")


def test_only_what_is_about_the_data_is_passed_over():
    Path("shards").mkdir()
    for name in "LICENSE", "README.txt", "card.md", "info.json":
        Path("shards", name).write_text("Some words.\n")
    np.save("shards/licences.npy", X[:1000])
    np.save("shards/readme_texts.npy", X[1000:])
    assert_is_x("shards")


def mixed_table():
    rows = np.arange(len(X))
    return pa.table(
        {
            'it\'s "a" name; --': [f"=row {i}" for i in rows],
            "v": pa.FixedSizeListArray.from_arrays(X[:, :4].ravel(), 4),
            "last": X[:, 4].astype(np.int32),
            "picture": [bytes([i % 256]) for i in rows],
            "nothing": pa.nulls(len(X), pa.float32()),
        }
    )


def test_parquet_gives_back_the_chosen_rows_with_all_their_columns():
    path, table = "a*[1]'s.parquet", mixed_table()
    pl.from_arrow(table).write_parquet(path, row_group_size=500)
    save_parquet("ab1's.parquet", {"x": X[:9]})
    assert answer("select", path, "-k", 1)["columns"] == 4
    path = path, "--columns", "v,last"
    found = assert_is_x(*path, "--output", "picked.parquet")
    assert found["names"] == [f"=row {i}" for i in found["exemplars"]]
    assert pq.read_table("picked.parquet").to_pylist() == table.take(found["exemplars"]).to_pylist()
    assert_is_x(*path, "--output", "picked.npy")
    assert_array_equal(np.load("picked.npy"), X[found["exemplars"]])
    assert_is_x(*path, "--output", "picked.csv")
    assert answer("assign", *path, "--exemplars", "picked.csv")["loss"] == found["loss"]
    assert answer("select", *path, "-k", 1, "--ignore", "v[2]")["columns"] == 4


def test_a_ragged_list_that_is_left_out_stays_one_field():
    pq.write_table(
        pa.table({"tokens": [[1, 2], [3, 4, 5], None], "v": [[0, 0], [1, 1], [2, 2]]}), "x.parquet"
    )
    answer("select", "x.parquet", "-k", 1, "--output", "picked.csv")
    assert Path("picked.csv").read_text() == 'tokens,v[0],v[1]\n"[3, 4, 5]",1,1\n'


def test_a_ragged_list_that_is_left_out_may_start_otherwise_in_each_shard():
    pq.write_table(pa.table({"tokens": [[1, 2], [3]], "v": [[0, 0], [1, 1]]}), "a.parquet")
    pq.write_table(pa.table({"tokens": [[4, 5, 6]], "v": [[2, 2]]}), "b.parquet")
    found = answer("select", "a.parquet", "b.parquet", "-k", 1, "--ignore", "tokens")
    assert (found["rows"], found["exemplars"]) == (3, [1])


def test_a_name_with_brackets_is_no_element_of_a_list():
    pq.write_table(pa.table({"v": [[0, 0], [1, 1], [2, 2]], "v[usd]": [7, 8, 9]}), "x.parquet")
    assert answer("select", "x.parquet", "-k", 1, "--columns", "v")["columns"] == 2
    answer("select", "x.parquet", "-k", 1, "--output", "picked.csv")
    assert Path("picked.csv").read_text() == "v[0],v[1],v[usd]\n1,1,8\n"


def test_other_data_is_written_as_parquet_too():
    np.save("x.npy", X)
    rows = assert_is_x("x.npy", "--output", "picked.parquet")["exemplars"]
    assert pq.read_table("picked.parquet")["vector"].to_pylist() == X[rows].tolist()
    Path("x.csv").write_text("name;x\n007;1,5\nb;9\nc;1\n")
    answer("select", "x.csv", "-k", 1, "--columns", "x", "--output", "picked.parquet")
    assert pq.read_table("picked.parquet").to_pylist() == [{"name": "007", "x": 1.5}]


def test_gaps_and_ragged_lists_in_parquet():
    for lists, words in (
        ([[1, 2], [3]], 'row 1: the list "v" has 1 numbers'),
        ([[1, 2], None], 'row 1, column "v[0]"'),
        ([[1, 2], [3, None]], 'row 1, column "v[1]"'),
    ):
        pq.write_table(pa.table({"v": lists}), "x.parquet")
        assert words in refusal("x.parquet")
    assert answer("select", "x.parquet", "-k", 1, "--drop-incomplete")["loss"] == 0
    for kind, row in ("f4", 0), ("f4", 2099), ("f4", 257), ("f8", 700):
        spoilt = np.insert(X, row, X[0], axis=0).astype(kind)
        spoilt[row, 3] = np.nan
        pq.write_table(pa.table(dict(zip("abcde", spoilt.T, strict=True))), "x.parquet")
        assert f'row {row}, column "d"' in refusal("x.parquet")
        assert answer("select", "x.parquet", "-k", 4, "--drop-incomplete")["loss"] == EXPECTED.loss


def test_parquet_has_categories_dates_groups_and_costs():
    days = np.array(["2020-01-01", "2020-01-06", "NaT", "2020-01-11"], "datetime64[s]")
    table = pa.table({"plan": ["a", "a", "b", None], "day": days, "price": [1, 2, 2, 9]})
    pq.write_table(table, "x.parquet")
    for keywords in {}, {"groups": "plan"}, {"costs": "price", "budget": 3}:
        options = [word for name, value in keywords.items() for word in (f"--{name}", value)]
        found = answer("select", "x.parquet", "--metric", "gower", "-k", 3, *options)
        assert found["loss"] == pytest.approx(
            exemplar.select(table, 3, metric="gower", **keywords).loss
        )
