/*
 * The matrices come in batches. Each fitter takes one situation and one slice of every batch, and they
 * compare notes only between batches, so the findings do not depend on the number of threads.
 */
#include "check/fitter.h"

#include "base/message.h"
#include "base/pool.h"
#include "base/vector.h"
#include "lp/lp.h"

enum { LEAST_FITTERS = 4, BATCH_VALUES = 1 << 18, BATCH_MATRICES = 2048 };

typedef struct {
    Check *check;
    Situation *situations;
    int situation_count, slices;
    Fitter *fitters; /* by situation, then slice */
    int fitter_count;
    Deadline polish;

    int first, count, room; /* of the batch */
    double *volumes;        /* by matrix, then commodity */
    Texts labels;
    Fit *fits; /* by matrix, then situation */
} Search;

static void prepare_situation(void *context, int item, int worker)
{
    (void)worker;
    Search *search = context;
    situation_init(&search->situations[item], search->check, search->situations[item].failure);
}

static void prepare(Search *search, const RouteBook *book, Pool *pool)
{
    const Check *check = search->check;
    search->situations = NEW(Situation, failure_count(check) + 1);
    for (int failure = NO_FAILURE; failure < failure_count(check); failure++)
        if (failure_matters(check, failure))
            search->situations[search->situation_count++].failure = failure;
    pool_for(pool, search->situation_count, prepare_situation, search);
    search->slices = search->situation_count > 1 ? 1 : LEAST_FITTERS;
    search->fitter_count = search->situation_count * search->slices;
    search->fitters = NEW(Fitter, search->fitter_count);
    for (int i = 0; i < search->fitter_count; i++)
        search->fitters[i] = fitter_new(&search->situations[i / search->slices], book);
    search->room = LEAST_FITTERS + (int)lesser(BATCH_MATRICES, BATCH_VALUES / (check->demands.count + 1.0));
    search->volumes = NEW(double, (size_t)search->room *(size_t)check->demands.count);
    search->fits = NEW(Fit, (size_t)search->room * (size_t)search->situation_count);
}

static double *batch_volumes(const Search *search, int i)
{
    return search->volumes + (size_t)i * (size_t)search->check->demands.count;
}

/* Batches start small, so that the fitters soon share a good lower bound. */
static bool read_batch(Search *search, Traffic *traffic)
{
    search->first += search->count;
    int wanted = (int)lesser(search->room, 1 + 3.0 * search->first);
    texts_free(&search->labels);
    for (search->count = 0; search->count < wanted && traffic_next(traffic); search->count++) {
        COPY(batch_volumes(search, search->count), traffic->volumes, search->check->demands.count);
        PUSH(search->labels, text_copy(traffic->cursor.matrix.label));
    }
    return search->count > 0;
}

static void settle_slice(void *context, int item, int worker)
{
    (void)worker;
    Search *search = context;
    int situation = item / search->slices, slice = item % search->slices;
    int end = (slice + 1) * search->count / search->slices;
    for (int i = slice * search->count / search->slices; i < end; i++)
        search->fits[i * search->situation_count + situation] = fitter_settle(
            &search->fitters[item], search->first + i, batch_volumes(search, i), search->polish);
}

static void count_verdicts(const Search *search)
{
    Check *check = search->check;
    for (int i = 0; i < search->count; i++) {
        FitVerdict verdict = FIT_CARRIED;
        for (int s = 0; s < search->situation_count; s++) {
            Fit fit = search->fits[i * search->situation_count + s];
            verdict = fit.verdict > verdict ? fit.verdict : verdict;
            check->fullest[search->first + i] = greater(check->fullest[search->first + i], fit.utilisation);
        }
        check->overloaded += verdict == FIT_REFUTED;
        check->undecided += verdict == FIT_UNDECIDED;
    }
}

static void compare_notes(Search *search)
{
    Check *check = search->check;
    for (int i = 0; i < search->fitter_count; i++) {
        Refutation *refuted = &search->fitters[i].refuted;
        check->least = greater(check->least, search->fitters[i].least);
        if (refuted->least > 0 && refuted->matrix >= search->first)
            text_replace(&refuted->label, search->labels.at[refuted->matrix - search->first]);
    }
    for (int i = 0; i < search->fitter_count; i++)
        search->fitters[i].least = check->least;
}

static void conclude(const Search *search)
{
    Check *check = search->check;
    const Refutation *refuted = &search->fitters[0].refuted;
    for (int i = 0; i < search->fitter_count; i++) {
        const Fitter *fitter = &search->fitters[i];
        for (int lane = 0; lane < check->graph.lane_count; lane++)
            if (fitter->worst[lane].load > check->worst[lane].load)
                check->worst[lane] = fitter->worst[lane];
        if (fitter->refuted.least > refuted->least ||
            (fitter->refuted.least == refuted->least && fitter->refuted.matrix < refuted->matrix))
            refuted = &fitter->refuted;
    }
    if (check->overloaded)
        refutation_report(refuted, check);
    check->source = LOADS_SEARCHED;
}

static void search_free(Search *search)
{
    for (int i = 0; i < search->fitter_count; i++)
        fitter_free(&search->fitters[i]);
    for (int s = 0; s < search->situation_count; s++)
        situation_free(&search->situations[s]);
    free(search->fitters);
    free(search->situations);
    free(search->volumes);
    free(search->fits);
    texts_free(&search->labels);
}

bool search_dynamic(Check *check, const RouteBook *book, Error *error)
{
    const CheckSettings *settings = &check->settings;
    Search search = {.check = check, .polish = search_polish(check)};
    Pool *pool = pool_new(lp_usable_threads(settings->limits.threads));
    prepare(&search, book, pool);
    Traffic traffic = traffic_open(check);
    Progress progress = progress_start();
    while (!(settings->quick && check->overloaded) && read_batch(&search, &traffic)) {
        progress_show(&progress, "routing matrix %d of %d", search.first + 1, check->traffic->matrices.count);
        pool_for(pool, search.fitter_count, settle_slice, &search);
        count_verdicts(&search);
        compare_notes(&search);
    }
    conclude(&search);
    search_free(&search);
    pool_free(pool);
    return traffic_close(&traffic, error);
}
