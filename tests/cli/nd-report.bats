#!/usr/bin/env bats
load helpers

# words [FILE]: the page's text, without its markup.
words() {
    sed '/<style>/,/<\/style>/d; s/<[^>]*>/ /g; s/&#39;/'\''/g' "${1:--}" | tr -s ' \n' ' '
}

# shows FILE TEXT...
shows() {
    local text page
    page=$(words "$1")
    for text in "${@:2}"; do
        [[ $page == *"$text"* ]] || { echo "lacks: $text" >&2; return 1; }
    done
}

# The page is whole, has only numbers for numbers, and runs and loads nothing.
sound() {
    same "$(tail -n 1 "$1")" '</html>'
    same "$(grep -ciE '<(script|img|link|iframe|a) |<script|url\(|[^a-z](nan|inf)[^a-z]' "$1")" 0
}

plan() {
    printf '%s\n' 'meta unit Gbit/s' 'meta baseline mean-week' 'step tm-average' 'node A' 'node B' 'node C' \
        'link ab A B setup-cost=5' 'link ac A C capacity=10' 'link cb C B capacity=16' 'module ab 10 1500' \
        'pair A B' 'matrix day - 8' 'matrix night - 2' 'result routing dynamic' 'result restore links' \
        'result setup-costs yes' 'result cost 3005' 'result bound 2704.5' 'result peak-cost 6010' \
        'install ab 10 2' 'route * A B 1 ab' 'reroute * link:ab A B 1 ac cb'
}

@test "a plan's page has the verdict, the figures, the materials and each link's worst case" {
    plan | stream | nd-report >page
    sound page
    shows page 'Verified. The plan carries all 2 matrices, also after any one link fails' 'before it: mean-week' \
        'Cost 3,005' 'Lower bound 2,704.5 a gap of 10%' 'Saving 50.0%' 'Module of 10 Gbit/s 1 link 2 3,000' \
        'Setting up links 5 Total 3,005' 'A → C ac 10 8 80.0% day link ab' 'A → B ab 20 8 40.0% day none' 'A – B ab 2 × 10 Gbit/s – 20 Gbit/s 3,005' \
        'positions are schematic' tm-average
}

@test "a plan that fails its check says so first, boasts of no saving, and gives status 1" {
    plan | sed 's/day - 8/day - 11/' | stream >plan.tms
    run hushed nd-report plan.tms
    same "$status" 1
    echo "$output" >page
    sound page
    shows page 'This plan fails its check. Do not build it. It does not carry 1 of 2' 'link ac (A&#62;C) is overloaded'
    [[ $output != *Verified* && $output != *Saving* ]]
}

@test "broken routes, an undecided search and a lower set are not shown as verified" {
    plan | sed 's/1 ac cb/1 cb ac/' | stream >plan.tms
    ends 1 'routes cannot be followed' nd-report plan.tms
    plan | sed '/route /d; /restore/d; s/day - 8/day - 25/' | stream >plan.tms
    ends 3 'Not verified' nd-report --time-limit 1e-9 plan.tms
    plan | sed '1a meta relation lower' | stream >plan.tms
    ends 0 'Not a plan to build' nd-report plan.tms
}

@test "bad input gives no page" {
    plan | sed 's/routing dynamic/routing magic/' | stream >plan.tms
    run hushed nd-report plan.tms
    same "$status:$output" 2:
}

@test "users' text stays text" {
    local evil="<script>x('\"\&%s%n"
    plan | sed -E "s/\b(A|ab|day|mean-week|tm-average|Gbit.s)\b/&$evil/g" | stream |
        nd-report --title '</title><img src=x>' >page
    sound page
    grep -qF 'A&#60;script&#62;x(&#39;&#34;&#38;%s%n' page
    same "$(grep -c "x('" page)" 0
}

@test "a series shows its gaps, outliers and largest pairs" {
    {
        printf '%s\n' 'meta unit Mbit/s' 'node A' 'node B' 'pair A B' 'pair B A'
        printf 'matrix 2026-01-01T0%d:00 - 3000 1000\n' 0 1 2 6 7
        echo 'matrix 2026-01-01T08:00 - 400000 0'
    } | stream | nd-report >page
    sound page
    shows page '1 gap, with 3 intervals missing' '2026-01-01T02:00 2026-01-01T06:00 3h' \
        '2026-01-01T08:00 400 Gbit/s 100' 'A → B 75.0% 3,000 3,000' 'All pairs together, Gbit/s 0 1 2 3 4 '
    same "$(grep -c "class='gap'" page) $(grep -c "class='outlier'" page)" '1 1'
}

@test "no traffic, one matrix, a network alone and extreme values all give a sound page" {
    local matrices
    for matrices in '' 'matrix m - 0' 'matrix m - 0\nmatrix n - 0' 'matrix m - 1e-300\nmatrix n - 1e100' \
        'matrix 0001-01-01 - 1e-9\nmatrix 9999-01-01 - 2e-9' 'matrix 12:00 - 1\nmatrix 12:00 - 1'; do
        printf 'node A x=1 y=1\nnode B x=1 y=1\nlink l A B capacity=unlimited\npair A B\n%b\n' "$matrices" |
            stream | nd-report >page
        sound page
    done
    stream </dev/null | nd-report >page
    sound page
}

@test "the page does not grow with the series or the network" {
    tm-gen --model daily --nodes 3 --count 20000 | nd-report >page
    holds "$(wc -c <page) < 80000"
    tm-gen --model scenarios --nodes 150 --count 2 | nd-report >page
    shows page 'the 64 busiest of 150 nodes'
    holds "$(wc -c <page) < 400000"
}

@test "a map without coordinates keeps 50 nodes apart, and names them all" {
    awk 'BEGIN { for (v = 0; v < 50; v++) print "node Location" v
                 for (v = 0; v < 70; v++) print "link L" v, "Location" v % 50, "Location" (v < 50 ? v + 1 : 7 * v + 3) % 50 }' |
        stream | nd-report >page
    same "$(grep -c "class='name'" page)" 50
    awk -F"'" '/^<circle/ { for (i = 0; i < n; i++) if ((x[i] - $2)^2 + (y[i] - $4)^2 < 400) exit 1
                            x[n + 0] = $2; y[n++] = $4 }' page
}

study() {
    echo '# modular capacities, method best; gaps and savings are shares of the upper cost'
    printf '%s\n' 'k upper lower gap excess-gap rerouting-saving routing' '5 1100 990 0.1 - 0.2 static' \
        '1 1500 750 0.5 0.625 0.4 static' '1 1200 900 0.25 0.3 - dynamic' | tr ' ' '\t'
}

@test "a study gets a plot and a table for each routing" {
    study | nd-report --study - >page
    sound page
    shows page 'static routing 1,100 within 10.0% of the least possible, with K = 5' \
        '1 1,500 750 50.0% 62.5% 40.0% 5 1,100 990 10.0% – 20.0%' '1 1,200 900 25.0% 30.0% –' 'otherwise an estimate'
    same "$(grep -c '<svg' page)" 4
}

@test "a broken study is refused with its line" {
    study | sed 's/1500/much/' >table
    ends 2 'table:4:' nd-report --study table
    study | sed 's/dynamic/magic/' >table
    ends 2 'neither static nor dynamic' nd-report --study table
    study | head -n 2 >table
    ends 2 'no rows' nd-report --study table
}

triangle() {
    printf '%s\n' 'node A' 'node B' 'node C' 'link ab A B capacity=4' 'link ac A C capacity=10' \
        'link cb C B capacity=10' 'module ab 10 1' 'pair A B' 'matrix day - 8' 'matrix night - 2' | stream
}

@test "a volume plan shows its reservations, thresholds and paths" {
    triangle | route-vo --scheme svo | nd-report >page
    sound page
    shows page 'Verified.' 'Cost 12 ' 'A → B ab 4 4 100.0% 4 day' 'A → C ac 4 10 40.0% 4 day' 'Second paths A → B 2 ' 'via C'
    triangle | route-vo --scheme gvo --overflow 1.5 | nd-report >page
    shows page 'Rented overflow capacity' '2 to 8' 'direct (on rented capacity)'
    triangle | route-vo --scheme dynamic --polytope hose >plan.tms
    ends 1 'only a lower bound for dynamic routing' nd-report plan.tms
}

@test "a lightpath plan shows its transceivers" {
    triangle | vtd-design --capacity 3 | nd-report >page
    sound page
    shows page 'Lightpath plan' 'Cost 6 transceivers' 'Lightpath of 3 1 link 3 6' 'Transmitters Receivers A 3 0 B 0 3'
}

@test "equipment is in the bill of materials, and listed by node" {
    tm-import --unit Mbit/s --network "$SAMPLES/backbone.txt" "$SAMPLES/week.csv" | tm-select --to 2024-01-01T00:00 |
        nd-branchcut --hardware "$SAMPLES/hardware.csv" --gap 0.3 | nd-report >page
    shows page 'Node design ' 'Card ' 'Node Design Cards Cost Lisbon '
    sed -n '/Bill of materials/,/<\/table>/s/.*>\([0-9,.]*\)<\/td><\/tr>$/\1/p' page | tr -d , >costs
    near "$(sed '$d' costs | paste -sd+)" "$(tail -n 1 costs)" 1e-5
}

# Today A reaches B directly, and over C after a failure. S hangs on one link.
metric_plan() {
    printf '%s\n' 'meta unit kbit/s' 'node A' 'node B' 'node C' 'node S' 'link ab A B capacity=2488000 metric=1' \
        'link ac A C capacity=9953000 metric=1' 'link cb C B capacity=9953000 metric=1' 'link bs B S capacity=155000 metric=1' \
        'pair A B' 'pair S B' 'matrix 2026-01-01T09:00 - 4976000 1000' 'matrix 2026-01-01T10:00 - 1000000 2000' \
        'result routing igp' 'metric ab 5 1' 'metric ac 1' 'metric cb 1' 'metric bs 1'
}

@test "a plan by metrics shows what changes, and how today's metrics would do, in fitting units" {
    metric_plan | stream | nd-report >page
    sound page
    shows page 'Routing plan' 'nothing is bought' 'The metric changes on 1 of 4 links. Link Today New A – B ab 1 5, back 1 ' \
        'The plan needs its new metrics. On shortest paths' 'would be at 200.0%' 'A → C ac 9.953 4.976 50.0%' 'Amounts are in Gbit/s'
    same "$(grep -c '[0-9],[0-9]*,[0-9][0-9][0-9]' page)" 0
    metric_plan | sed 's/routing igp/routing static\nroute * A B 0.2 ab\nroute * A B 0.8 ac cb\nroute * S B 1 bs/; /^metric/d' |
        stream | nd-report >page
    shows page 'The plan needs explicit routes.' "Under today's metrics" 'A → B ab 200.0% 2026-01-01T09:00 40.0%'
    metric_plan | sed 's/routing igp/routing sr\nsegments A B 1 C/; s/metric ab 5 1/metric ab 1/' | stream | nd-report >page
    shows page "Every link keeps today's metric" '1 of 2 pairs is steered' 'A → B 100% C '
}

@test "failures come worst first, and the timeline marks the matrices that fail" {
    metric_plan | sed '/routing igp/a result restore links,nodes\nresult allow-cut-off yes\nexcused link:bs S B' | stream >plan.tms
    hushed nd-report plan.tms >page || same $? 1
    sound page
    shows page 'tested with any one link or node down' 'it carries 4.976 Gbit/s in matrix 2026-01-01T09:00 with link ac down' \
        '8 failures were tested, one at a time, and the plan does not survive 3' \
        'Traffic lost link ac A → B ab 200.0% 2026-01-01T09:00 1 – link cb' '2 Mbit/s 1 pair cut off' \
        'not carried: 1' 'Matrices that are not carried 1 of 2'
    same "$(grep -c "class='fails'" page)" 2
}

@test "matrices that are left out, estimated traffic and the cost of shortest paths are shown" {
    plan | sed 's/day - 8/day - 80/; s/mean-week/scaled@by@2.4603750000000004/; 1a meta estimated from@counters
        /peak-cost/a result coverage 0.5\nresult shortest-path-cost 4505\nuncovered 1' | stream | tr @ ' ' | nd-report >page
    sound page
    shows page 'carries 1 of 2 matrices (50%)' 'Matrices that are left out' '1 day left out' 'left out: 1' \
        'estimated, not measured : from counters' 'each link sized for its peak 4,505' 'before it: scaled by 2.46.'
    [[ $(words page) != *2.4603* ]]
}

@test "the map marks what is bought, and colours tell loads apart" {
    plan | stream | nd-report >page
    same "$(sed -n "s/.*class='bought'[^>]*>\([^<]*\)<.*/\1/p" page)" +20
    shows page 'Cost 3,005 of the purchases'
    same "$(grep -o "stroke='#[0-9a-f]*' stroke-width='[0-9.]*'><title>[a-c][a-c]:" page | cut -d"'" -f2 | sort -u | wc -l)" 3
}

years() {
    echo '# The traffic is scaled by 2.4603750000000004.'
    printf '%s\n' 'period,need,order,kind,place,item,count,cost,present' 'Y1,2027-01-01,2026-07-01,total,-,-,-,0,0' \
        'Y2,2028-01-01,2027-07-01,module,<ab>,2488000 kbit/s,2,1100,1000' 'Y2,2028-01-01,2027-07-01,total,-,-,-,1100,1000' \
        'all,-,-,total,-,-,-,1100,1000' 'all,-,-,forward,-,-,-,-,1200' 'all,-,-,backward,-,-,-,-,1000' 'all,-,-,bound,-,-,-,-,900' |
        tr , '\t'
}

@test "the years get a page, with what to order and when" {
    years | nd-report --years - >page
    sound page
    shows page 'scaled by 2.46.' 'Cost 1,100' 'Lower bound 900 a gap of 10%' 'First order 2027-07-01 needed by 2028-01-01' \
        'Y2: order by 2027-07-01 &#60;ab&#62; Module of 2.488 Gbit/s 2 1,100' 'one period at a time 1,200'
    years | sed 's/1200/much/' >table
    ends 2 "table:7: 'much' is not a number" nd-report --years table
    years | head -n 4 >table
    ends 2 'lacks its totals' nd-report --years table
    ends 2 "table:2: the header lacks the column 'headroom'" nd-report --backtest table
    ends 2 'only one of' nd-report --years table --study table
}

@test "a backtest gets a page, with the risk at each headroom" {
    printf '%s\n' 'headroom cost bound matrices failed share congestion' '0.5 90 88 20000 0 0 0.9' '0 50 50 20000 1 0.00005 1.2' \
        '9 - - - - - -' | tr ' ' '\t' >table
    nd-report --backtest table >page
    sound page
    shows page 'A headroom of 50% would have carried all 20,000' '0% 50 50 1 of 20,000 0.005% 120.0% 50% 90' '900% there is no plan'
    sed 2d table | nd-report --backtest - >page
    shows page 'None of these headrooms'
}

@test "a full disk is named as the cause" {
    [[ -c /dev/full ]] || skip 'there is no /dev/full'
    plan | stream >plan.tms
    ends 2 'No space left' sh -c 'nd-report plan.tms >/dev/full'
    ends 2 'No space left' sh -c 'nd-check --format json plan.tms >/dev/full'
}
