"""exemplar.h, for ctypes.

It finds the shared library, and mirrors each struct and function of the header.
"""

import ctypes
from ctypes import (
    POINTER,
    Structure,
    c_char_p,
    c_double,
    c_int,
    c_size_t,
    c_ssize_t,
    c_uint,
    c_uint64,
    c_void_p,
)
from pathlib import Path

# The names of each enum's members, in its order.
PRECISIONS = ("fp32", "fp64", "fp16")
KERNELS = ("tiled", "cell")
E0S = ("default", "origin", "mean", "none", "vector")
METRICS = (
    "sqeuclidean",
    "euclidean",
    "manhattan",
    "cosine",
    "rbf",
    "polynomial",
    "precomputed",
    "custom",
    "correlation",
    "haversine",
    "jaccard",
    "hamming",
    "gower",
)
OPTIMIZERS = ("lazy", "greedy", "stochastic", "graph")
STREAM_OPTIMIZERS = ("best", "sieve", "sieve++", "threesieves", "salsa")
QUOTAS = ("share", "equal")
OBJECTIVES = ("mean", "max")
STOPS = ("stalled", "gap", "time", "cancelled")
STATUSES = ("ok", "argument", "data", "memory", "device", "unsupported", "cancelled")

ProgressFunction = ctypes.CFUNCTYPE(c_int, c_void_p, c_double)
NoteFunction = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)


class Matrix(Structure):
    _fields_ = (
        ("data", c_void_p),
        ("type", c_uint),
        ("rows", c_size_t),
        ("columns", c_size_t),
        ("row_stride", c_ssize_t),
        ("column_stride", c_ssize_t),
    )


class Sets(Structure):
    _fields_ = (
        ("count", c_size_t),
        ("offsets", POINTER(c_size_t)),
        ("rows", POINTER(c_size_t)),
        ("vectors", POINTER(Matrix)),
    )


class Device(Structure):
    _fields_ = (
        ("id", c_char_p),
        ("name", c_char_p),
        ("driver", c_char_p),
        ("is_gpu", c_int),
        ("units", c_uint),
        ("precisions", c_uint),
        ("memory", c_size_t),
        ("free_memory", c_size_t),
        ("free_memory_source", c_char_p),
    )


class DeviceList(Structure):
    _fields_ = (("count", c_size_t), ("devices", POINTER(POINTER(Device))), ("note", c_char_p))


class Options(Structure):
    _fields_ = (
        ("size", c_size_t),
        ("device", c_char_p),
        ("precision", c_uint),
        ("threads", c_uint),
        ("memory_limit", c_size_t),
        ("kernel", c_uint),
        ("e0", c_uint),
        ("e0_vector", POINTER(Matrix)),
        ("weights", POINTER(c_double)),
        ("progress", ProgressFunction),
        ("progress_context", c_void_p),
        ("metric", c_uint),
        ("degree", c_uint),
        ("gamma", c_double),
        ("coef0", POINTER(c_double)),
        ("source", c_char_p),
        ("dissimilarity", c_void_p),
        ("dissimilarity_context", c_void_p),
        ("progress_interval", c_double),
        ("lend_ground", c_int),
        ("note", NoteFunction),
        ("note_context", c_void_p),
        ("packed", c_int),
        ("categories", POINTER(c_size_t)),
        ("category_count", c_size_t),
        ("ranges", POINTER(c_double)),
        ("column_weights", POINTER(c_double)),
        ("middles", POINTER(c_double)),
    )


class Profile(Structure):
    _fields_ = (
        ("host_seconds", c_double),
        ("wait_seconds", c_double),
        ("kernel_seconds", c_double),
        ("bytes_sent", c_uint64),
        ("bytes_read", c_uint64),
        ("send_waits", c_uint64),
        ("read_waits", c_uint64),
    )


class Info(Structure):
    _fields_ = (
        ("rows", c_size_t),
        ("columns", c_size_t),
        ("device", c_char_p),
        ("device_name", c_char_p),
        ("kernel", c_char_p),
        ("note", c_char_p),
        ("chunks", c_size_t),
        ("direct_sets", c_size_t),
        ("host_sets", c_size_t),
        ("profile", POINTER(Profile)),
        ("loss", c_double),
        ("loss_bound", c_double),
        ("other_kernels", c_char_p),
        ("stage", c_char_p),
    )


class SelectOptions(Structure):
    _fields_ = (
        ("size", c_size_t),
        ("k", c_size_t),
        ("optimizer", c_uint),
        ("refine", c_int),
        ("certify", c_int),
        ("passes", c_uint),
        ("sample", c_size_t),
        ("epsilon", c_double),
        ("seed", c_uint64),
        ("initial", POINTER(c_size_t)),
        ("initial_count", c_size_t),
        ("candidates", POINTER(c_size_t)),
        ("candidate_count", c_size_t),
        ("neighbours", c_size_t),
        ("gap", c_double),
        ("time_limit", c_double),
        ("groups", POINTER(c_size_t)),
        ("quota", c_uint),
        ("objective", c_uint),
        ("costs", POINTER(c_double)),
        ("budget", c_double),
        ("last_k", c_size_t),
        ("start", POINTER(c_size_t)),
        ("start_count", c_size_t),
        ("rounds", c_size_t),
        ("only_complete", c_size_t),
        ("work", c_char_p),
        ("radius", POINTER(c_double)),
        ("cover", c_double),
        ("apart", c_size_t),
        ("from", POINTER(Matrix)),
        ("given", POINTER(Matrix)),
        ("scores", POINTER(c_double)),
        ("score_weight", POINTER(c_double)),
        ("opening_costs", POINTER(c_double)),
        ("capacity", c_double),
        ("capacities", POINTER(c_double)),
        ("capacity_equal", c_size_t),
        ("min_size", c_double),
        ("demands", POINTER(c_double)),
        ("with_distances", c_size_t),
    )


class AssignOptions(Structure):
    _fields_ = (
        ("size", c_size_t),
        ("capacity", c_double),
        ("capacities", POINTER(c_double)),
        ("capacity_equal", c_size_t),
        ("min_size", c_double),
        ("demands", POINTER(c_double)),
    )


class Choice(Structure):
    _fields_ = (("k", c_size_t), ("loss", c_double), ("silhouette", c_double))


class Graph(Structure):
    _fields_ = (
        ("rows", c_size_t),
        ("columns", c_size_t),
        ("offsets", POINTER(c_size_t)),
        ("neighbours", POINTER(c_size_t)),
        ("distances", POINTER(c_double)),
    )


class Result(Structure):
    _fields_ = (
        ("count", c_size_t),
        ("rows", POINTER(c_size_t)),
        ("value", c_double),
        ("loss", c_double),
        ("gains", POINTER(c_double)),
        ("sizes", POINTER(c_double)),
        ("labels", POINTER(c_size_t)),
        ("losses", POINTER(c_double)),
        ("loss_bound", c_double),
        ("swaps", c_size_t),
        ("vectors", Matrix),
        ("e0", Matrix),
        ("estimated", c_int),
        ("unserved", c_size_t),
        ("labels_exact", c_int),
        ("stopped", c_uint),
        ("gap", c_double),
        ("cost", c_double),
        ("radius", c_double),
        ("radius_bound", c_double),
        ("choices", POINTER(Choice)),
        ("choice_count", c_size_t),
        ("rounds", c_size_t),
        ("reused", c_int),
        ("apart_exact", c_int),
        ("covered", c_double),
        ("covered_bound", c_double),
        ("count_bound", c_size_t),
        ("coverage", POINTER(c_double)),
        ("distances", POINTER(c_double)),
        ("neighbour_distances", POINTER(c_double)),
        ("uncoverable", POINTER(c_size_t)),
        ("uncoverable_count", c_size_t),
        ("score", c_double),
        ("score_weight", c_double),
        ("total", c_double),
        ("total_bound", c_double),
        ("loads", POINTER(c_double)),
        ("group_rows", POINTER(c_size_t)),
    )


class StreamOptions(Structure):
    _fields_ = (
        ("size", c_size_t),
        ("k", c_size_t),
        ("optimizer", c_uint),
        ("refine", c_int),
        ("sample", c_size_t),
        ("epsilon", c_double),
        ("seed", c_uint64),
        ("length", c_size_t),
        ("patience", c_size_t),
        ("fixed_sample", POINTER(Matrix)),
    )


def _load() -> ctypes.CDLL:
    """A wheel brings its own library, and a distribution's package uses the system's."""
    bundled = Path(__file__).with_name("libexemplar.so.0")
    try:
        return ctypes.CDLL(str(bundled) if bundled.exists() else bundled.name)
    except OSError as error:
        raise ImportError(
            f"exemplar cannot load its C library: {error} (on Debian, one that pip has built "
            "needs the packages ocl-icd-libopencl1, libclblast1 and libgomp1)"
        ) from error


lib = _load()

# Every other function takes pointers alone, and gives a status or nothing.
lib.exemplar_error.restype = lib.exemplar_version.restype = c_char_p
lib.exemplar_problem_info.restype = lib.exemplar_stream_info.restype = POINTER(Info)
lib.exemplar_problem_set_memory_limit.argtypes = (c_void_p, c_size_t)
lib.exemplar_stream_new.argtypes = (c_void_p, c_size_t, c_void_p, c_void_p)


def text(string: bytes) -> str:
    return string.decode(errors="replace")


def version() -> str:
    return text(lib.exemplar_version())
