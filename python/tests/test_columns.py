"""Which columns are used: the same ones in every format, in the command and in Python."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import exemplar
from command import answer, needs_command, notes, refusal

pa = pytest.importorskip("pyarrow")
pq = pytest.importorskip("pyarrow.parquet")
pl = pytest.importorskip("polars")
pd = pytest.importorskip("pandas")
h5py = pytest.importorskip("h5py")
sparse = pytest.importorskip("scipy.sparse")
estimators = pytest.importorskip("exemplar.sklearn")
pytestmark = [needs_command, pytest.mark.usefixtures("folder")]

RANDOM = np.random.default_rng(11)
X = RANDOM.integers(-40, 40, (30, 6)) / 8
BITS = RANDOM.integers(0, 2, (30, 16), np.uint8)
BESIDE = {"text": [f"doc {i}" for i in range(30)], "tokens": RANDOM.integers(10, 500, 30)}


def quietly(function, *arguments, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return function(*arguments, **keywords)


def flags(keywords):
    words = [(f"--{name.replace('_', '-')}", value) for name, value in keywords.items()]
    return [word for pair in words for word in pair if word is not True]


def assert_reads_as(rows, given, **keywords):
    """`given` is a path for the command, or else what Python takes."""
    expected = quietly(exemplar.select, rows, 3, metric=keywords.get("metric", "sqeuclidean"))
    if isinstance(given, str):
        found = answer("select", given, "-k", 3, *flags(keywords))
    else:
        found = vars(quietly(exemplar.select, given, 3, **keywords))
    assert list(found["exemplars"]) == list(expected.exemplars)
    assert found["loss"] == pytest.approx(expected.loss, rel=1e-12)


def in_every_format(frame):
    frame.to_csv("x.csv", index=False)
    frame.to_csv("x.tsv", sep="\t", index=False)
    frame.to_json("x.jsonl", orient="records", lines=True)
    frame.to_parquet("x.parquet")
    table = pq.read_table("x.parquet")
    chunked = pa.concat_tables([table.slice(0, 7), table.slice(7)])
    return "x.csv", "x.tsv", "x.jsonl", "x.parquet", frame, chunked, pl.from_arrow(table)


def test_the_one_column_of_vectors_is_the_data():
    ragged = [list(range(i % 4 + 1)) for i in range(30)]
    frame = pd.DataFrame({**BESIDE, "ids": ragged, "v": X.tolist()})
    for given in *in_every_format(frame), pd.read_csv("x.csv"):
        assert_reads_as(X, given)
        both = "tokens,v" if isinstance(given, str) else ["tokens", "v"]
        assert_reads_as(np.column_stack([BESIDE["tokens"], X]), given, columns=both)
    said = [line for line in notes("select", "x.parquet", "-k", 1).splitlines() if "column" in line]
    assert len(said) == 1
    assert all(word in said[0] for word in ('"v" (6 numbers)', '"tokens"', '"text"', "--columns"))
    with pytest.warns(RuntimeWarning, match=r"use column 'v'.*'tokens'.*columns="):
        exemplar.select(frame, 1)
    answer("select", "x.parquet", "-k", 30, "--output", "all.csv")
    assert answer("select", "all.csv", "-k", 1)["columns"] == 6


def test_lists_are_taken_a_chunk_at_a_time():
    """Arrow cannot join these chunks, whose bytes number over 2**31. They share their memory."""
    chunk = pa.ListArray.from_arrays(
        np.arange(33, dtype=np.int32) << 20, np.ones(32 << 20, np.uint8)
    )
    column = pa.chunked_array([chunk] * 65)
    assert exemplar._tables.plain(column, "X").shape == (65 * 32, 1 << 20)


def test_two_columns_of_vectors_need_a_choice():
    for given in in_every_format(pd.DataFrame({"a": X.tolist(), "b": (X + 1).tolist()})):
        assert_reads_as(X, given, ignore="b")
        if isinstance(given, str):
            assert "--columns" in refusal(given)
        else:
            with pytest.raises(ValueError, match="columns="):
                exemplar.select(given, 1)


@pytest.mark.parametrize(
    "write",
    [
        str,
        repr,
        lambda x: str(list(x)),
        lambda x: str([x.tolist()]),
        lambda x: "{" + ",".join(map(str, x)) + "}",
    ],
)
def test_lists_as_programs_print_them(write):
    with np.printoptions(linewidth=20):
        frame = pd.DataFrame({**BESIDE, "v": list(map(write, X))})
    frame.to_csv("x.csv")
    frame.to_parquet("x.parquet")
    for given in "x.csv", "x.parquet", pd.read_csv("x.csv"):
        assert_reads_as(X, given)


def test_a_list_with_a_flaw_is_refused_and_not_passed_over():
    for flawed, words in (
        ("[1.5, 2]", "has 2 numbers"),
        ("[1.5 ... 2]", "cut short"),
        ("oops", "not a list"),
    ):
        pd.DataFrame({**BESIDE, "v": [*map(str, X.tolist()[1:]), flawed]}).to_csv("x.csv")
        assert words in refusal("x.csv")


def test_spark_vectors_may_be_dense_or_sparse():
    rows = np.where(X > 0, X, 0)
    vectors = [
        {"type": 1, "size": None, "indices": None, "values": x.tolist()}
        if i % 2
        else {
            "type": 0,
            "size": 6,
            "indices": np.flatnonzero(x).tolist(),
            "values": x[x > 0].tolist(),
        }
        for i, x in enumerate(rows)
    ]
    table = pa.table({"label": BESIDE["tokens"], "features": vectors})
    pq.write_table(table, "x.parquet")
    for given in "x.parquet", table, table.to_pandas():
        assert_reads_as(rows, given)
    found = answer("select", "x.parquet", "-k", 3, "--output", "out.csv")
    assert answer("assign", "x.parquet", "--exemplars", "out.csv")["loss"] == found["loss"]


@pytest.mark.parametrize("name", [None, "doc"])
def test_an_index_is_no_feature(name):
    frame = pd.DataFrame(X, pd.Index(BESIDE["tokens"], name=name), list("abcdef"))
    frame.to_parquet("x.parquet")
    for given in "x.parquet", pq.read_table("x.parquet"), frame:
        assert_reads_as(X, given)
        assert_reads_as(X, given, metric="gower")


@pytest.mark.parametrize("ending", ["parquet", "csv", "jsonl", "npy"])
def test_a_partition_folder_is_a_column(ending):
    labels = np.repeat(["2", "10", "a/b"], 10)
    for label in "2", "10", "a/b":
        path = Path("data", f"label={label.replace('/', '%2F')}", f"part-0.{ending}")
        path.parent.mkdir(parents=True)
        frame = pd.DataFrame(X[labels == label], columns=list("abcdef"))
        in_every_format(frame)
        np.save("x.npy", frame.to_numpy())
        Path(f"x.{ending}").rename(path)
    assert_reads_as(X, "data")
    found = answer("select", "data", "-k", 6, "--groups", "Label", "--output", f"out.{ending}")
    assert found["exemplars"] == list(
        exemplar.select(X, 6, groups=pd.factorize(labels)[0]).exemplars
    )
    assert found["groups"] == list(labels[found["exemplars"]])
    read = {
        "parquet": pd.read_parquet,
        "csv": pd.read_csv,
        "jsonl": lambda x: pd.read_json(x, lines=True),
    }
    if ending in read:
        back = read[ending](f"out.{ending}")
        assert list(back["label"]) == found["groups"]
        assert_array_equal(back[list("abcdef")], X[found["exemplars"]])


@pytest.mark.parametrize("ending", ["parquet", "csv", "jsonl"])
def test_shards_are_matched_by_name(ending):
    frame = pd.DataFrame(X, columns=list("abcdef")).assign(text=BESIDE["text"])
    Path("data").mkdir()
    for number, part in enumerate((frame[:9].astype({"a": "f4"}), frame[9:].iloc[:, ::-1])):
        in_every_format(part)
        Path(f"x.{ending}").rename(f"data/{number}.{ending}")
    assert_reads_as(X, "data")
    found = answer("select", "data", "-k", 5, "--output", f"out.{ending}")
    assert answer("assign", "data", "--exemplars", f"out.{ending}")["loss"] == found["loss"]
    assert answer("stream", "data", "-k", 5)["rows"] == 30
    in_every_format(frame.assign(more=1))
    Path(f"x.{ending}").rename(f"data/2.{ending}")
    assert '"more"' in refusal("data")


def test_arrays_may_differ_in_width_and_may_be_one_row_each():
    Path("widths").mkdir()
    Path("each").mkdir()
    rows = np.vstack([np.abs(X[:10] * 8), X[10:20], X[20:] + 1e-9])
    for number, kind in enumerate(("u1", "f2", "f8")):
        np.save(f"widths/{number}.npy", rows[10 * number : 10 * number + 10].astype(kind))
    assert_reads_as(rows, "widths")
    for number, row in enumerate(X):
        np.save(f"each/img{number}.npy", row)
    assert_reads_as(X, "each")
    np.save("each/img30.npy", X[0, :4])
    assert "differ in length" in notes("select", "each", "-k", 1)


def test_no_decision_depends_on_the_order_of_the_rows():
    """Each column starts with what would give it another role than all of it does."""
    count, early = 9000, 2500
    frame = pd.DataFrame(
        {
            "x": RANDOM.random(count),
            "title": [str(i) if i < early else f"film {i}" for i in range(count)],
            "town": [f"town {i % early}" for i in range(count)],
            "zip": ["10115" if i < early else "01067" for i in range(count)],
            "day": ["01/02/2024" if i < early else f"{13 + i % 9}/01/2024" for i in range(count)],
            "remark": ["" if i < early else f"seen {i % 2}" for i in range(count)],
        }
    )
    Path("sets").write_text("0\n")
    frame[:1].to_csv("first.csv", index=False)
    for metric, columns in ("euclidean", 2), ("gower", 5):
        found = []
        for parts in [frame], [frame[::-1]], [frame[:early], frame[early:]]:
            paths = [f"{number}.csv" for number in range(len(parts))]
            for path, part in zip(paths, parts, strict=True):
                part.to_csv(path, index=False)
            found.append(answer("assign", *paths, "--exemplars", "first.csv", "--metric", metric))
        assert [own["columns"] for own in found] == [columns] * 3
        assert_allclose([own["loss"] for own in found], found[0]["loss"])


def test_weights_may_be_a_column_in_any_letter_case():
    frame = pd.DataFrame({"Count": BESIDE["tokens"], "v": X.tolist()})
    expected = exemplar.select(X, 3, weights=BESIDE["tokens"]).loss
    for given in in_every_format(frame):
        if isinstance(given, str):
            assert answer("select", given, "-k", 3, "--weights", "COUNT")["loss"] == expected
            assert (
                sum(answer("stream", given, "-k", 3, "--weights", "count")["sizes"])
                == frame["Count"].sum()
            )
        else:
            assert exemplar.select(given, 3, weights="COUNT").loss == expected
    assert "did you mean Count" in refusal("x.csv", "--weights", "Cuont")


def test_a_mask_stands_for_row_numbers():
    mask = np.arange(30) % 7 == 3
    expected = list(exemplar.select(X, 2, candidates=np.flatnonzero(mask)).exemplars)
    assert list(exemplar.select(X, 2, candidates=mask.astype(int)).exemplars) == expected
    np.save("x.npy", X)
    np.save("mask.npy", mask)
    np.savetxt("column.txt", mask)
    np.savetxt("row.txt", mask[None], "%d")
    pd.Series(mask).to_csv("truths.csv")
    pd.Series(mask.astype(int)).to_csv("bare.csv", index=False)
    loss = exemplar.evaluate(X, [mask]).losses[0]
    for path in "mask.npy", "column.txt", "row.txt", "truths.csv", "bare.csv":
        assert answer("select", "x.npy", "-k", 2, "--candidates", path)["exemplars"] == expected
        assert answer("evaluate", "x.npy", "--sets", path)["losses"] == [loss]
    np.savetxt("short.txt", mask[1:], "%d")
    assert "mask" in refusal("x.npy", "--candidates", "short.txt")


PEOPLE = pd.DataFrame(
    {
        "region": RANDOM.choice(["NA", "EU", "APAC"], 30),
        "plan": RANDOM.integers(1, 5, 30),
        "age": np.where(np.arange(30) % 4 == 1, -999, RANDOM.integers(20, 70, 30)),
    }
)


def gower(weights):
    """Of PEOPLE, with the plan as a category and -999 as a missing age."""
    region, plan, age = (PEOPLE[name].to_numpy() for name in PEOPLE)
    age = np.where(age < 0, np.nan, age)
    apart = np.abs(age[:, None] - age) / (np.nanmax(age) - np.nanmin(age))
    parts = np.stack([region[:, None] != region, plan[:, None] != plan, apart], 2)
    return np.nansum(parts * weights, 2) / (~np.isnan(parts) * weights).sum(2)


@pytest.mark.parametrize("only_complete", [False, True])
def test_the_options_of_a_mixed_table(device, only_complete):
    matrix = gower(np.array([1, 0.3, 2.5]))
    allowed = np.flatnonzero(PEOPLE["age"] > 0) if only_complete else np.arange(30)
    expected = exemplar.select(matrix, 12, metric="precomputed", candidates=allowed)
    options = {"metric": "gower", "categories": "plan"} | (
        {"only_complete": True} if only_complete else {}
    )
    for given in in_every_format(PEOPLE):
        if isinstance(given, str):
            words = flags(options | {"missing": -999, "column_weights": "age=2.5,PLAN=0.3"})
            found = answer("select", given, "-k", 12, *words)
        else:
            weights = {"age": 2.5, "plan": 0.3}
            found = vars(
                exemplar.select(
                    given, 12, missing=[-999], column_weights=weights, device=device, **options
                )
            )
        assert set(found["exemplars"]) <= set(allowed)
        assert found["loss"] == pytest.approx(matrix[:, found["exemplars"]].min(1).mean())
        assert found["loss"] == pytest.approx(expected.loss, rel=0.1)
    assert "--missing" in notes("select", "x.csv", "-k", 1, "--metric", "gower")
    assert "0 or more" in refusal("x.csv", "--metric", "gower", "--column-weights", "age=-1")


@pytest.mark.parametrize("twin", ["CAFÉ", "cafe\u0301", "café.", "\uff43afé"])
def test_words_that_look_alike_get_a_note(twin):
    Path("x.csv").write_text(
        f"```csv\nkind,x\ncafé,1\n{twin},2\n東,3\n西,4\ncafé,5\n```\n", "utf-8"
    )
    for words in ("--groups", "kind"), ("--metric", "gower"):
        assert notes("select", "x.csv", "-k", 4, *words).count("are taken for two") == 1


def test_codes_ranks_and_units():
    Path("x.csv").write_text(
        "zip,mass,speed\n,kg,m/s\n01067,1,5\n01069,2,5\n99999,3,5\n01067,3,5\n"
    )
    Path("first.csv").write_text("zip,mass,speed\n01067,1,5\n")
    assert "line 2 is taken for a row of units" in notes("select", "x.csv", "-k", 1)
    found = answer("assign", "x.csv", "--exemplars", "first.csv", "--metric", "gower")
    assert_allclose(found["distances"], [0, 1.5 / 3, 2 / 3, 1 / 3])
    sizes = pd.Categorical(["S", "XL", "L"], ["S", "M", "L", "XL"], ordered=True)
    Path("first.csv").write_text("size\nS\n")
    for table in (
        pa.table({"size": pa.array(sizes)}),
        pa.Table.from_pandas(pd.DataFrame({"size": sizes})),
    ):
        pq.write_table(table, "x.parquet")
        found = answer("assign", "x.parquet", "--exemplars", "first.csv", "--metric", "gower")
        assert_allclose(found["distances"], [0, 1, 2 / 3])


@pytest.mark.parametrize("names", [("lon", "lat"), ("POINT_X", "POINT_Y"), ("lng", "Latitude")])
def test_places_are_found_by_name(names):
    places = X[:, :2] * (9, 30)
    frame = pd.DataFrame(places[:, ::-1], columns=names)
    for given in in_every_format(frame):
        assert_reads_as(places, given, metric="haversine")
    for estimator in estimators.KMedoids, estimators.CLARA:
        model, plain = (estimator(3, "haversine", random_state=0).fit(x) for x in (frame, places))
        assert model.inertia_ == plain.inertia_
        assert_array_equal(model.cluster_centers_, frame.iloc[plain.medoid_indices_])
        assert_array_equal(model.predict(frame), plain.labels_)
    frame.map("{:.3f}".format).to_csv("x.csv", sep=";", index=False)
    assert_reads_as(places, "x.csv", metric="haversine")
    with pytest.warns(RuntimeWarning, match="radians"):
        estimators.KMedoids(3, "haversine").fit(np.radians(places))


def test_bits_in_every_form():
    strings = ["".join(map(str, row)) for row in BITS]
    for given in in_every_format(pd.DataFrame({**BESIDE, "bits": strings})):
        assert_reads_as(BITS, given, metric="jaccard")
    for given in in_every_format(pd.DataFrame(BITS > 0).add_prefix("b")):
        assert_reads_as(BITS, given, metric="jaccard")
    signed = (np.packbits(BITS, 1).astype(int) - 128).astype(np.int8)
    np.save("x.npy", signed)
    for given in (
        "x.npy",
        signed,
        *in_every_format(pd.DataFrame({"v": list(map(list, signed.tolist()))})),
    ):
        assert_reads_as(BITS, given, metric="jaccard", packed=True)
    packed = np.packbits(BITS[:, :13], 1, bitorder="little")
    lines = [f"{row.tobytes().hex()}\t{7000 + i}\n" for i, row in enumerate(packed)]
    Path("x.fps").write_text("#FPS1\n#num_bits=13\n" + "".join(lines))
    assert_reads_as(BITS[:, :13], "x.fps", metric="hamming")
    found = answer("select", "x.fps", "-k", 2, "--metric", "tanimoto", "--output", "out.fps")
    assert found["names"] == [str(7000 + row) for row in found["exemplars"]]
    assert (
        answer("assign", "x.fps", "--exemplars", "out.fps", "--metric", "tanimoto")["loss"]
        == found["loss"]
    )


@pytest.mark.parametrize("step", [1, 0.5])
def test_hamming_in_the_estimators_takes_any_codes(step):
    codes = RANDOM.integers(0, 3, (40, 6)) * step
    matrix = (codes[:, None] != codes).mean(2)
    for estimator in estimators.KMedoids, estimators.CLARA:
        model = estimator(3, "hamming").fit(codes)
        assert model.inertia_ == pytest.approx(matrix[:, model.medoid_indices_].min(1).sum())
        assert_allclose(model.transform(codes), matrix[:, model.medoid_indices_])


def test_more_formats_of_arrays():
    whole = (X * 8).astype("<i4")
    for ending, rows in (
        ("fbin", X.astype("<f4")),
        ("ibin", whole),
        ("i8bin", whole.astype("i1")),
        ("u8bin", BITS),
    ):
        Path(f"x.{ending}").write_bytes(np.array(rows.shape, "<u4").tobytes() + rows.tobytes())
        assert_reads_as(rows, f"x.{ending}")
        picked = answer("select", f"x.{ending}", "-k", 2, "--output", f"out.{ending}")["exemplars"]
        assert Path(f"out.{ending}").read_bytes()[8:] == rows[picked].tobytes()
    for path in "x.ivecs", "unnamed":
        np.insert(whole, 0, 6, axis=1).tofile(path)
        assert_reads_as(whole, path)
    with h5py.File("x.mat", "w", userblock_size=512) as file:
        file.create_dataset("X", data=X.T).attrs["MATLAB_class"] = np.bytes_("double")
        file.create_dataset("title", data=np.uint16([[65]])).attrs["MATLAB_class"] = np.bytes_(
            "char"
        )
    with open("x.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    assert_reads_as(X, "x.mat")
    Path("x.jsonl").write_text("".join(json.dumps(row) + "\n" for row in X.tolist()))
    assert_reads_as(X, "x.jsonl")
    for form in sparse.csr_array, sparse.csc_matrix, sparse.coo_array:
        sparse.save_npz("x.npz", form(X * (X > 1)))
        assert_reads_as(X * (X > 1), "x.npz")


def test_sizes_past_the_limits_are_refused():
    Path("x.fbin").write_bytes(np.array([2**31, 2**20], "<u4").tobytes() + bytes(8))
    assert "promises" in refusal("x.fbin")
    Path("x.fps").write_text("#FPS1\n#num_bits=99999999999\nff\ta\n")
    assert "limit" in refusal("x.fps")
    for shape, words in ((3, 2**30), "limit"), ((2**30, 2**20), "when dense"):
        sparse.save_npz("x.npz", sparse.coo_array(([1.0], ([0], [0])), shape))
        assert words in refusal("x.npz")


def test_json_lines_keep_their_types_and_may_lack_keys():
    rows = [
        {"id": "12", "x": 1, "about": {"a": ["}"]}},
        {"x": 5, "id": 'a"\\é'},
        {"x": 6, "late": "w"},
    ]
    Path("x.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))
    found = answer("select", "x.jsonl", "-k", 2, "--output", "out.jsonl")
    assert (found["columns"], found["names"]) == (1, ['a"\\é', "12"])
    assert list(map(json.loads, Path("out.jsonl").read_text().splitlines())) == [rows[1], rows[0]]
    for text in json.dumps(rows), json.dumps(rows, indent=1), '{"x": 1}\n{"x": [2}\n':
        Path("x.json").write_text(text)
        assert "JSON Lines" in refusal("x.json")


def test_distances_as_pairs_and_as_either_triangle():
    matrix = np.abs(X[:12, None] - X[:12]).sum(2)
    for form, ends in (
        ("condensed", np.triu_indices(12, 1)),
        ("condensed-lower", np.tril_indices(12, -1)),
    ):
        np.savetxt("x.txt", matrix[ends])
        for given in "x.txt", matrix[ends]:
            assert_reads_as(matrix, given, metric="precomputed", format=form)
    assert "condensed-lower" in notes("select", "x.txt", "-k", 1, "--metric", "precomputed")
    sites = matrix[:, :5].copy()
    sites[7, 2] = np.inf
    for wanted, ends in (sites, np.nonzero(sites < np.inf)), (matrix, np.triu_indices(12, 1)):
        names = [[f"town {i}" for i in own] for own in ends]
        frame = pd.DataFrame({"minutes": wanted[ends], "to": names[1], "from": names[0]})
        for given in in_every_format(frame.sample(frac=1, random_state=0)):
            assert_reads_as(wanted, given, metric="precomputed")
        np.save("x.npy", np.column_stack([*ends, wanted[ends]]))
        for given in "x.npy", np.load("x.npy"):
            assert_reads_as(wanted, given, metric="precomputed", format="pairs")


def test_a_graph_is_checked_as_a_dense_matrix_is():
    units = X / np.linalg.norm(X, axis=1, keepdims=True)
    with pytest.warns(RuntimeWarning, match="similarity"):
        exemplar.select(sparse.csr_array(np.abs(units @ units.T)), 3, metric="precomputed")
    distances = 1 - units @ units.T
    np.fill_diagonal(distances, -1e-7)
    graph = sparse.csr_array(distances)
    found = exemplar.select(graph, 3, metric="precomputed")
    assert found.loss == pytest.approx(distances.clip(0)[:, found.exemplars].min(1).mean(), 1e-12)
    assert exemplar.assign(graph, found.exemplars, metric="precomputed").loss == pytest.approx(
        found.loss
    )
