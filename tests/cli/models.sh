#!/bin/sh
# Using an answer: --save with assign --model, and --cluster-columns.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
export EXEMPLAR_DEVICE=cpu

# Small whole numbers, so that many distances tie.
awk 'BEGIN { print "name,age,plan,since,lon,lat,member"; split("basic plus gold", plans)
    for (i = 0; i < 90; i++) printf "c%d,%s,%s,%d/03/2020,%d,%d,%s\n", i, i % 17 ? 20 + i * i % 7 : "", plans[i * 5 % 3 + 1],
        13 + i % 3, i * 7 % 11, 40 + i % 5, i % 4 ? "true" : "false" }' >people.csv

# rows_are_labelled_alike COMMAND FLAG...: in the whole file, with its columns reversed, and alone.
rows_are_labelled_alike() {
    command=$1
    shift
    "$exemplar" "$command" people.csv -k 7 "$@" --save model.json --labels own >out
    "$exemplar" assign people.csv --model model.json --labels found >whole 2>err
    cmp own found
    if grep 'not seen\|outside' err; then false; fi
    awk -F , '{ for (c = NF; c > 0; c--) printf "%s%s", $c, (c > 1 ? "," : "\n") }' people.csv |
        "$exemplar" assign - --model model.json | cmp - whole
    for line in 2 3 19 47 91; do
        sed -n "1p; ${line}p" people.csv | "$exemplar" assign - --model model.json >alone
        [ "$(tail -n 1 alone | cut -d , -f 2-)" = "$(sed -n "${line}p" whole | cut -d , -f 2-)" ]
    done
}

columns_without_names_go_by_position() {
    tail -n +2 people.csv | cut -d , -f 1,5,6,7 >plain.csv
    "$exemplar" select plain.csv -k 4 --columns 1,2 --standardize --save model.json --labels own >out
    "$exemplar" assign plain.csv --model model.json --labels found >out
    cmp own found
    cut -d , -f 2,3 plain.csv | "$exemplar" assign - --model model.json | cmp - out
    cut -d , -f 2 plain.csv | fails 1 'has 1 columns, but the model has 2' assign - --model model.json
}

what_is_new_has_a_rule_and_a_note() {
    printf '%s\n' age,plan 20,a 60,b 20,a 60,b | "$exemplar" stream - -k 2 --metric gower --save model.json >out
    printf '%s\n' plan,age c,140 | "$exemplar" assign - --model model.json --json >out 2>err
    [ "$(field distances)" = 1.5 ]
    grep -F 'column "age": 1 of 1 rows has a number outside' err
    grep -F 'column "plan": 1 of 1 rows has a category that the model has not seen' err
    printf '%s\n' plna,age a,1 | fails 1 'lacks the column "plan" of the model; did you mean plna?' assign - --model model.json
}

a_batch_that_matters_is_noted() {
    "$exemplar" assign people.csv --exemplars people.csv --metric gower >out 2>err
    grep -F 'assign --model' err
    "$exemplar" assign people.csv --exemplars people.csv --columns lon,lat >out 2>err
    if grep -F -- --model err; then false; fi
}

what_has_no_model_is_refused() {
    fails 2 'a model holds no code' select people.csv -k 2 --metric custom:people.csv --save model.json
    fails 2 '--model takes no --metric' assign people.csv --model model.json --metric cosine
    fails 1 'this is not a model' assign people.csv --model people.csv
    fails 1 'this is an input' select people.csv -k 2 --metric gower --save people.csv
}

the_sample_of_format_3_still_opens() {
    "$exemplar" assign "$source/tests/release/version-3.csv" --model "$source/tests/release/version-3.json" --json >out
    [ "$(field labels)" = "$(tail -n +2 "$source/tests/release/version-3.csv" | cut -d , -f 1 | xargs)" ]
}

# adds INPUT_LINES OUTPUT_LINES
adds() {
    echo "$1" | tr ' ' '\n' >input
    for command in select stream; do
        "$exemplar" "$command" input -k 1 --output output --cluster-columns --weights w >out
        [ "$(tr '\n' ' ' <output)" = "$2 " ]
    done
}

cluster_columns_join_each_format() {
    adds 'x,w 1,1 2,1.5 3,1' 'x,w,exemplar_rank,exemplar_size 2,1.5,0,3.5'
    adds 'x;w 1;1 2;1,5 3;1' 'x;w;exemplar_rank;exemplar_size 2;1,5;0;3,5'
    adds '{"x":1,"w":1} {"x":2,"w":2} {"x":3,"w":1}' '{"x":2,"w":2,"exemplar_rank":0,"exemplar_size":4}'
    printf '\1\0\0\0\7\1\0\0\0\7' >rows.bvecs
    "$exemplar" select rows.bvecs -k 1 --output output.csv --cluster-columns >out
    [ "$(cat output.csv)" = 7,0,2 ]
    fails 1 'needs a format with columns' select rows.bvecs -k 1 --output output.npy --cluster-columns
    printf '%s\n' x,exemplar_size 1,2 | fails 1 'has a column exemplar_size already' select - -k 1 --output output --cluster-columns
}

for command in select stream; do
    check rows_are_labelled_alike $command --metric gower --column-weights age=3
    check rows_are_labelled_alike $command --standardize --columns lon,lat,member
done
check rows_are_labelled_alike select --metric haversine
check rows_are_labelled_alike select --metric polynomial --degree 2 --coef0 0 --columns lon,lat
check columns_without_names_go_by_position
check what_is_new_has_a_rule_and_a_note
check a_batch_that_matters_is_noted
check what_has_no_model_is_refused
check the_sample_of_format_3_still_opens
check cluster_columns_join_each_format
finish
