/* A binary heap of items with the least key on top. It is all inline: shortest paths live in it. */
#ifndef GRAPH_HEAP_H
#define GRAPH_HEAP_H

typedef struct {
    double key;
    int item;
} HeapEntry;

/* The caller provides `at`, with room for every push. */
typedef struct {
    HeapEntry *at;
    int count;
} Heap;

static inline void heap_push(Heap *heap, double key, int item)
{
    int i = heap->count++;
    for (; i > 0 && heap->at[(i - 1) / 2].key > key; i = (i - 1) / 2)
        heap->at[i] = heap->at[(i - 1) / 2];
    heap->at[i] = (HeapEntry){key, item};
}

static inline HeapEntry heap_pop(Heap *heap)
{
    HeapEntry top = heap->at[0], last = heap->at[--heap->count];
    int i = 0;
    for (int child = 1; child < heap->count; i = child, child = 2 * i + 1) {
        child += heap->at[child + 1].key < heap->at[child].key; /* `last` still lies past the end */
        if (heap->at[child].key >= last.key)
            break;
        heap->at[i] = heap->at[child];
    }
    heap->at[i] = last;
    return top;
}

#endif
