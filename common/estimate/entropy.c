#include "estimate/entropy.h"

#include "base/vector.h"

/* Within a fit the mean reading is 1. */
#define PRECISION 1e-7       /* a reading's variance, over its size */
#define ROUGH_PRECISION 1e-4 /* the same, while faulty counters are sought */
#define SMALL_READING 0.1    /* a smaller one is trusted no more than one of this size */
#define CONVERGED 3e-6       /* what may be left of a counter's equation */
#define FAULT 0.05           /* the share by which a counter may be off before it loses weight */
#define NEGLIGIBLE 1e-5      /* a value below this, on a counter that reads 0, is 0 */
#define LONGEST_RISE 4.0     /* of a pair's logarithm in one step, from a size that matters */

enum { MOST_STEPS = 200, MOST_HALVINGS = 50, REWEIGHTINGS = 4 };

struct EntropyFit {
    const Incidence *incidence;
    NormalEquations equations;
    double *memory;

    /* By pair. */
    double *volatility, *log_prior, *log_values, *values, *next_values, *slopes, *weights;

    /* By counter. A missing one has a reading of 0 and an infinite variance. */
    double *readings, *variances, *multipliers, *loads, *gradient, *step;
};

EntropyFit *entropy_fit_new(const Incidence *incidence)
{
    EntropyFit *fit = NEW(EntropyFit, 1);
    *fit = (EntropyFit){incidence, .equations = normal_equations_new(incidence)};
    double **by_pair[] = {&fit->volatility,  &fit->log_prior, &fit->log_values, &fit->values,
                          &fit->next_values, &fit->slopes,    &fit->weights};
    double **by_counter[] = {&fit->readings, &fit->variances, &fit->multipliers,
                             &fit->loads,    &fit->gradient,  &fit->step};
    double *next = fit->memory =
        NEW(double, LENGTH(by_pair) * incidence->pair_count + LENGTH(by_counter) * incidence->counter_count);
    for (int i = 0; i < LENGTH(by_pair); i++, next += incidence->pair_count)
        *by_pair[i] = next;
    for (int i = 0; i < LENGTH(by_counter); i++, next += incidence->counter_count)
        *by_counter[i] = next;
    return fit;
}

void entropy_fit_free(EntropyFit *fit)
{
    normal_equations_free(&fit->equations);
    free(fit->memory);
    free(fit);
}

static bool is_missing(const EntropyFit *fit, int counter)
{
    return isinf(fit->variances[counter]);
}

/* Values this small count for nothing, and smaller ones would slow the arithmetic down. */
static double value_of(double logarithm)
{
    return logarithm < -100 ? 0 : exp(logarithm);
}

/* Sets the loads and the dual's gradient, and returns its largest entry against the size of the reading. */
static double update_gradient(EntropyFit *fit)
{
    double largest = 0;
    incidence_apply(fit->incidence, fit->values, fit->loads);
    for (int c = 0; c < fit->incidence->counter_count; c++) {
        fit->gradient[c] = is_missing(fit, c)
                               ? 0
                               : fit->readings[c] - fit->loads[c] - fit->variances[c] * fit->multipliers[c];
        largest = greater(largest, fabs(fit->gradient[c]) / (fit->readings[c] + SMALL_READING));
    }
    return largest;
}

/* Sets the slope of each pair's logarithm along the step, and returns a length that overshoots no pair far.
 */
static double first_length(EntropyFit *fit, double *steepest)
{
    double length = 1;
    *steepest = 0;
    for (int k = 0; k < fit->incidence->pair_count; k++) {
        double slope = fit->slopes[k] = fit->volatility[k] * incidence_sum(fit->incidence, k, fit->step);
        double room = greater(LONGEST_RISE, -LONGEST_RISE - fit->log_values[k]);
        length = slope * length > room ? room / slope : length;
        *steepest = greater(*steepest, fabs(slope));
    }
    return length;
}

/* Backtracks until the dual rises by a fair share of what its slope promises. False where it cannot. */
static bool take_step(EntropyFit *fit)
{
    int pairs = fit->incidence->pair_count, counters = fit->incidence->counter_count;
    double promise = vector_dot(fit->gradient, fit->step, counters), curvature = 0, steepest;
    for (int c = 0; c < counters; c++)
        curvature += is_missing(fit, c) ? 0 : fit->variances[c] * fit->step[c] * fit->step[c];
    double length = first_length(fit, &steepest);
    for (int halvings = 0; halvings < MOST_HALVINGS && promise > 0; halvings++, length /= 2) {
        double loss = length * length * curvature / 2;
        for (int k = 0; k < pairs; k++) {
            double change = length * fit->slopes[k];
            fit->next_values[k] = value_of(fit->log_values[k] + change);
            loss += (fit->next_values[k] - fit->values[k] * (1 + change)) / fit->volatility[k];
        }
        /* A step this short is always good, and its loss is too small to work out. */
        if (loss <= 0.9 * length * promise || length * steepest < 0.01) {
            vector_add(fit->log_values, length, fit->slopes, pairs);
            vector_add(fit->multipliers, length, fit->step, counters);
            COPY(fit->values, fit->next_values, pairs);
            return true;
        }
    }
    return false;
}

static void start_at_prior(EntropyFit *fit)
{
    int pairs = fit->incidence->pair_count;
    CLEAR(fit->multipliers, fit->incidence->counter_count);
    COPY(fit->log_values, fit->log_prior, pairs);
    for (int k = 0; k < pairs; k++)
        fit->values[k] = value_of(fit->log_values[k]);
}

/* A factorisation serves for as long as it cuts the gradient to a quarter in each step. */
static void maximise_dual(EntropyFit *fit)
{
    int pairs = fit->incidence->pair_count, counters = fit->incidence->counter_count;
    start_at_prior(fit);
    double before = 0;
    for (int steps = 0;; steps++) {
        double left = update_gradient(fit);
        if (left <= CONVERGED || steps == MOST_STEPS)
            return;
        if (left > before / 4) {
            for (int k = 0; k < pairs; k++)
                fit->weights[k] = fit->volatility[k] * fit->values[k];
            normal_equations_factor(&fit->equations, fit->weights, fit->variances);
        }
        before = left;
        COPY(fit->step, fit->gradient, counters);
        cholesky_solve(fit->equations.cholesky, fit->step);
        if (!take_step(fit))
            return;
    }
}

static double size_of(const EntropyFit *fit, int counter)
{
    return greater(SMALL_READING, greater(fit->readings[counter], fit->loads[counter]));
}

static double misfit_of(const EntropyFit *fit, int counter)
{
    return is_missing(fit, counter) ? 0 : fabs(fit->readings[counter] - fit->loads[counter]);
}

static bool has_fault(const EntropyFit *fit)
{
    for (int c = 0; c < fit->incidence->counter_count; c++)
        if (misfit_of(fit, c) > FAULT * size_of(fit, c))
            return true;
    return false;
}

/*
 * Least squares spreads the error of one broken counter over its neighbours. Reweighting leads towards the
 * least sum of absolute misfits, which leaves it where it belongs. The last fit then all but ignores it.
 * Too little in one direction of a link looks just like too much in the other, so the first weights suspect
 * the counters that are furthest from the prior.
 */
static void discount_faults(EntropyFit *fit)
{
    start_at_prior(fit);
    incidence_apply(fit->incidence, fit->values, fit->loads);
    for (int round = 0; round <= REWEIGHTINGS; round++) {
        for (int c = 0; c < fit->incidence->counter_count; c++) {
            double misfit = misfit_of(fit, c), excess = misfit / (FAULT * size_of(fit, c));
            if (is_missing(fit, c))
                continue;
            if (round == 0)
                fit->variances[c] = ROUGH_PRECISION * (1 + excess * excess);
            else if (round < REWEIGHTINGS)
                fit->variances[c] = ROUGH_PRECISION * greater(SMALL_READING, misfit / FAULT);
            else
                fit->variances[c] = PRECISION * size_of(fit, c) * (1 + excess * excess);
        }
        maximise_dual(fit);
    }
}

/* Returns the mean reading, by which it divides them all. */
static double take_readings(EntropyFit *fit, const double *readings)
{
    int counters = fit->incidence->counter_count, known = 0;
    double sum = 0;
    for (int c = 0; c < counters; c++) {
        known += !isnan(readings[c]);
        sum += isnan(readings[c]) ? 0 : readings[c];
    }
    for (int c = 0; c < counters && sum > 0; c++) {
        fit->readings[c] = isnan(readings[c]) ? 0 : readings[c] / sum * known;
        fit->variances[c] =
            isnan(readings[c]) ? INFINITY : PRECISION * greater(SMALL_READING, fit->readings[c]);
    }
    return known ? sum / known : 0;
}

/* Scales the prior to the sum of the readings. False where none of them sees any pair. */
static bool take_prior(EntropyFit *fit, const double *prior, const double *volatility)
{
    double read = 0, expected = 0;
    incidence_apply(fit->incidence, prior, fit->loads);
    for (int c = 0; c < fit->incidence->counter_count; c++)
        if (!is_missing(fit, c) && fit->loads[c] > 0) {
            read += fit->readings[c];
            expected += fit->loads[c];
        }
    for (int k = 0; k < fit->incidence->pair_count && read > 0; k++) {
        fit->log_prior[k] = log(prior[k] / expected * read);
        fit->volatility[k] = volatility ? volatility[k] : 1;
    }
    return read > 0;
}

static bool reads_zero(const EntropyFit *fit, int pair)
{
    const Incidence *incidence = fit->incidence;
    for (int i = incidence->start[pair]; i < incidence->start[pair + 1]; i++)
        if (fit->readings[incidence->terms.at[i].index] == 0 &&
            !is_missing(fit, incidence->terms.at[i].index))
            return true;
    return false;
}

void entropy_fit_solve(EntropyFit *fit, const double *readings, const double *prior, const double *volatility,
                       double *values)
{
    double scale = take_readings(fit, readings);
    CLEAR(values, fit->incidence->pair_count);
    if (scale == 0 || !take_prior(fit, prior, volatility))
        return;
    maximise_dual(fit);
    if (has_fault(fit))
        discount_faults(fit);
    for (int k = 0; k < fit->incidence->pair_count; k++)
        values[k] = fit->values[k] < NEGLIGIBLE && reads_zero(fit, k) ? 0 : scale * fit->values[k];
}
