/* Units as people write them in headings, cells and attributes: Gbit/s, Mbps, GB/day, bytes, 10G. */
#ifndef FOREIGN_UNITS_H
#define FOREIGN_UNITS_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    UNIT_NONE,
    UNIT_RATE,
    UNIT_VOLUME,
    UNIT_PREFIX, /* the G of 10G */
    UNIT_OTHER   /* a name that cannot be converted, such as Erlang */
} UnitKind;

/* Zeroed, it is no unit. */
typedef struct {
    UnitKind kind;
    char name[64]; /* as a stream spells it */
    double bits;   /* in one of `name`; a second, for a rate */
    double times;  /* turns an amount as written into one of `name`: 1/3600 for GB/h, whose name is GB/s */
    bool vague;    /* a volume like "gb", which may be bits or bytes */
} Unit;

/* The whole text, which may stand in brackets. */
Unit unit_read(const char *text);

/* The first rate or volume among the words of a text, which lies from *start to *end. Else UNIT_NONE. */
Unit unit_find(const char *text, size_t *start, size_t *end);

/* A volume's rate: MB/s for MB. */
Unit unit_per_second(Unit volume);

/* Reads 10G and 10 Gb as the rates that they stand for in a capacity. Any other unit stays as it is. */
Unit unit_of_capacity(Unit unit);

bool unit_converts(const Unit *from, const Unit *to);

/* Only where unit_converts. Short decimals stay short. */
double unit_convert(double amount, const Unit *from, const Unit *to);

#endif
