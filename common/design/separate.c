/* Which separators run when. Below the root each gets a share of the work that grows with its success. */
#include "design/cuts.h"

#include "base/vector.h"
#include "design/tune.h"

const char *const design_cut_families[] = {"metric",    "strengthened", "cut-set", "partition", "band",
                                           "gub-cover", "mir",          "gomory",  NULL};

/* Cheapest first. */
static const struct {
    Family family;
    void (*run)(Search *search);
    double share, root_share; /* of the searcher's work; below the root, if it always succeeds */
} separators[] = {
    {FAMILY_CUT_SET, separate_cut_sets, 0.3, 1},
    {FAMILY_PARTITION, separate_connectivity, 0.1, 1},
    {FAMILY_METRIC, separate_kept_metrics, 0.1, 1},
    {FAMILY_PARTITION, separate_partitions, 0.2, 1},
    {FAMILY_METRIC, separate_metrics, 0.2, 0.15},
    {FAMILY_STRENGTHENED, separate_linking, 0.4, 0.3},
    {FAMILY_GOMORY, separate_gomory, 0.05, 0},
};

_Static_assert(LENGTH(separators) <= MOST_METHODS, "a ledger for each separator");

static bool is_due(const Search *search, int s, bool stalling)
{
    const Ledger *ledger = &search->separators[s];
    if ((int)TUNE("NOSEP", 0) >> s & 1) return false; //TRACE
    if (search->problem->linear && separators[s].run == separate_metrics)
        return search->violated == 0 || search->at_root;
    if (search->at_root)
        return stalling || search->violated == 0 || ledger->root_work < separators[s].root_share * search_work(search);
    double success = ((double)ledger->successes + 1) / ((double)ledger->calls + 1);
    return ledger->work < separators[s].share * (0.1 + success) * TUNE("SHARE", 0.4) * (s == 6 ? TUNE("GSHARE", 1) : s == 5 ? TUNE("LSHARE", 1) : s == 4 ? TUNE("MSHARE", 1) : 1) * (search_work(search) - search->root_work);
}

int search_separate(Search *search, bool stalling)
{
    search->violated = 0;
    for (int s = 0; s < LENGTH(separators) && !deadline_passed(search->deadline); s++) {
        if (!family_is_on(search, separators[s].family) || !is_due(search, s, stalling))
            continue;
        Ledger *ledger = &search->separators[s];
        double before = search_work(search);
        int known = search->violated;
        separators[s].run(search);
        *(search->at_root ? &ledger->root_work : &ledger->work) += search_work(search) - before;
        if (search->at_root && TUNE("ROOT", 0) > 1) fprintf(stderr, "s%d:%d/%.1fms ", s, search->violated - known, (search_work(search) - before) / 4e6); //TRACE
        if (!search->at_root) {
            ledger->calls++;
            ledger->successes += search->violated > known;
        }
    }
    if (search->at_root)
        search->root_work = search_work(search);
    if (search->at_root && TUNE("ROOT", 0) > 1) fprintf(stderr, " bound %g rows %d clock %.2f\n", search->lp.bound * search->model->cost_unit, search->lp.basic.count, search_work(search) / 4e9); //TRACE
    return search->violated;
}
