#include "years/rates.h"

#include <math.h>

#include "base/message.h"
#include "base/number.h"
#include "base/vector.h"
#include "foreign/headings.h"
#include "foreign/table.h"

/* A rate from this up was probably meant as a percentage. */
#define IMPLAUSIBLE_RATE 5

enum { NODE, SOURCE, TARGET, RATE, COLUMNS };
enum { ANY_NODE = -1 };

/* What the rows say. NAN where they say nothing. */
typedef struct {
    const Network *network;
    Names names;
    double *of_pair;
    double *of_node, *from_node, *to_node;
    double of_all;
} RateRows;

static bool check_rate(double rate, bool in_percent, Error *error)
{
    if (rate <= -1)
        return fail(error, "a rate of %s%s leaves no traffic: it must be above %s",
                    number_brief(in_percent ? 100 * rate : rate).text, in_percent ? "%" : "",
                    in_percent ? "-100%" : "-1, which is -100% a year");
    if (rate >= IMPLAUSIBLE_RATE && !in_percent)
        warning("a rate of %g is %g%% a year; for %g%%, write %g", rate, 100 * rate, rate, rate / 100);
    return true;
}

bool rate_parse(const char *text, double *rate, Error *error)
{
    const char *end = number_scan(text, rate);
    bool in_percent = end && text_equal(end + (*end == ' '), "%");
    if (!end || (*end && !in_percent))
        return fail(error, "'%.60s' is not a rate such as 0.35 or 35%%", text);
    *rate /= in_percent ? 100 : 1;
    return check_rate(*rate, in_percent, error);
}

/* A percent sign may follow the number, or stand in the heading. */
static bool read_rate(Table *table, int column, double *rate, Error *error)
{
    char *sign = column < table->cells.count ? strchr(table->cells.at[column], '%') : NULL;
    bool in_percent =
        (sign && !sign[1]) || (column < table->header.count && strchr(table->header.at[column], '%'));
    if (sign && !sign[1])
        *(sign > table->cells.at[column] && sign[-1] == ' ' ? sign - 1 : sign) = '\0';
    if (!table_number(table, column, rate, error))
        return false;
    *rate /= in_percent ? 100 : 1;
    return check_rate(*rate, in_percent, error) || error_locate(error, table->name, table->line);
}

static bool read_node(const Table *table, int column, Names *names, int *node, Error *error)
{
    *node = ANY_NODE;
    return (text_equal(table_text(table, column), "*") && names_find(names, "*") < 0) ||
           table_name(table, column, names, "node", node, error);
}

/* Finds where the row's rate belongs: NULL for a pair that has no traffic. */
static bool find_place(RateRows *rows, const Table *table, const Column *columns, double **place,
                       Error *error)
{
    bool by_node = *table_text(table, columns[NODE].at);
    bool by_pair = *table_text(table, columns[SOURCE].at) || *table_text(table, columns[TARGET].at);
    if (by_node == by_pair)
        return table_fail(table, error, "a row names either a node, or a source and a target");
    int source, target = ANY_NODE;
    if (!read_node(table, columns[by_node ? NODE : SOURCE].at, &rows->names, &source, error) ||
        (by_pair && !read_node(table, columns[TARGET].at, &rows->names, &target, error)))
        return false;
    if (source == ANY_NODE && target == ANY_NODE) {
        *place = &rows->of_all;
    } else if (source != ANY_NODE && target != ANY_NODE) {
        int pair = network_find_pair(rows->network, source, target);
        *place = pair < 0 ? NULL : &rows->of_pair[pair];
    } else if (by_node || rows->network->undirected_demands) {
        *place = &rows->of_node[source == ANY_NODE ? target : source];
    } else {
        *place = source == ANY_NODE ? &rows->to_node[target] : &rows->from_node[source];
    }
    return true;
}

static bool read_rows(RateRows *rows, Table *table, Error *error)
{
    Column columns[] = {[NODE] = {.names = NODE_HEADINGS},
                        [SOURCE] = {.names = SOURCE_HEADINGS},
                        [TARGET] = {.names = TARGET_HEADINGS},
                        [RATE] = {"rate|growth|growth rate|cagr", .required = true}};
    bool ok = true, found = false;
    for (int row = 0; !found && row <= TITLE_ROWS && table_next(table, &ok, error); row++)
        found = table_find_columns(table, columns, COLUMNS);
    if (!ok)
        return false;
    if (!found || (columns[NODE].at < 0 && (columns[SOURCE].at < 0 || columns[TARGET].at < 0)))
        return fail_at(error, table->name, 0,
                       "no header names the columns node and rate, or source, target and rate");
    if (!table_take_header(table, columns, COLUMNS, error))
        return false;
    table_note_unused(table, columns, COLUMNS);
    int count = 0;
    for (; ok && table_next(table, &ok, error); count++) {
        double rate, *place = NULL;
        ok = find_place(rows, table, columns, &place, error) &&
             read_rate(table, columns[RATE].at, &rate, error);
        if (ok && !place)
            note("%s:%zu: the stream has no traffic for this pair", table->name, table->line);
        else if (ok && !isnan(*place) && *place != rate)
            ok = table_fail(table, error, "an earlier row gives the same traffic another rate");
        else if (ok)
            *place = rate;
    }
    return ok && (count || fail_at(error, table->name, 0, "the file gives no rate"));
}

static double first_known(double a, double b)
{
    return isnan(a) ? b : a;
}

static double rate_of(const RateRows *rows, int d)
{
    const Pair *pair = &rows->network->pairs.at[d];
    double from = first_known(rows->from_node[pair->source], rows->of_node[pair->source]);
    double to = first_known(rows->to_node[pair->target], rows->of_node[pair->target]);
    double both = from == to ? from : sqrt((1 + from) * (1 + to)) - 1;
    return first_known(rows->of_pair[d], first_known(both, first_known(from, first_known(to, rows->of_all))));
}

static double *unknown_rates(int count)
{
    double *rates = NEW(double, count);
    vector_fill(rates, NAN, count);
    return rates;
}

bool rates_read(const char *path, const Network *network, double *rates, Error *error)
{
    int nodes = network->nodes.count, pairs = network->pairs.count;
    RateRows rows = {network,
                     names_of_nodes(network),
                     unknown_rates(pairs),
                     unknown_rates(nodes),
                     unknown_rates(nodes),
                     unknown_rates(nodes),
                     NAN};
    Table table;
    bool ok = table_open(&table, path, error) && read_rows(&rows, &table, error);
    table_close(&table);
    for (int d = 0; ok && d < pairs; d++)
        rates[d] = rate_of(&rows, d);
    names_free(&rows.names);
    free(rows.of_pair);
    free(rows.of_node);
    free(rows.from_node);
    free(rows.to_node);
    return ok;
}
