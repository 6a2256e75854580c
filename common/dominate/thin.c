/*
 * Thins the dominant set under a tolerance, the smallest matrix first. Errors never add up: a matrix goes
 * only if those that stay cover it, and also every matrix whose proof used it.
 */
#include "dominate/filter_state.h"

typedef struct {
    DominantFilter *filter;
    DominationQuery query;
    Ints thinned;
    LIST(DominationProof) fresh; /* for the matrix to be dropped, and then for each of `dependent` */
    Ints dependent;
} Thinning;

static bool names(const DominationProof *proof, int matrix)
{
    for (int i = 0; i < proof->mix.count; i++)
        if (proof->mix.at[i].index == matrix)
            return true;
    return false;
}

/* Whether the kept matrices but the one in this slot cover all of `dependent`. Fills in `fresh`. */
static bool can_spare(Thinning *thinning, int slot)
{
    enum { AT_ONCE = 8 };
    DominantFilter *filter = thinning->filter;
    const Ints *dependent = &thinning->dependent;
    while (thinning->fresh.count < dependent->count)
        PUSH(thinning->fresh, (DominationProof){0});
    for (int first = 0, count = 1; first < dependent->count; first += count, count = AT_ONCE) {
        DominationCase cases[AT_ONCE];
        count = dependent->count - first < count ? dependent->count - first : count;
        for (int i = 0; i < count; i++)
            cases[i] = (DominationCase){series_row(filter->series, dependent->at[first + i]),
                                        {filter->kept, filter->kept, filter->kept, slot},
                                        &thinning->fresh.at[first + i]};
        test_workers_run(&filter->workers, cases, count, thinning->query);
        for (int i = 0; i < count; i++)
            if (cases[i].proof->upper > thinning->query.target)
                return false;
    }
    return true;
}

static void swap_proofs(DominationProof *a, DominationProof *b)
{
    DominationProof spare = *a;
    *a = *b;
    *b = spare;
}

static void try_slot(Thinning *thinning, int slot)
{
    DominantFilter *filter = thinning->filter;
    int matrix = filter->candidates->matrix[slot];
    thinning->dependent.count = 0;
    PUSH(thinning->dependent, matrix);
    for (int i = 0; i < thinning->thinned.count; i++)
        if (names(&filter->proofs[thinning->thinned.at[i]], matrix))
            PUSH(thinning->dependent, thinning->thinned.at[i]);
    if (!can_spare(thinning, slot))
        return;
    for (int i = 0; i < thinning->dependent.count; i++)
        swap_proofs(&filter->proofs[thinning->dependent.at[i]], &thinning->fresh.at[i]);
    PUSH(thinning->thinned, matrix);
    filter_drop(filter, matrix);
    filter->kept--;
    candidates_put(filter->candidates, slot, filter->candidates->matrix[filter->kept]);
}

/* A proof stops at the first mix that will do. This finds the true factor of those that may be the worst. */
static void tighten(Thinning *thinning)
{
    DominantFilter *filter = thinning->filter;
    DominationQuery query = {DOMINATED, INFINITY, filter->deadline};
    DominationProof better = {0};
    for (int i = thinning->thinned.count - 1; i >= 0 && !deadline_passed(filter->deadline); i--) {
        DominationProof *proof = &filter->proofs[thinning->thinned.at[i]];
        if (proof->upper <= query.target)
            continue;
        domination_run(filter->workers.tests[0], series_row(filter->series, thinning->thinned.at[i]),
                       slots_first(filter->kept), query, &better);
        if (better.upper < proof->upper)
            swap_proofs(proof, &better);
        query.target = fmax(query.target, proof->upper);
    }
    free(better.mix.at);
}

bool filter_thin(DominantFilter *filter, double factor)
{
    Thinning thinning = {.filter = filter, .query = query_whether(factor, filter->deadline)};
    for (int slot = filter->kept - 1; slot >= 0 && filter->kept > 1 && !deadline_passed(filter->deadline);
         slot--) {
        try_slot(&thinning, slot);
        progress_show(&filter->progress, "thinning: %d matrices kept, %d to try", filter->kept, slot);
    }
    if (!rule_is_unsplittable(filter->candidates->rule))
        tighten(&thinning);
    for (int i = 0; i < thinning.fresh.count; i++)
        free(thinning.fresh.at[i].mix.at);
    free(thinning.fresh.at);
    free(thinning.dependent.at);
    free(thinning.thinned.at);
    return !deadline_passed(filter->deadline);
}
