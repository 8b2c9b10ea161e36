#!/bin/sh
# How fast text is read, beside numpy.loadtxt, and how that grows with the file. Our time is that of a
# whole command that evaluates the empty set; NumPy's is that of the one call. Usage: reading.sh COMMAND
set -eu
command=$1 python=${PYTHON:-python3}
if ! "$python" -c 'import numpy' 2>/dev/null; then
    echo "reading.sh: skipped; it needs the package python3-numpy"
    exit 0
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# ours FILE: the best of three times, in seconds.
ours() {
    for _ in 1 2 3; do
        start=$(date +%s%N)
        echo - | "$command" evaluate "$1" --sets - --e0 none --device cpu --threads 1 >/dev/null
        echo $(($(date +%s%N) - start))e-9
    done | sort -g | head -n 1
}

for format in %.18e %.6f %d; do
    awk -v format="$format" 'BEGIN {
        for (i = 1; i <= 5000000; i++) printf format "%s", 1000 * rand(), i % 50 ? "," : "\n" }' >"$work/large.csv"
    head -n 10000 "$work/large.csv" >"$work/small.csv"
    theirs=$("$python" -c 'import numpy, sys, timeit
print(min(timeit.repeat(lambda: numpy.loadtxt(sys.argv[1], delimiter=","), number=1, repeat=3)))' "$work/large.csv")
    echo "$format $(ours "$work/small.csv") $(ours "$work/large.csv") $theirs" | awk '{
        printf "100,000 x 50 as %-6s %.2f s, %.2f times as fast as loadtxt; %.1f times as long as a tenth\n",
            $1 ":", $3, $4 / $3, $3 / $2 }'
done
