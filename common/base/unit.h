/* Units of traffic. Any text may name a unit; only the rates known here can be converted. */
#ifndef BASE_UNIT_H
#define BASE_UNIT_H

/* Bits a second in one of the unit, under any usual spelling (Mbit/s, Mbps, MBITPERSEC, MB/s), or 0. */
double unit_rate(const char *name);

/* The stream's spelling of a known unit, such as "Mbit/s"; otherwise `name` itself. */
const char *unit_spelling(const char *name);

#endif
