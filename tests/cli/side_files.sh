#!/bin/sh
# The files beside DATA: weights, vectors and row numbers.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
# shellcheck source=tests/support/reading.sh
. "$source/tests/support/reading.sh"

printf '%s\n' town,land,code,x Aue,SN,40,0 Bad,BY,10,2 Celle,NI,30,3 Diez,RP,20,9 >towns.csv

# weighs ROW TEXT [DATA]: with those weights, that row is picked.
weighs() {
    # shellcheck disable=SC2059
    printf "$2" >weights.csv
    for command in select stream; do
        "$exemplar" "$command" "${3:-towns.csv}" -k 1 --columns x --weights weights.csv --json >out 2>err
        [ "$(field exemplars)" = "$1" ]
    done
}

weights_are_matched_by_name() {
    weighs 0 'town,w\nDiez,1\nCelle,1\nBad,1\nAue,90\n'
    noted 'in another order than those of towns.csv, and are matched by name'
    weighs 0 'Diez 1\nCelle 1\nBad 1\nAue 90\n'
    weighs 0 ',0\nRP,1\nNI,1\nBY,1\nSN,90\n'
    weighs 0 'w,land,town\n1,RP,Diez\n1,NI,Celle\n1,BY,Bad\n90,SN,Aue\n'
    weighs 0 'code,w\n10,1\n20,1\n30,1\n40,90\n'
    weighs 3 'Aue,1\nBad,1\nCelle,1\nDiez,90\n'
    not_noted order
    printf '%s\n' ,x 7,0 3,2 5,3 1,9 >indexed.csv
    weighs 0 ',w\n1,1\n3,1\n5,1\n7,90\n' indexed.csv
    printf '%s\n' kind,x a,0 a,2 b,3 b,9 >kinds.csv
    weighs 3 'kind,w\na,1\na,1\nb,1\nb,90\n' kinds.csv
}

weights_without_a_match_go_by_position_with_a_note() {
    weighs 3 ',0\n0,1\n1,1\n2,1\n3,90\n'
    noted 'the weights go by position'
    printf '%s\n' x 0 2 3 9 >bare.csv
    weighs 3 'Diez,1\nCelle,1\nBad,1\nAue,90\n' bare.csv
    noted 'the weights go by position'
}

names_that_do_not_match_are_refused() {
    set -- select towns.csv -k 1 --weights -
    printf '%s\n' Aue,1 Bonn,1 Celle,1 Diez,1 | fails 1 'no weight for "Bad", which names row 1' "$@"
    printf '%s\n' a,1 b,1 c,1 d,1 | fails 1 'no weight for "Aue"' "$@"
    printf '%s\n' Bad,1 Aue,1 Aue,2 Diez,1 | fails 1 'several weights for "Aue"' "$@"
    printf '%s\n' 0 1 1 1 1 | fails 1 'is the header that pandas writes' "$@"
}

vectors_are_matched_by_their_columns_names() {
    printf '%s\n' a,b 1,20 3,40 >two.csv
    printf '%s\n' note,b,a far,40,3 >turned.csv
    "$exemplar" assign two.csv --exemplars turned.csv --json >out 2>err
    near "$(field distances)" "404 0" 0
    noted 'what the data does not use is left out: column "note"'
    printf '%s\n' ,0 b,40 a,3 >series.csv
    echo 1 | "$exemplar" evaluate two.csv --sets - --e0 series.csv --json >out
    near "$(field values)" 0 0
    printf '%s\n' b,40 c,3 | fails 1 'does not name the column "a"' select two.csv -k 1 --e0 -
}

starts() {
    "$exemplar" select "${1:-towns.csv}" -k 2 --ignore code --initial - --json >out 2>err
    [ "$(field exemplars)" = "${2:-3 1}" ]
}

row_numbers_come_in_many_forms() {
    for text in '3.000000000000000000e+00\n1.0e+00\n' '"3","1"\n' '[3, 1]' 'picks\n3\n1\n' '# made by numpy\n3\n1\n' \
        ',0\n0,3\n1,1\n' ',0,\n0,3,\n1,1,\n' '\t0\n0\t3\n1\t1\n' 'town,0\nDiez,3\nBad,1\n' '"","x"\n"1",3\n"2",1\n' '"x"\n"1" 3\n"2" 1\n' \
        'score;row\n0,5;3\n0,25;1\n' 'rank  row  name   size\n   0    3  A B   1\n   1    1  C   3\n\nloss 2\n'; do
        # shellcheck disable=SC2059
        printf "$text" | starts
    done
    printf '%s\n' 0 1 | starts towns.csv "0 1"
    noted 'if it is the header that pandas writes'
    printf '%s\n' 0,3 1,2 | "$exemplar" select towns.csv -k 1 --candidates - 2>err
    noted 'the first column counts the lines'
    printf '%s\n' a,b 1,2 | fails 1 'more than one column may hold the numbers' select towns.csv -k 2 --initial -
    echo 1.5 | fails 1 '"1.5" is not a row number' select towns.csv -k 2 --initial -
    echo Aue | fails 1 '"Aue" is not a row number' select towns.csv -k 2 --initial -
}

what_select_prints_is_read_back_by_name() {
    { head -n 1 towns.csv && sed 1d towns.csv | sort -r; } >sorted.csv
    sed s/Diez/Ems/ towns.csv >other.csv
    for json in '' --json; do
        "$exemplar" select towns.csv -k 2 --ignore code ${json:+"$json"} >picks
        starts towns.csv "2 3" <picks
        starts sorted.csv "1 0" <picks
        fails 1 'has no row named "Diez, RP"' select other.csv -k 2 --initial picks
        "$exemplar" evaluate towns.csv --ignore code --sets picks --json >out
        near "$(field losses)" 2.5 1e-6
    done
}

sets_may_be_a_table() {
    for text in '3.0e+00 1.0e+00\n2.0e+00\n' ',0,1\n0,3,1.0\n1,2,\n' 'first,second\n3,1\n2,NA\n'; do
        # shellcheck disable=SC2059
        printf "$text" | "$exemplar" evaluate towns.csv --ignore code --sets - --json >out
        near "$(field losses)" "1.25 11.5" 1e-6
    done
}

check weights_are_matched_by_name
check weights_without_a_match_go_by_position_with_a_note
check names_that_do_not_match_are_refused
check vectors_are_matched_by_their_columns_names
check row_numbers_come_in_many_forms
check what_select_prints_is_read_back_by_name
check sets_may_be_a_table
finish
