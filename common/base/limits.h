/* The size of input that the tools accept. tms(5) states the same figures. */
#ifndef BASE_LIMITS_H
#define BASE_LIMITS_H

enum {
    MAX_NODES = 10000,
    MAX_LINKS = 1000000,
    MAX_MODULES = 1000, /* on one link */
    MAX_PAIRS = 1000000,
    MAX_MATRICES = 100000000,
    MAX_KEYS = 1000, /* of `meta`, of `result`, or on one record */
    MAX_NAME_BYTES = 1024,
    MAX_LINE_BYTES = 32 * 1024 * 1024,
    MAX_NESTING = 64, /* of XML and GML */
    MAX_THREADS = 256
};

/* The largest traffic value, capacity or price: sums and products of these stay finite. */
#define MAX_VALUE 1e100

#endif
