#!/usr/bin/env bats
# What rows, columns and units mean: --columns, --interval, --repeats, --explain, and the fields of a link.
load helpers
load import

# values ARGUMENT...: all the values of in.csv, on one line.
values() {
    imported matrix "$@" in.csv | sed 's/.* - //' | paste -sd';'
}

@test "units in every spelling and place" {
    while IFS='|' read -r heading cell value; do
        csv "time;source;target;$heading" "2024-03-01;a;b;$cell"
        same "$heading $(values --unit Mbit/s)" "$heading $value"
    done <<'END'
traffic [kbps]|2500|2.5
Gbit/s (95th percentile)|2|2000
avg_gbps|2|2000
trafficgbps|2|2000
Verkehr in Gbit/s|2,5|2500
megabytes per second|1|8
bytes_per_sec|125000|1
traffic (10^6 bit/s)|7|7
traffic (x1000 kbps)|7|7
GB/day|86.4|8
KiB/s|1000|8.192
value|1,5 Gb/s|1500
bps|1.5 M|1.5
END
    csv 'source,target,value,unit' 'a,b,2,Gbps' 'b,a,3,kbit/s'
    same "$(values --unit Mbit/s)" '2000 0.003'
    csv 'Traffic in Gbit/s' 'source,target,value' 'a,b,2'
    same "$(values --unit Mbit/s)" 2000
    csv 'Our 100 Gbit/s backbone' 'source,target,value' 'a,b,2'
    same "$(values --unit Mbit/s)" 2
    csv 'time,a>b (Gbps),b>a (kbps)' 'x,1,1' 'y,2,2'
    same "$(values --unit Mbit/s)" '1000 0.001;2000 0.002'
    lines 'time,a>b (Mbps)' 'z,5' >more.csv
    same "$(values --unit Mbit/s more.csv)" '5 0;1000 0.001;2000 0.002'
}

@test "a unit that is not understood is warned of or refused" {
    csv 'source,target,traffic (Erlang)' 'a,b,2'
    says "warning: in.csv: 'Erlang'" --quiet in.csv
    same "$(tm-import --quiet --unit Erlang in.csv 2>&1 >/dev/null)" ''
    csv 'source,target,traffic (thousands of kbit/s)' 'a,b,2'
    says 'is no unit that is known' --quiet in.csv
    csv 'source,target,bytes' 'a,b,2'
    says 'a volume in B, not a rate' --quiet in.csv
    refuses '--interval turns volumes into rates' --unit Mbit/s in.csv
    csv 'source,target,value' 'a,b,2 Gbit/s' 'b,a,3'
    refuses 'some amounts have a unit and some have none' in.csv
    csv 'source,target,value,unit' 'a,b,,Gbit/s' 'b,a,3,Gbit/s'
    refuses 'the value of a>b is empty' in.csv
    csv 'source,target,capacity' 'a,b,10 GB'
    refuses 'write Gbit/s or GB/s' in.csv
}

@test "--columns names headings or positions, in whichever file has them" {
    csv 'Foo,Bar,"Baz, mean",Qux' 'a,b,5,6'
    refuses 'the headings of this row are not understood' --format long in.csv
    same "$(demands --columns 'source=bar,target=Foo,value=Baz, mean' in.csv)" 'in b>a 5'
    same "$(imported link --columns source=Foo,target=Bar --columns capacity=Qux in.csv)" 'a_b a b capacity=6'
    lines 'from,to,value' 'a,b,1' >traffic.csv
    says '1 matrix of 1 pair, 2 nodes, 1 link' --columns source=Foo,target=Bar --network in.csv traffic.csv
    refuses "no column is headed 'Quux', which --columns makes the value (near names: Qux)" --columns source=Foo,target=Bar,value=Quux in.csv
    refuses 'no file has that column' --columns value=Quux traffic.csv
    refuses "'colour=Foo' is not ROLE=HEADING" --columns colour=Foo in.csv
    csv 'x,a,b,5,ok' 'x,b,a,6,ok'
    same "$(demands --columns source=3,target=2,value=4 in.csv)" "$(lines 'in a>b 6' 'in b>a 5')"
    echo 'graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 size 4 cost 9 ] ]' >in.gml
    same "$(imported link --columns capacity=size,metric=cost in.gml)" '0_1 0 1 capacity=4 metric=9'
}

@test "row numbers and ids are not taken for the traffic" {
    csv 'Demand,From,To,Mbps' '1,a,b,50' '2,b,a,60'
    same "$(values)" '50 60'
    csv 'Flow,From,To,Size' '17,a,b,50' '29,b,a,60'
    refuses "both 'Flow' and 'Size' could be the value column" in.csv
    csv 'source,target,traffic,peak traffic' 'a,b,5,9'
    says "warning: in.csv: the traffic is read from 'traffic'" --quiet in.csv
    csv 'source,target,value' 'a,b,1' 'a,Total,1'
    says "warning: 'Total' is taken as a node" --quiet in.csv
}

@test "--interval averages each part's polls, and then adds the parts" {
    csv 'time,src,dst,lsp,mbps' '2025-03-03 10:00:01,a,b,one,11' '2025-03-03 10:00:02,a,b,two,12' \
        '2025-03-03 10:01:01,a,b,one,13' '2025-03-03 10:05:00,a,b,one,1'
    says 'taken as rates' --interval 5min in.csv
    same "$(records matrix out.tms)" "$(lines '2025-03-03T10:00 - 24' '2025-03-03T10:05 - 1')"
    sed -i 1s/lsp/colour/ in.csv
    says "rows that differ in 'colour' are averaged" --quiet --interval 5min in.csv
    same "$(values --interval 5min --columns part=colour)" '24;1'
    csv 'time,a>b' '04/03/2025 10:00,1' '09/03/2025 10:05,3' '13/03/2025 10:05,7'
    same "$(imported matrix --interval 1w in.csv)" "$(lines '2025-03-03T00:00 - 2' '2025-03-10T00:00 - 7')"
    csv 'time,a>b,b>a' '2025-03-03 10:00:01,4,' '2025-03-03 10:00:02,,6'
    says 'a missing value is taken as no poll' --quiet --interval 1min in.csv
    same "$(values --interval 1min); $(values --interval 1min --empty zero)" '4 6; 2 3'
    refuses 'is no length such as' --interval soon in.csv
}

@test "--interval sums volumes and divides them, across files too" {
    csv 'ts,te,td,sa,da,sp,dp,pr,ipkt,ibyt' '2025-03-03 10:00:01,,3.0,10.0.0.1,10.0.0.2,443,5,TCP,9,3000' \
        '2025-03-03 10:04:01,,3.0,10.0.0.1,10.0.0.2,443,6,TCP,9,6000' 'Summary' 'flows,bytes' '2,9000'
    says 'summed, and divided by its 300 seconds' --interval 5min --unit bit/s in.csv
    same "$(records matrix out.tms)" '2025-03-03T10:00 - 240'
    mkdir dumps
    for minute in 00 05 10; do
        lines 'PEER_SRC_IP,PEER_DST_IP,PACKETS,BYTES' 'a,b,1,75000' >"dumps/acct-20250303-10$minute.csv"
    done
    same "$(imported matrix --interval 10min --unit kbit/s dumps)" "$(lines '2025-03-03T10:00 - 2' '2025-03-03T10:10 - 1')"
    says 'overstates the rates' --quiet --interval 1min dumps
    csv 'time,src_as,dst_as,bytes' '2025-03-03 10:00,'{1\,2,1\,2,2\,1,2\,1},60
    same "$(values --interval 1min)" '2 2'
    csv 'time,source,target,value' '2025-03-03 10:00,a,b,600'
    says 'in MB/s' --interval 1min --unit MB in.csv
    same "$(records matrix out.tms)" '2025-03-03T10:00 - 10'
}

@test "--interval agrees with awk on shuffled polls" {
    awk 'BEGIN { srand(1); print "time,source,target,value"
                 for (i = 0; i < 3000; i++) print 1700000100 + (i * 1237) % 3000 ",n" int(rand() * 3) ",m" int(rand() * 2) "," int(rand() * 64) + 1 }' >in.csv
    same "$(demands --interval 5min in.csv | awk '{ printf "%s %.6f\n", $2, $3 }' | sort)" \
        "$(awk -F, 'NR > 1 { key = int($1 / 300) " " $2 ">" $3; sum[key] += $4; count[key]++ }
                    END { for (key in sum) { split(key, part, " "); printf "%s %.6f\n", part[2], sum[key] / count[key] } }' in.csv | sort)"
}

@test "exports that overlap, and pairs that are polled in turn" {
    csv 'time,src,dst,value' 2025-03-03,{a\,b\,1,b\,a\,2,a\,b\,3,b\,a\,2}
    refuses '--repeats' in.csv
    same "$(values --repeats mean) $(values --repeats add) $(values --repeats apart)" '2 2 4 4 1 2;3 2'
    csv 'time,src,dst,value' '2025-03-03 10:'{00\,a\,b,01\,b\,a,05\,a\,b,06\,b\,a},1
    refuses 'polled in turn' in.csv
    csv 'time,a>b' '2025-03-03,1'
    lines 'time,b>a' '2025-03-03,2' >more.csv
    says 'has the time of another' --quiet in.csv more.csv
    same "$(values --interval 1d more.csv)" '2 1'
    csv 'time,a>b,a -> b' 'x,1,2'
    says 'has the pair of an earlier one' --quiet in.csv
}

@test "periods and zones" {
    while IFS='|' read -r first second labels; do
        csv 'time,a>b' "$first,1" "$second,1"
        same "$(imported matrix in.csv | cut -c12-16 | paste -sd' ')" "$labels"
    done <<'END'
2024-03-13 23:00-00:00|2024-03-14 00:00-01:00|23:00 00:00
2024-03-13 14:00-14:15|2024-03-14 14:00-14:15|14:00 14:00
13.03.2024 08:00 - 13.03.2024 08:15|13.03.2024 08:15 - 13.03.2024 08:30|08:00 08:15
2024-11-03T01:00-04:00|2024-11-03T01:00-05:00|05:00 06:00
END
}

@test "a link's status, direction and reverse capacity, in a table or a graph" {
    csv 'source,target,capacity,Oper Status,enabled' 'a,b,1,up,yes' 'b,c,1,DOWN,yes' 'a,c,1,up,no' 'c,d,1,planned,'
    says "'planned' under 'Oper Status' is neither up nor down" --quiet in.csv
    same "$(records link out.tms | cut -d' ' -f1)" "$(lines a_b c_d)"
    csv 'source,target,direction' 'a,b,both' 'b,c,reverse'
    same "$(imported link in.csv)" "$(lines 'a_b a b' 'c_b c b' 'b_a b a')"
    csv 'source,target,direction' 'a,b,north'
    refuses 'is neither one-way nor two-way' in.csv
    csv 'source,target,capacity A->B,capacity B->A' 'a,b,5,5'
    same "$(imported link in.csv)" 'a_b a b capacity=5'
    echo 'graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 capacity 10 reverse_capacity 4 ]
          edge [ source 0 target 1 status "down" ] ]' >in.gml
    same "$(imported link in.gml)" "$(lines '0_1 0 1 capacity=10' '1_0 1 0 capacity=4')"
    refuses 'give --links directed' --links bidirected in.gml
    csv 'source,target,capacity,count' 'a,b,10,4'
    says "may bear on the numbers: 'count'" --quiet in.csv
}

@test "mirrored rows stay apart with ids or with --links, and keep their metrics when joined" {
    csv 'source,target,capacity,metric' 'a,b,10,5' 'b,a,10,7'
    same "$(imported link in.csv)" 'a_b a b capacity=10 routing-cost=5 metric=5 metric-back=7'
    says 'their capacities add up' --quiet --links bidirected in.csv
    same "$(records link out.tms | wc -l) $(imported link --links directed in.csv | wc -l)" '2 2'
    csv 'source,target,capacity' 'a,b,10' 'a,b,10'
    says 'in.csv:3: the row repeats an earlier one' --quiet in.csv
    csv 'id,source,target,capacity' 'x,a,b,10' 'y,b,a,10'
    says 'their capacities add up' --quiet in.csv
}

@test "--explain gives the format, the roles, the unit and the link model" {
    csv 'When,Src Site,Dst Site,Gbps,Remark' '2024-03-01,Köln,Bonn,1,ok'
    says 'format: long, as line 1 has' --quiet --explain --network "$FORMATS/network.gml" in.csv
    for text in "'Src Site': source, by its heading" "'Gbps': value" "'Remark': unread" 'format: gml' \
        'link model: bidirected, as the file says' "the stream's unit: Gbit/s"; do
        grep -qF "$text" messages
    done
    same "$(gzip -dc out.tms)" "$(tm-import --quiet --plain --network "$FORMATS/network.gml" in.csv)"
}

@test "each option says when it has no effect" {
    tm-import --quiet "$FORMATS/wide.csv" >in.tms
    for option in '--format wide' '--encoding cp1251' '--decimal comma' '--dates dmy' '--empty zero' '--repeats add' \
        '--interval 1h' '--sheet 1' --greenfield '--links directed'; do
        # shellcheck disable=SC2086 # an option and its argument
        says "warning: ${option% *} has no effect" --quiet $option in.tms
    done
    same "$(tm-import --quiet --format wide --decimal point --dates dmy --empty zero --interval 1h "$FORMATS/wide.csv" 2>&1 >/dev/null)" ''
}

@test "side files take units, encodings and either form of a name" {
    lines 'source,target,capacity,cost' 'Łódź,Gdańsk,1000,1' 'Łódź,Toruń,1000,1' 'Toruń,Gdańsk,1000,1' >links.csv
    csv 'time,Łódź>Gdańsk' 'x,100'
    tm-import --quiet --unit Mbit/s --network links.csv in.csv >in.tms
    lines 'Src Site;Dst Site;threshold' ';;Gbit/s' $'Ło\xcc\x81dz\xcc\x81;GDAŃSK;0,05' >side.csv
    same "$(route-vo --quiet --scheme vo --thresholds side.csv in.tms | records threshold)" 'Łódź Gdańsk 50'
    lines 'from,to,threshold' 'Łódź,Gdańsk,40000 kbit/s' | iconv -f UTF-8 -t CP1250 >side.csv
    same "$(BUSYHOUR_ENCODING=cp1250 route-vo --quiet --scheme vo --thresholds side.csv in.tms | records threshold)" 'Łódź Gdańsk 40'
    lines 'from,to,threshold (GB)' 'Łódź,Gdańsk,1' >side.csv
    ends 2 "cannot be converted to the stream's Mbit/s" route-vo --scheme vo --thresholds side.csv in.tms
    lines 'group,link,node' 'duct,Łódź_Gdańsk,' 'site,,Toruń' >side.csv
    same "$(nd-branchcut --quiet --routing dynamic --restore links --failures side.csv in.tms | result cost)" 3
}

@test "a stream keeps names that differ only in their form" {
    printf '%s\n' $'node e\xcc\x81' 'node é' $'pair e\xcc\x81 é' 'matrix m - 1' | stream >in.tms
    same "$(imported node in.tms | wc -l)" 2
}
