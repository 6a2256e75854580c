#include "base/index.h"

typedef struct IndexSlot {
    size_t key, length; /* the key's place in Index.keys */
    uint32_t hash;
    int stored; /* the value plus one; 0 in a free slot */
} IndexSlot;

static uint32_t hash_bytes(const unsigned char *bytes, size_t length)
{
    uint64_t hash = length;
    for (size_t i = 0; i < length; i += 8) {
        uint64_t word = 0;
        if (length - i >= 8)
            memcpy(&word, bytes + i, 8);
        else
            for (size_t j = i; j < length; j++)
                word = word << 8 | bytes[j];
        hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 29;
    }
    return (uint32_t)(hash * 0xbf58476d1ce4e5b9U >> 32);
}

static IndexSlot *locate(const Index *index, uint32_t hash, const void *key, size_t length)
{
    for (size_t i = hash;; i++) {
        IndexSlot *slot = &index->slots[i & (index->size - 1)];
        if (!slot->stored || (slot->hash == hash && slot->length == length &&
                              (length == 0 || memcmp(index->keys.bytes + slot->key, key, length) == 0)))
            return slot;
    }
}

static void grow(Index *index)
{
    IndexSlot *old = index->slots;
    size_t old_size = index->size;
    index->size = old_size ? 2 * old_size : 16;
    index->slots = NEW(IndexSlot, index->size);
    for (size_t i = 0; i < old_size; i++)
        if (old[i].stored)
            *locate(index, old[i].hash, index->keys.bytes + old[i].key, old[i].length) = old[i];
    free(old);
}

int index_find(const Index *index, const void *key, size_t length)
{
    return index->size ? locate(index, hash_bytes(key, length), key, length)->stored - 1 : -1;
}

int index_add(Index *index, const void *key, size_t length, int value)
{
    if (2 * index->used >= index->size)
        grow(index);
    uint32_t hash = hash_bytes(key, length);
    IndexSlot *slot = locate(index, hash, key, length);
    if (!slot->stored) {
        *slot = (IndexSlot){index->keys.length, length, hash, value + 1};
        buffer_add(&index->keys, key, length);
        index->used++;
    }
    return slot->stored - 1;
}

int index_find_text(const Index *index, const char *key)
{
    return index_find(index, key, strlen(key));
}

int index_add_text(Index *index, const char *key, int value)
{
    return index_add(index, key, strlen(key), value);
}

void index_free(Index *index)
{
    free(index->slots);
    free(index->keys.bytes);
    *index = (Index){0};
}
