#include "series/scale.h"

#include "base/limits.h"
#include "base/message.h"
#include "base/number.h"
#include "base/unit.h"
#include "base/vector.h"
#include "series/rounding.h"

/* Dividing by 1000 rounds once, where multiplying by 0.001 rounds twice. */
typedef struct {
    double times, over;
    bool decimal; /* short decimals should stay short */
} Ratio;

static double apply(Ratio ratio, double value)
{
    double scaled = value * ratio.times / ratio.over;
    return ratio.decimal ? round_off_noise(scaled) : scaled;
}

/* Leaves what is unknown or unlimited alone. */
static bool scale_amount(double *amount, Ratio ratio, const char *what, Error *error)
{
    if (!isfinite(*amount) || *amount == 0)
        return true;
    double scaled = apply(ratio, *amount);
    if (!(scaled > 0 && scaled <= MAX_VALUE))
        return fail(error, "the %s %g would become %g, outside the limits of a stream", what, *amount,
                    scaled);
    *amount = scaled;
    return true;
}

static bool scale_matrices(Stream *stream, Ratio ratio, Error *error)
{
    if (ratio.times == ratio.over)
        return true;
    Store scaled = {0};
    Cursor cursor = stream_cursor(stream);
    bool ok = true;
    while (ok && cursor_next(&cursor)) {
        for (int d = 0; ok && d < cursor.matrix.width; d++)
            ok = scale_amount(&cursor.matrix.values[d], ratio, "traffic value", error);
        ok = ok && store_add(&scaled, &cursor.matrix, error);
    }
    ok = cursor_close(&cursor, error) && ok;
    for (int d = 0; ok && d < stream->network.pairs.count; d++)
        ok = scale_amount(&stream->network.pairs.at[d].peak, ratio, "peak", error);
    stream->median_total = apply(ratio, stream->median_total);
    if (ok)
        stream_replace(stream, &scaled);
    store_free(&scaled);
    return ok;
}

bool scale_traffic(Stream *stream, double factor, Error *error)
{
    if (factor == 1)
        return true;
    char *change = text_format("scaled by %s", number_brief(factor).text);
    stream_rebase(stream, change, true);
    free(change);
    return scale_matrices(stream, (Ratio){factor, 1, false}, error);
}

static int count_traffic_nodes(const Network *network)
{
    bool *is_end = NEW(bool, network->nodes.count);
    for (int d = 0; d < network->pairs.count; d++)
        is_end[network->pairs.at[d].source] = is_end[network->pairs.at[d].target] = true;
    int count = 0;
    for (int v = 0; v < network->nodes.count; v++)
        count += is_end[v];
    free(is_end);
    return count;
}

bool scale_to_load(Stream *stream, double load, double capacity, double *factor, Error *error)
{
    double largest = 0, nodes = count_traffic_nodes(&stream->network);
    Cursor cursor = stream_cursor(stream);
    while (cursor_next(&cursor))
        largest = greater(largest, vector_sum(cursor.matrix.values, cursor.matrix.width));
    if (!cursor_close(&cursor, error))
        return false;
    *factor = 1;
    if (largest == 0) {
        note("there is no traffic, so no factor gives it that load");
        return true;
    }
    double wanted = nodes * (nodes - 1) * load * capacity;
    *factor = wanted / largest;
    /*
     * No matrix sums to more than what dominates it, so an equivalent set has the baseline's largest total
     * and gets the baseline's factor. Any other set gets a different one.
     */
    char *change =
        text_format("scaled to load %s at capacity %s", number_exact(load).text, number_exact(capacity).text);
    stream_rebase(stream, change, stream->claim.relation == RELATION_EQUIVALENT);
    free(change);
    return scale_matrices(stream, (Ratio){wanted, largest, false}, error);
}

/* The room that nd-apply has noted in the nodes' equipment. */
static bool scale_spares(Network *network, Ratio ratio, Error *error)
{
    for (int v = 0; v < network->nodes.count; v++) {
        double capacity = property_number(&network->nodes.at[v].extra, "spare-capacity", 0);
        if (!scale_amount(&capacity, ratio, "spare capacity", error))
            return false;
        if (capacity > 0)
            property_set_number(&network->nodes.at[v].extra, "spare-capacity", capacity);
    }
    return true;
}

static bool scale_links(Network *network, Ratio ratio, Error *error)
{
    Ratio inverse = {ratio.over, ratio.times, ratio.decimal};
    for (int e = 0; e < network->links.count; e++) {
        Link *link = &network->links.at[e];
        if (!scale_amount(&link->capacity, ratio, "capacity", error) ||
            !scale_amount(&link->routing_cost, inverse, "routing cost", error))
            return false;
        for (int m = 0; m < link->modules.count; m++)
            if (!scale_amount(&link->modules.at[m].capacity, ratio, "module capacity", error))
                return false;
    }
    return true;
}

bool scale_to_unit(Stream *stream, const char *unit, Error *error)
{
    const char *present = property_get(&stream->meta, "unit");
    if (!present)
        return fail(error, "the stream names no unit to convert from (give it one with tm-import --unit)");
    if (strcmp(present, unit_spelling(unit)) == 0)
        return true;
    double from = unit_rate(present), to = unit_rate(unit);
    if (from == 0 || to == 0)
        return fail(error, "cannot convert %s to %s: '%s' is not a rate such as kbit/s, Gbit/s or MB/s",
                    present, unit, from == 0 ? present : unit);
    Ratio ratio = from > to ? (Ratio){from / to, 1, true} : (Ratio){1, to / from, true};
    property_set(&stream->meta, "unit", unit_spelling(unit));
    return scale_links(&stream->network, ratio, error) && scale_spares(&stream->network, ratio, error) &&
           scale_matrices(stream, ratio, error);
}
