#include "base/memory.h"

#include <limits.h>
#include <stdint.h>

#include "base/message.h"

static void *checked(void *block, size_t count, size_t size)
{
    if (!block)
        fatal("out of memory (%.3g MB more were needed)", (double)count * (double)size / 1e6);
    return block;
}

void *memory_new(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size), count, size);
}

void *memory_resize(void *block, size_t count, size_t size)
{
    return checked(count > SIZE_MAX / size ? NULL : realloc(block, count ? count * size : 1), count, size);
}

void *memory_clone(const void *block, size_t count, size_t size)
{
    void *copy = memory_resize(NULL, count, size);
    memory_copy(copy, block, count, size);
    return copy;
}

void *memory_reserve(void *block, int *room, int needed, size_t size)
{
    if (block && needed <= *room)
        return block;
    if (needed > INT_MAX / 2)
        fatal("out of memory (a list of more than %d items)", INT_MAX / 2);
    *room = needed + needed / 2 + 4;
    return memory_resize(block, (size_t)*room, size);
}

void memory_copy(void *to, const void *from, size_t count, size_t size)
{
    if (count)
        memmove(to, from, count * size);
}
