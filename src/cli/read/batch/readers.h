/* The reader of each format. Each fills in the layout, and then hands batches to the sink. */
#ifndef CLI_READ_BATCH_READERS_H
#define CLI_READ_BATCH_READERS_H

#include "cli/read/batch/batch.h"

#define NPY_MAGIC "\x93NUMPY"

bool read_condensed(reading *file, bool (*read_any)(reading *file));
bool read_text(reading *file);
bool read_hdf5(reading *file);
bool read_idx(reading *file);
bool read_npy(reading *file);
bool read_npz(reading *file);
bool read_parquet(reading *file);
bool read_safetensors(reading *file);
bool read_vecs(reading *file, file_format format);
bool read_bin(reading *file, file_format format);

bool is_hdf5(input *in);
bool is_safetensors(input *in);

/* Each gives one of its formats if the file starts like that, and else FORMAT_ANY. */
file_format guess_vecs(input *in);
file_format guess_bin(input *in);

/* Each format of text has a test that looks at the head alone, and a reader that starts at the
 * head's first line. */
bool is_arff(const lines *text);
bool read_arff(reading *file, lines *text);

bool is_fps(const lines *text);
bool read_fps(reading *file, lines *text);

bool is_json_lines(const lines *text);
bool read_json_lines(reading *file, lines *text);

bool is_libsvm(const lines *text);
bool read_libsvm(reading *file, lines *text);

bool is_phylip(const lines *text);
bool read_phylip(reading *file, lines *text);

bool is_tsplib(const lines *text);
bool read_tsplib(reading *file, lines *text);

/* Reads one triangle of a matrix if the text is that, and says in *found whether it is. */
bool read_if_triangle(reading *file, lines *text, bool *found);

/* Any other table. */
bool read_delimited(reading *file, lines *text);

#endif
