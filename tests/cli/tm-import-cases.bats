#!/usr/bin/env bats
# The made-up files of tests/cases/import, each of which was once misread or refused, to the end of their pipes.
load helpers
load import

# Links the files into the test's folder.
cases() {
    ln -s "$ROOT"/tests/cases/import/* .
}

# cost ARGUMENT...: of the design for what tm-import makes.
cost() {
    tm-import --quiet "$@" | nd-branchcut --quiet --threads 1 | result cost
}

# matrices ARGUMENT...: the labels and values, on one line.
matrices() {
    imported matrix "$@" | paste -sd';'
}

# hose_cost ARGUMENT...: its messages go to the file messages.
hose_cost() {
    route-vo --quiet --threads 1 --polytope hose "$@" base.tms 2>messages | result cost
}

@test "a label that names each demand does not make a matrix of each" {
    cases
    refuses '--columns label= for one matrix' --network line.csv --module 10:1 s1b.csv
    same "$(cost --columns label= --network line.csv --module 10:1 s1b.csv)" 17
    refuses '--columns label=' --format long --network s1a-links.csv s1a.demands
    same "$(cost --network s1a-links.csv --module 10:1 s1a.demands)" 17
    csv 'label,a>b,b>a' 'web,1,0' 'backup,0,2'
    same "$(tm-import --quiet in.csv | tm-export --quiet --format long | matrices)" 'web - 1 0;backup - 0 2'
}

@test "polls a second apart need --interval" {
    cases
    refuses '--interval' --network line.csv --module 10:1 s1c.csv
    same "$(matrices --interval 5min s1c.csv)" '2025-03-03T10:00 - 50 30 40;2025-03-03T10:05 - 50 30 40'
    same "$(cost --interval 5min --network line.csv --module 10:1 s1c.csv)" 17
}

@test "a row for each direction is one link, and kilometres are no capacity" {
    cases
    says 'warning: s2.txt: every row has its mirror' --quiet --network s2.txt s2-traffic.csv
    same "$(records link out.tms)" 'Arden_Brill Arden Brill capacity=10'
    same "$(imported link --network s3a.csv s3a-traffic.csv)" "$(lines 'Arden_Brill Arden Brill' 'Brill_Corve Brill Corve')"
}

@test "no column is read by its position below a header" {
    cases
    same "$(matrices --format long s3b.csv)" 's3b - 37500 7500'
    same "$(demands --format long --unit Gbit/s s3c.csv)" "$(lines 's3c Arden>Brill 5' 's3c Brill>Arden 1')"
    same "$(matrices --format long s3d.csv)" 's3d - 5 3'
    same "$(matrices s4.csv)" 's4 - 500 300'
}

@test "a unit in a heading, a key or an attribute is converted" {
    cases
    while read -r file kind values; do
        same "$file $(imported "$kind" --unit Mbit/s "$file" | sed 's/.*[ =]//' | paste -sd' ')" "$file $values"
    done <<'END'
s5a.csv link 100000
s5b.csv matrix 2000
keydef.graphml link 10000 40000
gbps.gml link 10000
s5d.graphml link 10000
mib.csv matrix 8388.608
fullwidth-long.csv matrix 5000
fullwidth-wide.csv matrix 5000
END
    same "$(imported module --module 155M:1 line.csv | head -n 1)" 'Arden_Brill 155 1'
    same "$(imported module --unit Gbit/s --module 155M:1 line.csv | head -n 1)" 'Arden_Brill 0.155 1'
}

@test "(MB) is a unit or a province, as the other headings show" {
    cases
    same "$(imported node s5c.csv)" "$(lines Arden Brill)"
    same "$(imported node keep-mb.csv)" "$(lines 'Regina (SK)' 'Winnipeg (MB)' 'London (GB)')"
    csv 'source,target,value' 'Arden,Brill (MB),1'
    same "$(tm-import --quiet in.csv | tm-export --quiet | imported node)" "$(lines Arden 'Brill (MB)')"
}

@test "units in the side files of route-vo" {
    cases
    near "$(hose_cost --hose hose-gbit.csv)" 5320
    near "$(hose_cost --constraints con-gbit.csv)" 4848.5
    route-vo --quiet --threads 1 --scheme vo --thresholds thr-gbit.csv base.tms >plan.tms
    records threshold plan.tms | grep -qx 'Berlin Paris 1200'
}

@test "ingress, totals and files without rows get a warning" {
    cases
    hose_cost --hose hose-ingress.csv
    grep -q 'warning: .*ingress as what it receives' messages
    near "$(hose_cost --constraints con-total.csv)" 4976.75
    grep -q "warning: .*'Total' is the sum of those above it" messages
    near "$(hose_cost --constraints con-empty.csv)" 4976.75
    grep -q 'warning: .*no constraint' messages
    near "$(hose_cost --constraints keep-real-total.csv)" 4348.75
}

@test "08:00-09:00 is a period, and a constant suffix a time zone" {
    cases
    same "$(imported matrix interval.csv | cut -c12-16 | paste -sd' ')" '08:00 09:00 10:00'
    same "$(matrices keep-zone.csv)" '2024-03-13T09:00 - 1;2024-03-13T10:00 - 2'
}

@test "rows with one time and pair are added only where they are parts" {
    cases
    same "$(imported matrix s7a.csv | cut -d' ' -f3 | paste -sd' ')" '10 11 12 10'
    says "'_field' tells matrices apart" --quiet s7b.csv
    same "$(matrices s7c.txt)" 'morning - 420;evening - 600'
    same "$(matrices keep-lsp.csv)" '2025-10-26T02:30 - 23'
    refuses '--repeats apart' blocks.csv
    same "$(matrices --repeats apart blocks.csv)" 'blocks - 5 7;blocks - 6 4;blocks - 5 8'
}

@test "matrices without names follow a network that counts from 0" {
    cases
    same "$(demands --network r3-links.csv r3.hist | grep '0>1\|2>1')" "$(lines 'r3 0>1 1' 'r3 2>1 6')"
}

@test "attributes, labels, plain lines and entities in GML and GraphML" {
    cases
    same "$(imported link s6a.gml); $(imported link s6b.graphml)" \
        'Arden_Brill Arden Brill capacity=40 metric=3; Arden_Brill Arden Brill capacity=40'
    same "$(imported node s6c.graphml)" "$(lines Arden Brill)"
    same "$(cost --network s6d.graphml --module 10:1 s6d.csv)" 1
    same "$(tm-import --quiet dir1u.graphml | meta links)" directed
    same "$(imported node ent.gml)" "$(lines MÜNCHEN Málaga Zürich Malmö København)"
    refuses "an entity of its own, 'uuml'" dtd.graphml
}

@test "a link that is down is left out, and SNDlib's comments are ignored" {
    cases
    says 'note: 1 link that is down is left out' down.xml
    same "$(records link out.tms)" ''
    same "$(demands hash.txt)" 'hash A>B 5'
    same "$(demands --unit Mbit/s hash2.txt)" '2024-03-13T14:00 A>B 5000'
}

@test "pixels are not priced as kilometres" {
    cases
    tm-import --quiet bp.csv pixel2.xml >in.tms
    ends 2 pixel nd-branchcut --hardware hwkm.csv in.tms
}

@test "notes on setup costs, and on a capacity with a cost" {
    cases
    says "whereas SNDlib's model always does" setup.txt
    same "$(nd-branchcut --quiet --setup-costs out.tms | result cost)" 100
    says 'nothing is installed' s8.csv
    same "$(records link out.tms); $(records module out.tms)" 'Arden_Brill Arden Brill; Arden_Brill 1000 10'
}

@test "a file's own encoding wins, --encoding reaches side files, and names match in one form" {
    cases
    same "$(imported pair --encoding cp1251 --network ru.graphml --pair-limits ru-lim.csv ru.csv)" 'Москва Казань hops=2'
    same "$(imported node --encoding cp1251 --network ru.graphml ru.csv)" "$(lines Москва Казань)"
    same "$(imported node --encoding cp1258 cp1258.csv)" "$(lines Hue Hanoi)"
    same "$(imported node --encoding cp1251 bom.csv)" "$(lines München B)"
    same "$(imported node decl2.graphml)" "$(lines Gdańsk Łódź)"
    same "$(imported node --network nfc.csv nfd.csv)" "$(lines Gdańsk München)"
}

@test "the exports of dashboards" {
    cases
    same "$(matrices --unit Mbit/s r1a.csv)" '2025-03-03T10:00 - 1200 850;2025-03-03T10:05 - 980 0'
    same "$(imported matrix r1b.csv | head -n 1)" '2025-03-03T09:00 - 1200.5 850.25'
    same "$(demands r1c.csv | head -n 1); $(demands r1e.csv)" '2025-03-03T10:00 Arden>Brill 12; 2025-03-03T10:00 Arden>Brill 12'
    same "$(matrices --empty zero r1d.csv)" '2025-03-03T10:00 - 0 8'
    same "$(matrices --unit Mbit/s unitsrow.csv)" '2024-03-13T14:00 - 1000 2000'
}

@test "the exports of collectors, with --columns" {
    cases
    same "$(matrices --columns source=PEER_SRC_IP,target=PEER_DST_IP,value=BYTES s3b.csv)" 's3b - 37500 7500'
    same "$(imported matrix --columns time=firstSeen,source=srcAddr,target=dstAddr,value=bytes r2b.csv | cut -d' ' -f3)" 11214
    refuses "both 'Average Mbits/s' and 'Max Mbits/s' could be" r2c.csv
    same "$(matrices --columns 'value=Average Mbits/s' r2c.csv); $(matrices --columns 'value=Max Mbits/s' r2c.csv)" 'r2c - 12; r2c - 25'
    same "$(imported link --columns source=Start,target=End,capacity=Capacity r2d.csv | cut -d' ' -f2-4)" 'Arden Brill capacity=25'
    same "$(demands r2e.csv | cut -d' ' -f2-)" "$(lines '1>2 4' '2>1 7')"
}

@test "the files of research code" {
    cases
    same "$(imported link r4a.txt | cut -d' ' -f4)" "$(lines capacity=100 capacity=100)"
    same "$(imported link r4b.intra | cut -d' ' -f4-)" 'metric=5 metric-back=7.5'
    same "$(matrices r4c.txt)" 'r4c - 1.5 2 3 4 5 6'
    same "$(imported link r5a.gml); $(imported link r5b.gml)" 'Arden_Brill Arden Brill; Arden_Brill Arden Brill capacity=unlimited'
    same "$(imported link --unit Gbit/s r5c.gml)" 'Arden_Brill Arden Brill capacity=10'
    same "$(imported node r5d.graphml)" "$(lines Arden Brill Corve)"
}

@test "tm-gen sends nothing between components, or from a junction" {
    cases
    tm-import --quiet --greenfield --module 1000:1 r6.gml | tm-gen --quiet --model gravity >in.tms
    same "$(demands in.tms | cut -d' ' -f2 | sort -u | paste -sd' ')" 'Arden>Brill Brill>Arden Corve>Dunmow Dunmow>Corve'
    nd-branchcut --quiet in.tms >plan.tms
    tm-import --quiet hyper.gml | tm-gen --quiet --model gravity >in.tms
    same "$(demands in.tms | cut -d' ' -f2 | tr '>' '\n' | sort -u | paste -sd' ')" 'Arden Brill Corve'
}

@test "options without an effect get a warning" {
    cases
    says 'warning: --hop-limits has no effect' --quiet --hop-limits --node-names x,y s2-traffic.csv
    grep -q 'warning: --node-names has no effect' messages
}

@test "the formats that were new are read" {
    cases
    same "$(imported link f1a.json)" "$(lines '0_1 0 1 capacity=50' '1_0 1 0 capacity=40')"
    same "$(demands f1b.json); $(imported node f1b.json | head -n 1)" 'f1b Arden>Brill 19.5; Arden x=1 y=2'
    same "$(demands --network f1c-net.json f1c-tm.json)" "$(lines '1 Arden>Brill 3.5' '2 Arden>Brill 6')"
    same "$(imported link f1c-net.json)" '0 Arden Brill capacity=400 metric=7'
    same "$(imported link f2.graph | tail -n 1)" 'e3 Corve Brill capacity=400 metric=20'
    same "$(demands f4.n2p); $(imported link f4.n2p)" 'f4 Arden>Brill 7.5; Arden_Brill Arden Brill capacity=25'
    same "$(demands f5.csv); $(imported link f5.csv | head -n 1)" 'f5 Arden>Brill 50; ab Arden Brill capacity=100 metric=4'
    same "$(demands f10.xlsx)" 'f10 Arden>Brill 5'
}

@test "the formats that are not read are named" {
    cases
    refuses 'Graphviz DOT' f3.dot
    refuses 'Cisco WAE' f6.txt
    refuses 'X file of the Abilene archive' f7-X.txt
    refuses YAML f8.yaml
    refuses NumPy f9.npy
}

@test "capacities of 0, reverse capacities and one-way rows limit the traffic" {
    cases
    tm-import --quiet z0.csv z0-traffic.csv >in.tms
    run route-vo --quiet --plain in.tms
    same "$status" 1
    tm-import --quiet rev.csv back60.csv >in.tms
    run nd-branchcut --quiet --plain in.tms
    same "$status" 1
    says 'makes two one-way links' mixed.csv
    same "$(meta links out.tms) $(records link out.tms | cut -d' ' -f1 | paste -sd' ')" 'directed Arden_Brill Brill_Corve Brill_Arden'
}

@test "odd but sound CSV, GML and GraphML" {
    cases
    same "$(matrices --empty skip nnan.csv)" '2025-03-03T10:00 - 8'
    same "$(imported node q2.csv)" "$(lines A '19" rack' B)"
    says '3 nodes, 3 links' par2.csv
    for file in hashc longc ns allfalse; do
        says ' 2 nodes' "$file.graphml"
    done
    says '2 nodes, 1 link' oneline.gml
    says '2 nodes, 1 link' int.gml
}

@test "a long comment takes no time to speak of" {
    need_plain_build
    { echo '<graphml><!--'; awk 'BEGIN { for (i = 0; i < 120000; i++) print "a line" }'; echo '--><graph><node id="a"/></graph></graphml>'; } >long.graphml
    (ulimit -t 2 && says '1 node' long.graphml)
}

@test "samples of unequal length get a warning from tm-average" {
    cases
    tm-import --quiet coarse.csv >in.tms
    ends 0 warning tm-average --quiet --plain --period day --slot 1h in.tms
}

@test "gzip with padding is read, and bzip2 of any level is named" {
    { gzip <"$FORMATS/wide.csv"; head -c 512 /dev/zero; } >padded.gz
    same "$(demands padded.gz)" "$(demands "$FORMATS/wide.csv")"
    printf 'BZh11AY&SY\0\0' | refuses 'compressed with bzip2'
}

@test "unbinned rows meet a limit before they fill the disk" {
    cases
    sh sparse.sh 12000 >sparse.csv
    (ulimit -f 20000 && refuses 'past the limit of 1000 values for each row: give --interval' --quiet sparse.csv)
    sh sparse.sh 50 | says 'the rows look unbinned' --quiet
}

@test "an export in SNDlib's grammar reads back" {
    cases
    tm-import --quiet snd-export.csv | tm-export --quiet --format sndlib >out.txt
    same "$(sed 's/#.*//; 1d' out.txt | LC_ALL=C grep -c '[^a-zA-Z0-9._ ()=-]\|[0-9]e-' || true)" 0
    same "$(imported pair out.txt); $(matrices out.txt)" "$(imported pair snd-export.csv); $(matrices snd-export.csv)"
}

@test "a plan as --network gets a note that names nd-apply" {
    tm-import --quiet "$FORMATS/sndlib.txt" | nd-branchcut --quiet --threads 1 >plan.tms
    says 'pass it through nd-apply' --network plan.tms "$FORMATS/wide.csv"
}
