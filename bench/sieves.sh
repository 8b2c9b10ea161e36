#!/bin/sh
# Each stream optimizer on the Fashion-MNIST test images with k = 100: its loss on all rows and its time,
# as multiples of exact greedy's. Usage: sieves.sh COMMAND
set -eu
command=$1
fashion=/usr/share/datasets/fashion-mnist
images=$fashion/t10k-images-idx3-ubyte.gz
if [ ! -r $images ]; then
    echo "sieves.sh: skipped; it needs the package dataset-fashion-mnist"
    exit 0
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

field() {
    sed "s/.*\"$1\": \([^,}]*\).*/\1/" "$work/out"
}

gzip -dc $fashion/t10k-labels-idx1-ubyte.gz | od -An -v -tu1 -j8 -w1 >"$work/classes"
gzip -dc $images | od -An -v -tu1 -j16 -w784 | paste "$work/classes" - | sort -s -n -k 1,1 |
    cut -f 2 | sed 's/^ *//; s/  */,/g' >"$work/sorted.csv"
"$command" select $images -k 100 --json >"$work/out"
greedy_loss=$(field loss) greedy_seconds=$(field seconds)

# measure TITLE DATA INPUT [OPTION]...
measure() {
    title=$1 data=$2 input=$3
    shift 3
    "$command" stream "$data" -k 100 --length 10000 --output "$work/picked.csv" --json --quiet "$@" <"$input" >"$work/out"
    seconds=$(field seconds)
    "$command" assign $images --exemplars "$work/picked.csv" --json >"$work/out"
    awk "BEGIN { printf \"%-24s %9d %7.3f %7.2f\\n\", \"$title\", $(wc -l <"$work/picked.csv"),
        $(field loss) / $greedy_loss, $seconds / $greedy_seconds }"
}

printf '%-24s %9s %7s %7s\n' "" exemplars loss time
measure "default, file" $images /dev/null
measure "default, pipe" - $images
measure "default, sorted pipe" - "$work/sorted.csv"
for optimizer in sieve sieve++ threesieves salsa; do
    measure $optimizer $images /dev/null --optimizer $optimizer
    measure "$optimizer --refine" $images /dev/null --optimizer $optimizer --refine
done
