#!/bin/sh
# The command's readers: each format gives the same numbers, and a flawed file a clear error.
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

csv_with_or_without_a_header() {
    printf '1,2\n3,-4.5\n' | holds 1,2 3,-4.5
    printf 'a,b\n1,2\n3,-4.5' | holds 1,2 3,-4.5
    printf '\357\273\277"a, ""b""",c\r\n"1", 2\r\n\r\n3e0,-45e-1\r\n' | holds 1,2 3,-4.5
    printf '\357\273\2771,2\n3,4\n' | holds 1,2 3,4
    printf 'id,0\n1,2\n3,4\n' | holds 1,2 3,4
    printf '1,2\n3,4\n' | gzip | holds 1,2 3,4
}

csv_leaves_out_an_unnamed_index() {
    printf ',a,b\n0,1,2\n1,3,4\n' | holds 1,2 3,4
    printf ',0,1\n0,1,2\n1,3,4\n' | holds 1,2 3,4
    printf '"","a"\n"one",1\n"two",3\n' | holds 1 3
}

csv_errors_name_the_place() {
    printf 'a,price\n1,2\n3,n/a\n' | refused 'line 3, column "price": "n/a" is not a number'
    printf '1,2\n3,nan\n' | refused 'line 2, column 2: "nan" is not a finite number'
    printf '1,1e999\n' | refused 'not a finite number'
    printf '1,2\n0x10,3\n' | refused '"0x10" is not a number'
    printf '1,2\n3\n' | refused 'line 2: this row has 1 columns, but the first has 2'
    printf '1,2\n3,4,5\n' | refused 'line 2: this row has 3 columns'
    printf '1,2\n3,"4\n' | refused 'quote is still open'
    printf '1,2\n3,4"\n' | refused 'line 2: a quote is out of place'
    printf 'a;b\n1;2\n' | refused 'with commas between them'
    printf '1\n\033[2J\n' | refused '"?[2J"'
    printf 'a,b\n' | refused 'no rows'
    refused 'no rows' </dev/null
}

a_flawed_first_row_is_not_taken_for_a_header() {
    printf '1,NA\n3,4\n' | refused 'line 1, column 2'
    printf '1,\n3,4\n' | refused 'line 1, column 2'
    printf '1.5,2.5x\n3,4\n' | refused 'line 1, column 2'
    printf '1,2x\n3,4\n' | refused 'line 1, column 2'
    printf '12o\n3\n' | refused 'line 1, column 1'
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
    npy '|b1' False '2,' 00 01 | holds 0 1
    npy '|u1' False '2, 2, 3' 010203040506 0708090a0b0c | holds 1,2,3,4,5,6 7,8,9,10,11,12
    npy '|u1' True '2, 2, 3' 0107040a 0208050b 0309060c | holds 1,2,3,4,5,6 7,8,9,10,11,12
}

damaged_binary_files_are_refused() {
    bytes 0000 0802 7fffffff 00100000 01 | refused 'the header promises'
    bytes 0000 0802 ffffffff 00000001 | refused 'which is the limit'
    bytes 0000 0803 00000001 ffffffff ffffffff | refused 'which is the limit'
    bytes 0000 0802 00000001 0000 | refused 'ends within its header'
    bytes 0000 0801 00000001 0102 | refused 'more follows'
    bytes 0000 0701 00000001 01 | refused 'the format is not'
    npy '<f4' False '2,' 0000803f | refused 'ends after 4'
    npy '<f4' False '2,' 0000803f 0000c07f | refused 'row 1, column 0: NaN'
    npy '<c8' False '1,' 0000803f 0000803f | refused 'not one of real numbers'
    npy '<f4' False '' 0000803f | refused 'a single number'
    npy '<f4' False '3, 0' | refused 'no columns'
    npy '<f4' Maybe '1,' 0000803f | refused 'header is damaged'
    seq 50000 | gzip | head -c 30000 | refused 'cut short'
    bytes fffe 3100 | refused UTF-16
}

check csv_with_or_without_a_header
check csv_leaves_out_an_unnamed_index
check csv_errors_name_the_place
check a_flawed_first_row_is_not_taken_for_a_header
check idx_of_every_type
check npy_of_every_type_and_order
check damaged_binary_files_are_refused
finish
