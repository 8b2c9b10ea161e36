#!/bin/sh
# The command with a radius. The C tests check the methods; these check what is read and written.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
export EXEMPLAR_DEVICE=cpu

printf '%s\n' town,x,people a,0,1 b,,1 c,1,1 d,2,1 e,10,5 f,10,1 g,30,1 >towns.csv
on_towns() {
    "$exemplar" select towns.csv --drop-incomplete --columns x --metric euclidean "$@" >out 2>err
}

the_files_say_which_rows_to_keep_and_each_ones_keeper() {
    on_towns --radius 1 --labels labels.txt --output kept.csv --json
    [ "$(field exemplars), $(field covered), $(field count_bound), $(field stopped)" = "2 4 6, 1.0, 3, gap" ]
    [ "$(xargs <labels.txt), $(xargs <kept.csv)" = "0 -1 0 0 1 1 2, town,x,people c,1,1 e,10,5 g,30,1" ]
    on_towns --radius 0
    [ "$(head -n 2 out | xargs)" = "rank,row,name,size,coverage 0,4,e,2,0.3333333333333333" ]
    grep -F '100% of the rows are within 0: no fewer exemplars can do that' err
}

a_share_k_and_a_budget_limit_it() {
    for share in 50% 0.5; do
        on_towns --radius 1 --cover "$share" --json
        [ "$(field exemplars), $(field covered)" = "2, 0.5" ]
    done
    on_towns --radius 1 -k 1 --weights people --json
    near "$(field exemplars) $(field covered) $(field covered_bound)" "4 0.6 0.6" 1e-9
    on_towns --radius 1 --costs people --budget 1 --apart --json
    [ "$(field exemplars), $(field apart_exact), $(field count_bound)" = "2, true, " ]
    on_towns --radius 1 -k 5
    grep -F 'stopped at 3 of 5 exemplars, as they cover enough' err
}

rows_that_no_candidate_covers_are_named_as_in_the_input() {
    echo 0 2 >candidates.txt
    on_towns --radius 1 --candidates candidates.txt
    grep -F '3 rows have no candidate within the radius, so they are not covered: 4, 5, 6' err
    on_towns --radius 1 --candidates candidates.txt --json
    [ "$(field uncoverable), $(field covered), $(field stopped)" = "4 5 6, 0.5, gap" ]
}

the_units_of_the_radius_are_told() {
    "$exemplar" select --help | grep -F 'a cosine of 0.9 is --radius 0.1'
    "$exemplar" select towns.csv --columns people --radius 9 2>&1 | grep -F '9 stands for a distance of 3'
    on_towns --radius 9
    ! grep squared err
}

the_report_helps_to_choose_the_radius() {
    on_towns --radius 1 --report page.html
    grep -F 'Share covered against k' page.html
    [ "$(grep -o 'From [0-9.]*: [1-9]' page.html | xargs)" = "From 0: 2 From 0.8: 3 From 19.6: 1" ]
    echo 5 | "$exemplar" select - --radius 0 --report page.html
    ! grep -i 'nan\|inf' page.html
}

wrong_usage_is_refused() {
    for radius in -1 near nan inf; do
        fails 2 '--radius must be a number of 0 or more' select towns.csv --radius "$radius"
    done
    fails 2 '--cover goes only with --radius' select towns.csv --cover 95%
    fails 2 '--apart goes only with --radius' select towns.csv -k 2 --apart
    for share in 0 95 101% most; do
        fails 2 '--cover must be a share above 0' select towns.csv --radius 1 --cover "$share"
    done
    fails 2 'takes no radius' select towns.csv --radius 1 -k 2 --objective max
}

check the_files_say_which_rows_to_keep_and_each_ones_keeper
check a_share_k_and_a_budget_limit_it
check rows_that_no_candidate_covers_are_named_as_in_the_input
check the_units_of_the_radius_are_told
check the_report_helps_to_choose_the_radius
check wrong_usage_is_refused
finish
