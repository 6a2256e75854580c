/* Allocation that cannot return NULL: without memory the tool ends with a message. Release with free(). */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stdlib.h>
#include <string.h>

#define NEVER_NULL __attribute__((returns_nonnull, warn_unused_result))

NEVER_NULL void *memory_new(size_t count, size_t size);
NEVER_NULL void *memory_resize(void *block, size_t count, size_t size);
NEVER_NULL void *memory_clone(const void *block, size_t count, size_t size);
NEVER_NULL void *memory_reserve(void *block, int *room, int needed, size_t size);
void memory_copy(void *to, const void *from, size_t count, size_t size);

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

/* A zeroed array. A count of 0 is fine, here and below. */
#define NEW(type, count) ((type *)memory_new((size_t)(count), sizeof(type)))
#define CLONE(array, count) memory_clone(array, (size_t)(count), sizeof *(array))
#define RESIZE(array, count) ((array) = memory_resize(array, (size_t)(count), sizeof *(array)))
#define COPY(to, from, count) memory_copy(to, from, (size_t)(count), sizeof *(to))
#define CLEAR(array, count) memset(array, 0, (size_t)(count) * sizeof *(array))

/* A growing array, empty when zeroed: `LIST(int) hops = {0}; PUSH(hops, 3); free(hops.at);`. */
#define LIST(type)                                                                                           \
    struct {                                                                                                 \
        type *at; /* NOLINT(bugprone-macro-parentheses): a type cannot stand in parentheses */               \
        int count, room;                                                                                     \
    }

#define RESERVE(list, needed) ((list).at = memory_reserve((list).at, &(list).room, needed, sizeof *(list).at))

/* The item must not be computed from the list itself. */
#define PUSH(list, ...) (RESERVE(list, (list).count + 1), (list).at[(list).count++] = (__VA_ARGS__))

typedef LIST(int) Ints;
typedef LIST(double) Reals;

#endif
