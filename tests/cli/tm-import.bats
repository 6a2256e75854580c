#!/usr/bin/env bats
# Networks, the formats that are not CSV, folders and streams.
load helpers
load import

@test "SNDlib native gives links, modules, demands, time and unit" {
    says 'hop limits are left out' "$FORMATS/sndlib.txt"
    same "$(records node out.tms)" "$(lines 'Köln x=6.96 y=50.94' 'Bonn x=7.1 y=50.73' BadEms)"
    same "$(records link out.tms | head -n 1)" 'north Köln Bonn capacity=100 capacity-cost=7 routing-cost=2 setup-cost=30'
    same "$(records module out.tms)" "$(lines 'north 1000 1250.5' 'north 10000 4000' 'east unlimited 900')"
    same "$(records matrix out.tms)" '2024-03-01T10:00 - 1234.5 2 30.25 0 5000 0.125'
    same "$(meta unit out.tms) $(meta links out.tms) $(records pair out.tms | grep -c hops)" 'Mbit/s bidirected 0'
    same "$(imported pair --hop-limits "$FORMATS/sndlib.txt" | grep hops)" "$(lines 'Köln BadEms hops=2' 'Bonn Köln hops=1')"
}

@test "SNDlib XML gives the same stream, in the encoding that it declares" {
    want=$(tm-import --quiet --plain --hop-limits "$FORMATS/sndlib.txt")
    same "$(tm-import --quiet --plain --hop-limits "$FORMATS/sndlib.xml")" "$want"
    sed 's/UTF-8/IBM850/' "$FORMATS/sndlib.xml" | iconv -f UTF-8 -t IBM850 >old.xml
    same "$(tm-import --quiet --plain --hop-limits old.xml)" "$want"
}

@test "faults in SNDlib files give the line and the cause" {
    sed 's/( Bonn BadEms ) 0/( Bonn BadEmms ) 0/' "$FORMATS/sndlib.txt" |
        refuses ":19: the node 'BadEmms' is not declared (near names: BadEms)"
    sed 's/1 5000/1 -5/' "$FORMATS/sndlib.txt" | refuses ":29: the demand '-5' is negative"
    head -n 26 "$FORMATS/sndlib.txt" | refuses 'cut short'
    head -n 20 "$FORMATS/sndlib.xml" | refuses 'cut short'
    sed 's/<demandValue> 5000 <.demandValue>//' "$FORMATS/sndlib.xml" | refuses 'lacks its demandValue'
}

@test "XML may not declare entities or nest without end" {
    echo private >secret
    lines '<!DOCTYPE network [<!ENTITY x SYSTEM "secret">]>' '<network>&x;</network>' | refuses "an entity of its own, 'x'"
    lines '<!DOCTYPE network SYSTEM "secret">' '<network>&x;</network>' | refuses "an entity of its own, 'x'"
    { echo '<graphml>'; printf '<a>%.0s' {1..70}; } | refuses 'nested deeper than the limit of 64'
    { echo 'graph ['; printf 'a [ %.0s' {1..70}; } | refuses 'nested deeper than the limit of 64'
    lines '<?xml version="1.0"?>' '<html/>' | refuses 'this XML is no file of SNDlib'
}

@test "TOTEM matrices take a topology, in their own unit" {
    says 'the network is converted from Mbit/s to kbit/s' --network "$FORMATS/totem-topology.xml" "$FORMATS/totem.xml"
    same "$(records matrix out.tms)" '2024-03-01T10:00 - 1234.5 2 30.25 0 5000 0.125'
    same "$(records link out.tms)" "$(lines 'south Köln Bonn capacity=10000' 'north Bonn Köln capacity=10000' \
        'east Bonn Bad Ems capacity=2500 routing-cost=0.02 metric=20')"
    same "$(meta links out.tms) $(records node out.tms | grep -c x=)" 'directed 1'
    same "$(imported link --links bidirected "$FORMATS/totem-topology.xml" | cut -d' ' -f1)" "$(lines south east)"
    sed '/north/s/>10</>20</' "$FORMATS/totem-topology.xml" | refuses 'south and north differ' --links undirected
}

@test "GML and GraphML: parallel links, repeated labels, a loop, missing coordinates" {
    says '1 link from a node to itself is dropped' "$FORMATS/network.gml"
    same "$(records node out.tms)" "$(lines 'Köln x=6.96 y=50.94' 'Bonn x=7.1 y=50.73' 'Bad Ems' None_3 None_4)"
    same "$(records link out.tms | head -n 2)" "$(lines 'Köln_Bonn Köln Bonn capacity=10000' 'Köln_Bonn_2 Köln Bonn')"
    same "$(tm-import --quiet --plain "$FORMATS/network.graphml")" "$(gzip -dc out.tms)"
    same "$(imported link --greenfield "$FORMATS/network.gml" | grep -c capacity)" 0
    same "$(imported link --links directed "$FORMATS/network.gml" | wc -l)" 8
    echo 'graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 LinkSpeed "34-45" LinkSpeedUnits "M" ]
          edge [ source 0 target 1 LinkSpeed "2.5" LinkSpeedUnits "G" ] ]' | says "the link speed '34-45 M' is no amount" --quiet
    same "$(records link out.tms)" "$(lines '0_1 0 1' '0_1_2 0 1 capacity=2500')"
    sed 's/target 4/target 9/' "$FORMATS/network.gml" | refuses ":19: the edge's target '9' is no node's id"
    head -n 12 "$FORMATS/network.gml" | refuses 'cut short'
}

@test "yEd's labels and positions" {
    lines '<graphml xmlns:y="y"><key id="g" for="node"/><graph edgedefault="directed">' \
        '<node id="n0"><data key="g"><y:Geometry x="1" y="2"/><y:NodeLabel>Bad' 'Ems<y:LabelModel/></y:NodeLabel></data></node>' \
        '<node id="n1"/><edge id="e0" source="n0" target="n1"/></graph></graphml>' >drawn.graphml
    says '2 nodes, 1 link' drawn.graphml
    same "$(records node out.tms | head -n 1); $(records link out.tms); $(meta links out.tms)" 'Bad Ems x=1 y=2; e0 Bad Ems n1; directed'
}

@test "in a list of links a capacity with a price is a module, and one without is installed" {
    same "$(imported module "$FORMATS/links.csv")" "$(lines 'north 1000 1250.5' 'north 10000 4000' 'east 1000 900' 'ring 2500 1100')"
    csv 'From;To;Speed' 'a;b;10G' 'a;b;155 Mbit/s'
    same "$(imported link --network in.csv "$FORMATS/wide.csv")" "$(lines 'a_b a b capacity=10000' 'a_b_2 a b capacity=155')"
    csv 'a,b,installed (Gbps),capacity (Gbps),price' 'b,c,1,10,€500'
    same "$(imported link --unit Mbit/s in.csv); $(imported module --unit Mbit/s in.csv)" 'b_c b c capacity=1000; b_c 10000 500'
    csv 'source,target,cost' 'a,b,1'
    refuses 'has no capacity to be the price of' in.csv
    csv 'id,source,target' 'x,a,b' 'x,a,c'
    refuses 'in.csv:3: the link x comes again' in.csv
    same "$(imported node "$FORMATS/links.csv" "$FORMATS/nodes.csv" | tail -n 1)" 'Bad Ems x=7.71 y=50.33'
}

@test "names are matched in spite of case and spaces, and others get near names" {
    csv 'time,KÖLN>bonn,bonn>BadEms,Bonnn>KÖLN' 'x,1,2,3'
    says "'BadEms' is taken for the network's node 'Bad Ems'" --network "$FORMATS/links.csv" in.csv
    says "the network has no node 'Bonnn' (near names: Bonn)" "$FORMATS/links.csv" in.csv
    same "$(records pair out.tms)" "$(lines 'Köln Bonn' 'Bonn Bad Ems' 'Bonnn Köln')"
    csv 'source,target,value' 'Bonn,Köln,1' 'BONN,Köln,2'
    says "'Bonn' and 'BONN' differ only in case or spaces" in.csv
    same "$(demands --network "$FORMATS/links.csv" in.csv)" 'in Bonn>Köln 3'
}

@test "a network attached mid-pipe keeps the claim and the pairs, and drops the plan and old links" {
    stream >old.tms <<'END'
meta relation upper
meta domination static
node Bonn
node köln
link old Bonn köln
pair köln Bonn peak=9
matrix m - 5
result cost 1
END
    says 'the plan is dropped' --network "$FORMATS/sndlib.txt" <old.tms
    same "$(meta relation out.tms); $(records pair out.tms); $(records matrix out.tms)" 'upper; Köln Bonn peak=9; m - 5'
    same "$(records link out.tms | cut -d' ' -f1) $(records result out.tms)" "$(lines north east 'ring ')"
    same "$(imported result old.tms)" 'cost 1'
    head -n 7 old.tms | refuses 'cut short'
}

@test "undirected demands add both directions, and need undirected links" {
    same "$(imported matrix --demands undirected "$FORMATS/wide.csv" | head -n 1)" '2024-03-01T10:00 - 1264.75 5002 0.125'
    says 'the links are taken as undirected' --demands undirected --network "$FORMATS/links.csv" "$FORMATS/wide.csv"
    same "$(meta links out.tms)" undirected
    cp out.tms both.tms
    refuses 'cannot part them again' --demands directed both.tms
    refuses 'need undirected links' --demands undirected --links bidirected "$FORMATS/sndlib.txt"
}

@test "--module goes on every link, and --unit names or converts" {
    same "$(imported module --module 1000:7 --module 40:1 "$FORMATS/links.csv" | grep -c ' 1000 7$\| 40 1$')" 6
    refuses 'not of the form CAPACITY:COST' --module 10 "$FORMATS/links.csv"
    refuses 'the capacity is zero' --module 0:1 "$FORMATS/links.csv"
    refuses 'needs links' --module 1:1 "$FORMATS/wide.csv"
    same "$(demands --unit Mbps "$FORMATS/totem.xml" | head -n 1)" '2024-03-01T10:00 Bad Ems>Bonn 0.000125'
    refuses 'cannot be converted to Erlang' --unit Erlang "$FORMATS/totem.xml"
    says 'taken to be in Mbit/s like the network' --network "$FORMATS/network.gml" "$FORMATS/wide.csv"
}

@test "--pair-limits gives pairs their own hops and diversification" {
    csv 'From;To;Max hops;Diversification' 'köln;Bonn;2;' 'Bonn;Köln;;0,5'
    same "$(imported pair --pair-limits in.csv "$FORMATS/wide.csv" | grep '=')" "$(lines 'Köln Bonn hops=2' 'Bonn Köln diversification=0.5')"
    csv 'source,target,hops' 'Köln,Bon,2'
    refuses "in.csv:2: unknown node 'Bon' (near names: Bonn)" --pair-limits in.csv "$FORMATS/wide.csv"
    csv 'source,target,diversification' 'Köln,Bonn,50'
    refuses 'at most 1' --pair-limits in.csv "$FORMATS/wide.csv"
    csv 'Köln,Bonn,2' 'Köln,Bonn,3'
    refuses 'an earlier row gives' --pair-limits in.csv "$FORMATS/wide.csv"
}

@test "a folder is read in order of time, or else of name, and an empty matrix is a gap" {
    mkdir -p timed/below named
    cp "$FORMATS/totem.xml" timed/a.xml
    sed 's/2024-03/2024-02/' "$FORMATS/totem.xml" | gzip >timed/below/b.xml.gz
    sed '/<src/d' "$FORMATS/totem.xml" >timed/c.xml
    echo words | tee timed/README >timed/.hidden
    says '1 matrix with missing values is skipped' timed
    same "$(records matrix out.tms | cut -c1-7)" "$(lines 2024-02 2024-03)"
    for name in tm10 tm2 tm1; do cp "$FORMATS/square.csv" "named/$name.csv"; done
    same "$(imported matrix named | cut -d' ' -f1)" "$(lines tm1 tm2 tm10)"
    mkdir none
    refuses 'the folder has no files' none
}

@test "a network without traffic leads to a plan, whose links add up to its cost" {
    sed '/None/d; /source 3/d' "$FORMATS/network.gml" | tm-import --quiet --greenfield --module 10000:3 |
        tm-gen --quiet --model gravity | nd-branchcut --quiet >plan.tms
    holds "$(result cost plan.tms) >= 6"
    same "$(tm-export --quiet --table links plan.tms | awk -F, 'NR > 1 { sum += $7 } END { print sum }')" "$(result cost plan.tms)"
}

@test "every published file imports, and the formats agree" {
    need_data
    cd "$BUSYHOUR_DATA"
    for file in formats/*/* sndlib/*; do
        tm-import --quiet "$file" >"$SCRATCH/out.tms"
    done
    same "$(tm-import --quiet --plain formats/sndlib-xml/polska.xml)" "$(tm-import --quiet --plain sndlib/polska.txt)"
    for file in formats/topology-zoo/*.graphml; do
        same "$(tm-import --quiet --plain "$file" | sort)" "$(tm-import --quiet --plain "${file%graphml}gml" | sort)"
    done
    same "$(demands formats/totem/Intra*)" "$(head -n 4 formats/csv/wide-unnamed.csv | demands)"
}
