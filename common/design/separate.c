/* Which separators run when. Below the root each gets a share of the work that grows with its success. */
#include "design/cuts.h"

#include "base/vector.h"
#include "design/tune.h"

const char *const design_cut_families[] = {"metric",    "strengthened", "cut-set", "partition", "band",
                                           "gub-cover", "mir",          "gomory",  NULL};

/* Cheapest first. One that is a last resort runs only where those before it found little. */
static const struct {
    Family family;
    void (*run)(Search *search);
    bool last_resort;
    double share; /* of the searcher's work, if it always succeeds */
} separators[] = {
    {FAMILY_CUT_SET, separate_cut_sets, false, 0.3},    {FAMILY_PARTITION, separate_connectivity, false, 0.1},
    {FAMILY_METRIC, separate_kept_metrics, false, 0.1}, {FAMILY_PARTITION, separate_partitions, false, 0.2},
    {FAMILY_STRENGTHENED, separate_linking, false, 0.4},
{FAMILY_METRIC, separate_metrics, true, 0.4},       {FAMILY_GOMORY, separate_gomory, true, 0},
};

_Static_assert(LENGTH(separators) <= MOST_METHODS, "a ledger for each separator");

static bool is_due(const Search *search, int s, int depth)
{
    const Ledger *ledger = &search->separators[s];
    if (search->at_root || (search->problem->linear && separators[s].run == separate_metrics))
        return true;
    double success = ((double)ledger->successes + 1) / ((double)ledger->calls + 1);
    double share = separators[s].share * (0.1 + success) * (depth < 8 && !search->in_trial ? 2 : 1) *
                       TUNE("SHARE", 1) * (s == 4 ? TUNE("MSHARE", 1) : 1) +
                   (s == 6 ? TUNE("GSHARE", 0) : 0);
    return ledger->work < share * search_work(search);
}

int search_separate(Search *search, int depth)
{
    int little = search->at_root ? (int)TUNE("LITTLE", 10) : 1;
    search->violated = 0;
    for (int s = 0; s < LENGTH(separators) && !deadline_passed(search->deadline); s++) {
        if (!family_is_on(search, separators[s].family) ||
            (separators[s].last_resort && search->violated >= little) || !is_due(search, s, depth))
            continue;
        Ledger *ledger = &search->separators[s];
        double before = search_work(search);
        int known = search->violated;
        separators[s].run(search);
        if (!search->at_root) {
            ledger->work += search_work(search) - before;
            ledger->calls++;
            ledger->successes += search->violated > known;
        }
    }
    return search->violated;
}
