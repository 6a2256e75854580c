#include "rules/polytope_files.h"

#include "base/message.h"
#include "foreign/table.h"

static bool read_limits(Table *table, const Column *columns, int node, Polytope *polytope, Error *error)
{
    bool has_out = *table_text(table, columns[1].at), has_in = *table_text(table, columns[2].at);
    if (!has_out && !has_in)
        return table_fail(table, error, "the row gives no limit");
    if ((has_out && !table_amount(table, columns[1].at, &polytope->out[node], error)) ||
        (has_in && !table_amount(table, columns[2].at, &polytope->in[node], error)))
        return false;
    if (!polytope->network->undirected_demands)
        return true;
    if (has_out && has_in && polytope->out[node] != polytope->in[node])
        return table_fail(table, error,
                          "demands are undirected, so a node has one limit, but out and in differ");
    polytope->out[node] = polytope->in[node] = has_out ? polytope->out[node] : polytope->in[node];
    return true;
}

bool read_hose_file(const char *path, Polytope *polytope, Error *error)
{
    const Network *network = polytope->network;
    Column columns[] = {{"node|name|site|router|pop", .required = true},
                        {"out|outgoing|outbound|egress|sent|limit", .required = true},
                        {"in|incoming|inbound|ingress|received", .required = !network->undirected_demands}};
    Names nodes = names_of_nodes(network);
    bool *listed = NEW(bool, network->nodes.count);
    Table table;
    bool ok = table_open(&table, path, error) && table_header(&table, columns, LENGTH(columns), error);
    if (ok)
        table_note_unused(&table, columns, LENGTH(columns));
    int node = 0, rows = 0;
    for (; ok && table_next(&table, &ok, error); rows++) {
        ok = table_name(&table, columns[0].at, &nodes, "node", &node, error) &&
             (!listed[node] ||
              table_fail(&table, error, "the node %s is listed twice", nodes.names.at[node])) &&
             read_limits(&table, columns, node, polytope, error);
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

/* Lists the pairs that a heading stands for. A name may itself hold the sign, so each place is tried. */
static bool match_heading(const Network *network, Names *nodes, const char *heading, Ints *pairs,
                          Error *error)
{
    const char *signs = network->undirected_demands && !strchr(heading, '>') ? "-" : ">";
    error_set(error, STATUS_BAD, NULL, 0, "the column '%.100s' is neither name, sense, limit nor a pair A>B",
              heading);
    for (const char *sign = strpbrk(heading, signs); sign; sign = strpbrk(sign + 1, signs)) {
        int source = match_end(nodes, heading, (size_t)(sign - heading), error);
        int target = source == -1 ? -1 : match_end(nodes, sign + 1, strlen(sign + 1), error);
        if (target == -1)
            continue;
        for (int d = 0; d < network->pairs.count; d++)
            if (joins(&network->pairs.at[d], source, target) ||
                (network->undirected_demands && joins(&network->pairs.at[d], target, source)))
                PUSH(*pairs, d);
        if (!pairs->count)
            note("the stream has no pair %s, so that column counts as 0", heading);
        *error = (Error){0};
        return true;
    }
    return false;
}

/* `pairs` holds a list for each column. */
static bool read_inequality(Table *table, const Column *columns, const Ints *pairs, Polytope *polytope,
                            Error *error)
{
    static const char *const senses[] = {"",   "<=", "<", "=<", "\u2264", "=",
                                         "==", ">=", ">", "=>", "\u2265", NULL};
    enum { FIRST_EQUAL = 5, FIRST_AT_LEAST = 7 };
    const char *given = table_text(table, columns[0].at), *sense_text = table_text(table, columns[1].at);
    int sense = text_index(senses, sense_text);
    if (sense < 0)
        return table_fail(table, error, "the sense '%.60s' is not <=, >= or =", sense_text);
    if (*given && text_name_fault(given))
        return table_fail(table, error, "the name %s", text_name_fault(given));
    double limit, value = 0, *coefficients = NEW(double, polytope->width);
    bool ok = table_number(table, columns[2].at, &limit, error);
    for (int c = 0; ok && c < table->cells.count; c++) {
        if (c == columns[0].at || c == columns[1].at || c == columns[2].at || !*table->cells.at[c])
            continue;
        ok =
            table_number(table, c, &value, error) &&
            (*table->header.at[c] || table_fail(table, error, "column %d has a value but no heading", c + 1));
        for (int i = 0; ok && i < pairs[c].count; i++)
            coefficients[pairs[c].at[i]] += value;
    }
    char *name = *given ? text_copy(given) : text_format("line %zu", table->line);
    if (ok && sense < FIRST_AT_LEAST)
        polytope_add_cut(polytope, name, coefficients, limit, 1);
    if (ok && sense >= FIRST_EQUAL)
        polytope_add_cut(polytope, name, coefficients, limit, -1);
    free(name);
    free(coefficients);
    return ok;
}

bool read_constraints_file(const char *path, Polytope *polytope, Error *error)
{
    Column columns[] = {{.names = "name|label|constraint|id"},
                        {.names = "sense|relation|operator|op"},
                        {"limit|rhs|bound|max", .required = true}};
    Names nodes = names_of_nodes(polytope->network);
    Table table;
    bool ok = table_open(&table, path, error) && table_header(&table, columns, LENGTH(columns), error);
    int width = table.header.count, pair_columns = 0;
    Ints *pairs = NEW(Ints, width);
    for (int c = 0; ok && c < width; c++)
        if (c != columns[0].at && c != columns[1].at && c != columns[2].at && *table.header.at[c]) {
            ok = match_heading(polytope->network, &nodes, table.header.at[c], &pairs[c], error) ||
                 error_locate(error, table.name, table.line);
            pair_columns++;
        }
    ok = ok && (pair_columns || fail_at(error, table.name, 0, "no column is headed by a pair, such as A>B"));
    while (ok && table_next(&table, &ok, error))
        ok = read_inequality(&table, columns, pairs, polytope, error);
    for (int c = 0; c < width; c++)
        free(pairs[c].at);
    free(pairs);
    table_close(&table);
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

bool read_thresholds_file(const char *path, const Network *network, double *thresholds, Error *error)
{
    Column columns[] = {{"source|src|from|origin", .required = true},
                        {"target|dst|to|destination", .required = true},
                        {"threshold|volume|value", .required = true}};
    Names nodes = names_of_nodes(network);
    bool *listed = NEW(bool, network->pairs.count);
    Table table;
    bool ok = table_open(&table, path, error) && table_header(&table, columns, LENGTH(columns), error);
    for (int d = 0; ok && table_next(&table, &ok, error);) {
        ok = read_pair_of_row(&table, columns, network, &nodes, &d, error) &&
             (!listed[d] ||
              table_fail(&table, error, "the pair %s is listed twice", pair_text(network, d).text)) &&
             table_amount(&table, columns[2].at, &thresholds[d], error);
        if (ok)
            listed[d] = true;
    }
    table_close(&table);
    names_free(&nodes);
    free(listed);
    return ok;
}
