/*
 * The series is cut into windows. The matrix that fits a window's mean readings is the prior of each of its
 * intervals, which costs the maximum-entropy estimate nothing and stands in for missing counters. The best
 * method also learns which pairs vary most: those are taken to be larger, and to cause more of each change.
 */
#include "estimate/estimate.h"

#include "base/limits.h"
#include "base/message.h"
#include "base/pool.h"
#include "base/sort.h"
#include "base/timestamp.h"
#include "base/vector.h"
#include "estimate/entropy.h"
#include "estimate/variance.h"
#include "series/rounding.h"

/* The powers were chosen on the Abilene trace. Larger ones gain more on most days, and lose on a few. */
#define SIZE_POWER 0.2       /* of a pair's variance over its mean, in its prior */
#define VOLATILITY_POWER 0.3 /* of its variance over its mean, in its volatility */
#define MOST_VOLATILITY 20.0
#define LEAST_PRIOR 1e-6 /* of the mean pair's: the counters may show traffic where the prior has none */

enum {
    WINDOW = 288, /* intervals; a day of five-minute readings */
    FEWEST_TO_LEARN = 12,
    ENOUGH_TO_LEARN = 96,
    ESTIMATED_DIGITS = 7
};

const char *const estimate_method_names[] = {"best", "entropy", NULL};

typedef struct {
    const EstimateProblem *problem;
    Pool *pool;
    EntropyFit **fits;  /* by worker */
    double *own_priors; /* a row for each worker */
    Index prior_labels;
    double *first_prior; /* the mean of the user's, or even */

    /* Of the present window. */
    int first, count;
    double *prior, *volatility;
    double *whole_readings; /* a row for each interval, with estimates for the missing ones */
    double *values;         /* a row for each interval */
} Estimator;

static double *row_of(double *rows, int row, int width)
{
    return rows + (size_t)row * (size_t)width;
}

/* Makes the prior positive for each pair that a counter sees, and 0 for the others. */
static void mend_prior(const Incidence *incidence, double *prior)
{
    double mean = vector_sum(prior, incidence->pair_count) / incidence->pair_count;
    for (int k = 0; k < incidence->pair_count; k++)
        prior[k] = incidence->start[k] == incidence->start[k + 1] ? 0
                   : mean > 0                                     ? greater(prior[k] / mean, LEAST_PRIOR)
                                                                  : 1;
}

static void estimate_interval(void *context, int item, int worker)
{
    Estimator *estimator = context;
    const EstimateProblem *problem = estimator->problem;
    int pairs = problem->incidence->pair_count, t = estimator->first + item;
    int own = index_find_text(&estimator->prior_labels, problem->readings->labels[t]);
    double *prior = own < 0 ? estimator->prior : row_of(estimator->own_priors, worker, pairs);
    if (own >= 0) {
        COPY(prior, series_row(problem->prior, own), pairs);
        mend_prior(problem->incidence, prior);
    }
    entropy_fit_solve(estimator->fits[worker], series_row(problem->readings, t), prior, estimator->volatility,
                      row_of(estimator->values, item, pairs));
}

static void complete_readings(void *context, int item, int worker)
{
    Estimator *estimator = context;
    const Incidence *incidence = estimator->problem->incidence;
    const double *readings = series_row(estimator->problem->readings, estimator->first + item);
    double *whole = row_of(estimator->whole_readings, item, incidence->counter_count);
    if (isnan(vector_sum(readings, incidence->counter_count))) {
        estimate_interval(estimator, item, worker);
        incidence_apply(incidence, row_of(estimator->values, item, incidence->pair_count), whole);
    } else {
        COPY(whole, readings, incidence->counter_count);
    }
}

/* Replaces the window's prior by the matrix nearest to `from` that fits these readings. */
static void fit_prior(Estimator *estimator, const double *readings, const double *from)
{
    entropy_fit_solve(estimator->fits[0], readings, from, NULL, estimator->values);
    COPY(estimator->prior, estimator->values, estimator->problem->incidence->pair_count);
    mend_prior(estimator->problem->incidence, estimator->prior);
}

/* Of the readings that there are. An interval counts for at most twice the median one. */
static void average_readings(const double *rows, int count, int size, double *mean)
{
    double *levels = NEW(double, count), *weights = NEW(double, size);
    int *order = NEW(int, count);
    for (int t = 0; t < count; t++)
        for (int c = 0; c < size; c++)
            levels[t] += fmax(0, rows[(size_t)t * (size_t)size + (size_t)c]);
    sort_ascending(levels, count, order);
    double most = 2 * levels[order[count / 2]];
    CLEAR(mean, size);
    for (int t = 0; t < count; t++, rows += size)
        for (int c = 0; c < size; c++)
            if (!isnan(rows[c])) {
                mean[c] += most > 0 && levels[t] > most ? rows[c] * (most / levels[t]) : rows[c];
                weights[c]++;
            }
    for (int c = 0; c < size; c++)
        mean[c] = weights[c] > 0 ? mean[c] / weights[c] : (double)NAN;
    free(levels);
    free(weights);
    free(order);
}

/* A short window tells less, so its variances count for less. The user's prior keeps its sizes. */
static void learn_from_changes(Estimator *estimator, const double *mean_readings)
{
    const Incidence *incidence = estimator->problem->incidence;
    int pairs = incidence->pair_count;
    double *variances = NEW(double, 2 * pairs), *sizes = variances + pairs;
    double trust = sqrt(lesser(1, (double)estimator->count / ENOUGH_TO_LEARN));
    if (variance_over_mean(incidence, estimator->whole_readings, estimator->count, estimator->prior,
                           variances)) {
        for (int k = 0; k < pairs; k++) {
            double prior = estimator->prior[k];
            sizes[k] = prior * pow(variances[k], trust * SIZE_POWER);
            variances[k] *= prior;
        }
        mend_prior(incidence, sizes);
        if (!estimator->problem->prior->count)
            fit_prior(estimator, mean_readings, sizes);
        for (int k = 0; k < pairs; k++)
            if (estimator->prior[k] > 0) {
                double volatility = pow(variances[k] / estimator->prior[k], trust * VOLATILITY_POWER);
                estimator->volatility[k] = lesser(MOST_VOLATILITY, greater(1 / MOST_VOLATILITY, volatility));
            }
    }
    free(variances);
}

static void estimate_window(Estimator *estimator)
{
    const EstimateProblem *problem = estimator->problem;
    int size = problem->incidence->counter_count;
    double *mean = NEW(double, size);
    vector_fill(estimator->volatility, 1, problem->incidence->pair_count);
    average_readings(series_row(problem->readings, estimator->first), estimator->count, size, mean);
    fit_prior(estimator, mean, estimator->first_prior);
    if (problem->method == ESTIMATE_BEST && estimator->count >= FEWEST_TO_LEARN) {
        pool_for(estimator->pool, estimator->count, complete_readings, estimator);
        average_readings(estimator->whole_readings, estimator->count, size, mean);
        fit_prior(estimator, mean, estimator->first_prior);
        learn_from_changes(estimator, mean);
    }
    pool_for(estimator->pool, estimator->count, estimate_interval, estimator);
    free(mean);
}

static void add_reading(Misfit *misfit, double reading, double load)
{
    misfit->count++;
    misfit->read += reading;
    misfit->misfit += fabs(reading - load);
}

static bool save_window(Estimator *estimator, Store *matrices, Misfits *misfits, Error *error)
{
    const EstimateProblem *problem = estimator->problem;
    int pairs = problem->incidence->pair_count;
    double *loads = estimator->whole_readings;
    for (int i = 0, t = estimator->first; i < estimator->count; i++, t++) {
        double *values = row_of(estimator->values, i, pairs);
        const double *readings = series_row(problem->readings, t);
        for (int k = 0; k < pairs; k++)
            values[k] = round_to_digits(lesser(values[k], MAX_VALUE), ESTIMATED_DIGITS);
        incidence_apply(problem->incidence, values, loads);
        for (int c = 0; c < problem->readings->width; c++)
            if (!isnan(readings[c])) {
                add_reading(&misfits->by_counter[c], readings[c], loads[c]);
                add_reading(&misfits->by_interval[t], readings[c], loads[c]);
                add_reading(&misfits->whole, readings[c], loads[c]);
            }
        if (!store_add(matrices, &(Matrix){problem->readings->labels[t], NO_CLUSTER, pairs, values}, error))
            return false;
    }
    return true;
}

static Estimator estimator_new(const EstimateProblem *problem, int longest)
{
    size_t pairs = (size_t)problem->incidence->pair_count;
    Estimator estimator = {problem,
                           pool_new(problem->threads < longest ? problem->threads : longest),
                           .first_prior = NEW(double, pairs),
                           .prior = NEW(double, pairs),
                           .volatility = NEW(double, pairs),
                           .whole_readings = NEW(double, (size_t)longest *(size_t)problem->readings->width),
                           .values = NEW(double, (size_t)longest *pairs)};
    int workers = pool_size(estimator.pool);
    estimator.fits = NEW(EntropyFit *, workers);
    estimator.own_priors = NEW(double, (size_t)workers *pairs);
    for (int w = 0; w < workers; w++)
        estimator.fits[w] = entropy_fit_new(problem->incidence);
    for (int t = 0; t < problem->prior->count; t++) {
        int64_t time;
        if (timestamp_parse(problem->prior->labels[t], &time, NULL))
            index_add_text(&estimator.prior_labels, problem->prior->labels[t], t);
        vector_add(estimator.first_prior, 1, series_row(problem->prior, t), (int)pairs);
    }
    mend_prior(problem->incidence, estimator.first_prior);
    return estimator;
}

static void estimator_free(Estimator *estimator)
{
    for (int w = 0; w < pool_size(estimator->pool); w++)
        entropy_fit_free(estimator->fits[w]);
    pool_free(estimator->pool);
    index_free(&estimator->prior_labels);
    free(estimator->fits);
    free(estimator->own_priors);
    free(estimator->first_prior);
    free(estimator->prior);
    free(estimator->volatility);
    free(estimator->whole_readings);
    free(estimator->values);
}

bool estimate_matrices(const EstimateProblem *problem, Store *matrices, Misfits *misfits, Error *error)
{
    int count = problem->readings->count, windows = count < 2 * WINDOW ? 1 : count / WINDOW;
    *misfits = (Misfits){NEW(Misfit, problem->readings->width), .by_interval = NEW(Misfit, count)};
    Estimator estimator = estimator_new(problem, (count + windows - 1) / windows);
    Progress progress = progress_start();
    bool ok = true;
    for (int w = 1; ok && w <= windows; w++) {
        estimator.first += estimator.count;
        estimator.count = (int)((int64_t)count * w / windows) - estimator.first;
        estimate_window(&estimator);
        ok = save_window(&estimator, matrices, misfits, error);
        progress_show(&progress, "%d of %d intervals", matrices->count, count);
    }
    estimator_free(&estimator);
    return ok;
}

void misfits_free(Misfits *misfits)
{
    free(misfits->by_counter);
    free(misfits->by_interval);
    *misfits = (Misfits){0};
}
