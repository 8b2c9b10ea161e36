/* Reads one data set of an HDF5 file, through libhdf5, in slabs of rows. It loads no plug-in, and
 * follows nothing that leads to another file. */
#include "cli/base/message.h"
#include "cli/read/batch/readers.h"
#include "cli/read/binary/arrays.h"
#include "cli/read/binary/binary.h"
#include "config.h"

/* Its mark may follow a block of the user's own, of 512 bytes or of twice as many and so on. MATLAB
 * has its header there. Only for that is more of a pipe waited for. */
bool is_hdf5(input *in)
{
    static const char mark[] = "\x89HDF\r\n\x1a\n";
    if (strncmp((const char *)in->buffer, "MATLAB 7", strlen("MATLAB 7")) == 0)
        input_peek(in, 512 + strlen(mark));
    for (size_t at = 0; at + strlen(mark) <= in->end; at = at ? 2 * at : 512)
        if (memcmp(in->buffer + at, mark, strlen(mark)) == 0)
            return true;
    return false;
}

#ifdef HAVE_HDF5

#include <hdf5.h>
#include <stdlib.h>

enum { SLAB_BYTES = 1 << 22, MOST_SLAB_BYTES = 1 << 28 };

typedef struct {
    reading *file;
    array_choice choice;
    hid_t set, type, space;
    binary_header header;
    hsize_t row, step; /* the next slab's first row, and the rows of a chunk */
    array slab;
    size_t handed; /* the bytes of it that have been taken */
} slabs;

static bool refuse(const slabs *own)
{
    return FAIL("%s: the HDF5 data is damaged, cut short, or packed with a plug-in such as LZF "
                "(gzip is read)",
                own->file->in.name);
}

/* h5py writes booleans as an enumeration of one byte. */
static bool parse_type(hid_t type, number_format *format)
{
    const H5T_class_t kind = H5Tget_class(type);
    const size_t size = H5Tget_size(type);
    const bool is_whole = kind == H5T_INTEGER || (kind == H5T_ENUM && size == 1);
    size_t fraction = 0;
    if (kind == H5T_FLOAT)
        H5Tget_fields(type, NULL, NULL, NULL, NULL, &fraction);
    *format = (number_format){'u', size, H5Tget_order(type) == H5T_ORDER_BE};
    if (kind == H5T_FLOAT)
        format->kind = fraction == 7 ? 'b' : 'f';
    else if (kind == H5T_INTEGER && H5Tget_sign(type) == H5T_SGN_2)
        format->kind = 'i';
    return (is_whole || (kind == H5T_FLOAT && size > 1)) && size > 0 && size <= 8 &&
           (size & (size - 1)) == 0 && H5Tget_precision(type) == 8 * size;
}

static bool is_matlab_text(hid_t set)
{
    char kind[16] = "";
    const hid_t attribute = H5Aopen(set, "MATLAB_class", H5P_DEFAULT),
                type = H5Aget_type(attribute);
    if (H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0 &&
        H5Aget_storage_size(attribute) < sizeof kind)
        H5Aread(attribute, type, kind);
    H5Tclose(type);
    H5Aclose(attribute);
    return strcmp(kind, "char") == 0;
}

/* MATLAB stores text as numbers, and the parts of its cells in a folder that starts with #. */
static bool is_matlab_other(hid_t set, const char *name)
{
    return H5Aexists(set, "MATLAB_class") > 0 &&
           (*name == '#' || H5Aexists(set, "MATLAB_empty") > 0 || is_matlab_text(set));
}

static herr_t offer(hid_t root, const char *name, const H5L_info_t *link, void *context)
{
    slabs *own = context;
    const hid_t set = link->type == H5L_TYPE_HARD ? H5Dopen2(root, name, H5P_DEFAULT) : -1;
    if (set < 0)
        return 0;
    const hid_t type = H5Dget_type(set), space = H5Dget_space(set);
    number_format format;
    if (parse_type(type, &format) && H5Sget_simple_extent_ndims(space) > 0 &&
        !is_matlab_other(set, name) && array_offer(&own->choice, name)) {
        own->set = set;
        own->type = type;
        own->space = space;
        own->header.format = format;
        return 0;
    }
    H5Sclose(space);
    H5Tclose(type);
    H5Dclose(set);
    return 0;
}

/* A shape costs nothing to promise, and libhdf5 would make up what the file does not hold. */
static bool read_shape(slabs *own)
{
    hsize_t shape[H5S_MAX_RANK], chunk[H5S_MAX_RANK], stored = 0;
    const int dimensions = H5Sget_simple_extent_dims(own->space, shape, NULL);
    const hid_t creation = H5Dget_create_plist(own->set);
    const bool has_chunks = H5Pget_layout(creation) == H5D_CHUNKED &&
                            H5Pget_chunk(creation, H5S_MAX_RANK, chunk) == dimensions;
    const bool is_inside = H5Pget_external_count(creation) == 0;
    H5Pclose(creation);
    double needed = has_chunks ? 1 : (double)own->header.format.size;
    for (int i = 0; i < dimensions; i++) {
        const hsize_t pieces =
            has_chunks && chunk[i] > 0 ? (shape[i] + chunk[i] - 1) / chunk[i] : shape[i];
        own->header.shape[own->header.dimensions++] = shape[i];
        needed *= (double)pieces;
    }
    own->step = has_chunks && dimensions > 0 && chunk[0] > 0 ? chunk[0] : 1;
    if (has_chunks && H5Dget_num_chunks(own->set, own->space, &stored) < 0)
        return refuse(own);
    stored = has_chunks ? stored : H5Dget_storage_size(own->set);
    return (is_inside && (double)stored >= needed) ||
           FAIL("%s: a part of the array was never written, or lies in another file",
                own->file->in.name);
}

/* A slab holds whole chunks where it can, so that none is unpacked twice. */
static bool read_slab(slabs *own)
{
    const binary_header *header = &own->header;
    size_t row_bytes = header->format.size;
    hsize_t start[H5S_MAX_RANK] = {own->row}, shape[H5S_MAX_RANK];
    for (size_t i = 1; i < header->dimensions; i++)
        row_bytes *= (size_t)(shape[i] = header->shape[i]);
    shape[0] = own->step > MOST_SLAB_BYTES / row_bytes
                   ? MOST_SLAB_BYTES / row_bytes + 1
                   : (SLAB_BYTES / row_bytes / own->step + 1) * own->step;
    shape[0] = shape[0] < header->shape[0] - own->row ? shape[0] : header->shape[0] - own->row;
    if (!array_reserve(&own->slab, (size_t)shape[0] * row_bytes, 1))
        return false;
    const hid_t memory = H5Screate_simple((int)header->dimensions, shape, NULL);
    const bool done =
        H5Sselect_hyperslab(own->space, H5S_SELECT_SET, start, NULL, shape, NULL) >= 0 &&
        H5Dread(own->set, own->type, memory, own->space, H5P_DEFAULT, own->slab.data) >= 0;
    H5Sclose(memory);
    own->row += shape[0];
    own->slab.count = (size_t)shape[0] * row_bytes;
    own->handed = 0;
    return done || refuse(own);
}

static size_t produce(void *context, unsigned char *to, size_t room)
{
    slabs *own = context;
    if (own->handed == own->slab.count && own->row == own->header.shape[0])
        return 0;
    if (own->handed == own->slab.count && !read_slab(own)) {
        own->file->in.failed = true;
        return 0;
    }
    const size_t count =
        room < own->slab.count - own->handed ? room : own->slab.count - own->handed;
    memcpy(to, (const char *)own->slab.data + own->handed, count);
    own->handed += count;
    return count;
}

/* MATLAB's first index runs fastest, so HDF5 has its dimensions the other way round. */
static bool read_array(slabs *own)
{
    binary_header header = own->header;
    header.first_index_fastest = H5Aexists(own->set, "MATLAB_class") > 0;
    for (size_t i = 0; header.first_index_fastest && i < header.dimensions; i++)
        header.shape[i] = own->header.shape[header.dimensions - 1 - i];
    return read_binary(own->file, &header);
}

bool read_hdf5(reading *file)
{
    descriptor_path path;
    if (!input_as_path(&file->in, &path))
        return false;
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    H5PLset_loading_state(0);
    slabs own = {file, {file}, -1, -1, -1};
    /* The library would look the path up again, and a temporary copy has none. */
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fapl_stdio(access);
    const hid_t whole = H5Fopen(path.text, H5F_ACC_RDONLY, access);
    H5Pclose(access);
    input_redirect(&file->in, produce, &own);
    const bool done =
        ((whole >= 0 && H5Lvisit(whole, H5_INDEX_NAME, H5_ITER_INC, offer, &own) >= 0) ||
         refuse(&own)) &&
        array_is_chosen(&own.choice) && read_shape(&own) && read_array(&own);
    H5Sclose(own.space);
    H5Tclose(own.type);
    H5Dclose(own.set);
    H5Fclose(whole);
    free(own.slab.data);
    return done;
}

#else

bool read_hdf5(reading *file)
{
    return FAIL("%s: this is HDF5, and this build has no libhdf5 (save the array as .npy)",
                file->in.name);
}

#endif
