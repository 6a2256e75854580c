#include "series/grow.h"

#include "base/limits.h"
#include "base/message.h"
#include "base/number.h"
#include "base/vector.h"
#include "series/rounding.h"

typedef struct {
    double least, most;
} RateRange;

static RateRange rate_range(const double *rates, int count)
{
    RateRange range = {count ? rates[0] : 0, count ? rates[0] : 0};
    for (int d = 1; d < count; d++)
        range = (RateRange){lesser(range.least, rates[d]), greater(range.most, rates[d])};
    return range;
}

char *growth_rates_text(const double *rates, int count)
{
    RateRange range = rate_range(rates, count);
    return range.least == range.most
               ? text_format("%.4g%% a year", 100 * range.most)
               : text_format("%.4g%% to %.4g%% a year", 100 * range.least, 100 * range.most);
}

/* Adds the series as it will be after `years`. *growth gets the factor of its sum. */
static bool add_grown(const Stream *stream, const double *rates, double years, Store *grown, double *growth,
                      Error *error)
{
    int width = stream->network.pairs.count;
    double *factors = NEW(double, width), before = 0, after = 0;
    for (int d = 0; d < width; d++)
        factors[d] = round_off_noise(pow(1 + rates[d], years));
    Cursor cursor = stream_cursor(stream);
    bool ok = true;
    while (ok && cursor_next(&cursor)) {
        double *values = cursor.matrix.values;
        before += vector_sum(values, width);
        for (int d = 0; ok && d < width; d++) {
            if (values[d] == 0)
                continue;
            values[d] = round_off_noise(values[d] * factors[d]);
            ok = (values[d] > 0 && values[d] <= MAX_VALUE) ||
                 fail(error, "the traffic of %s would change by a factor of %g, past the limits of a stream",
                      pair_text(&stream->network, d).text, factors[d]);
        }
        after += vector_sum(values, width);
        ok = ok && store_add(grown, &cursor.matrix, error);
    }
    *growth = before > 0 ? after / before : 1;
    free(factors);
    return cursor_close(&cursor, error) && ok;
}

static void rebase(Stream *stream, TrafficGrowth growth, RateRange range)
{
    Network *network = &stream->network;
    char *rates = growth_rates_text(growth.rates, network->pairs.count);
    Buffer change = {0};
    buffer_format(&change, "grown by %s for ", rates);
    if (growth.since < growth.years && range.least < 0)
        buffer_format(&change, "%s to ", number_brief(growth.since).text);
    buffer_format(&change, "%s %s", number_brief(growth.years).text, growth.years == 1 ? "year" : "years");
    /* A factor for each pair keeps the order of entries and of their mixes, but not what carries what. */
    Domination domination = stream->claim.domination;
    stream_rebase(stream, change.bytes,
                  range.least == range.most || domination == DOMINATION_ENTRYWISE ||
                      domination == DOMINATION_STATIC);
    free(change.bytes);
    free(rates);
    for (int d = 0; d < network->pairs.count; d++) {
        Pair *pair = &network->pairs.at[d];
        double years = growth.rates[d] < 0 ? growth.since : growth.years;
        if (pair->peak > 0)
            pair->peak = lesser(
                MAX_VALUE, round_off_noise(pair->peak * round_off_noise(pow(1 + growth.rates[d], years))));
    }
}

bool grow_traffic(Stream *stream, TrafficGrowth growth, Error *error)
{
    RateRange range = rate_range(growth.rates, stream->network.pairs.count);
    if (growth.years == 0 || (range.least == 0 && range.most == 0))
        return true;
    /* A pair's traffic is convex in time, so the two ends of a span cover what lies between them. */
    bool at_start = range.least < 0 && growth.since < growth.years, at_end = !at_start || range.most > 0;
    Store grown = {0};
    double factor = 1;
    bool ok = (!at_start || add_grown(stream, growth.rates, growth.since, &grown, &factor, error)) &&
              (!at_end || add_grown(stream, growth.rates, growth.years, &grown, &factor, error));
    if (ok && at_start && at_end)
        note("some pairs shrink and others grow, so the series is written twice: for each end of the span");
    if (ok) {
        stream->median_total *= factor;
        rebase(stream, growth, range);
        stream_replace(stream, &grown);
    }
    store_free(&grown);
    return ok;
}
