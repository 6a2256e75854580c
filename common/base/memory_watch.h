/*
 * Ends searches before memory runs out, so that a solver still has room to write the plan that it holds.
 * The limits are those of ulimit -v and -d, of the control group, and of the machine.
 */
#ifndef BASE_MEMORY_WATCH_H
#define BASE_MEMORY_WATCH_H

#include <stdbool.h>

/* From now on deadlines pass, with a warning, once most of the memory is in use. */
void memory_watch_start(void);

/* Whether this many more bytes can be had, with room to spare. Ask before a large block that is not
 * essential. */
bool memory_has_room(double bytes);

#endif
