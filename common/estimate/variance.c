/*
 * The changes of the pairs are taken as independent and normal, with variances v. Those of the readings then
 * have the covariance S = A diag(v) A'. With C as the covariance that was observed, the step
 *
 *     v(k) = v(k) sqrt(a' S^-1 C S^-1 a / a' S^-1 a),   a being pair k's column of A,
 *
 * raises the likelihood. It starts from variances in proportion to the means. Real pairs are neither normal
 * nor independent, so a few steps do better than many.
 */
#include "estimate/variance.h"

#include "base/sort.h"
#include "base/vector.h"

#define RIDGE 1e-4 /* of a counter's variance; counters that others imply would make S singular */
#define LEAST_STEP 0.1

enum { STEPS = 10 };

/* In intervals. Long lags see the daily cycle, and short ones the bursts. */
static const int lags[] = {1, 6, 36};

static double take_change(const double *readings, int size, int t, int lag, double *change)
{
    COPY(change, readings + (size_t)t * (size_t)size, size);
    vector_add(change, -1, readings + (size_t)(t - lag) * (size_t)size, size);
    return vector_dot(change, change, size);
}

/* The median of the changes' squared lengths, those of 0 aside. */
static double usual_change(const double *readings, int count, int size, double *change)
{
    Reals lengths = {0};
    for (int l = 0; l < LENGTH(lags); l++)
        for (int t = lags[l]; t < count; t++) {
            double length = take_change(readings, size, t, lags[l], change);
            if (length > 0)
                PUSH(lengths, length);
        }
    int *order = NEW(int, lengths.count);
    sort_ascending(lengths.at, lengths.count, order);
    double median = lengths.count ? lengths.at[order[lengths.count / 2]] : 0;
    free(order);
    free(lengths.at);
    return median;
}

/* Up to a factor. A change longer than the median is shortened to that, so that no spike decides. */
static bool observe_covariance(const double *readings, int count, int size, double *covariance)
{
    double *change = NEW(double, size), usual = usual_change(readings, count, size, change);
    for (int l = 0; l < LENGTH(lags) && usual > 0; l++)
        for (int t = lags[l]; t < count; t++) {
            double length = greater(usual, take_change(readings, size, t, lags[l], change));
            for (int c = 0; c < size; c++)
                vector_add(covariance + (size_t)c * (size_t)size, change[c] / length, change, size);
        }
    free(change);
    return usual > 0;
}

/* product = left x right transposed, all of `size` rows and columns */
static void multiply(const double *left, const double *right, int size, double *product)
{
    size_t width = (size_t)size;
    for (size_t row = 0; row < width; row++)
        for (size_t column = 0; column < width; column++)
            product[row * width + column] = vector_dot(left + row * width, right + column * width, size);
}

static double quadratic_form(const Incidence *incidence, int pair, const double *matrix)
{
    double sum = 0;
    for (int i = incidence->start[pair]; i < incidence->start[pair + 1]; i++) {
        Term term = incidence->terms.at[i];
        sum += term.value *
               incidence_sum(incidence, pair, matrix + (size_t)term.index * (size_t)incidence->counter_count);
    }
    return sum;
}

static void invert_model(NormalEquations *equations, const double *variances, double *inverse)
{
    int size = equations->incidence->counter_count;
    double *ridge = NEW(double, size);
    incidence_apply(equations->incidence, variances, ridge);
    for (int c = 0; c < size; c++)
        ridge[c] = ridge[c] > 0 ? RIDGE * ridge[c] : INFINITY;
    normal_equations_factor(equations, variances, ridge);
    CLEAR(inverse, (size_t)size * (size_t)size);
    for (int c = 0; c < size; c++) {
        double *row = inverse + (size_t)c * (size_t)size;
        row[c] = 1;
        cholesky_solve(equations->cholesky, row);
    }
    free(ridge);
}

static void normalise(double *variances, int count)
{
    double sum = vector_sum(variances, count);
    vector_scale(variances, sum > 0 ? 1 / sum : 0, count);
}

static void fit_variances(const Incidence *incidence, const double *observed, double *variances)
{
    int size = incidence->counter_count, pairs = incidence->pair_count;
    size_t cells = (size_t)size * (size_t)size;
    double *inverse = NEW(double, 3 * cells), *half = inverse + cells, *sandwich = half + cells;
    double *factors = NEW(double, pairs);
    NormalEquations equations = normal_equations_new(incidence);
    for (int step = 0; step < STEPS; step++) {
        invert_model(&equations, variances, inverse);
        multiply(inverse, observed, size, half);
        multiply(inverse, half, size, sandwich);
        for (int k = 0; k < pairs; k++) {
            double expected = quadratic_form(incidence, k, inverse);
            factors[k] =
                expected > 0 ? sqrt(greater(0, quadratic_form(incidence, k, sandwich)) / expected) : 0;
        }
        double usual = vector_dot(factors, variances, pairs);
        for (int k = 0; k < pairs && usual > 0; k++)
            variances[k] *= greater(LEAST_STEP, factors[k] / usual);
        normalise(variances, pairs);
    }
    normal_equations_free(&equations);
    free(factors);
    free(inverse);
}

bool variance_over_mean(const Incidence *incidence, const double *readings, int count, const double *mean,
                        double *ratios)
{
    int size = incidence->counter_count, pairs = incidence->pair_count;
    double *observed = NEW(double, (size_t)size *(size_t)size), total = vector_sum(mean, pairs);
    bool changes = total > 0 && observe_covariance(readings, count, size, observed);
    if (changes) {
        COPY(ratios, mean, pairs);
        normalise(ratios, pairs);
        fit_variances(incidence, observed, ratios);
        for (int k = 0; k < pairs; k++)
            ratios[k] = mean[k] > 0 ? ratios[k] * total / mean[k] : 1;
    }
    free(observed);
    return changes;
}
