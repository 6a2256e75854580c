#!/usr/bin/env bats
# CSV as people save it.
load helpers
load import

@test "wide CSV gives its pairs and matrices, gzipped or piped" {
    same "$(imported pair "$FORMATS/wide.csv" | head -n 2)" "$(lines 'Köln Bonn' 'Köln Bad Ems')"
    same "$(gzip <"$FORMATS/wide.csv" | imported matrix)" \
        "$(lines '2024-03-01T10:00 - 1234.5 2 30.25 0 5000 0.125' '2024-03-13T22:30 - 1500 2.5 31 4 1234567.75 6')"
}

@test "long, square and flat files agree with the wide one" {
    want=$(demands "$FORMATS/wide.csv")
    same "$(demands "$FORMATS/long.csv")" "$want"
    cp "$FORMATS/square.csv" tm-20240301-1000.csv
    same "$(demands tm-20240301-1000.csv)" "$(head -n 5 <<<"$want")"
    same "$(demands --node-names 'Köln,Bonn,Bad Ems' "$FORMATS/flat.txt" | cut -d' ' -f2-)" "$(cut -d' ' -f2- <<<"$want")"
}

@test "encodings, line ends, delimiters, titles and blank rows change nothing" {
    for name in long square; do
        cp "$FORMATS/$name.csv" clean
        want=$(tm-import --quiet --plain <clean)
        while IFS= read -r change; do
            same "$change $(bash -c "$change" <clean | tm-import --quiet --plain)" "$change $want"
        done <<'END'
printf '\xef\xbb\xbf'; cat
iconv -f UTF-8 -t UTF-16
iconv -f UTF-8 -t UTF-16BE
iconv -f UTF-8 -t UTF-32
iconv -f UTF-8 -t WINDOWS-1252
sed 's/$/\r/'
tr '\n' '\r'
tr , '\t'
tr , '|'
echo 'sep=;'; tr ,. ';,'
sed 's/[^,]*/"&"/g' | tr . ,
sed 's/,/ , /g; s/$/,,/; s/^/,/'
printf 'Traffic, March 2024\nmade for A > B\n\n'; sed 'G; $a,,,'
echo '# a comment'; sed '2i# another, "with" commas'
sed '1h; 3{x;p;x}'
END
    done
}

@test "thousands separators and decimal commas" {
    for row in '1.234.567,5;1.234;0,5' '1,234,567.5;1,234;0.5' "1'234'567.5;1'234;.5" '1 234 567,5;1 234;5e-1' \
        '12,34,567.5;£1234;0.50'; do
        csv 'a>b;a>c;b>c' "$row"
        same "$(imported matrix in.csv)" '1 - 1234567.5 1234 0.5'
    done
    csv 'time;a>b' 'x;1.234' 'y;2,5'
    same "$(imported matrix in.csv)" "$(lines 'x - 1234' 'y - 2.5')"
    csv 'source,target,value' '10.100.200.100,10.100.200.101,1.234'
    same "$(imported matrix in.csv)" 'in - 1.234'
}

@test "a number that could go either way names --decimal" {
    csv 'time;a>b' 'x;1,234'
    refuses "in.csv:2: the value '1,234' in column 'a>b' could be 1234 or 1.234: say which with --decimal" in.csv
    same "$(imported matrix --decimal comma in.csv)" 'x - 1.234'
    same "$(imported matrix --decimal point in.csv)" 'x - 1234'
    csv 'time;a>b' 'x;1.5' 'y;2,5'
    refuses "in.csv:3: the value '2,5' in column 'a>b' does not go with the decimal point of line 2" in.csv
}

@test "other header names, order and letter case" {
    csv 'Traffic (Gbps),DST,Date,Remark,src_node,Time' '5,b,2024-03-01,ok,a,10:00'
    says "columns left unread: 'Remark'" in.csv
    same "$(demands in.csv) $(meta unit out.tms)" '2024-03-01T10:00 a>b 5 Gbit/s'
    csv 'a -> b [kbps],Total,TIMESTAMP,b → a' '1,3,1709287200,2'
    same "$(demands in.csv)" "$(lines '2024-03-01T10:00 a>b 1' '2024-03-01T10:00 b>a 2')"
    csv 'time,a_b,b_a' 'x,1,2'
    says 'A_B is read as the traffic from A to B' in.csv
    csv 'source,target,demand,volume' 'a,b,1,2'
    refuses "both 'demand' and 'volume' could be the value column" in.csv
    csv 'time,a<->b' 'x,1'
    refuses 'give --demands undirected' in.csv
}

@test "a column of dates is the time under any heading" {
    csv 'from,to,value,measured_at' 'a,b,1,2024-03-01' 'a,b,2,2024-03-02'
    same "$(demands in.csv)" "$(lines '2024-03-01 a>b 1' '2024-03-02 a>b 2')"
    csv 'run,from,to,value' 'r1,a,b,1' 'r2,a,b,2'
    says "if 'run' tells matrices apart" --quiet in.csv
    csv 'date,hour,a>b' '2024-03-01,5,1'
    same "$(demands in.csv)" '2024-03-01T05:00 a>b 1'
    csv 'date,slot,a>b' '2024-03-01,5,1'
    same "$(demands in.csv)" '2024-03-01 #5 a>b 1'
}

@test "day and month are told by any date of the run, or by --dates" {
    csv 'date,a>b' '01/02/2024,1' '02/02/2024,2'
    refuses "in.csv:2: the date '01/02/2024' does not tell the day from the month" in.csv
    same "$(demands --dates mdy in.csv | head -n 1)" '2024-01-02 a>b 1'
    same "$(demands --dates text in.csv | head -n 1)" '01/02/2024 a>b 1'
    lines 'date,a>b' '13/02/2024,3' >more.csv
    same "$(demands in.csv more.csv | head -n 1)" '2024-02-01 a>b 1'
    lines '02/13/2024,4' >>more.csv
    refuses 'more.csv:3: the date' more.csv
}

@test "bad and doubtful times are refused" {
    csv 'time,a>b' '2024-02-30,1'
    refuses "the calendar has no '2024-02-30'" in.csv
    csv 'time,a>b' '2024-02-20,1' 'Average,1'
    refuses "in.csv:3: 'Average' is no date" in.csv
    csv 'time,a>b' '45352.5,1'
    refuses '--dates excel' in.csv
    same "$(demands --dates excel in.csv)" '2024-03-01T12:00 a>b 1'
    csv 'time,a>b' '0,1' '36000,2'
    same "$(imported matrix in.csv)" "$(lines '0 - 1' '36000 - 2')"
}

@test "a missing value names --empty, but not on the diagonal" {
    csv 'time,a>a,a>b,b>a' 'x,,1,2' 'y,,,3' 'z,,4,NaN'
    refuses 'in.csv:3: the value of a>b is empty: --empty zero' in.csv
    same "$(imported matrix --empty zero in.csv)" "$(lines 'x - 1 2' 'y - 0 3' 'z - 4 0')"
    same "$(imported matrix --empty skip in.csv)" 'x - 1 2'
    csv 'time,source,target,value' 'x,a,b,' 'x,b,a,1' 'y,a,b,2'
    refuses 'in.csv:2: the value of a>b is empty' in.csv
    same "$(demands --empty skip in.csv)" 'y a>b 2'
}

@test "bad values and rows give the line and the cause" {
    while IFS='|' read -r row cause; do
        csv 'time,a>b,b>a' 'x,1.5,2' "$row"
        refuses "in.csv:3: $cause" in.csv
    done <<'END'
y,-1,2|the value '-1' in column 'a>b' is negative
y,NaN,2|the value of a>b is 'NaN', not a number
y,1,inf|the value 'inf' in column 'b>a' is not a number
y,1,2x|the value '2x' in column 'b>a' is not a number
y,1,1e101|the value '1e101' in column 'b>a' is above the limit
y,1|the row has 2 cells, but the header has 3
y,1,2,3|the row has 4 cells, but the header has 3
y,"1,2|a quote is opened and never closed
y,"1"2,2|a stray quote
,1,2|the time or label is empty
END
    csv 'time,a>b,b>a' 'x,1'
    refuses 'the row has 2 cells' --empty zero in.csv
    csv 'time,a>b,b-a' 'x,1,2'
    refuses "column 3 is headed 'b-a', which is no pair" in.csv
    csv 'time,a>b'
    refuses 'no matrix below it' in.csv
}

@test "files that are no table are refused" {
    refuses 'empty, with nothing to read' </dev/null
    refuses 'cannot open' absent.csv
    printf 'PK\3\4....' | refuses 'save the sheet as CSV'
    printf 'time,a>b\nx,1\0\n' | refuses ':2: this is not text'
    gzip <"$FORMATS/long.csv" | head -c 100 | refuses 'cut short'
    lines some words | refuses 'the format is not recognised'
    csv 'source,target,weight' 'a,b,1'
    refuses 'give --format long or --format links' in.csv
    same "$(demands --format long in.csv)" 'in a>b 1'
}

@test "another script needs --encoding" {
    lines 'time,Москва>Тверь' 'x,1' | iconv -f UTF-8 -t CP1251 >in.csv
    refuses '--encoding' in.csv
    same "$(demands --encoding CP1251 in.csv)" 'x Москва>Тверь 1'
}

@test "self-traffic and totals are dropped, and repeats added, with notes" {
    csv 'source,target,value' 'a,a,9' 'a,b,1' 'a,b,2' 'Total,,12'
    says '1 demand from a node to itself is dropped' in.csv
    says '1 demand is repeated within its matrix' in.csv
    same "$(demands in.csv)" 'in a>b 3'
    csv ',a,b,Total' 'a,-,1,1' 'B,2,,2' 'Total,2,1,3'
    same "$(demands in.csv)" "$(lines 'in a>b 1' 'in b>a 2')"
}

@test "square files in other layouts" {
    want=$(lines 'in a>b 1' 'in b>a 2')
    for rows in '"a","b" "a",0,1 "b",2,0' 'to\from,a,b a,0,2 b,1,0' 'b,a,node 0,2,b 1,0,a'; do
        tr ' ' '\n' <<<"$rows" >in.csv
        same "$(demands in.csv)" "$want"
    done
    csv 0,1 2,0
    same "$(demands --format square --node-names a,b in.csv)" "$want"
    csv ',Bonn,Köln' 'Bonn,0,1' 'Koeln,2,0'
    refuses "in.csv:3: unknown node 'Koeln' (near names: Köln)" in.csv
    csv ',a,b' 'a,0,1'
    refuses 'b has a column but no row' in.csv
}

@test "bare numbers are flat or square, and it asks where both fit" {
    for _ in 1 2 3 4 5; do echo 7 1 2 3 4; done >five.txt
    says '1 matrix of 20 pairs' five.txt
    for _ in {1..9}; do echo 7 1 2 3 4 5 6 7 8; done >nine.txt
    refuses 'give --format square or --format flat' nine.txt
    says '9 matrices of 6 pairs' --format flat nine.txt
    says '1 matrix of 72 pairs' --format square nine.txt
    refuses 'but --node-names has 2' --format flat --node-names a,b nine.txt
    csv '1 2 3 4 5 6 7 8' '1 2 3 4 5 6 7 8 9'
    refuses 'in.csv:1: this row does not fit' in.csv
    csv 'Column1,Column2,Column3,Column4,Column5,Column6,Column7,Column8,Column9,Column10' '2005-01-01-00-30,0,1,2,3,0,4,5,6,0'
    same "$(imported matrix in.csv)" '2005-01-01T00:30 - 1 2 3 4 5 6'
}

@test "long rows in any order give the matrices in order of time" {
    { head -n 1 "$FORMATS/long.csv"; tail -n +2 "$FORMATS/long.csv" | sort -t, -k2,3 -k1,1r; } >in.csv
    same "$(demands in.csv)" "$(demands "$FORMATS/wide.csv")"
    same "$(imported matrix in.csv | cut -c1-10)" "$(lines 2024-03-01 2024-03-13)"
}

@test "a long file larger than the window in memory" {
    need_plain_build
    awk 'BEGIN { print "label,source,target,value"
                 for (i = 0; i < 1100; i++) print "m" i ",a" i % 40 ",b" int(i / 40) "," i + 1 }' >in.csv
    same "$(demands --columns label=label in.csv | cksum)" "$(awk -F, 'NR > 1 { print $1, $2 ">" $3, $4 }' in.csv | sort | cksum)"
}

@test "a line past the limit is refused" {
    need_plain_build
    head -c 34000000 /dev/zero | tr '\0' 1 >in.csv
    refuses 'longer than the limit' in.csv
    awk 'BEGIN { print "source,target,value"; for (i = 0; i < 10000; i++) print "hub,n" i ",1" }' >in.csv
    refuses 'more nodes than the limit' in.csv
}
