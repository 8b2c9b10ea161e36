"""Writes small files of Parquet and of sparse matrices into the fuzzer's corpus, which is named."""

import io
import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from scipy import sparse

words = ["a", "ab", None, "abc"]
spark = {"type": 0, "size": 3, "indices": [1], "values": [2.0]}
seeds = []
for values, encodings in (
    ([1, None, 5, 2**40], ["DELTA_BINARY_PACKED", "PLAIN"]),
    ([[1.0, 2], [3, 4], [5, None], None], ["BYTE_STREAM_SPLIT"]),
    (words, ["DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"]),
    ([True, False, None, True], ["RLE"]),
    (pa.array(words).dictionary_encode(), []),
    (pa.array([1, 2, 3, 4]).cast(pa.decimal128(25, 2)), []),
    (pa.array([1, 2, 3, 4], pa.timestamp("ms")), []),
    ([spark] * 4, []),
    ([{"a": [[1], []], "b": "x"}] * 4, []),
):
    for encoding in None, *encodings:
        seeds.append(io.BytesIO())
        pq.write_table(
            pa.table({"v": values}),
            seeds[-1],
            compression="none",
            use_dictionary=not encoding,
            column_encoding=encoding,
            data_page_version="2.0" if encoding else "1.0",
            store_schema=isinstance(values, pa.DictionaryArray),
        )
for form in sparse.csr_array, sparse.csc_array, sparse.coo_array:
    seeds.append(io.BytesIO())
    sparse.save_npz(seeds[-1], form(np.eye(3)), compressed=False)
for number, seed in enumerate(seeds):
    for choice in b"\0", b"\x80":
        Path(sys.argv[1], f"stored-{number}-{choice.hex()}").write_bytes(
            choice + seed.getvalue() + b"\0"
        )
