/* The tables of a plan. */
#include "export/tables.h"

#include <math.h>

#include "base/number.h"
#include "stream/metrics.h"
#include "stream/price.h"

typedef LIST(const char *) Words;

static double number_in(const char *text)
{
    double value;
    return number_parse(text, &value) ? value : (double)NAN;
}

bool put_results(const Stream *stream, Sheet *sheet, Error *error)
{
    (void)error;
    sheet_columns(sheet, "result,value");
    for (int i = 0; i < stream->plan.results.count; i++) {
        const Property *result = &stream->plan.results.at[i];
        sheet_text(sheet, result->key);
        if (isnan(number_in(result->value)))
            sheet_text(sheet, result->value);
        else
            sheet_number(sheet, number_in(result->value));
    }
    return true;
}

bool put_installs(const Stream *stream, Sheet *sheet, Error *error)
{
    (void)error;
    bool linear = text_equal(property_get(&stream->plan.results, "capacities"), "linear");
    columns_with_extra(sheet, "link,source,target,module,module-name,count,cost");
    for (int i = 0; i < stream->plan.installs.count; i++) {
        const Install *install = &stream->plan.installs.at[i];
        const Link *link = &stream->network.links.at[install->link];
        double price = install_price(link, install, linear);
        sheet_text(sheet, link->id);
        put_ends(sheet, &stream->network, link->a, link->b);
        sheet_number(sheet, install->capacity);
        sheet_text(sheet, property_get(&install->extra, "name"));
        sheet_number(sheet, install->count);
        sheet_number(sheet, isinf(price) ? (double)NAN : install->count * price);
        put_extra(sheet, &install->extra);
    }
    return true;
}

static void put_link_ids(Sheet *sheet, const Stream *stream, const int *links, int count)
{
    Words ids = {0};
    for (int i = 0; i < count; i++)
        PUSH(ids, plan_link_id(&stream->plan, &stream->network, links[i]));
    sheet_texts(sheet, ids.at, ids.count);
    free(ids.at);
}

static void put_route_nodes(Sheet *sheet, const Stream *stream, const Route *route, const int *links)
{
    const Network *network = &stream->network;
    Words names = {0};
    int node = network->pairs.at[route->pair].source;
    PUSH(names, network->nodes.at[node].name);
    for (int i = 0; i < route->hops; i++) {
        int e = links[i];
        if (e < network->links.count) {
            node = node == network->links.at[e].b ? network->links.at[e].a : network->links.at[e].b;
        } else {
            const Pair *arc = &network->pairs.at[stream->plan.overflows.at[e - network->links.count].pair];
            node = node == arc->target ? arc->source : arc->target;
        }
        PUSH(names, network->nodes.at[node].name);
    }
    sheet_texts(sheet, names.at, names.count);
    free(names.at);
}

static void put_failure(Sheet *sheet, const Stream *stream, Failure failure)
{
    char *text = failure_text(failure, &stream->network, &stream->plan.groups);
    sheet_text(sheet, text);
    free(text);
}

static bool read_labels(const Stream *stream, Texts *labels, Error *error)
{
    Cursor cursor = stream_cursor(stream);
    while (cursor_next(&cursor))
        PUSH(*labels, text_copy(cursor.matrix.label));
    return cursor_close(&cursor, error);
}

void put_route(Sheet *sheet, const Stream *stream, const Route *route, const int *links, const char *label)
{
    static const char *const scopes[] = {"*", "first", "second"};
    const Pair *pair = &stream->network.pairs.at[route->pair];
    if (route->scope < 0)
        sheet_text(sheet, scopes[SCOPE_EVERY - route->scope]);
    else
        sheet_number(sheet, route->scope + 1);
    put_ends(sheet, &stream->network, pair->source, pair->target);
    sheet_number(sheet, route->fraction);
    put_link_ids(sheet, stream, links, route->hops);
    put_route_nodes(sheet, stream, route, links);
    sheet_text(sheet, label);
    put_failure(sheet, stream, route->failure);
}

bool put_routes(const Stream *stream, Sheet *sheet, Error *error)
{
    sheet_columns(sheet, "scope,source,target,fraction,links,nodes,label,failure");
    if (plan_routes_by_metrics(&stream->plan))
        return sheet->in_document || put_equal_cost_paths(stream, sheet, error);
    Texts labels = {0};
    bool ok = read_labels(stream, &labels, error);
    for (int i = 0; ok && !sheet->broken && i < stream->plan.routes.count; i++) {
        const Route *route = &stream->plan.routes.at[i];
        put_route(sheet, stream, route, route_links(&stream->plan, route),
                  route->scope >= 0 && route->scope < labels.count ? labels.at[route->scope] : NULL);
    }
    texts_free(&labels);
    return ok;
}

/* A row for each member of each group, as --failures reads them. Nodes have a column only if there are any.
 */
bool put_groups(const Stream *stream, Sheet *sheet, Error *error)
{
    (void)error;
    bool has_nodes = false;
    for (int g = 0; g < stream->plan.groups.count; g++)
        has_nodes |= stream->plan.groups.at[g].nodes.count > 0;
    sheet_columns(sheet, has_nodes ? "group,link,node" : "group,link");
    for (int g = 0; g < stream->plan.groups.count; g++) {
        const Group *group = &stream->plan.groups.at[g];
        for (int i = 0; i < group->links.count + group->nodes.count; i++) {
            int node = i - group->links.count;
            sheet_text(sheet, group->name);
            sheet_text(sheet, node < 0 ? stream->network.links.at[group->links.at[i]].id : NULL);
            if (has_nodes)
                sheet_text(sheet, node < 0 ? NULL : stream->network.nodes.at[group->nodes.at[node]].name);
        }
    }
    return true;
}

bool put_excused(const Stream *stream, Sheet *sheet, Error *error)
{
    (void)error;
    sheet_columns(sheet, "failure,source,target");
    for (int i = 0; i < stream->plan.excused.count; i++) {
        const Pair *pair = &stream->network.pairs.at[stream->plan.excused.at[i].pair];
        put_failure(sheet, stream, stream->plan.excused.at[i].failure);
        put_ends(sheet, &stream->network, pair->source, pair->target);
    }
    return true;
}

bool put_uncovered(const Stream *stream, Sheet *sheet, Error *error)
{
    Texts labels = {0};
    bool ok = read_labels(stream, &labels, error);
    sheet_columns(sheet, "matrix,label");
    for (int i = 0; ok && i < stream->plan.records.count; i++) {
        if (!text_equal(stream->plan.records.at[i].kind, "uncovered"))
            continue;
        double position = record_number(&stream->plan.records.at[i], 0);
        sheet_number(sheet, position);
        sheet_text(sheet, position >= 1 && position <= labels.count ? labels.at[(int)position - 1] : NULL);
    }
    texts_free(&labels);
    return ok;
}

bool put_reservations(const Stream *stream, Sheet *sheet, Error *error)
{
    (void)error;
    const Network *network = &stream->network;
    sheet_columns(sheet, "link,source,target,forward,backward,overflow-price");
    for (int i = 0; i < stream->plan.reserves.count; i++) {
        const Reserve *reserve = &stream->plan.reserves.at[i];
        const Link *link = &network->links.at[reserve->link];
        sheet_text(sheet, link->id);
        put_ends(sheet, network, link->a, link->b);
        sheet_number(sheet, reserve->forward);
        sheet_number(sheet, reserve->count == 2 ? reserve->backward : (double)NAN);
        sheet_number(sheet, NAN);
    }
    for (int i = 0; i < stream->plan.overflows.count; i++) {
        const Overflow *arc = &stream->plan.overflows.at[i];
        sheet_text(sheet, arc->id);
        put_ends(sheet, network, network->pairs.at[arc->pair].source, network->pairs.at[arc->pair].target);
        sheet_number(sheet, arc->reserved);
        sheet_number(sheet, NAN);
        sheet_number(sheet, arc->price);
    }
    return true;
}

static bool has_kind(const Plan *plan, const char *kind)
{
    for (int i = 0; i < plan->records.count; i++)
        if (strcmp(plan->records.at[i].kind, kind) == 0)
            return true;
    return false;
}

/* The first `texts` fields as text, and the rest as numbers. */
static void put_fields(Sheet *sheet, const Record *record, int texts)
{
    for (int f = 0; f < record->fields.count; f++)
        if (f < texts)
            sheet_text(sheet, record->fields.at[f]);
        else
            sheet_number(sheet, number_in(record->fields.at[f]));
}

static void put_kind(Sheet *sheet, const Plan *plan, const char *kind, const char *headings, int texts)
{
    sheet_columns(sheet, headings);
    for (int i = 0; i < plan->records.count; i++)
        if (strcmp(plan->records.at[i].kind, kind) == 0)
            put_fields(sheet, &plan->records.at[i], texts);
}

bool put_thresholds(const Stream *stream, Sheet *sheet, Error *error)
{
    (void)error;
    if (has_kind(&stream->plan, "range"))
        put_kind(sheet, &stream->plan, "range", "source,target,low,high", 2);
    else
        put_kind(sheet, &stream->plan, "threshold", "source,target,threshold", 2);
    return true;
}

bool put_transceivers(const Stream *stream, Sheet *sheet, Error *error)
{
    (void)error;
    put_kind(sheet, &stream->plan, "transceivers", "node,transmitters,receivers", 1);
    return true;
}

/* Of an `equipment NODE KIND NAME COUNT` record, or NAN where the catalogue lacks it. */
static double equipment_price(const Plan *plan, const Record *equipment)
{
    for (int i = 0; i < plan->records.count; i++) {
        const Record *entry = &plan->records.at[i];
        if (strcmp(entry->kind, "catalogue") == 0 &&
            strcmp(entry->fields.at[0], equipment->fields.at[1]) == 0 &&
            strcmp(entry->fields.at[1], equipment->fields.at[2]) == 0)
            return property_number(&entry->extra, "cost", 0);
    }
    return NAN;
}

bool put_equipment(const Stream *stream, Sheet *sheet, Error *error)
{
    (void)error;
    sheet_columns(sheet, "node,kind,name,count,cost");
    for (int i = 0; i < stream->plan.records.count; i++) {
        const Record *record = &stream->plan.records.at[i];
        if (strcmp(record->kind, "equipment") != 0)
            continue;
        put_fields(sheet, record, 3);
        sheet_number(sheet, number_in(record->fields.at[3]) * equipment_price(&stream->plan, record));
    }
    return true;
}

static void put_user_lines(Sheet *sheet, const Texts *lines)
{
    for (int i = 0; i < lines->count; i++) {
        char *line = text_copy(lines->at[i]);
        Words fields = {0};
        for (char *tab = strchr(line, '\t'); tab; tab = strchr(tab + 1, '\t')) {
            *tab = '\0';
            PUSH(fields, tab + 1);
        }
        sheet_text(sheet, line);
        sheet_texts(sheet, fields.at, fields.count);
        sheet_properties(sheet, &(Properties){0});
        free(fields.at);
        free(line);
    }
}

bool put_records(const Stream *stream, Sheet *sheet, Error *error)
{
    (void)error;
    sheet_columns(sheet, "kind,fields,attributes");
    put_user_lines(sheet, &stream->users_before);
    for (int i = 0; i < stream->plan.records.count; i++) {
        const Record *record = &stream->plan.records.at[i];
        sheet_text(sheet, record->kind);
        sheet_texts(sheet, (const char *const *)record->fields.at, record->fields.count);
        sheet_properties(sheet, &record->extra);
    }
    put_user_lines(sheet, &stream->users_after);
    return true;
}
