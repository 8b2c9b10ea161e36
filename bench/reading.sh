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

# These two print seconds.
ours() {
    start=$(date +%s%N)
    echo - | "$command" evaluate "$1" --sets - --e0 none --device cpu --threads 1 >/dev/null
    echo $(($(date +%s%N) - start))e-9
}

theirs() {
    "$python" -c 'import numpy, sys, timeit
print(timeit.timeit(lambda: numpy.loadtxt(sys.argv[1], delimiter=","), number=1))' "$1"
}

for format in %.18e %.6f %d; do
    awk -v format="$format" 'BEGIN {
        for (i = 1; i <= 5000000; i++) printf format "%s", 1000 * rand(), i % 50 ? "," : "\n" }' >"$work/large.csv"
    head -n 10000 "$work/large.csv" >"$work/small.csv"
    for _ in 1 2 3 4 5; do
        echo "$(ours "$work/small.csv") $(ours "$work/large.csv") $(theirs "$work/large.csv")"
    done | awk -v format="$format:" '{ for (i = 1; i <= 3; i++) if (NR == 1 || $i < best[i]) best[i] = $i }
        END { printf "100,000 x 50 as %-6s %.2f s, %.2f times as fast as loadtxt; %.1f times as long as a tenth\n",
            format, best[2], best[3] / best[2], best[2] / best[1] }'
done
