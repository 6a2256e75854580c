# Small networks for routing by metrics, with loads that can be worked out by hand.
# shellcheck shell=bash

# A reaches D over B or over C at the same cost, and A-B is doubled. E hangs on D alone.
# Of the 60 from A to D, 20 take each of A's three links: B>D carries 40 and C>D 20.
diamond() {
    stream <<END
$(printf 'node %s\n' A B C D E)
link AB A B capacity=100 metric=1
link AB2 A B capacity=100 metric=1
link AC A C capacity=100 metric=0.5
link BD B D capacity=50 metric=1
link CD C D capacity=100 metric=1.5 metric-back=7
link DE D E capacity=100 metric=1
pair A D
pair D E
matrix 2024-01-01T09:00 - 60 5
matrix 2024-01-01T10:00 - 30 10
END
}

# The direct link A-B is the shortest path, and too small for the 12 from A to B. The way over C has room.
triangle() {
    stream <<END
$(printf 'node %s\n' A B C)
link AB A B capacity=10 metric=10
link AC A C capacity=30 metric=10
link CB C B capacity=30 metric=10
pair A B
pair C B
matrix 1 - 12 3
END
}

# edit SED-SCRIPT: changes a stream on standard input, with spaces for tabs.
edit() {
    gzip -dcf | tr '\t' ' ' | sed "$1" | tr " " "\t" | grep -v ^step
}
