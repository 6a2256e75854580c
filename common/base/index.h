/* A hash table from byte strings to non-negative numbers. It keeps its own copy of each key. */
#ifndef BASE_INDEX_H
#define BASE_INDEX_H

#include <stdint.h>

#include "base/text.h"

/* Empty when zeroed. */
typedef struct {
    struct IndexSlot *slots;
    size_t size, used;
    Buffer keys;
} Index;

/* The number stored for the key, or -1. */
int index_find(const Index *index, const void *key, size_t length);

/* Stores `value` unless the key is there already. Returns the number that the key now has. */
int index_add(Index *index, const void *key, size_t length, int value);

int index_find_text(const Index *index, const char *key);
int index_add_text(Index *index, const char *key, int value);
void index_free(Index *index);

#endif
