#include "rules/polytope_files.h"

#include <math.h>

#include "base/message.h"
#include "foreign/table.h"

static bool is_total_row(const Table *table, int column, const Names *nodes)
{
    const char *text = table_text(table, column);
    if (!is_total(text) || names_find(nodes, text) >= 0)
        return false;
    note("%s:%zu: the row '%s' names no node, and is left out", table->name, table->line, text);
    return true;
}

/* To a router's owner ingress is what it receives, and to the network's owner what it sends. */
static void warn_of_reading(const Table *table, const Column *columns)
{
    for (int i = 1; i <= 2; i++)
        if (columns[i].at >= 0 && heading_is(table->header.at[columns[i].at], "ingress|egress")) {
            warning(
                "%s: egress is taken as what a node sends, and ingress as what it receives (if ingress is "
                "what enters the network there, head the columns out and in)",
                table->name);
            return;
        }
}

static bool read_limits(Table *table, const Column *columns, const char *unit, int node, Polytope *polytope,
                        Error *error)
{
    bool has_out = *table_text(table, columns[1].at), has_in = *table_text(table, columns[2].at);
    if (!has_out && !has_in)
        return table_fail(table, error, "the row gives no limit");
    if ((has_out && !table_rate(table, columns[1].at, unit, &polytope->out[node], error)) ||
        (has_in && !table_rate(table, columns[2].at, unit, &polytope->in[node], error)))
        return false;
    if (!polytope->network->undirected_demands)
        return true;
    if (has_out && has_in && polytope->out[node] != polytope->in[node])
        return table_fail(table, error,
                          "demands are undirected, so a node has one limit, but out and in differ");
    polytope->out[node] = polytope->in[node] = has_out ? polytope->out[node] : polytope->in[node];
    return true;
}

bool read_hose_file(const char *path, const char *unit, Polytope *polytope, Error *error)
{
    const Network *network = polytope->network;
    Column columns[] = {
        {NODE_HEADINGS, .required = true},
        {"out|outgoing|outbound|egress|sent|limit|~tx|~send", .required = true},
        {"in|incoming|inbound|ingress|received|~rx|~receive", .required = !network->undirected_demands}};
    Names nodes = names_of_nodes(network);
    bool *listed = NEW(bool, network->nodes.count);
    Table table;
    bool ok = table_open(&table, path, error) && table_header(&table, columns, LENGTH(columns), error);
    if (ok)
        table_note_unused(&table, columns, LENGTH(columns));
    if (ok && !network->undirected_demands)
        warn_of_reading(&table, columns);
    int node = 0, rows = 0;
    for (; ok && table_next(&table, &ok, error); rows++) {
        if (rows && is_total_row(&table, columns[0].at, &nodes))
            continue;
        ok = table_name(&table, columns[0].at, &nodes, "node", &node, error) &&
             (!listed[node] ||
              table_fail(&table, error, "the node %s is listed twice", nodes.names.at[node])) &&
             read_limits(&table, columns, unit, node, polytope, error);
        if (ok)
            listed[node] = true;
    }
    ok = ok && (rows || fail_at(error, table.name, 0, "the file lists no node"));
    table_close(&table);
    names_free(&nodes);
    free(listed);
    return ok;
}

enum { ANY_NODE = -2 };

/* The node that these bytes name, ANY_NODE, or -1. */
static int match_end(Names *nodes, const char *text, size_t length, Error *error)
{
    char *name = text_format("%.*s", (int)length, text);
    bool is_any = name[strspn(name, " *")] == '\0' && strchr(name, '*') && names_find(nodes, name) < 0;
    int node = is_any ? ANY_NODE : names_match(nodes, name, "node", error);
    free(name);
    return node;
}

static bool joins(const Pair *pair, int source, int target)
{
    return (source == ANY_NODE || source == pair->source) && (target == ANY_NODE || target == pair->target);
}

static void list_pairs(const Network *network, int source, int target, const char *heading, Ints *pairs)
{
    for (int d = 0; d < network->pairs.count; d++)
        if (joins(&network->pairs.at[d], source, target) ||
            (network->undirected_demands && joins(&network->pairs.at[d], target, source)))
            PUSH(*pairs, d);
    if (!pairs->count)
        note("the stream has no pair %s, so that column counts as 0", heading);
}

/* Lists the pairs that a heading stands for. A name may itself hold the sign, so each place is tried. */
static bool match_heading(const Network *network, Names *nodes, const char *heading, Ints *pairs,
                          Error *error)
{
    const char *signs = network->undirected_demands && !strchr(heading, '>') ? "-" : ">";
    error_set(error, STATUS_BAD, NULL, 0, "the column '%.100s' is neither name, sense, limit nor a pair A>B",
              heading);
    int source = -1, target = -1;
    for (const char *sign = strpbrk(heading, signs); sign && target == -1; sign = strpbrk(sign + 1, signs)) {
        source = match_end(nodes, heading, (size_t)(sign - heading), error);
        target = source == -1 ? -1 : match_end(nodes, sign + 1, strlen(sign + 1), error);
    }
    PairHeading pair = {0};
    if (target == -1 && pair_heading_read(heading, PAIR_ARROWS, &pair) && !pair.unit &&
        (!pair.both_ways || network->undirected_demands)) {
        source = match_end(nodes, pair.names[0].bytes, pair.names[0].length, error);
        target = source == -1 ? -1 : match_end(nodes, pair.names[1].bytes, pair.names[1].length, error);
    }
    pair_heading_free(&pair);
    if (target == -1)
        return false;
    list_pairs(network, source, target, heading, pairs);
    *error = (Error){0};
    return true;
}

enum { NAME, SENSE, LIMIT, COLUMNS };

typedef struct {
    Table table;
    Column columns[COLUMNS];
    const char *unit;
    Ints *pairs;        /* by column */
    double *row, *sums; /* by column: the current row's numbers, and those of the rows above together */
    int rows;
} ConstraintReader;

static bool read_numbers(ConstraintReader *reader, Error *error)
{
    Table *table = &reader->table;
    bool ok = true;
    for (int c = 0; ok && c < table->header.count; c++) {
        int role = column_of(reader->columns, COLUMNS, c);
        reader->row[c] = 0;
        if (!*table_text(table, c) || role == NAME || role == SENSE || c == table->unit_column)
            continue;
        ok = role == LIMIT ? table_signed_rate(table, c, reader->unit, &reader->row[c], error)
                           : table_number(table, c, &reader->row[c], error);
        ok = ok && (*table->header.at[c] ||
                    table_fail(table, error, "column %d has a value but no heading", c + 1));
    }
    return ok;
}

/* A row called Total may be a true constraint. It is a spreadsheet's where each cell sums those above it. */
static bool sums_rows_above(const ConstraintReader *reader)
{
    const Table *table = &reader->table;
    bool sums = reader->rows && is_total(table_text(table, reader->columns[NAME].at));
    for (int c = 0; sums && c < table->header.count; c++)
        sums =
            !*table_text(table, c) || fabs(reader->row[c] - reader->sums[c]) <= 1e-6 * fabs(reader->sums[c]);
    return sums;
}

static bool read_inequality(ConstraintReader *reader, Polytope *polytope, Error *error)
{
    static const char *const senses[] = {"",   "<=", "<", "=<", "\u2264", "=",
                                         "==", ">=", ">", "=>", "\u2265", NULL};
    enum { FIRST_EQUAL = 5, FIRST_AT_LEAST = 7 };
    Table *table = &reader->table;
    const Column *columns = reader->columns;
    const char *given = table_text(table, columns[NAME].at),
               *sense_text = table_text(table, columns[SENSE].at);
    int sense = text_index(senses, sense_text);
    if (sense < 0)
        return table_fail(table, error, "the sense '%.60s' is not <=, >= or =", sense_text);
    if (*given && text_name_fault(given))
        return table_fail(table, error, "the name %s", text_name_fault(given));
    if (!read_numbers(reader, error))
        return false;
    if (sums_rows_above(reader)) {
        warning("%s:%zu: the row '%s' is the sum of those above it, and is left out (rename it if it is a "
                "constraint)",
                table->name, table->line, given);
        return true;
    }
    if (!*table_text(table, columns[LIMIT].at))
        return table_fail(table, error, "the cell in column '%.60s' is empty",
                          table->header.at[columns[LIMIT].at]);
    double limit = reader->row[columns[LIMIT].at], *coefficients = NEW(double, polytope->width);
    reader->rows++;
    for (int c = 0; c < table->header.count; c++) {
        reader->sums[c] += reader->row[c];
        for (int i = 0; i < reader->pairs[c].count; i++)
            coefficients[reader->pairs[c].at[i]] += reader->row[c];
    }
    char *name = *given ? text_copy(given) : text_format("line %zu", table->line);
    if (sense < FIRST_AT_LEAST)
        polytope_add_cut(polytope, name, coefficients, limit, 1);
    if (sense >= FIRST_EQUAL)
        polytope_add_cut(polytope, name, coefficients, limit, -1);
    free(name);
    free(coefficients);
    return true;
}

bool read_constraints_file(const char *path, const char *unit, Polytope *polytope, Error *error)
{
    ConstraintReader reader = {.columns = {[NAME] = {.names = "name|label|constraint|id"},
                                           [SENSE] = {.names = "sense|relation|operator|op"},
                                           [LIMIT] = {"limit|rhs|bound|max", .required = true}},
                               .unit = unit};
    Table *table = &reader.table;
    Names nodes = names_of_nodes(polytope->network);
    bool ok = table_open(table, path, error) && table_header(table, reader.columns, COLUMNS, error);
    int width = table->header.count, pair_columns = 0;
    reader.pairs = NEW(Ints, width);
    reader.row = NEW(double, width);
    reader.sums = NEW(double, width);
    for (int c = 0; ok && c < width; c++)
        if (column_of(reader.columns, COLUMNS, c) < 0 && c != table->unit_column && *table->header.at[c]) {
            ok = match_heading(polytope->network, &nodes, table->header.at[c], &reader.pairs[c], error) ||
                 error_locate(error, table->name, table->line);
            pair_columns++;
        }
    ok = ok && (pair_columns || fail_at(error, table->name, 0, "no column is headed by a pair, such as A>B"));
    while (ok && table_next(table, &ok, error))
        ok = read_inequality(&reader, polytope, error);
    if (ok && !reader.rows)
        warning("%s has a header but no constraint, so it has no effect", table->name);
    for (int c = 0; c < width; c++)
        free(reader.pairs[c].at);
    free(reader.pairs);
    free(reader.row);
    free(reader.sums);
    table_close(table);
    names_free(&nodes);
    return ok;
}

static bool read_pair_of_row(Table *table, const Column *columns, const Network *network, Names *nodes,
                             int *pair, Error *error)
{
    int source, target;
    if (!table_name(table, columns[0].at, nodes, "node", &source, error) ||
        !table_name(table, columns[1].at, nodes, "node", &target, error))
        return false;
    *pair = network_find_pair(network, source, target);
    return *pair >= 0 || table_fail(table, error, "the stream has no pair from %s to %s",
                                    nodes->names.at[source], nodes->names.at[target]);
}

bool read_thresholds_file(const char *path, const char *unit, const Network *network, double *thresholds,
                          Error *error)
{
    Column columns[] = {{SOURCE_HEADINGS, .required = true},
                        {TARGET_HEADINGS, .required = true},
                        {"threshold|" VALUE_HEADINGS, .required = true}};
    Names nodes = names_of_nodes(network);
    bool *listed = NEW(bool, network->pairs.count);
    Table table;
    bool ok = table_open(&table, path, error) && table_header(&table, columns, LENGTH(columns), error);
    if (ok)
        table_note_unused(&table, columns, LENGTH(columns));
    int rows = 0;
    for (int d = 0; ok && table_next(&table, &ok, error); rows++) {
        if (rows && is_total_row(&table, columns[0].at, &nodes))
            continue;
        ok = read_pair_of_row(&table, columns, network, &nodes, &d, error) &&
             (!listed[d] ||
              table_fail(&table, error, "the pair %s is listed twice", pair_text(network, d).text)) &&
             table_rate(&table, columns[2].at, unit, &thresholds[d], error);
        if (ok)
            listed[d] = true;
    }
    if (ok && !rows)
        warning("%s has a header but no threshold, so it has no effect", table.name);
    table_close(&table);
    names_free(&nodes);
    free(listed);
    return ok;
}
