#!/bin/sh
# Text that is no plain table: word vectors, LIBSVM, ARFF and TSPLIB.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
# shellcheck source=tests/support/reading.sh
. "$source/tests/support/reading.sh"

word_vectors_may_have_a_count_line() {
    reads "1 2 3 4 5 6" '2 3\nthe 1 2 3 \nof 4 5 6 \n'
    noted 'line 1 is taken for the counts'
    reads "1 2 3 4" '2 2\n17 1 2\n4 3 4\n'
    [ "$(field names)" = "17 4" ]
    reads "5 6" '2 1\nup 5\ndown 6\n'
    reads "1 2 3 4" '9 2\nthe 1 2\nof 3 4\n'
    noted 'promises 9 rows, but it has 2'
    reads "2 2 3 4" '2 2\n3 4\n'
}

a_word_may_be_a_quote() {
    reads "1 2 3 4" '" 1 2\n"no 3 4\n'
    reads "1 2 3 4" '2 2\n" 1 2\n5" 3 4\n'
    reads "1 2 3 4" 'so\t1\t2\n"\t3\t4\n'
    reads "1 2 3 4" '"two\nlines" 1 2\n"one" 3 4\n'
}

libsvm_has_a_label_and_sparse_columns() {
    reads "0.5 0 2 0 -1 0" '+1 1:0.5 3:2\n-1 2:-1\n'
    [ "$(field names)" = "+1 -1" ]
    reads "7 0 0 0" '# zero-based\n3 qid:1 0:7 1:0 # first\n1,2\n'
    noted 'qid is left out: line 2'
    reads "0.5 0" '+1 1:0.5 3:2\n-1 2:-1\n' --ignore 2,3
    refused 'line 3: "2=4" is not LIBSVM' '1 1:1\n1 1:2\n1 2=4\n'
    refused 'line 2: "1:3" repeats an index' '1 1:1\n1 1:2 1:3\n'
    reads "4 9" '4 12:30\n9 13:45\n'
    reads "30 45" '4 1:30\n9 1:45\n' --format libsvm
}

the_widest_row_of_libsvm_may_come_last() {
    { seq 500 | sed 's/.*/0 1:&.5/' && echo '1 4:900'; } | gzip >late.gz
    for command in select stream; do
        "$exemplar" "$command" late.gz -k 1 --output picked.txt --json >out
        [ "$(field rows) $(field columns)" = "501 4" ]
        "$exemplar" "$command" - -k 1 --json <late.gz >out
        [ "$(field rows) $(field columns)" = "501 4" ]
    done
    "$exemplar" assign late.gz --exemplars picked.txt --json >out
    [ "$(field distances | cut -d ' ' -f 250)" = 0.0 ]
}

arff_declares_its_columns() {
    top="@RELATION r\n@attribute 'a b' NUMERIC\n@attribute c {'x, y',z}\n@attribute d real\n\n@data\n"
    reads "1 2 3 4" "${top}1,'x, y',2\n%% gone\n3, z, 4\n"
    [ "$(field names)" = "x y z" ]
    reads "0 2 3 0" "$top{2 2}\n{0 3, 1 z}\n"
    reads "2 4" "${top}1 z 2\n3 z 4\n" --ignore 'a b'
    refused 'line 7, column "d": "?" is not a number (--drop-incomplete' "${top}1,z,?\n"
    refused 'indices below 3' "$top{3 1}\n"
    reads "0 1" '@relation r\n@attribute class {0,1}\n@data\n0\n1\n'
    noted 'categories that are numbers go into the distances (--ignore'
}

arff_may_start_at_any_length() {
    {
        seq 30000 | sed 's/^/% /' && echo @relation wide
        seq 700 | sed 's/.*/@attribute a& numeric/' && echo @data
        seq -s , 700 && seq -s , 2 701 && seq -s , 3 702
    } >wide.arff
    "$exemplar" select wide.arff -k 1 --output picked.arff --json >out 2>err
    [ "$(field exemplars) $(field columns)" = "1 700" ]
    noted 'comments are passed over: lines 1, 2, 3, 4, 5 and 29995 more'
    "$exemplar" select wide.arff -k 1 --output picked.csv
    seq -s , 2 701 | cmp - picked.csv
    for picked in picked.arff picked.csv; do
        "$exemplar" assign wide.arff --exemplars "$picked" --json >out
        near "$(field distances)" "700 0 700" 0
    done
}

tsplib_has_numbered_coordinates() {
    top='NAME : two\nCOMMENT : made up, 1 2 3\nDIMENSION: 2\nEDGE_WEIGHT_TYPE : EUC_2D\n'
    reads "10 20 3 4" "${top}NODE_COORD_SECTION\n 1 1.0e+01 20\n 2 3 4\nEOF\n\n"
    [ "$(field names)" = "1 2" ]
    reads "1 2 3 4 5 6" "${top}NODE_COORD_SECTION\n1 1 2 3\n2 4 5 6\nDEMAND_SECTION\n1 0\n2 9\n"
    noted 'what follows the rows is passed over: lines 8, 9, 10'
    refused 'only coordinates are read' "${top}EDGE_WEIGHT_SECTION\n0 1\n1 0\n"
}

check word_vectors_may_have_a_count_line
check a_word_may_be_a_quote
check libsvm_has_a_label_and_sparse_columns
check the_widest_row_of_libsvm_may_come_last
check arff_declares_its_columns
check arff_may_start_at_any_length
check tsplib_has_numbered_coordinates
finish
