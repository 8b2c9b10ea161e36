#!/bin/sh
# exemplar stream, on files and on pipes.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
export EXEMPLAR_DEVICE=cpu

# Three groups of 1,700 rows each, which is more than two batches.
awk 'BEGIN { print "x,y"; for (i = 0; i < 5100; i++) print i % 3 * 100 + i % 11 "," i % 7 }' >groups.csv

a_file_gets_its_loss_on_all_rows() {
    "$exemplar" stream groups.csv -k 3 --sample 200 --labels labels.txt --output picked.csv --json "$@" >out
    [ "$(field estimated) $(field rows) $(field columns) $(field e0)" = "false 5100 2 mean" ]
    near "$(field sizes)" "1700 1700 1700" 0
    loss=$(field loss) value=$(field value)
    field exemplars >set.txt
    "$exemplar" evaluate groups.csv --sets set.txt --e0 mean --precision fp64 --json >out
    near "$loss $value" "$(field losses) $(field values)" 1e-12
    "$exemplar" assign groups.csv --exemplars picked.csv --labels again.txt >out
    cmp labels.txt again.txt
}

a_pipe_says_that_its_loss_is_an_estimate() {
    gzip <groups.csv | "$exemplar" stream - -k 3 --sample 400 --json >out
    [ "$(field estimated) $(field rows)" = "true 5100" ]
    near "$(field loss) $(field sizes)" "14 1700 1700 1700" 0.25
    grep -q '"vectors": \[\[' out
    "$exemplar" stream - -k 3 --sample 400 <groups.csv >out 2>err
    head -n 1 out | grep -x rank,row,size
    grep "an estimate" err
}

each_optimizer_runs_and_refining_fills_it() {
    for optimizer in sieve sieve++ threesieves salsa; do
        "$exemplar" stream - -k 4 --sample 100 --optimizer "$optimizer" --length 5100 --json <groups.csv >out
        plain=$(field loss)
        "$exemplar" stream - -k 4 --sample 100 --optimizer "$optimizer" --length 5100 --refine --json <groups.csv >out
        [ "$(field exemplars | wc -w)" -eq 4 ]
        awk "BEGIN { exit !($(field loss) < $plain) }"
    done
}

binary_rows_and_weights_go_through_in_batches() {
    { printf '\0\0\10\1\0\0\23\210' && seq 5000 | awk '{ printf "%c", 40 + $1 % 2 * 60 }'; } >bytes.idx
    seq 5000 | awk '{ print $1 % 2 * 3 + 1 }' >weights.txt
    "$exemplar" stream bytes.idx -k 1 --sample 50 --weights weights.txt --json >out
    near "$(field loss) $(field sizes)" "720 12500" 1e-14
    head -c 4000 bytes.idx >short.idx
    fails 1 "the file ends after 3992" stream short.idx -k 1
    fails 1 "has 5000 weights, but groups.csv has at least" stream groups.csv -k 1 --weights weights.txt
}

what_cannot_work_is_refused_with_the_reason() {
    fails 2 "needs --length" stream - -k 2 --optimizer salsa <groups.csv
    fails 2 "--labels needs a file" stream - -k 2 --labels never.txt <groups.csv
    fails 2 "a sieve needs an e0" stream groups.csv -k 2 --optimizer sieve --e0 none
    fails 2 "needs vectors" stream groups.csv -k 2 --metric precomputed
    fails 2 "--optimizer takes best|sieve|" stream groups.csv -k 2 --optimizer lazy
    fails 1 "from 1 to 5100" stream groups.csv -k 6000
    sed '4001s/,/,oops/' groups.csv | fails 1 'line 4001, column "y"' stream - -k 2 --sample 50
}

# interrupt ARGUMENT...: Ctrl-C comes after two seconds of standard input.
interrupt() {
    status=0
    timeout --preserve-status -s INT 2 "$exemplar" stream - --json "$@" >out || status=$?
    [ "$status" -eq 130 ]
}

an_interrupt_ends_an_endless_pipe_with_its_answer() {
    yes "$(printf '1,1\n9,9')" | interrupt -k 2 --sample 100 --output picked.csv
    near "$(field loss)" 0 0
    [ "$(sort picked.csv | xargs)" = "1,1 9,9" ]
}

an_interrupt_loses_no_whole_row_of_a_pipe_that_has_stalled() {
    { printf '1,1\n2,2\n3,3\n4,' && sleep 3; } | interrupt -k 1
    [ "$(field rows) $(field exemplars)" = "3 1" ]
}

# timeout(1) sends its signal twice.
an_interrupt_that_comes_twice_at_once_counts_once() {
    mkfifo rows
    "$exemplar" stream - -k 50 --json --device cpu <rows >out &
    exec 3>rows
    awk 'BEGIN { for (i = 1; i <= 48000; i++) printf "%f%s", rand(), i % 12 ? "," : "\n" }' >&3
    kill -INT $!
    sleep 0.1
    kill -INT $! || true
    status=0
    wait $! || status=$?
    [ "$status $(field exemplars | wc -w)" = "130 50" ]
}

check a_file_gets_its_loss_on_all_rows
check a_file_gets_its_loss_on_all_rows --optimizer sieve++ --refine --seed 3
if has_opencl; then
    check a_file_gets_its_loss_on_all_rows --device opencl
else
    skip "a stream on OpenCL" "no OpenCL device"
fi
check a_pipe_says_that_its_loss_is_an_estimate
check each_optimizer_runs_and_refining_fills_it
check binary_rows_and_weights_go_through_in_batches
check what_cannot_work_is_refused_with_the_reason
check an_interrupt_ends_an_endless_pipe_with_its_answer
check an_interrupt_loses_no_whole_row_of_a_pipe_that_has_stalled
check an_interrupt_that_comes_twice_at_once_counts_once
finish
