#!/bin/sh
# Distance matrices as other programs write them. Most are those of 0, 2, 3 and 9 on a line.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
# shellcheck source=tests/support/reading.sh
. "$source/tests/support/reading.sh"

solves() {
    text=$1
    shift
    # shellcheck disable=SC2059
    printf -- "$text" | "$exemplar" select - -k 2 --metric precomputed --json "$@" >out 2>err
    [ "$(field rows) $(field columns) $(field exemplars) $(field losses)" = "4 4 1 3 2.5 0.75" ]
}

named() {
    solves "$2"
    [ "$(field names)" = "$1" ]
}

labels_may_be_numbers() {
    named "5 31" ',70,5,12,31\n70,0,2,3,9\n5,2,0,1,7\n12,3,1,0,6\n31,9,7,6,0\n'
    named "5 31" 'zone\t70\t5\t12\t31\n70\t0\t2\t3\t9\n5\t2\t0\t1\t7\n12\t3\t1\t0\t6\n31\t9\t7\t6\t0\n'
    named "5 31" '"70" "5" "12" "31"\n"70" 0 2 3 9\n"5" 2 0 1 7\n"12" 3 1 0 6\n"31" 9 7 6 0\n'
    named "5 31" '70 5 12 31\n70 0 2 3 9\n5 2 0 1 7\n12 3 1 0 6\n31 9 7 6 0\n'
    named "5 31" ',70,5,12,31\n8,0,2,3,9\n1,2,0,1,7\n4,3,1,0,6\n6,9,7,6,0\n'
    named "5 31" ',70,5,12,31\np,0,2,3,9\nq,2,0,1,7\nr,3,1,0,6\ns,9,7,6,0\n'
    solves '0,2,3,9\n2,0,1,7\n3,1,0,6\n9,7,6,0\n'
}

a_triangle_is_mirrored() {
    named "q s" ',p,q,r,s\np,0,,,\nq,2,0,,\nr,3,1,0,\ns,9,7,6,0\n'
    noted 'the lower triangle of 4 rows, with the diagonal'
    named "q s" ',p,q,r,s\np,0,2,3,9\nq,,0,1,7\nr,,,0,6\ns,,,,0\n'
    named "q s" '"";"p";"q";"r";"s"\n"p";NA;NA;NA;NA\n"q";2,0;NA;NA;NA\n"r";3;1;NA;NA\n"s";9;7;6;NA\n'
    named "q s" ',q,r,s\np,2,3,9\nq,,1,7\nr,,,6\n'
    named "q s" '  p q r\nq 2\nr 3 1\ns 9 7 6\n'
    named "5 31" ',70,5,12,31\n70,0,,,\n5,2,0,,\n12,3,1,0,\n31,9,7,6,0\n'
    named "q s" 'sep=;\nTravel times\n\n;p;q;r;s\np;0\nq;2;0\nr;3;1;0\ns;9;7;6;0\n'
    noted 'line 2 is taken for a title'
    solves '0\n2,0\n3,1,0\n9,7,6,0\n'
    solves '2\n3 1\n9 7 6\n'
    solves ',2,3,9\n,,1,7\n,,,6\n,,,\n'
    refused 'one triangle of a distance matrix (add --metric precomputed)' '0,,,\n2,0,,\n3,1,0,\n9,7,6,0\n'
    refused 'ends after 3 of its 4 rows' '0,2,3,9\n,0,1,7\n,,0,6\n' --metric precomputed
    refused 'line 2, column 2: "" is not a number' '0,2,3\n2,0,\n3,1,0\n' --metric precomputed
}

a_triangle_may_be_longer_than_the_head() {
    awk 'BEGIN { for (i = 0; i < 301; i++) { printf "p%d", i; for (j = 0; j <= i; j++) printf ",%d", i - j; print "" } }' >long.csv
    "$exemplar" select long.csv -k 1 --metric precomputed --json >out
    [ "$(field names) $(field rows)" = "p150 301" ]
    sed '290s/,0$//' long.csv | fails 1 'line 290: the rows above form a triangle' select - -k 1 --metric precomputed
}

phylip_is_square_or_a_triangle() {
    named "Bos taur 2 s" '    4\np          0 2 3 9\nBos taur 2 2 0 1 7\nr          3 1\n  0 6\ns          9 7 6 0\n'
    named "q s" '4\np\nq\t2\nr\t3\t1\ns\t9\t7\t6\n'
    named "q s" '4\np 0\nq 2 0\nr 3 1 0\ns 9 7 6 0\n'
    named "q s" '4\np 2 3 9\nq 1 7\nr 6\ns\n'
    named "5 31" '4\n70\n5 2\n12 3 1\n31 9 7 6\n'
    named "5 31" '4\n70 0 2 3 9\n5 2 0 1 7\n12 3 1 0 6\n31 9 7 6 0\n'
    refused 'promises 4 rows, but there are 3' '4\np\nq 2\nr 3 1\n' --metric precomputed
    refused 'line 4: row 2 of this PHYLIP matrix must have a name and 2' '3\np\nq 2\nr 3\n' --metric precomputed
    refused 'PHYLIP (add --metric precomputed' '3\np\nq 2\nr 3 1\n'
}

a_condensed_vector_needs_its_format() {
    solves '2\n3\n9\n1\n7\n6\n' --format condensed
    solves '2,3,9,1,7,6\n' --format condensed
    solves "\\223NUMPY\\1\\0\\071\\0{'descr': '|u1', 'fortran_order': False, 'shape': (6,)} \\n\\2\\3\\11\\1\\7\\6" --format condensed
    printf '%s\n' 2 3 9 1 7 6 | "$exemplar" select - -k 1 --metric precomputed --json >out 2>err
    [ "$(field rows) $(field columns)" = "6 1" ]
    noted '--format condensed reads it as SciPy'
    refused 'but this has 4 rows of 1' '2\n3\n9\n1\n' --metric precomputed --format condensed
    fails 2 'goes only with --metric precomputed' select in.txt -k 1 --format condensed
}

a_matrix_that_is_not_what_it_is_taken_for_is_noted() {
    printf '%s\n' 0,2,3 2,0,1 3,1,0 | "$exemplar" select - -k 1 --json >out 2>err
    near "$(field loss)" 5 1e-14
    noted '(--metric precomputed reads it as distances)'
    printf '%s\n' 1,0.5 0.5,1 | "$exemplar" select - -k 1 --metric precomputed 2>err
    noted 'looks like a similarity'
    printf '%s\n' 0,2,3 0,0,1 0,0,0 | "$exemplar" select - -k 1 --metric precomputed 2>err
    noted 'lower triangle of the precomputed matrix is all zeros'
    solves '-4.4e-16,2,3,9\n2,0,1,7\n3,1,-1e-7,6\n9,7,6,0\n'
    not_noted precomputed
}

infinity_leaves_rows_unserved() {
    printf '%s\n' 1,Inf inf,50 inf,70 >costs.csv
    "$exemplar" select costs.csv -k 1 --metric precomputed --labels labels.txt --output open.txt --report page.html \
        --json >out 2>err
    [ "$(field exemplars) $(field unserved) $(field loss) $(field sizes)" = "1 1 null 2.0" ]
    [ "$(xargs <labels.txt)" = "-1 0 0" ]
    noted '1 of 3 rows is left unserved'
    noted 'the loss on the others is 60'
    grep '1 row left unserved' page.html
    "$exemplar" assign costs.csv --exemplars open.txt --metric precomputed --json >out
    [ "$(field labels) $(field unserved)" = "null 0 0 1" ]
    fails 1 'is not a finite number' select costs.csv -k 1
    refused '"-inf" is not a finite number' '1,-inf\n' --metric precomputed
}

check labels_may_be_numbers
check a_triangle_is_mirrored
check a_triangle_may_be_longer_than_the_head
check phylip_is_square_or_a_triangle
check a_condensed_vector_needs_its_format
check a_matrix_that_is_not_what_it_is_taken_for_is_noted
check infinity_leaves_rows_unserved
finish
