#!/bin/sh
# The HTML report: its parts, its size, and what a browser makes of it.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
export EXEMPLAR_DEVICE=cpu

printf '%s\n' 'name,<b>x</b>,y,z' '<script>alert(1)</script>,0,0,1' "'><img src=//elsewhere>,9,9,2" 'A&B,20,0,3' >'<i>odd.csv'
# Forty pictures of 8 x 8, each with one bright row of pixels.
awk 'BEGIN { for (i = 0; i < 40; i++) for (p = 0; p < 64; p++) printf "%d%s", (int(p / 8) == i % 8) * (9 + i), p < 63 ? "," : "\n" }' >bars.csv

count() {
    grep -o -- "$1" "$2" | wc -l
}

it_has_its_three_charts_and_its_exemplars() {
    "$exemplar" "$1" bars.csv -k 8 --image 8x8 --report page.html
    [ "$(count '<svg' page.html) $(count '<circle' page.html) $(count '<rect' page.html)" = "3 8 8" ]
    sed "s/base64,[^'\"]*//g" page.html >bare.html
    [ "$(count 'data:image/png' page.html) $(count h0 bare.html)" = "$2 41" ]
    [ "$(count 'http:\|https:\|nan\|inf' bare.html)" -eq 0 ]
}

# part HEADING: the text from that heading up to the next, with a space between cells.
part() {
    sed 's/<h2>/\n&/g' page.html | sed -n "/<h2>$1</,/<h2>/p" | sed '1!{/<h2>/d}; s/<[^>]*>/ /g; s/&#9679;//g' | xargs
}

it_tells_what_was_kept_and_what_was_lost() {
    printf '%s\n' name,kind,x a,u,0 b,u,1 c,u,3 d,v,-6 e,u,-0.5 >five.csv
    "$exemplar" select five.csv -k 1 --report page.html
    part Exemplars | grep -F '4 e, u -0.5 size 5 0 a, u 0 0.25 1 b, u 1 2.25 2 c, u 3 12.25 3 d, v -6 30.25'
    part 'Served worst' | grep -F 'dissimilarity 0 3 d, v -6 30.25 0 2 c, u 3 12.25 0 1 b'
    part Columns | grep -F 'u 100.0% 80.0% v 0.0% 20.0%'
    seq 0 100 | sed '1i x' >line.csv
    "$exemplar" select line.csv -k 1 --report page.html
    part Columns | grep -F 'lowest 50 0 lower quartile 50 25 median 50 50 upper quartile 50 75 highest 50 100'
    # The middle has a loss of 850, and a random row twice that on average.
    near "$(part 'Beside random rows' | sed 's/.*exemplars 850 As many random rows \([^ ]*\).*/\1/')" 1700 0.5
}

places_have_axes_and_loads() {
    printf '%s\n' town,lat,lon,people A,53,10,19 B,53,9,6 C,54,10,2 D,48,11,15 E,48,10,3 >towns.csv
    "$exemplar" select towns.csv --metric haversine --weights people -k 2 --capacity 25 --refine --report page.html
    part Clusters | grep 'by longitude and latitude.*each with its load'
    grep -q '50\(°\|&deg;\|&#176;\)N' page.html
    part Exemplars | grep 'load 25 of 25.*load 20 of 25'
}

odd_data_still_gives_a_page() {
    for table in '5' '5\n5' '1e300,0,0\n-1e300,1,0' '1,2,3\n2,4,6\n3,6,9'; do
        printf '%b\n' "$table" | "$exemplar" select - -k 1 --report page.html
        [ "$(count '</html>' page.html) $(count '[ML'\'']-*nan' page.html)" = "1 0" ]
    done
    printf '%s\n' site,north,south a,1,9 b,8,2 | "$exemplar" select - -k 2 --metric precomputed --report page.html
    grep south page.html
    fails 1 '--image 4x4 needs 16 columns' select bars.csv -k 1 --image 4x4 --report page.html
}

it_stays_small_at_a_million_rows() {
    seq 1000000 | awk '{ print "&&&&&&&&" $1 "," $1 % 1000 "," $1 % 777 }' >million.csv
    "$exemplar" select million.csv -k 5 --sample 50 --report page.html
    [ "$(wc -c <page.html)" -lt 500000 ]
    grep -q 'A sample of' page.html
}

it_stays_small_with_many_large_pictures() {
    { printf '\0\0\10\3\0\0\1\220\0\0\0\140\0\0\0\140' && seq 3000000 | gzip -1 | head -c $((400 * 96 * 96)); } >noise.idx
    seq 0 399 | "$exemplar" select noise.idx -k 400 --initial - --report page.html >out
    [ "$(wc -c <page.html)" -lt 5000000 ]
    grep -q 'These are the first [0-9]* of 400' page.html
}

browse() {
    HOME=$scratch timeout 120 chromium --headless --no-sandbox --disable-gpu --no-proxy-server \
        --host-resolver-rules='MAP * ~NOTFOUND' --user-data-dir="$scratch/profile" "$@" 2>browser.log
}

a_browser_shows_names_as_text() {
    "$exemplar" select '<i>odd.csv' -k 3 --report page.html
    browse --dump-dom "file://$scratch/page.html" >dom
    [ "$(count '<script\|<img\|<b>\|<i>' dom)" -eq 0 ]
    grep -F '&lt;script&gt;alert(1)&lt;/script&gt;' dom
    grep -F 'A&amp;B' dom
}

# The page allows no script, so a copy without that rule reports what the browser decoded and drew.
a_browser_decodes_the_pictures_and_draws_the_charts() {
    "$exemplar" select bars.csv -k 8 --image 8x8 --report page.html
    sed "s/<meta http-equiv[^>]*>//" page.html >probe.html
    echo '<script>onload = () => document.title = "sides " + [...new Set([...document.images].map(i => i.naturalWidth))] +
        " charts " + [...document.querySelectorAll("svg")].filter(s => s.getBBox().width > 200).length</script>' >>probe.html
    browse --dump-dom "file://$scratch/probe.html" | grep -F 'sides 8 charts 3'
}

# The pictures are of the exemplars, their members, and the rows that are served worst.
check it_has_its_three_charts_and_its_exemplars select $((8 + 29 + 20))
check it_has_its_three_charts_and_its_exemplars stream $((8 + 32 + 20))
check it_tells_what_was_kept_and_what_was_lost
check places_have_axes_and_loads
check odd_data_still_gives_a_page
check it_stays_small_at_a_million_rows
check it_stays_small_with_many_large_pictures
for test in a_browser_shows_names_as_text a_browser_decodes_the_pictures_and_draws_the_charts; do
    if has chromium; then
        check $test
    else
        skip $test "chromium is not installed"
    fi
done
finish
