#!/bin/sh
# Text as people save it: each form gives the numbers of the clean file, or an error with its cause.
# shellcheck source=tests/support/tap.sh disable=SC2317
. "${source:?}/tests/support/tap.sh"
# shellcheck source=tests/support/reading.sh
. "$source/tests/support/reading.sh"

clean="1.5 2 3 -4.25"

any_separator_and_line_end() {
    reads "$clean" '1.5,2\n3,-4.25'
    reads "$clean" 'a;b\r\n1.5;2\r\n3;-4.25\r\n'
    reads "$clean" 'a\tb c\r1.5\t2\r3\t-4.25\r'
    reads "$clean" '   a      b\n 1.5  \t  2\n   3  -4.25 \n'
    reads "$clean" 'a, b\n1.5, 2\n+3e0, -425E-2\n'
    reads "$clean" 'sep=|\na|b\n1.5|2\n3|\342\210\2224.25\n'
    reads "$clean" 'a,b,\n1.5,2,\n3,-4.25,,\n'
    reads "$clean" 'a;b\n1.5;2;\n3;-4.25;\n'
    reads "$clean" '"a, ""b""","c\nd"\n"1.5","2"\n3," -4.25"\n'
}

decimal_commas_and_thousands() {
    reads "$clean" 'a;b\n1,5;2\n3;-4,25\n'
    reads "$clean" '1,5\t2\n3\t-4,25\n'
    reads "$clean" '1,5 2\n3 -4,25\n'
    reads "$clean" 'a,b\n"1,5",2\n3,"-4,25"\n'
    reads "1234.5 1000 2 3" 'a;b\n1.234,5;1.000\n2;3\n'
    reads "1234.5 1000 2 3" 'a,b\n"1,234.5","1,000"\n2,3\n'
    reads "1234.5 2" 'a;\n1\302\240234,5;\n2;\n'
    refused 'line 2, column "a": "1.234" may have decimals or thousands (name the decimal mark with --decimal' 'a;b\n1.234;2\n3;4\n'
    reads "1234 2 3 4" 'a;b\n1.234;2\n3;4\n' --decimal comma
    refused '--decimal comma or --separator comma' 'price\n1,5\n2,25\n'
    reads "1.5 2.25" 'price\n1,5\n2,25\n' --decimal comma
    reads "1 5 2 25" 'Title\n1,5\n2,25\n' --separator comma
    refused '"2.5" is not a number (its decimal mark' '1,5;2.5\n3,5;4\n'
    refused 'remove its unit' 'a,b\n1,\302\2435\n2,\302\2437\n'
}

# Rounded to 64 bits first, each of these would end on the wrong neighbour.
long_numbers_are_rounded_once() {
    echo 3.479936078524944465,2.137075376252151715,6694467435541131106e-18 |
        "$exemplar" stream - -k 1 --e0 origin --json >out
    near "$(sed 's/.*"vectors": \[\[\(.*\)\]\].*/\1/' out | tr -d ,)" \
        "3.4799360785249447 2.137075376252152 6.694467435541131" 0
}

any_encoding() {
    text='name;x\r\nZo\303\253 \342\202\254;1,5\r\nb;3\r\n'
    for encoding in UTF-8 UTF-16 UTF-16LE UTF-16BE WINDOWS-1252; do
        # shellcheck disable=SC2059
        printf "$text" | iconv -f UTF-8 -t "$encoding" | gzip | is_read "1.5 3"
        [ "$(field names)" = "Zoë € b" ]
    done
    reads "$clean" '\357\273\2771.5,2\n3,-4.25\n'
    refused 'cut short' '\377\376\061\000\012'
    refused 'damaged' '\377\376\061\000\000\334\061\000'
}

titles_comments_and_blank_rows() {
    reads "$clean" 'Sales report\n\na,b\n1.5,2\n3,-4.25\n'
    grep 'line 1 is taken for a title' err
    reads "$clean" 'Sales, 2024\nExported 2024-01-02,\n,\na,b\n1.5,2\n,\n\n3,-4.25\n\n'
    reads "$clean" 'Sales report for 2024\na b\n1.5 2\n3 -4.25\n'
    reads "$clean" '# made by hand, "in haste\n# a,b\n1.5,2\n#9,9\n// note\n3,-4.25\n' --columns a,b
    reads "$clean" '7\n1.5,2\n3,-4.25\n' --skip 1
    reads "$clean" '%% one\n// two\na,b\n1.5,2\n3,-4.25\n'
    noted 'lines 1, 2'
}

a_name_may_start_like_a_comment() {
    reads "1 2" 'colour,x\n#ff0000,1\n# a comment, too\n# padded,\nblue,2\n'
    noted 'is taken for a row (--comments yes passes over it): line 2'
    noted 'comments are passed over (--comments no reads them as rows): lines 3, 4'
    reads "1 2" '#1,1\n#2,2\n'
    reads "1 2" 'item,x\n%% of sales,1\n# of shops,2\n'
    [ "$(field names)" = "% of sales # of shops" ]
    reads "$clean" '# 1.5 2\nwith 3 -4.25\n'
    reads "$clean" '#name,a,b\n// b,1.5,2\nc,3,-4.25\n' --columns a,b
    reads "1 3" '# of shops,x\n7,1\n9,3\n' --ignore '# of shops'
    reads "1 2" 'a,1\n# b,7\nc,2\n' --comments yes
    refused '"#9" is not a number' '1,2\n#9,9\n3,4\n' --comments no
}

a_row_of_empty_fields_is_noted_or_counted() {
    for text in 'a,b\n5,1\n,\n9,2\n' 'a\tb\n5\t1\n\t\n9\t2\n' 'a\n5\n""\n9\n'; do
        # shellcheck disable=SC2059
        printf "$text" >gap.csv
        "$exemplar" select gap.csv -k 2 --labels labels.txt 2>err
        noted '(--drop-incomplete counts it): line 3'
        [ "$(xargs <labels.txt)" = "0 1" ]
        for command in select stream; do
            "$exemplar" "$command" gap.csv -k 2 --drop-incomplete --labels labels.txt 2>err
            noted '1 of 3 rows are incomplete'
            [ "$(xargs <labels.txt)" = "0 -1 1" ]
        done
    done
    reads "5 9" '5\n\n\n9\n\n'
    noted 'what is blank is passed over, and gets no number: lines 2, 3'
}

percentages_are_shares() {
    reads "0.07 -0.125 1 0.003" 'a,b\n7%%,-12.5%%\n100%%,0.3%%\n'
    noted '20% is 0.2: columns "a", "b"'
    reads "0.125 0.07" 'a;\n12,5\302\240%%;\n7 %%;\n'
    reads "0.07 1 30 2" 'a,b\n7%%,1\n30,2\n'
    noted 'percentages stand among plain numbers'
    reads "1 2 3 4" '25%%,75%%\n1,2\n3,4\n'
}

names_may_start_with_digits() {
    reads "$clean" '1st half,2nd half\n1.5,2\n3,-4.25\n'
    noted 'line 1 is taken for the header, though its names start like numbers (--header no'
    reads "$clean" 'land,2020-01-22,2020-01-23\nA,1.5,2\nB,3,-4.25\n'
    reads "1 2" '5 day mean\n1\n2\n' --separator comma
    reads "$clean" ',400.5,401\n0,1.5,2\n1,3,-4.25\n'
}

an_identifier_is_used_but_noted() {
    for name in id CustomerID order_id; do
        reads "70 1.5 20 3" "$name,x\n70,1.5\n20,3\n"
        noted "--ignore $name leaves it out"
    done
    reads "70 1.5 20 3" 'acid,ID\n70,1.5\n20,3\n'
    not_noted --ignore
    seq 11 19 | sed 's/.*/0.&,&/' | "$exemplar" select - -k 1 2>err
    noted 'column 1 counts the rows, but goes into the distances (--ignore 1 leaves'
}

headers_that_are_numbers() {
    reads "1 2 3 4" 'id,0\n1,2\n3,4\n'
    reads "0.5 1 2 3 4 5" '0,1,2\n0.5,1,2\n3,4,5\n'
    reads "5 7 6 9" 'land,2019,2020\nA,5,7\nB,6,9\n'
    reads "0 1 5 9" '0,1\n5,9\n'
    refused '--header yes or --header no' '0,1,2,3,4,5\n7,7,7,7,7,7\n'
    reads "0 1 2 3 4 5 7 7 7 7 7 7" '0,1,2,3,4,5\n7,7,7,7,7,7\n' --header no
    refused '--header yes' 'id,400.5,401\n1,2,3\n4,5,6\n'
    reads "2 3 5 6" 'id,400.5,401\n1,2,3\n4,5,6\n' --header yes --ignore id
}

an_index_with_no_name_is_left_out() {
    reads "$clean" ',a,b\n0,1.5,2\n1,3,-4.25\n'
    reads "$clean" ',0,1\n0,1.5,2\n1,3,-4.25\n'
    reads "1.5 3" ',0\n0,1.5\n1,3\n'
    reads "$clean" 'Unnamed: 0,a,b\n0,1.5,2\n1,3,-4.25\n'
    reads "$clean" '"","a","b"\n"1",1.5,2\n"2",3,-4.25\n'
    reads "$clean" '"a" "b"\n"1" 1.5 2\n"2" 3 -4.25\n'
    reads "1 3" '"","a"\n"one",1\n"two",3\n'
    [ "$(field names)" = "one two" ]
}

text_columns_name_the_rows() {
    reads "$clean" 'Ann,1.5,2024-01-02,2\n"Bo, Jr",3,2024-01-03,-4.25\n'
    grep -F '"names": ["Ann, 2024-01-02", "Bo, Jr, 2024-01-03"]' out
    grep 'text is left out of the distances, and names the rows: columns 0, 2' err
    reads "1 2" 'Ann,1\nTOTAL,2\n'
    grep 'line 2: this may be a total' err
    reads "$clean" 'a,notes,b\n1.5,,2\n3,,-4.25\n'
}

a_stray_word_is_an_error() {
    refused 'line 3, column "price": "oops" is not a number' 'a,price\n1,2\n3,oops\n4,5\n'
    refused 'line 2, column "price": "oops"' 'a,price\n1,oops\n3,4\n'
    refused 'line 2, column "x": "oops"' 'name,x\nAnn,oops\nBo,4\n'
    refused 'line 2, column "x": "oops"' 'x\noops\n1\n2\n'
    refused 'line 1: this has words' 'oops,2.5\n3,4\n5,6\n'
    refused 'line 1, column 1' '1.5,2.5x\n3,4\n'
    refused 'line 1, column 0' '12o\n3\n'
    refused 'line 2, column 0: "#DIV/0!" is not a number (--drop-incomplete' '1,2\n#DIV/0!,3\n'
    refused 'line 1, column 0: "#N/A"' '#N/A,3\n1,2\n'
    refused '"0x10" is not a number' '1,2\n0x10,3\n'
    refused '"1e999" is not a finite number' '1,1e999\n' --drop-incomplete
    refused '"?[2J"' '1\n\033[2J\n'
    { yes 1,unknown | head -n 300 && yes 1,2 | head -n 400; } | fails 1 'column 1 holds mostly numbers' select - -k 1
}

broken_rows_name_their_line() {
    refused 'line 2: this row has 1 columns, but the others have 2' '1,2\n3\n'
    refused 'line 2: this row has 3 columns' '1,2\n3,4,5\n'
    refused 'line 1: this row has 1 columns' '5\n1,2,3\n3,4,5\n'
    refused 'line 2: a quote is still open' '1,2\n3,"4\n5,6\n'
    refused 'no rows of numbers' 'a,b\n'
    refused 'no rows of numbers' ''
    { echo 1,2 && printf '3,"' && yes | head -n 600000; } | fails 1 'is a quote left open' select - -k 1
    head -c 70000000 /dev/zero | tr '\0' 1 | fails 1 'longer than 64 MiB' select - -k 1
    yes 1, | head -n 1048577 | tr -d '\n' | fails 1 'more than 1048576 columns' select - -k 1 --separator comma
}

columns_are_chosen_by_name_or_number() {
    table='name,a,b,"c, d"\nAnn,1,2,3\nBo,4,5,6\n'
    reads "1 3 4 6" "$table" --ignore b
    reads "2 3 5 6" "$table" --columns 2-3
    reads "1 2 4 5" "$table" --columns b,1
    reads "3 6" "$table" --columns 'c, d'
    refused 'no column "nmae"; did you mean name?' "$table" --ignore nmae
    refused 'no column 4, as it has 4 columns' "$table" --columns 4
    refused 'column "name": "Ann" is not a number' "$table" --columns name
    refused 'no column of numbers is left' "$table" --ignore 1-3
}

printf '%s\n' 'name;x;y' 'a;0;0,5' 'gap;NA;1' 'b;1;0,5' 'c;2;0,5' 'hole;3;' '=d;100;7' >holes.csv

dropped_rows_keep_their_numbers() {
    fails 1 'line 3, column "x": "NA" is not a number (--drop-incomplete skips such rows, and --metric gower' select holes.csv -k 2
    printf '%s\n' 1 9 1 1 9 2,5 >weights.txt
    for command in select stream; do
        "$exemplar" "$command" holes.csv -k 2 --refine --drop-incomplete --weights weights.txt --labels labels.txt \
            --output picked.csv --json >out
        [ "$(field exemplars) $(field names) $(field sizes)" = "2 5 b =d 3.0 2.5" ]
        [ "$(xargs <labels.txt)" = "0 -1 0 0 -1 1" ]
        sed -n '1p; 4p; 7p' holes.csv | cmp - picked.csv
    done
    "$exemplar" assign holes.csv --exemplars picked.csv --drop-incomplete --json >out
    [ "$(field labels)" = "0 null 0 0 null 1" ]
    echo 3 5 | "$exemplar" evaluate holes.csv --sets - --drop-incomplete --json >out
    near "$(field losses)" 1.25 1e-5
    echo 1 | fails 1 'row 1 is incomplete' select holes.csv -k 2 --drop-incomplete --initial -
}

exemplars_are_read_as_their_data_is() {
    printf '%s\n' 'title;id;x' 'Up;7;1,5' '1984;8;2,125' 'Jaws;9;2,75' >films.csv
    "$exemplar" select films.csv -k 1 --ignore id --output picked.csv
    "$exemplar" assign films.csv --ignore id --exemplars picked.csv --json >out
    near "$(field distances)" "0.390625 0 0.390625" 0
    printf '%s\n' id,y 1,2 >swapped.csv
    fails 1 'lacks the column "x" of the data' assign films.csv --exemplars swapped.csv
}

standardizing_takes_the_units_away() {
    printf '%s\n' 0,1000,5 2,3000,5 2,1000,5 0,3000,5 >units.csv
    for command in select stream; do
        "$exemplar" "$command" units.csv -k 1 --standardize --output picked.csv --json >out
        near "$(field loss)" 4 1e-14
    done
    grep -F '"vectors": [[0.0, 1000.0, 5.0]]' out
    "$exemplar" assign units.csv --standardize --exemplars picked.csv --json >out
    near "$(field distances)" "0 8 4 4" 1e-14
    fails 2 'needs a file' stream - -k 1 --standardize <units.csv
}

a_long_pipe_still_knows_its_exemplars_names() {
    seq 0 19999 | awk '{ print "row" $1 "," $1 % 997 }' |
        "$exemplar" stream - -k 3 --sample 60 --output picked.csv --json >out
    [ "$(field names)" = "$(field exemplars | sed 's/[0-9][0-9]*/row&/g')" ]
    [ "$(cut -d , -f 1 picked.csv | xargs)" = "$(field names)" ]
}

a_name_stays_text() {
    printf '%b\n' name,x '=1+1,0' '@cmd,100' '"-a,""b",200' '\033[2J\344\270\255,300' >names.csv
    printf '%s\n' 0 1 2 3 >all.txt
    "$exemplar" select names.csv -k 4 --initial all.txt | sed '1d; $d; s/^.,.,//; s/,1,[^,]*$//' >out
    printf '%s\n' "'=1+1" "'@cmd" "\"'-a,\"\"b\"" | cmp - out
    has script || return 0
    script -qec "'$exemplar' select names.csv -k 4 --initial all.txt --quiet" /dev/null </dev/null >out
    grep -F '   1    1  @cmd       1' out
    grep -F '   3    3  ?[2J中     1' out
}

check any_separator_and_line_end
check decimal_commas_and_thousands
check long_numbers_are_rounded_once
check any_encoding
check titles_comments_and_blank_rows
check a_name_may_start_like_a_comment
check a_row_of_empty_fields_is_noted_or_counted
check percentages_are_shares
check names_may_start_with_digits
check an_identifier_is_used_but_noted
check headers_that_are_numbers
check an_index_with_no_name_is_left_out
check text_columns_name_the_rows
check a_stray_word_is_an_error
check broken_rows_name_their_line
check columns_are_chosen_by_name_or_number
check dropped_rows_keep_their_numbers
check exemplars_are_read_as_their_data_is
check standardizing_takes_the_units_away
check a_long_pipe_still_knows_its_exemplars_names
check a_name_stays_text
finish
