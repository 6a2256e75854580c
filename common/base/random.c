#include "base/random.h"

uint64_t random_bits(Random *random)
{
    uint64_t bits = random->state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

double random_real(Random *random)
{
    return (double)(random_bits(random) >> 11) * 0x1p-53;
}

int random_below(Random *random, int count)
{
    return (int)((random_bits(random) >> 32) * (uint64_t)count >> 32);
}

void random_shuffle(Random *random, int *items, int count)
{
    for (int i = count - 1; i > 0; i--) {
        int j = random_below(random, i + 1), item = items[i];
        items[i] = items[j];
        items[j] = item;
    }
}
