# shellcheck shell=sh
# Shared by the test scripts: reports in the Test Anything Protocol, and works in a scratch folder.
# The Makefile sets $source and $build.
: "${source:?}" "${build:?}"
exemplar=$build/exemplar
tests_run=0
scratch=$(mktemp -d "$build/tests/scratch.XXXXXX") || exit 1
trap 'cd / && rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1

report() {
    tests_run=$((tests_run + 1))
    echo "$1 $tests_run - $2"
}

# check FUNCTION [ARGUMENT]...: the test passes if every command in the function succeeds.
check() {
    (
        set -ex
        "$@"
    ) >"$scratch/trace" 2>&1
    # Inside an "if", the shell would ignore "set -e".
    # shellcheck disable=SC2181
    if [ $? -eq 0 ]; then
        report ok "$*"
    else
        tail -n 40 "$scratch/trace" | sed 's/^/# /'
        report "not ok" "$*"
    fi
}

skip() {
    report ok "$1 # SKIP $2"
}

finish() {
    echo "1..$tests_run"
    exit 0
}

skip_all() {
    skip "$(basename "$0")" "$1"
    finish
}

has() {
    command -v "$1" >/dev/null 2>&1
}

# suite_program NAME: prints the path of that test program, whichever folder it is in.
suite_program() {
    find "$build/tests" -mindepth 2 -maxdepth 2 -type f -name "$1" ! -path '*/scratch.*'
}

has_opencl() {
    TEST_FILTER="a_named_device" "$build/tests/objective/errors" | grep -q '^ok.*)$'
}

# relay LABEL COMMAND...: takes over the results of a test program.
relay() {
    label=$1
    shift
    "$@" >"$scratch/relayed" 2>&1 || echo "not ok 0 - exit status $?" >>"$scratch/relayed"
    while IFS= read -r line; do
        case $line in
        "ok "*) report ok "$label: ${line#* - }" ;;
        "not ok "*) report "not ok" "$label: ${line#* - }" ;;
        1..*) ;;
        *) echo "# $line" ;;
        esac
    done <"$scratch/relayed"
}

# field KEY: prints that value of the JSON object in the file "out"; a list with spaces between.
field() {
    sed -n "s/.*\"$1\": \(\[[^]]*\]\|[^,}]*\).*/\1/p" out | tr -d '[],"'
}

# near FOUND EXPECTED RELATIVE [ABSOLUTE]: whether two lists of numbers agree.
near() {
    awk -v found="$1" -v expected="$2" -v relative="$3" -v absolute="${4:-0}" 'BEGIN {
        count = split(expected, e)
        if (count == 0 || split(found, f) != count)
            exit 1
        for (i = 1; i <= count; i++)
            if (f[i] !~ /^-?[0-9]/ || (f[i] - e[i]) ^ 2 > (relative * e[i]) ^ 2 + absolute ^ 2)
                exit 1
    }'
}

# fails STATUS WORDS ARGUMENT...: the command exits with that status, says those words, and prints
# no result.
fails() {
    expected=$1 words=$2 status=0
    shift 2
    "$exemplar" "$@" >out 2>err || status=$?
    cat err
    [ "$status" -eq "$expected" ]
    [ ! -s out ]
    grep -qF -- "$words" err
}
