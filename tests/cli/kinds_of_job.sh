#!/bin/sh
# The command on mixed tables, places and fingerprints, and with groups, costs, the worst row and a
# range of k. The C tests check the methods; these check what is read and what is written.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
# shellcheck source=tests/support/reading.sh
. "$source/tests/support/reading.sh"

cat >people.csv <<'END'
name,plan,age,joined
Ann,gold,20,2020-01-01
Bo,gold,30,2020-01-06
Cy,free,NA,2020-01-11
Di,,60,
Ed,free,40,2020-01-11
END
printf '%s\n' x,kind,price 0,a,1 1,a,5 2,a,1 10,=b,1 12,=b,3 30,=b,1 >shop.csv

# mean_distance ROW DATA [OPTION]...: prints that of all rows to this one.
mean_distance() {
    echo "$1" >set.txt
    shift
    "$exemplar" evaluate "$@" --sets set.txt --e0 none --precision fp64 --json >out 2>err
    field losses
}

# From Ann, the others are at (1/4 + 1/2) / 3, 1, 1 and (1 + 1/2 + 1) / 3.
gower_takes_words_dates_and_gaps() {
    near "$(mean_distance 0 people.csv --metric gower)" 0.6166666666667 1e-12
    [ "$(field columns)" = 3 ]
    "$exemplar" select people.csv --metric gower -k 2 --output picked.csv --report report.html --json >out
    [ "$(field names | wc -w)" = 2 ]
    "$exemplar" assign people.csv --metric gower --exemplars picked.csv --json >assigned
    loss=$(field loss)
    mv assigned out
    near "$(field loss)" "$loss" 1e-12
    "$exemplar" stream people.csv --metric gower -k 2 --output streamed.csv >out
    [ "$(grep -c 'gold\|free' streamed.csv)" -ge 1 ]
}

# The second row is one day of five from the first.
dates_may_name_their_months() {
    printf '%s\n' when,x '28 Feb 2024,1' '"February 29, 2024",1' 4-MAR-2024,1 >dates.csv
    near "$(mean_distance 0 dates.csv --metric gower --columns when)" 0.4 1e-12
}

a_stray_word_does_not_turn_numbers_into_categories() {
    refused '"about 3" is not a number' 'x,y\n1,a\n2,a\nabout 3,b\n4,b\n' --metric gower
}

refusals_name_gower() {
    fails 1 "gower" select people.csv -k 1
    refused gower 'a,b\nx,y\nx,z\n'
    "$exemplar" select in.txt -k 1 --metric gower
}

# One degree of the equator is 111.195 km.
places_are_found_by_their_names() {
    printf '%s\n' town,size,Longitude,pickup_lat A,7,100,0 B,9,101,0 >towns.csv
    near "$(mean_distance 0 towns.csv --metric haversine)" 55.59754 1e-6
    refused "no two columns" 'a,b,c\n1,2,3\n' --metric haversine
    refused "is not a latitude" 'lat,lon\n100,2\n' --metric haversine
    fails 2 "units of its own" select towns.csv -k 1 --metric haversine --standardize
}

fingerprints_come_as_bits_or_as_bytes() {
    printf '%s\n' 1,1,0,0,0,0,0,0 1,0,1,1,0,0,0,0 >bits.csv
    printf '%s\n' 192 176 >bytes.csv
    near "$(mean_distance 0 bits.csv --metric tanimoto)" 0.375 1e-12
    near "$(mean_distance 0 bytes.csv --metric jaccard --packed)" 0.375 1e-12
    near "$(mean_distance 0 bytes.csv --metric hamming --packed)" 0.1875 1e-12
    fails 1 "packed" select bytes.csv -k 1 --metric jaccard
}

groups_come_from_a_column_or_a_file() {
    cut -d , -f 2 shop.csv >kinds.txt
    for groups in kind kinds.txt; do
        "$exemplar" select shop.csv --columns x --groups "$groups" -k 2 --json >out
        [ "$(field exemplars) $(field groups)" = "1 4 a =b" ]
    done
    "$exemplar" select shop.csv --columns x --groups kind -k 2 --report report.html >out
    grep -q '=b' report.html
    fails 1 "groups" select shop.csv --groups kind -k 1
    sed -i '2,3d' kinds.txt
    fails 1 "but the data has 6 rows" select shop.csv --groups kinds.txt -k 2
}

a_budget_stands_in_for_k() {
    "$exemplar" select shop.csv --costs price --budget 3 --refine --json >out
    [ "$(field exemplars | tr ' ' '\n' | sort | sed 1d | xargs) $(field columns)" = "3 5 1" ]
    near "$(field cost)" 3 0
    fails 2 "budget above 0 go together" select shop.csv --costs price -k 2
    fails 1 "budget" select shop.csv --costs price --budget 0.5
}

a_budget_goes_with_every_source_and_with_groups() {
    for flags in "--optimizer graph" "--sample 5" "--gap 1%" "--groups kind" "--objective max"; do
        # shellcheck disable=SC2086
        "$exemplar" select shop.csv --columns x --costs price --budget 4 --refine $flags --json >out
        near "$(field cost)" 3 0 1
    done
}

the_worst_row_gets_a_radius_and_a_bound() {
    "$exemplar" select shop.csv --columns x --metric euclidean -k 3 --objective max --refine --certify --json >out
    near "$(field radius)" 2 1e-12
    near "$(field radius_bound)" 1.5 0 0.5
}

a_range_shows_each_k() {
    "$exemplar" select shop.csv --columns x -k 2:3 --json --report report.html >out
    [ "$(field exemplars | wc -w) $(grep -o '"silhouette"' out | wc -l)" = "3 2" ]
    grep -qi silhouette report.html
    "$exemplar" select shop.csv --columns x -k auto --json >out
    [ "$(grep -o '"silhouette"' out | wc -l)" = 4 ]
    "$exemplar" select shop.csv --columns x -k 2:3 2>&1 | grep -i silhouette
    fails 2 "" select shop.csv -k 3:2
}

check gower_takes_words_dates_and_gaps
check dates_may_name_their_months
check a_stray_word_does_not_turn_numbers_into_categories
check refusals_name_gower
check places_are_found_by_their_names
check fingerprints_come_as_bits_or_as_bytes
check groups_come_from_a_column_or_a_file
check a_budget_stands_in_for_k
check a_budget_goes_with_every_source_and_with_groups
check the_worst_row_gets_a_radius_and_a_bound
check a_range_shows_each_k
finish
