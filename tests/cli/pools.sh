#!/bin/sh
# The command with a pool, given vectors, scores, opening costs and capacities. The C and Python tests
# check the methods; these check what is read and written.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
export EXEMPLAR_DEVICE=cpu

printf '%s\n' town,x,y,people a,0,0,1 b,1,0,2 c,2,0,1 d,10,0,1 e,11,0,3 f,30,0,1 >towns.csv
printf '%s\n' y,site,rent,x,room 0,west,1,1,3 0,gap,9,,1 0,middle,500,10.6,9 0,near,2,10,4 0,east,900,30,9 >sites.csv
printf '%s\n' y,x 0,29 >depots.csv
on_towns() {
    "$exemplar" select towns.csv --columns x,y --drop-incomplete "$@" >out 2>err
}

rows_and_files_are_those_of_the_pool() {
    on_towns -k 2 --from sites.csv --given depots.csv --output picked.csv --labels labels.txt --json
    [ "$(field exemplars), $(field names), $(xargs <labels.txt)" = "0 2, west middle, 0 0 0 1 1 2" ]
    [ "$(xargs <picked.csv)" = "y,site,rent,x,room 0,west,1,1,3 0,middle,500,10.6,9" ]
    echo 4 >initial.txt
    on_towns -k 50% --from sites.csv --initial initial.txt --json
    [ "$(field names)" = "east west" ]
    fails 1 'this is an input' select towns.csv -k 1 --from sites.csv --output sites.csv
    fails 1 'lacks the column "people" of the data' select towns.csv -k 1 --from sites.csv
}

a_pool_is_scaled_as_the_data_is_and_may_be_a_folder() {
    printf '%s\n' a,b 0,0 2,2000 >data.csv
    mkdir -p pool && printf '%s\n' b,a 1000,5 >pool/1.csv && printf '%s\n' b,a 1500,1 >pool/2.csv
    "$exemplar" select data.csv -k 1 --from pool --standardize --json >out
    [ "$(field exemplars), $(field files), $(field loss)" = "1, pool/2.csv, 2.25" ]
}

opening_costs_decide_the_count() {
    on_towns --from sites.csv --opening-costs rent --weights people --gap 0 --json
    [ "$(field names | xargs -n 1 | sort | xargs), $(field total)" = "near west, 408.0" ]
    near "$(field total_bound)" 408 1e-5
    printf '%s\n' 1,9 9,1 >matrix.csv && printf '%s\n' 20 1 >costs.txt
    "$exemplar" select matrix.csv --metric precomputed --opening-costs costs.txt >out 2>err
    grep -F 'total 11,' err
}

scores_come_from_a_column_or_a_file() {
    on_towns -k 1 --scores people --score-weight 100 --json
    [ "$(field names), $(field score), $(field score_weight)" = "e, 3.0, 100.0" ]
    grep -F 'mean score is 3 and the loss' err
    printf '%s\n' site,q east,-1 near,-2 gap,0 middle,-3 west,-4 >scores.csv
    on_towns -k 1 --from sites.csv --scores scores.csv --score-weight 1e4 --json
    [ "$(field names), $(field score)" = "east, -1.0" ]
    printf '%s\n' x,y,rent 1,0,7 >own.csv
    "$exemplar" select own.csv -k 1 --from sites.csv --scores rent --drop-incomplete --json >out
    [ "$(field columns)" = 2 ]
}

a_capacity_is_a_number_a_column_or_equal() {
    on_towns -k 3 --capacity equal --json
    [ "$(field loads)" = "2.0 2.0 2.0" ]
    on_towns -k 3 --capacity 3 --demands people
    [ "$(cut -d , -f 5 out | xargs)" = "load 3 3 3" ]
    on_towns -k 1 --from sites.csv --capacity room --weights people --json
    [ "$(field names), $(field loads)" = "middle, 9.0" ]
    fails 1 'add up to 6, but the capacities of 2 exemplars to at most 4' select towns.csv -k 2 --capacity 2
    fails 2 '--capacity takes a number above 0' select towns.csv -k 2 --capacity -1
    fails 2 '--demands goes only with --capacity' select towns.csv -k 2 --demands people
    fails 1 'did you mean people?' select towns.csv -k 2 --capacity 9 --demands poeple
}

assign_takes_capacities_too() {
    printf '%s\n' x,y,room 1,0,2 11,0,5 >two.csv
    "$exemplar" assign towns.csv --columns x,y --exemplars two.csv --capacity room --json >out
    [ "$(field labels), $(field loads)" = "0 0 1 1 1 1, 2.0 4.0" ]
    printf '%s\n' 1,5,9 2,5,3 1,5,9 >matrix.csv && echo 2 0 >columns.txt && printf '%s\n' 1 0 2 >rooms.txt
    "$exemplar" assign matrix.csv --metric precomputed --exemplars columns.txt --capacity rooms.txt --json >out
    [ "$(field loads), $(field loss)" = "2.0 1.0, 4.333333333333333" ]
}

given_vectors_may_leave_no_exemplar() {
    on_towns --given depots.csv --radius 1000 --output none.csv --report page.html --save model.json --json
    [ "$(field exemplars), $(field covered), $(cat none.csv)" = ", 1.0, town,x,y,people" ]
    grep -F 'given 0' page.html
}

check rows_and_files_are_those_of_the_pool
check a_pool_is_scaled_as_the_data_is_and_may_be_a_folder
check opening_costs_decide_the_count
check scores_come_from_a_column_or_a_file
check a_capacity_is_a_number_a_column_or_equal
check assign_takes_capacities_too
check given_vectors_may_leave_no_exemplar
finish
