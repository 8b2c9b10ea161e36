#!/bin/sh
# The command's binary readers: each format gives the same numbers, and a flawed file a clear error.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"

# bytes HEX...: prints those bytes.
bytes() {
    for hex in $(echo "$@" | tr -d ' ' | sed 's/../& /g'); do
        printf '%b' "\\0$(printf %o "0x$hex")"
    done
}

# npy TYPE FORTRAN_ORDER SHAPE HEX...
npy() {
    bytes 93
    printf NUMPY
    bytes 0100 7600
    printf '%-117s\n' "{'descr': '$1', 'fortran_order': $2, 'shape': ($3), }"
    shift 3
    bytes "$@"
}

# holds ROW...: standard input reads as those two rows.
holds() {
    "$exemplar" select - -k 2 --device cpu --output rows.csv >/dev/null
    printf '%s\n' "$@" | cmp - rows.csv
}

refused() {
    fails 1 "$1" select - -k 1 --device cpu
}

idx_of_every_type() {
    bytes 0000 0803 00000002 00000001 00000002 0102 03ff | holds 1,2 3,255
    bytes 0000 0803 00000002 00000001 00000002 0102 03ff | gzip | holds 1,2 3,255
    bytes 0000 0901 00000002 01 ff | holds 1 -1
    bytes 0000 0b01 00000002 0100 fffe | holds 256 -2
    bytes 0000 0c01 00000002 01000001 80000000 | holds 16777217 -2147483648
    bytes 0000 0d01 00000002 3f800000 c0200000 | holds 1 -2.5
    bytes 0000 0e01 00000002 3ff0000000000000 c004000000000000 | holds 1 -2.5
}

npy_of_every_type_and_order() {
    npy '<f4' False '2, 1' 0000803f 000020c0 | holds 1 -2.5
    npy '>f4' False '2,' 3f800000 c0200000 | holds 1 -2.5
    npy '<f8' False '2,' 000000000000f03f 00000000000004c0 | holds 1 -2.5
    npy '<f2' False '2,' 003c 00c1 | holds 1 -2.5
    npy '<i8' False '2,' 0100000000000000 feffffffffffffff | holds 1 -2
    npy '<u2' False '2,' 0100 ffff | holds 1 65535
    npy '>i2' True '2, 2' 0001 0002 0003 fffc | holds 1,3 2,-4
    [ "$(uname -m)" != x86_64 ] ||
        npy '<f16' False '2,' 0000000000000080ff3f000000000000 00000000000000a000c0000000000000 | holds 1 -2.5
    npy '|b1' False '2,' 00 01 | holds 0 1
    npy '|u1' False '2, 2, 3' 010203040506 0708090a0b0c | holds 1,2,3,4,5,6 7,8,9,10,11,12
    npy '|u1' True '2, 2, 3' 0107040a 0208050b 0309060c | holds 1,2,3,4,5,6 7,8,9,10,11,12
}

fvecs_and_bvecs_are_told_apart_in_a_pipe() {
    bytes 02000000 0000803f 00000040 02000000 00004040 000020c0 | holds 1,2 3,-2.5
    bytes 02000000 0102 02000000 03ff | holds 1,2 3,255
    bytes 02000000 0102 02000000 03ff | gzip | holds 1,2 3,255
    { bytes 01000000 07 | gzip && bytes 01000000 09 | gzip; } | holds 7 9
}

output_is_written_in_the_format_that_its_name_asks_for() {
    bytes 02000000 0000803f 00000040 02000000 00004040 000020c0 >two.fvecs
    "$exemplar" select two.fvecs -k 2 --output same.fvecs --ignore 0
    cmp two.fvecs same.fvecs
    "$exemplar" stream two.fvecs -k 2 --output same.npy
    npy '<f4' False '2, 2' 0000803f 00000040 00004040 000020c0 | cmp - same.npy
    fails 1 "do not fit that format" select two.fvecs -k 2 --output bytes.bvecs
}

columns_and_incomplete_rows_are_left_out_of_binary_files_too() {
    npy '<f2' False '3, 2' 003c 007e 007e 003c 0040 003c >holes.npy
    "$exemplar" select holes.npy -k 2 --columns 0 --drop-incomplete --labels labels.txt --json >out
    [ "$(field exemplars) $(field columns) $(xargs <labels.txt)" = "0 2 1 0 -1 1" ]
}

# A file is mapped where its rows can be used as they lie, and a pipe never is.
a_file_gives_what_a_pipe_gives() {
    npy '<f4' False '4, 2' 0000803f 00000040 00004040 000020c0 0000c07f 00000040 00008040 0000803f >hole.npy
    npy '<f8' False '3,' 000000000000f03f 00000000000004c0 0000000000001040 >whole.npy
    bytes 0000 0802 00000003 00000002 0102 03ff 0907 >bytes.idx
    for case in 'hole.npy --drop-incomplete' 'hole.npy --columns 1' whole.npy 'whole.npy --standardize' bytes.idx; do
        # shellcheck disable=SC2086
        set -- $case
        name=$1
        shift
        "$exemplar" select "$name" -k 2 --output - --labels labels.txt "$@" >mapped
        # shellcheck disable=SC2002
        cat "$name" | "$exemplar" select - -k 2 --output - --labels piped.txt "$@" | cmp - mapped
        cmp labels.txt piped.txt
    done
    fails 1 'row 2, column 0: NaN' select hole.npy -k 1
    head -c 140 whole.npy >short.npy
    fails 1 'ends after 12' select short.npy -k 1
}

# A gibibyte is promised, and a fifth of that may be mapped.
a_false_promise_takes_no_memory() {
    bytes 0000 0802 00100000 00000400 01 >false.idx
    # shellcheck disable=SC3045
    (ulimit -v 200000 && fails 1 'ends after 1' select false.idx -k 1 && gzip <false.idx | refused 'ends after 1')
}

damaged_binary_files_are_refused() {
    bytes 0000 0802 7fffffff 00100000 01 | refused 'the header promises'
    bytes 0000 0802 ffffffff 00000001 | refused 'the header promises'
    bytes 0000 0803 00000001 ffffffff ffffffff | refused 'which is the limit'
    bytes 0000 0802 00000001 0000 | refused 'ends within its header'
    bytes 0000 0801 00000001 0102 | refused 'more follows'
    bytes 0000 0701 00000001 01 | refused 'the format is not'
    npy '<f4' False '2,' 0000803f | refused 'ends after 4'
    npy '<f4' False '2,' 0000803f 0000c07f | refused 'row 1, column 0: NaN is not a number (--drop-incomplete'
    npy '<c8' False '1,' 0000803f 0000803f | refused 'not one of real numbers'
    npy '<f4' False '' 0000803f | refused 'a single number'
    npy '<f4' False '3, 0' | refused 'no columns'
    npy '<f4' Maybe '1,' 0000803f | refused 'header is damaged'
    seq 50000 | gzip | head -c 30000 | refused 'cut short'
    { seq 9 | gzip && echo rubbish; } | refused 'damaged'
    bytes 02000000 0102 02000000 0304 02000000 05 >short.bvecs
    fails 1 'ends within row 2' select short.bvecs -k 1
    bytes 02000000 0102 01000000 0304 >uneven.bvecs
    fails 1 'row 1 does not have the 2 columns' select uneven.bvecs -k 1
    bytes ffffff7f 0102 | fails 1 'which is the limit' select - -k 1 --format fvecs
    bytes 504b0304 0000 | refused 'ZIP'
    bytes d0cf11e0 0000 | refused 'spreadsheet'
    bytes 8950 4e47 0d0a 1a0a 0000 | refused 'not text'
}

check idx_of_every_type
check npy_of_every_type_and_order
check fvecs_and_bvecs_are_told_apart_in_a_pipe
check output_is_written_in_the_format_that_its_name_asks_for
check columns_and_incomplete_rows_are_left_out_of_binary_files_too
# AddressSanitizer maps terabytes.
# shellcheck disable=SC3045
if (ulimit -v 200000 && "$exemplar" --version) >/dev/null 2>&1; then
    check a_false_promise_takes_no_memory
fi
check a_file_gives_what_a_pipe_gives
check damaged_binary_files_are_refused
finish
