/* Which separators run when. Each gets a share of the work that grows with what its cuts give the bound. */
#include "design/cuts.h"

#include "base/vector.h"

const char *const design_cut_families[] = {"metric",    "strengthened", "cut-set", "partition", "band",
                                           "gub-cover", "mir",          "gomory",  NULL};

/* Cheapest first. */
static const struct {
    Family family;
    void (*run)(Search *search);
    double share, root_share; /* of the searcher's work; below the root, if it always succeeds */
} separators[] = {
    {FAMILY_CUT_SET, separate_cut_sets, 0.1, 1},     {FAMILY_PARTITION, separate_connectivity, 0.03, 1},
    {FAMILY_METRIC, separate_kept_metrics, 0.03, 1}, {FAMILY_PARTITION, separate_partitions, 0.05, 1},
    {FAMILY_METRIC, separate_metrics, 0.1, 0.1},     {FAMILY_STRENGTHENED, separate_linking, 0.03, 0.1},
    {FAMILY_GOMORY, separate_gomory, 0.03, 0},
};

_Static_assert(LENGTH(separators) <= MOST_METHODS, "a ledger for each separator");

/* Each binding cut gives the bound its dual value times its right-hand side. */
static void give_credit(Search *search)
{
    const Tableau *lp = &search->lp;
    double given[LENGTH(separators) + 1] = {0}, weight = search->at_root ? 0.3 : 0.02;
    for (int j = 0; j < lp->active; j++)
        if (lp->nonbasic[j].row)
            given[lp->nonbasic[j].row->origin] += fabs(lp->slope[j] * lp->nonbasic[j].lower);
    double total = vector_sum(given, LENGTH(given));
    for (int s = 0; s < LENGTH(separators) && total > 0; s++)
        search->separators[s].credit += weight * (given[s + 1] / total - search->separators[s].credit);
}

static bool is_due(const Search *search, int s, bool stalling)
{
    const Ledger *ledger = &search->separators[s];
    if (search->problem->linear && separators[s].run == separate_metrics)
        return search->violated == 0 || search->at_root;
    if (search->at_root)
        return search->violated == 0 || ledger->root_work < (stalling ? 2 : 1) *
                                                                (separators[s].root_share + ledger->credit) *
                                                                search_work(search);
    double success = ((double)ledger->successes + 1) / ((double)ledger->calls + 1);
    double share = (separators[s].share + ledger->credit) * (0.1 + success) * 0.4;
    return ledger->work < share * (search_work(search) - search->root.work);
}

int search_separate(Search *search, bool stalling)
{
    search->violated = 0;
    give_credit(search);
    for (int s = 0; s < LENGTH(separators) && !deadline_passed(search->deadline); s++) {
        if (!family_is_on(search, separators[s].family) || !is_due(search, s, stalling))
            continue;
        Ledger *ledger = &search->separators[s];
        double before = search_work(search);
        int known = search->violated;
        search->separating = s + 1;
        separators[s].run(search);
        search->separating = 0;
        *(search->at_root ? &ledger->root_work : &ledger->work) += search_work(search) - before;
        if (!search->at_root) {
            ledger->calls++;
            ledger->successes += search->violated > known;
        }
    }
    if (search->at_root)
        search->root.work = search_work(search);
    return search->violated;
}
