#!/usr/bin/env bats
# Workbooks, JSON, the formats of other planning tools, and the limits of their readers.
load helpers
load import

# sheet NUMBER ROW...: a row is cells parted by bars. One that starts with < is XML, and a number is a number.
sheet() {
    mkdir -p book/xl/_rels
    lines "${@:2}" | awk -F'|' 'BEGIN { printf "<worksheet><sheetData>" } END { print "</sheetData></worksheet>" }
        NF { printf "<row r=\"%d\">", NR
             for (i = 1; i <= NF; i++)
                 if ($i ~ /^</) printf "%s", $i
                 else if ($i ~ /^[0-9.]+$/) printf "<c r=\"%c%d\"><v>%s</v></c>", 64 + i, NR, $i
                 else if ($i != "") printf "<c r=\"%c%d\" t=\"inlineStr\"><is><t>%s</t></is></c>", 64 + i, NR, $i
             printf "</row>" }' >"book/xl/$1.xml"
}

# workbook NAME...: packs those sheets, numbered from 1, into in.xlsx.
workbook() {
    need_command zip
    local number=0 sheets='' relations=''
    for name; do
        sheets+="<sheet name='$name' r:id='r$((++number))'/>"
        relations+="<Relationship Id='r$number' Type='x/worksheet' Target='$number.xml'/>"
    done
    echo "<workbook>${PROPERTIES:-}<sheets>$sheets</sheets></workbook>" >book/xl/workbook.xml
    echo "<Relationships>$relations<Relationship Id='s' Type='x/sharedStrings' Target='/xl/strings.xml'/>
          <Relationship Id='t' Type='x/styles' Target='styles.xml'/></Relationships>" >book/xl/_rels/workbook.xml.rels
    [[ -f book/xl/strings.xml ]] ||
        echo '<sst><si><r><t xml:space="preserve">Bad </t></r><r><t>Ems</t></r><rPh><t>hint</t></rPh></si></sst>' >book/xl/strings.xml
    echo '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd\.mm\.yyyy"/><numFmt numFmtId="165" formatCode="0.0 &quot;Gbit/s&quot;"/>
          </numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/><xf numFmtId="20"/><xf numFmtId="165"/></cellXfs>
          </styleSheet>' >book/xl/styles.xml
    rm -f in.xlsx
    (cd book && zip -q -1 -r ../in.xlsx xl)
}

@test "a sheet's dates, shared strings, formulas, titles and gaps" {
    sheet 1 'Traffic, March' '' 'Time|From|To|Note|Mbit/s' \
        '<c s="1"><v>45352.416666666664</v></c>|Köln|<c t="s"><v>0</v></c>||1.234' '' \
        '<c s="1"><v>45353</v></c>|Köln|Bonn|say "hi"|<c><f>1+1</f><v>2</v></c>'
    workbook March
    same "$(demands in.xlsx)" "$(lines '2024-03-01T10:00 Köln>Bad Ems 1.234' '2024-03-02T00:00 Köln>Bonn 2')"
    same "$(gzip <in.xlsx | demands)" "$(demands in.xlsx)"
    sheet 1 'date|time|a&gt;b' '<c s="2"><v>43890</v></c>|<c s="3"><v>0.5</v></c>|<c s="4"><v>1.5</v></c>'
    PROPERTIES='<workbookPr date1904="1"/>' workbook March
    same "$(demands --unit Mbit/s in.xlsx)" '2024-03-01T12:00 a>b 1500'
}

@test "a fault in a sheet gives its name and row" {
    sheet 1 'time|a&gt;b|b&gt;a' 'x|1|2' '' 'y|1'
    workbook March
    refuses 'in.xlsx[March]:4: the value of b>a is empty' in.xlsx
    sheet 1 'time|a&gt;b' 'x|<c t="e"><v>#DIV/0!</v></c>'
    workbook March
    refuses "in.xlsx[March]:2: the value '#DIV/0!'" in.xlsx
    head -c 300 in.xlsx | refuses 'damaged or cut short'
    zip -q other.zip book/xl/1.xml
    refuses 'a zip archive, and no workbook' other.zip
}

@test "sheets of different kinds combine, and two of one kind need --sheet" {
    sheet 1 'Read me first'
    sheet 2 'node|lon|lat' 'a|1|2' 'b|3|4'
    sheet 3 'source|target|capacity' 'a|b|10'
    sheet 4 '|a|b' 'a|0|1' 'b|2|0'
    sheet 5 '|a|b' 'a|0|3' 'b|4|0'
    workbook Notes Sites Links 2024-01
    says "the sheet 'Notes' is in no format" in.xlsx
    same "$(records node out.tms | head -n 1); $(records link out.tms); $(records matrix out.tms)" 'a x=1 y=2; a_b a b capacity=10; in - 1 2'
    workbook Notes Sites Links 2024-01 2024-02
    refuses "both '2024-01' and '2024-02' hold traffic: choose with --sheet" in.xlsx
    same "$(imported matrix --sheet 5 in.xlsx)" 'in - 3 4'
    says '2 matrices of 2 pairs, 2 nodes, 1 link' --network in.xlsx --sheet 2024-01 --sheet 2024-02 in.xlsx
    same "$(records matrix out.tms)" "$(lines '2024-01 - 1 2' '2024-02 - 3 4')"
    refuses "from 'Notes', 'Sites'" --sheet March in.xlsx
}

@test "a workbook that unpacks without end meets a limit, in little memory" {
    need_plain_build
    ulimit -v 400000
    sheet 1 'a'
    { printf '<worksheet>'; printf '<a>%.0s' {1..70}; } >book/xl/1.xml
    workbook Deep
    refuses 'nested deeper than the limit of 64' in.xlsx
    { printf '<worksheet a="'; head -c 20000000 /dev/zero | tr '\0' a; } >book/xl/1.xml
    workbook Tag
    refuses 'a tag or a comment is longer than the limit' in.xlsx
    awk 'BEGIN { printf "<worksheet><sheetData>"; for (i = 1; i < 9000; i++) printf "<row><c r=\"XFD1\"><v>1</v></c></row>" }' >book/xl/1.xml
    workbook Wide
    refuses 'more text than the limit of 96 MiB' --sheet 1 in.xlsx
    # The size that the directory states for the last member, set to 1 GiB.
    (cd book && zip -q -d ../in.xlsx xl/1.xml && zip -q -X ../in.xlsx xl/1.xml)
    printf '\0\0\0\100' | dd of=in.xlsx bs=1 seek=$(($(wc -c <in.xlsx) - 22 - 8 - 22)) conv=notrunc 2>/dev/null
    refuses 'unpacks to more than the limit of 512 MiB' in.xlsx
}

@test "JSON meets its limits in little memory" {
    need_plain_build
    ulimit -v 400000
    { printf '{"nodes": '; printf '[%.0s' {1..70}; } | refuses 'nested deeper than the limit of 64'
    awk 'BEGIN { print "{\"graph\": {\"a\": ["; for (i = 0; i < 500000; i++) print "{}," }' >in.json
    refuses 'a JSON value is larger than the limit' in.json
    awk 'BEGIN { print "{\"nodes\": ["; for (i = 0; i < 20000; i++) print "{}," }' >in.json
    refuses 'more nodes than the limit' in.json
}

@test "node-link JSON, with members in any order and Python's words" {
    same "$(demands "$FORMATS/node-link.json" | cut -d' ' -f2-)" "$(head -n 2 "$FORMATS/wide.csv" | demands | cut -d' ' -f2-)"
    same "$(imported link "$FORMATS/node-link.json")" \
        "$(lines 'Köln_Bonn Köln Bonn capacity=10000 metric=5' 'Bonn_Bad Ems Bonn Bad Ems capacity=unlimited')"
    sed 's/"target": 2/"target": 7/' "$FORMATS/node-link.json" | refuses ":5: the edge's target '7' is no node's id"
    sed 's/"id": 1,/"id" 1,/' "$FORMATS/node-link.json" | refuses ':9: the JSON is not well formed'
    head -n 7 "$FORMATS/node-link.json" | refuses 'the JSON is cut short'
    echo '{"name": "x"}' | refuses 'this JSON is no node-link graph'
    lines '{"a": 1}' '{"a": 2}' | refuses 'JSON Lines'
}

@test "our own JSON gives the stream back, with its guarantee" {
    without_steps() { gzip -dcf | grep -v '^step'; }
    same "$(tm-import --quiet "$FORMATS/export.json" | without_steps)" "$(tm-import --quiet --hop-limits "$FORMATS/sndlib.txt" | without_steps)"
    tm-import --quiet --network "$FORMATS/weights.intra" "$FORMATS/wide.csv" | tm-lbtd --quiet -k 1 >in.tms
    same "$(tm-export --quiet --format json in.tms | tm-import --quiet | without_steps | grep -v median)" "$(without_steps <in.tms | grep -v median)"
    tm-import --quiet "$FORMATS/sndlib.txt" | nd-branchcut --quiet --threads 1 | tm-export --quiet --format json >plan.json
    says 'warning: plan.json: the plan is left out' --quiet plan.json
    sed 's/1234.5,2,/2,/' "$FORMATS/export.json" | refuses 'the matrices have 5 values, for 6 pairs'
}

@test "a JSON list is a table" {
    same "$(demands "$FORMATS/rows.json")" "$(lines '2024-03-01T10:00 Bad Ems>Bonn 0.125' '2024-03-01T10:00 Köln>Bonn 1234.5')"
    same "$(echo '[[0, 1, 2], [3, 0, 4], [5, 6, 0]]' | imported matrix)" '1 - 1 2 3 4 5 6'
}

@test "Net2Plan's default layer, in its two units, without the link that is down" {
    says "only the default one, 'IP', is read" "$FORMATS/network.n2p"
    same "$(meta unit out.tms); $(records link out.tms); $(records matrix out.tms)" 'Mbit/s; Köln_Bonn Köln Bonn capacity=10000; network - 1234.5'
    sed 's/"Mbps"/"Erlang"/' "$FORMATS/network.n2p" | refuses 'the links are in Gbit/s, and the demands in Erlang'
    echo '<network><physicalTopology><node name="a"/><node name="b"/><link originNodeId="1" destinationNodeId="0" linkCapacityInErlangs="9"/>
          </physicalTopology><demandSet><demandEntry ingressNodeId="1" egressNodeId="0" offeredTrafficInErlangs="3"/></demandSet></network>' >old.n2p
    same "$(imported link old.n2p); $(demands old.n2p)" 'b_a b a capacity=9; old b>a 3'
}

@test "pyNTM, Rocketfuel and REPETITA" {
    says 'the RSVP LSPs are left out' "$FORMATS/pyntm.csv"
    same "$(meta links out.tms); $(records link out.tms | tail -n 1); $(records matrix out.tms)" \
        'directed; to-köln Bonn Köln capacity=10000 metric=7; pyntm - 1234.5'
    same "$(imported link "$FORMATS/weights.intra" | cut -d' ' -f4-)" "$(lines 'metric=5 metric-back=7.5' metric=2)"
    same "$(head -n 3 "$FORMATS/weights.intra" | tm-import --quiet | meta links)" directed
    same "$(demands --unit Mbit/s --network "$FORMATS/repetita.graph" "$FORMATS/repetita.demands")" \
        "$(lines 'repetita Bad_Ems>Köln 5000' 'repetita Köln>Bonn 1234.5')"
    same "$(imported link "$FORMATS/repetita.graph" | head -n 2 | cut -d' ' -f4-)" "$(lines 'capacity=10000000 metric=5' 'capacity=2500000 metric=7')"
    head -n 4 "$FORMATS/repetita.demands" | refuses 'announces 3 rows, but has 2'
}

@test "other files are named for what they are" {
    while IFS='|' read -r bytes name; do
        printf %b "$bytes" | refuses "$name"
    done <<'END'
\x80\x04\x95\0\0|a Python pickle
PAR1\x15\0|a Parquet file
\xd0\xcf\x11\xe0|an Excel workbook of the old kind
// a comment\nstrict graph {\na -- b }\n|Graphviz DOT
---\nlinks:\n- source: a\n  target: b\n|YAML
<?xml version="1.0"?>\n<gexf><graph/></gexf>|GEXF
<!DOCTYPE html>\n<html>|a web page
*Vertices 2\n|Pajek
node,out,in\na,1,2\n|route-vo --hose
END
}

@test "the published files have the right counts" {
    need_data
    while read -r file counts; do
        says "$counts" "$BUSYHOUR_DATA/$file"
    done <<'END'
abilene/links-2003.csv 12 nodes, 15 links
formats/json/teal-B4.json 12 nodes, 38 links
formats/json/topohub-polska.json 1 matrix of 66 pairs, 12 nodes, 18 links
formats/json/roadef-A10-net.json.gz 150 nodes, 966 links
formats/json/roadef-A10-tm.json.gz 2 matrices of 1000 pairs
formats/net2plan/NSFNet.n2p 1 matrix of 182 pairs, 14 nodes
formats/net2plan/NSFNet_N14_E42.n2p 14 nodes, 42 links
formats/net2plan/dfn-bwin_N10_E90_withTraffic.n2p 90 pairs, 10 nodes, 90 links
formats/other/cfr-rl-Abilene.txt 12 nodes, 15 links
formats/other/gnpy-CORONET.xlsx 100 nodes, 136 links
formats/other/teavar-B4.txt 12 nodes, 19 links
formats/pyntm/igp_routing_topology.csv 1 pair, 7 nodes, 18 links
repetita/rf1239.graph 315 nodes, 1944 links
END
}
