/* tm-grow: the traffic as it will be after some years of compound growth. */
#include "base/message.h"
#include "base/number.h"
#include "base/vector.h"
#include "series/grow.h"
#include "years/rates.h"

typedef struct {
    double years, since; /* negative where not given */
    const char *rate, *rates;
    bool fit;
} Settings;

static bool check_settings(const Settings *settings, double *rate, Error *error)
{
    if (settings->rate && !rate_parse(settings->rate, rate, error))
        return error_locate(error, "--rate", 0);
    if (!settings->rate && !settings->rates && !settings->fit)
        return fail(error, "give the growth with --rate, --rates or --fit (see --help)");
    if (settings->rate && settings->fit)
        return fail(error, "give --rate or --fit, not both");
    if (settings->years < 0)
        return fail(error, "give the time of growth with --years");
    return settings->since <= settings->years || fail(error, "--since is later than --years");
}

static bool fit_rate(const Stream *stream, double *rate, Error *error)
{
    Trend trend;
    if (!trend_fit(stream, &trend, error))
        return false;
    if (!isnan(trend.least))
        note("the total traffic grows by %.4g%% a year, with a 95%% confidence interval of %.4g%% to %.4g%%",
             100 * trend.rate, 100 * trend.least, 100 * trend.most);
    *rate = trend.rate;
    return true;
}

/* `usual` is for the pairs that the file leaves out. */
static bool find_rates(const Tool *tool, const Settings *settings, const Network *network, double usual,
                       double *rates, Error *error)
{
    vector_fill(rates, NAN, network->pairs.count);
    if (settings->rates && !rates_read(settings->rates, network, rates, error))
        return false;
    int left = 0;
    for (int d = 0; d < network->pairs.count; d++)
        if (isnan(rates[d])) {
            rates[d] = usual;
            left++;
        }
    if (left && !settings->rate && !settings->fit)
        warning("%s gives no rate for %d of the %d pairs, so they do not grow (--rate gives them one)",
                settings->rates, left, network->pairs.count);
    if (!left && settings->rates)
        tool_no_effect(tool, settings->fit ? "--fit" : "--rate", "where --rates covers every pair");
    return true;
}

static void run(const Tool *tool, const Settings *settings, Error *error)
{
    Stream stream = {0};
    double usual = 0;
    bool ok = check_settings(settings, &usual, error) && stream_read(&stream, tool, error) &&
              stream_has_matrices(&stream, error) && (!settings->fit || fit_rate(&stream, &usual, error));
    double *rates = NEW(double, stream.network.pairs.count);
    TrafficGrowth growth = {rates, settings->years, settings->since < 0 ? settings->years : settings->since};
    if (ok && find_rates(tool, settings, &stream.network, usual, rates, error) &&
        grow_traffic(&stream, growth, error) && stream_write(&stream, tool, error)) {
        char *text = growth_rates_text(rates, stream.network.pairs.count);
        summary("%d %s grown by %s for %s %s", stream.matrices.count,
                plural(stream.matrices.count, "matrix", "matrices"), text, number_brief(growth.years).text,
                growth.years == 1 ? "year" : "years");
        free(text);
    }
    free(rates);
    stream_free(&stream);
}

int main(int argc, char **argv)
{
    Settings settings = {.years = -1, .since = -1};
    Option options[] = {
        {"--years", "Y", "the time of growth; a quarter is 0.25", .real = &settings.years},
        {"--rate", "R", "growth a year, as 0.3 or 30%", .text = &settings.rate},
        {"--rates", "FILE", "rates by node or pair, as CSV: node, rate; or source, target, rate",
         .text = &settings.rates},
        {"--fit", NULL, "take the rate from the trend of the trace itself", .flag = &settings.fit},
        {"--since", "Y", "where traffic shrinks, cover every moment from Y years ahead until --years",
         .real = &settings.since},
        {0},
    };
    Tool tool = {
        .name = "tm-grow",
        .about = "Writes the traffic of a stream as it will be after some years of compound growth.\n",
        .example = "  tm-gen --nodes 6 | tm-grow --years 3 --rate 0.35 | tm-info\n",
        .options = options,
        .writes_stream = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, &settings, &error);
    return tool_finish(&tool, &error);
}
