/*
 * The least-squares line through the logarithms of a trace's totals. Each hour of the week has its own
 * level, so that a trace that starts on a Sunday or lacks some nights does not seem to grow. Neighbouring
 * samples are far from independent, so the confidence interval takes a few long blocks as its observations.
 */
#include "series/grow.h"

#include "base/message.h"
#include "series/survey.h"

#define YEAR (365.25 * DAY)
#define SHORTEST_YEARS 0.9 /* twelve monthly matrices span eleven months */
#define WIDEST_INTERVAL 0.2

enum { BLOCKS = 8 };

/* The 97.5% point of Student's t, by degrees of freedom. */
static const double student[BLOCKS] = {0, 12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365};

typedef struct {
    double time, level; /* in years, and the logarithm of the total */
    int slot;
} TrendPoint;

typedef LIST(TrendPoint) TrendPoints;

/* Far from both neighbours in time. The median of the trace cannot tell that, since the trace may grow. */
static bool stands_alone(const Survey *survey, int rank)
{
    if (rank == 0 || rank + 1 == survey->count)
        return false;
    double total = survey->totals[survey_nth(survey, rank)];
    double before = survey->totals[survey_nth(survey, rank - 1)],
           after = survey->totals[survey_nth(survey, rank + 1)];
    return total > OUTLIER_FACTOR * fmax(before, after) || OUTLIER_FACTOR * total < fmin(before, after);
}

/* In time order, without the matrices that are empty or faults of measurement. */
static TrendPoints take_samples(const Survey *survey, int period)
{
    TrendPoints samples = {0};
    int64_t first = survey->times[survey_nth(survey, 0)];
    for (int i = 0, spike = 0; i < survey->count; i++) {
        int t = survey_nth(survey, i);
        if (spike < survey->spikes.count && survey->spikes.at[spike].position == t)
            spike++;
        else if (survey->totals[t] > 0 && !stands_alone(survey, i))
            PUSH(samples, (TrendPoint){(double)(survey->times[t] - first) / YEAR, log(survey->totals[t]),
                                       clock_phase(CLOCK_CALENDAR, survey->times[t], period) / HOUR});
    }
    return samples;
}

static void subtract_slot_means(TrendPoints *samples)
{
    double times[WEEK / HOUR] = {0}, levels[WEEK / HOUR] = {0}, counts[WEEK / HOUR] = {0};
    for (int i = 0; i < samples->count; i++) {
        const TrendPoint *sample = &samples->at[i];
        times[sample->slot] += sample->time;
        levels[sample->slot] += sample->level;
        counts[sample->slot]++;
    }
    for (int i = 0; i < samples->count; i++) {
        TrendPoint *sample = &samples->at[i];
        sample->time -= times[sample->slot] / counts[sample->slot];
        sample->level -= levels[sample->slot] / counts[sample->slot];
    }
}

/* False where the samples hold no two times to compare. */
static bool fit_line(const TrendPoints *samples, Trend *trend)
{
    int blocks = samples->count < BLOCKS ? samples->count : BLOCKS;
    double squares[BLOCKS] = {0}, products[BLOCKS] = {0}, square = 0, product = 0;
    for (int i = 0; i < samples->count; i++) {
        const TrendPoint *sample = &samples->at[i];
        int block = (int)((int64_t)i * blocks / samples->count);
        squares[block] += sample->time * sample->time;
        products[block] += sample->time * sample->level;
        square += sample->time * sample->time;
        product += sample->time * sample->level;
    }
    if (square * YEAR * YEAR < 0.25)
        return false;
    double slope = product / square, variance = 0;
    trend->rate = expm1(slope);
    if (blocks < 4)
        return true;
    /* The jackknife: the slope without each block in turn. */
    for (int block = 0; block < blocks; block++) {
        if (squares[block] >= square)
            return true;
        double shift = (product - products[block]) / (square - squares[block]) - slope;
        variance += shift * shift * (blocks - 1) / blocks;
    }
    trend->least = expm1(slope - student[blocks - 2] * sqrt(variance));
    trend->most = expm1(slope + student[blocks - 2] * sqrt(variance));
    return true;
}

/* The longest cycle of traffic that the trace holds twice and samples finely enough. */
static int cycle_of(const Survey *survey, int64_t span)
{
    if (survey->step <= DAY && span + survey->step >= 2 * WEEK)
        return WEEK;
    return survey->step < DAY && span + survey->step >= 2 * DAY ? DAY : HOUR;
}

static void warn_if_unsure(const Trend *trend, int64_t span)
{
    if (trend->years < SHORTEST_YEARS)
        warning("the trace spans only %s, too short to tell growth from the season or from chance, so the "
                "fitted rate may be far off (give --rate, or a year of traffic or more)",
                duration_text(span >= 2 * DAY ? span - span % DAY : span).text);
    else if (isnan(trend->least))
        warning(
            "the trace has too few matrices to tell growth from chance, so the fitted rate may be far off");
    else if (trend->most - trend->least > WIDEST_INTERVAL)
        warning("the trace is too uneven to tell its growth: any rate from %.3g%% to %.3g%% a year fits it",
                100 * trend->least, 100 * trend->most);
}

static bool fit_survey(const Survey *survey, Trend *trend, Error *error)
{
    if (survey->clock != CLOCK_CALENDAR)
        return fail(error, "--fit needs a date on every matrix, and the labels are like '%s' (give --rate)",
                    survey_label(survey, 0));
    int64_t span =
        survey->times[survey_nth(survey, survey->count - 1)] - survey->times[survey_nth(survey, 0)];
    *trend = (Trend){.least = NAN, .most = NAN, .years = (double)span / YEAR};
    TrendPoints samples = take_samples(survey, cycle_of(survey, span));
    subtract_slot_means(&samples);
    bool fitted = fit_line(&samples, trend);
    free(samples.at);
    if (!fitted || trend->rate <= -1 || !isfinite(trend->rate))
        return fail(error, "the trace is too short to fit a rate of growth to: it spans %s (give --rate)",
                    duration_text(span).text);
    warn_if_unsure(trend, span);
    return true;
}

bool trend_fit(const Stream *stream, Trend *trend, Error *error)
{
    if (stream->claim.relation != RELATION_NONE)
        return fail(error, "--fit needs the whole trace, and this one was reduced (grow it before reducing)");
    Survey survey = {0};
    bool ok = stream_has_matrices(stream, error) && survey_stream(&survey, stream, error) &&
              fit_survey(&survey, trend, error);
    survey_free(&survey);
    return ok;
}
