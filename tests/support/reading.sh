# shellcheck shell=sh
# Shared by the tests of the readers: what a text gives, or why it is refused.
: "${exemplar:?}"
export EXEMPLAR_DEVICE=cpu

# reads NUMBERS TEXT [OPTION]...: the text, a format for printf, has two rows with those numbers.
reads() {
    expected=$1 text=$2
    shift 2
    # shellcheck disable=SC2059
    printf "$text" >in.txt
    is_read "$expected" "$@" <in.txt
}

is_read() {
    expected=$1
    shift
    "$exemplar" stream - -k 2 --json "$@" >out 2>err
    [ "$(field rows)" = 2 ]
    near "$(sed 's/.*"vectors": \[\[\(.*\)\]\].*/\1/' out | tr -d '[],')" "$expected" 1e-15
}

# refused WORDS TEXT [OPTION]...
refused() {
    words=$1 text=$2
    shift 2
    # shellcheck disable=SC2059
    printf "$text" >in.txt
    fails 1 "$words" select in.txt -k 1 "$@"
}

# noted WORDS: the last command said so.
noted() {
    cat err
    grep -qF -- "$1" err
}

not_noted() {
    cat err
    [ "$(grep -cF -- "$1" err)" -eq 0 ]
}
