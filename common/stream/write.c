/* A stream as text, in the order of tms(5). */
#include "stream/stream.h"

#include <unistd.h>

#include "base/limits.h"
#include "base/number.h"
#include "stream/sink.h"

static void put_text(Buffer *out, const char *text)
{
    buffer_add(out, "\t", 1);
    buffer_text(out, text);
}

static void put_number(Buffer *out, double value)
{
    put_text(out, isinf(value) ? "unlimited" : number_exact(value).text);
}

/* Leaves the field out where the value is `unset` or NaN. */
static void put_attribute(Buffer *out, const char *key, double value, double unset)
{
    if (!isnan(value) && value != unset)
        buffer_format(out, "\t%s=%s", key, isinf(value) ? "unlimited" : number_exact(value).text);
}

static void end_record(Buffer *out, const Properties *extra)
{
    for (int i = 0; extra && i < extra->count; i++)
        buffer_format(out, "\t%s=%s", extra->at[i].key, extra->at[i].value);
    buffer_add(out, "\n", 1);
}

/* Free text comes from command lines and file names, which may hold anything. */
static void put_free_text(Buffer *out, const char *text)
{
    size_t start = out->length + 1;
    bool utf8 = text_is_utf8(text, strlen(text));
    put_text(out, text);
    for (char *c = out->bytes + start; *c; c++)
        if ((unsigned char)*c < ' ' || *c == '\x7f' || (!utf8 && (unsigned char)*c > 0x7f))
            *c = '?';
}

static void put_properties(Buffer *out, const char *kind, const Properties *properties)
{
    for (int i = 0; i < properties->count; i++) {
        buffer_format(out, "%s\t%s", kind, properties->at[i].key);
        put_free_text(out, properties->at[i].value);
        end_record(out, NULL);
    }
}

static void put_lines(Buffer *out, const Texts *lines)
{
    for (int i = 0; i < lines->count; i++)
        buffer_format(out, "%s\n", lines->at[i]);
}

static void put_meta(Buffer *out, const Stream *stream, Digest digest)
{
    const Claim *claim = &stream->claim;
    put_properties(out, "meta", &stream->meta);
    buffer_format(out, "meta\tdemands\t%s\n", demand_model_names[stream->network.undirected_demands]);
    if (stream->network.links.count || stream->network.link_model != LINKS_BIDIRECTED)
        buffer_format(out, "meta\tlinks\t%s\n", link_model_names[stream->network.link_model]);
    if (claim->relation != RELATION_NONE)
        buffer_format(out, "meta\trelation\t%s\nmeta\tdomination\t%s\n", relation_names[claim->relation],
                      domination_names[claim->domination]);
    if (claim->shortfall > 0)
        buffer_format(out, "meta\tshortfall\t%s\n", number_exact(claim->shortfall).text);
    if (stream->median_total > 0)
        buffer_format(out, "meta\tmedian-total\t%s\n", number_exact(stream->median_total).text);
    if (claim->relation != RELATION_NONE || plan_exists(&stream->plan)) {
        char *text = digest_text(digest);
        buffer_format(out, "meta\tdigest\t%s\n", text);
        free(text);
    }
    for (int i = 0; i < stream->steps.count; i++) {
        buffer_text(out, "step");
        put_free_text(out, stream->steps.at[i]);
        end_record(out, NULL);
    }
}

static void put_ends(Buffer *out, const Network *network, int a, int b)
{
    put_text(out, network->nodes.at[a].name);
    put_text(out, network->nodes.at[b].name);
}

static void put_links(Buffer *out, const Network *network)
{
    for (int e = 0; e < network->links.count; e++) {
        const Link *link = &network->links.at[e];
        buffer_format(out, "link\t%s", link->id);
        put_ends(out, network, link->a, link->b);
        put_attribute(out, "capacity", link->capacity, 0);
        put_attribute(out, "capacity-cost", link->capacity_cost, 0);
        put_attribute(out, "routing-cost", link->routing_cost, 0);
        put_attribute(out, "setup-cost", link->setup_cost, 0);
        end_record(out, &link->extra);
    }
    for (int e = 0; e < network->links.count; e++) {
        const Link *link = &network->links.at[e];
        for (int m = 0; m < link->modules.count; m++) {
            const Module *module = &link->modules.at[m];
            buffer_format(out, "module\t%s", link->id);
            put_number(out, module->capacity);
            put_number(out, module->cost);
            if (module->name)
                buffer_format(out, "\tname=%s", module->name);
            end_record(out, &module->extra);
        }
    }
}

static void put_network(Sink *sink, const Network *network)
{
    Buffer *out = sink_buffer(sink);
    for (int v = 0; v < network->nodes.count; v++) {
        const Node *node = &network->nodes.at[v];
        buffer_format(out, "node\t%s", node->name);
        put_attribute(out, "x", node->x, NAN);
        put_attribute(out, "y", node->y, NAN);
        end_record(out, &node->extra);
    }
    put_links(out, network);
    for (int d = 0; d < network->pairs.count && sink_advance(sink, false); d++) {
        const Pair *pair = &network->pairs.at[d];
        buffer_text(out, "pair");
        put_ends(out, network, pair->source, pair->target);
        put_attribute(out, "hops", pair->hops, 0);
        put_attribute(out, "diversification", pair->diversification, 0);
        put_attribute(out, "peak", pair->peak, NAN);
        end_record(out, &pair->extra);
    }
}

static bool put_matrices(Sink *sink, const Stream *stream, Error *error)
{
    Buffer *out = sink_buffer(sink);
    Cursor cursor = stream_cursor(stream);
    for (bool sent = sink_advance(sink, false); sent && cursor_next(&cursor);
         sent = sink_advance(sink, true)) {
        const Matrix *matrix = &cursor.matrix;
        buffer_text(out, "matrix");
        put_text(out, matrix->label);
        put_text(out, matrix->cluster == NO_CLUSTER ? "-" : number_exact(matrix->cluster).text);
        char *room = buffer_reserve(out, (size_t)matrix->width * NUMBER_ROOM);
        out->length += number_write_fields(matrix->values, matrix->width, room);
        end_record(out, NULL);
    }
    return cursor_close(&cursor, error);
}

static void end_with_links(Buffer *out, const Network *network, const Plan *plan, const int *links, int count)
{
    for (int i = 0; i < count; i++)
        put_text(out, plan_link_id(plan, network, links[i]));
    end_record(out, NULL);
}

static void put_failure(Buffer *out, const Network *network, const Plan *plan, Failure failure)
{
    put_text(out, failure_kind_names[failure.kind]);
    buffer_text(out, ":");
    buffer_text(out, failure_name(failure, network, &plan->groups));
}

static void put_group(Buffer *out, const Network *network, const Plan *plan, const Group *group)
{
    buffer_format(out, "group\t%s", group->name);
    end_with_links(out, network, plan, group->links.at, group->links.count);
    if (group->nodes.count == 0)
        return;
    buffer_format(out, "group-nodes\t%s", group->name);
    for (int i = 0; i < group->nodes.count; i++)
        put_text(out, network->nodes.at[group->nodes.at[i]].name);
    end_record(out, NULL);
}

static void put_route(Buffer *out, const Network *network, const Plan *plan, const Route *route)
{
    static const char *const scopes[] = {"*", "first", "second"};
    const Pair *pair = &network->pairs.at[route->pair];
    buffer_text(out, route->failure.kind == FAILURE_NONE ? "route" : "reroute");
    put_text(out,
             route->scope < 0 ? scopes[SCOPE_EVERY - route->scope] : number_exact(route->scope + 1).text);
    if (route->failure.kind != FAILURE_NONE)
        put_failure(out, network, plan, route->failure);
    put_ends(out, network, pair->source, pair->target);
    put_number(out, route->fraction);
    end_with_links(out, network, plan, route_links(plan, route), route->hops);
}

static void put_plan(Sink *sink, const Network *network, const Plan *plan)
{
    Buffer *out = sink_buffer(sink);
    put_properties(out, "result", &plan->results);
    for (int g = 0; g < plan->groups.count; g++)
        put_group(out, network, plan, &plan->groups.at[g]);
    for (int i = 0; i < plan->records.count; i++) {
        const Record *record = &plan->records.at[i];
        buffer_text(out, record->kind);
        for (int f = 0; f < record->fields.count; f++)
            put_text(out, record->fields.at[f]);
        end_record(out, &record->extra);
    }
    for (int i = 0; i < plan->installs.count; i++) {
        const Install *install = &plan->installs.at[i];
        buffer_format(out, "install\t%s", network->links.at[install->link].id);
        put_number(out, install->capacity);
        put_number(out, install->count);
        end_record(out, &install->extra);
    }
    for (int i = 0; i < plan->reserves.count; i++) {
        const Reserve *reserve = &plan->reserves.at[i];
        buffer_format(out, "reserve\t%s", network->links.at[reserve->link].id);
        put_number(out, reserve->forward);
        if (reserve->count == 2)
            put_number(out, reserve->backward);
        end_record(out, NULL);
    }
    for (int i = 0; i < plan->overflows.count; i++) {
        const Overflow *overflow = &plan->overflows.at[i];
        const Pair *pair = &network->pairs.at[overflow->pair];
        buffer_format(out, "overflow\t%s", overflow->id);
        put_ends(out, network, pair->source, pair->target);
        put_number(out, overflow->price);
        put_number(out, overflow->reserved);
        end_record(out, NULL);
    }
    for (int i = 0; i < plan->excused.count && sink_advance(sink, false); i++) {
        const Pair *pair = &network->pairs.at[plan->excused.at[i].pair];
        buffer_text(out, "excused");
        put_failure(out, network, plan, plan->excused.at[i].failure);
        put_ends(out, network, pair->source, pair->target);
        end_record(out, NULL);
    }
    for (int i = 0; i < plan->routes.count && sink_advance(sink, false); i++)
        put_route(out, network, plan, &plan->routes.at[i]);
}

/* Takes the digest, and refuses a value that no tool could read back. */
static bool survey(const Stream *stream, Digest *digest, Error *error)
{
    bool wanted = stream->claim.relation != RELATION_NONE || plan_exists(&stream->plan), ok = true;
    bool faulty = stream->matrices.out_of_range;
    Cursor cursor = stream_cursor(stream);
    while (ok && (wanted || faulty) && cursor_next(&cursor)) {
        const Matrix *matrix = &cursor.matrix;
        for (int d = 0; ok && faulty && d < matrix->width; d++)
            if (!(matrix->values[d] >= 0 && matrix->values[d] <= MAX_VALUE))
                ok = fail(error, "matrix %s: the value %g of pair %s is outside the limits of 0 and 1e100",
                          matrix->label, matrix->values[d], pair_text(&stream->network, d).text);
        if (wanted)
            digest_add(digest, matrix->values, matrix->width);
    }
    return cursor_close(&cursor, error) && ok;
}

bool stream_write_to(const Stream *stream, int descriptor, const char *name, bool compress, Error *error)
{
    Digest digest = {0};
    if (!survey(stream, &digest, error))
        return false;
    Sink *sink = sink_open(descriptor, name, compress);
    Buffer *out = sink_buffer(sink);
    buffer_text(out, "tms\t1\n");
    put_meta(out, stream, digest);
    put_network(sink, &stream->network);
    put_lines(out, &stream->users_before);
    bool ok = put_matrices(sink, stream, error);
    if (ok) {
        put_plan(sink, &stream->network, &stream->plan);
        put_lines(out, &stream->users_after);
        buffer_text(out, "end\n");
    }
    return sink_close(sink, error) && ok;
}

bool stream_write(Stream *stream, const Tool *tool, Error *error)
{
    PUSH(stream->steps, text_copy(tool->step.bytes));
    return stream_write_to(stream, STDOUT_FILENO, "standard output", !tool->plain && !isatty(STDOUT_FILENO),
                           error);
}
