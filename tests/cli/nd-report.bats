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
