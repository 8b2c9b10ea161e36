"""What may be handed in, and how the rest is refused."""

import ctypes
import os
import pickle
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

import exemplar
import reference
from exemplar import _library

X = np.random.default_rng(1).integers(0, 100, (40, 6))


def assert_selects(given, numbers):
    expected = reference.greedy(reference.distances(numbers, numbers), 4)
    result = exemplar.select(given, 4)
    assert list(result.exemplars) == expected
    assert result.loss == pytest.approx(reference.loss(numbers, numbers[expected]), 1e-14)


@pytest.mark.parametrize("dtype", [*"bBhHiIlLefdgO", ">f8", ">f2", ">i2"])
def test_any_real_type(dtype):
    assert_selects(X.astype(dtype), X)


def test_no_digit_is_lost_and_truth_values_count():
    assert_selects(X + 2**40, X)
    assert_selects(X > 50, X > 50)


def test_any_order_or_stride(tmp_path):
    numbers = X.astype(np.float32)
    records = np.zeros(40, [("flag", "u1"), ("row", "f4", 6)])
    records["row"] = X
    np.save(tmp_path / "X.npy", numbers)
    mapped = np.load(tmp_path / "X.npy", mmap_mode="r")
    repeated = np.broadcast_to(numbers[:, :1], (40, 3))
    for view in np.asfortranarray(numbers), numbers[::-2, ::-3], records["row"], mapped, repeated:
        assert_selects(view, np.array(view))
    assert_selects(X[:, 0].tolist(), X[:, :1])
    same = np.broadcast_to(numbers[0, 0], (40, 6))
    assert exemplar.select(same, 1, weights=np.broadcast_to(2.0, 40)).loss == 0


def test_data_frames_are_matched_by_their_column_names():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame(X, columns=list("abcdef")).astype({"a": "Int64", "b": "float32"})
    assert_selects(frame, X)
    labels = exemplar.assign(frame, frame.iloc[:3, ::-1]).labels
    assert list(labels) == list(reference.distances(X, X[:3]).argmin(axis=1))
    with pytest.raises(ValueError, match="has the columns"):
        exemplar.assign(frame, frame.rename(columns={"a": "z"}))
    with pytest.raises(ValueError, match="real numbers"):
        exemplar.select(frame.assign(name="text"), 2, columns=["a", "name"])


SPOILT = np.where(np.arange(240).reshape(40, 6) == 20, np.nan, X)


@pytest.mark.parametrize(
    ("error", "words", "arguments"),
    [
        (ValueError, "row 3, column 2: NaN", {"X": SPOILT}),
        (ValueError, "row 3, column 2: NaN", {"X": SPOILT, "standardize": True}),
        (ValueError, "masked", {"X": np.ma.masked_invalid(SPOILT)}),
        (ValueError, "real numbers", {"X": X * 1j}),
        (ValueError, "real numbers", {"X": X.astype(str)}),
        (ValueError, "shape", {"X": np.ones((4, 2, 2))}),
        (ValueError, "no rows", {"X": np.ones((0, 2))}),
        (ValueError, "k is 41", {"k": 41}),
        (ValueError, "k must be", {"k": 2**64 + 1}),
        (ValueError, "k must be", {"k": 2.5}),
        (ValueError, "passes goes only with certify", {"passes": 3}),
        (ValueError, "seed must be", {"seed": -1}),
        (ValueError, "40 rows", {"weights": [1, 2]}),
        (ValueError, "weight of row 0", {"weights": [-1] * 40, "standardize": True}),
        (ValueError, "start at 0", {"initial": [-1]}),
        (ValueError, "mask of shape", {"candidates": X[1:, 0] > 5}),
        (ValueError, "only 0 are candidates", {"candidates": []}),
        (ValueError, "sqeuclidean", {"metric": "l7"}),
        (ValueError, "custom:FILE", {"metric": "custom"}),
        (ValueError, "gamma must be", {"metric": "rbf", "gamma": 0}),
        (ValueError, "columns", {"e0": [1, 2]}),
        (ValueError, "512M", {"memory": "lots"}),
        (ValueError, "not a device", {"device": "cuda"}),
        (TypeError, "refin", {"refin": True}),
        (MemoryError, "raise the memory limit", {"memory": 16}),
        (RuntimeError, "(?i)opencl", {"device": "opencl:63"}),
    ],
)
def test_bad_input_is_named(error, words, arguments):
    with pytest.raises(error, match=words):
        exemplar.select(**{"X": X, "k": 2, **arguments})


def test_a_problem_works_after_an_error_and_is_never_pickled():
    problem = exemplar.Problem(X)
    for sets, words in ([[40]], "out of range"), ([[0.5]], "row numbers"), ([X[:2]], "row numbers"):
        with pytest.raises(ValueError, match=words):
            problem.evaluate(sets)
    with pytest.raises(ValueError, match="matrix of vectors"):
        problem.assign(np.arange(6))
    with pytest.raises(TypeError, match="pickled"):
        pickle.dumps(problem)
    assert problem.evaluate([range(40)]).losses[0] == 0


def test_the_structs_and_enums_are_those_of_the_header(tmp_path):
    claims = []
    for struct in ctypes.Structure.__subclasses__():
        if struct.__module__ != _library.__name__:
            continue
        name = re.sub("(?<=.)(?=[A-Z])", "_", struct.__name__).lower()
        claims.append(f"sizeof(exemplar_{name}) == {ctypes.sizeof(struct)}")
        for field, kind in struct._fields_:
            claims.append(f"offsetof(exemplar_{name}, {field}) == {getattr(struct, field).offset}")
            claims.append(f"sizeof(((exemplar_{name} *)0)->{field}) == {ctypes.sizeof(kind)}")
    assert len(claims) > 100
    enums = {
        "": _library.PRECISIONS,
        "KERNEL_": _library.KERNELS,
        "E0_": _library.E0S,
        "METRIC_": _library.METRICS,
        "OPTIMIZER_": _library.OPTIMIZERS,
        "STREAM_": [
            n.replace("++", "_plus").replace("ees", "ee_s") for n in _library.STREAM_OPTIMIZERS
        ],
    }
    for prefix, names in enums.items():
        claims += [f"EXEMPLAR_{prefix}{name.upper()} == {n}" for n, name in enumerate(names)]
    source = tmp_path / "claims.c"
    source.write_text("".join(f'_Static_assert({claim}, "{claim}");\n' for claim in claims))
    header = Path(__file__).parents[2] / "include" / "exemplar.h"
    compiler = os.environ.get("CC", "cc").split()
    subprocess.run([*compiler, "-fsyntax-only", "-include", header, source], check=True)
