/*
 * The records after the matrices. Only their form is checked here; whether the plan holds is nd-check's job.
 */
#include "stream/reader.h"

#include "base/number.h"

/*
 * The kinds kept as a Record. A letter a field: n node, l link, a amount, r any real number, t text.
 * Letters after "*" repeat any number of times; "=" allows key=value fields to follow.
 */
static const struct {
    const char *kind, *shape;
} record_kinds[] = {
    {"catalogue", "tt="},     /* KIND NAME */
    {"fits", "tta"},          /* NODE-DESIGN CARD LIMIT */
    {"ports", "ttta"},        /* KIND NAME INTERFACE COUNT */
    {"site", "tn"},           /* NODE-DESIGN NODE */
    {"equipment", "ntta"},    /* NODE KIND NAME COUNT */
    {"transceivers", "naa"},  /* NODE TRANSMITTERS RECEIVERS */
    {"threshold", "nna"},     /* SOURCE TARGET VOLUME */
    {"range", "nnaa"},        /* SOURCE TARGET LOW HIGH */
    {"bounds", "nnaa"},       /* SOURCE TARGET LEAST GREATEST */
    {"hose", "naa"},          /* NODE OUT IN */
    {"inequality", "tr*nnr"}, /* NAME LIMIT [SOURCE TARGET COEFFICIENT]... */
    {"worst", "lta*a"},       /* LINK DIRECTION LOAD VALUE... */
    {"metric", "lr*r"},       /* LINK FORWARD [BACKWARD] */
    {"segments", "nna*n"},    /* SOURCE TARGET FRACTION NODE... */
    {"uncovered", "a"},       /* POSITION */
};

static bool check_field(const Reader *reader, char letter, const char *text, Error *error)
{
    int position;
    double value;
    switch (letter) {
    case 'n':
        return field_node(reader, text, &position, error);
    case 'l':
        return field_link(reader, text, &position, error);
    case 'a':
        return field_amount(text, "value", &value, error);
    case 'r':
        return number_parse(text, &value) || fail(error, "the value '%.60s' is not a number", text);
    default:
        return true;
    }
}

bool read_record(Reader *reader, const char *kind, Error *error)
{
    const char *shape = NULL;
    for (int i = 0; i < LENGTH(record_kinds); i++)
        if (strcmp(record_kinds[i].kind, kind) == 0)
            shape = record_kinds[i].shape;
    if (!shape)
        return fail(
            error, "unknown record '%.60s' (fields are split at tabs; your own records start with x-)", kind);
    int fixed = (int)strcspn(shape, "*="), count = reader->fields.count;
    int cycle = shape[fixed] == '*' ? (int)strlen(shape + fixed + 1) : 0;
    if (count < fixed || (!shape[fixed] && count > fixed) || (cycle && (count - fixed) % cycle))
        return fail(error, "a %s record cannot have %d fields (see tms(5))", kind, count);
    Record *record = plan_add_record(&reader->stream.plan, kind, (const char *const[]){NULL});
    for (int i = 0; i < (cycle ? count : fixed); i++) {
        const char *letter = i < fixed ? &shape[i] : &shape[fixed + 1 + (i - fixed) % cycle];
        if (!check_field(reader, *letter, reader->fields.at[i], error))
            return false;
        PUSH(record->fields, text_copy(reader->fields.at[i]));
    }
    return field_attributes(reader, record->fields.count, &record->extra, error);
}

bool read_result(Reader *reader, Error *error)
{
    return field_settle(&reader->stream.plan.results, reader->fields.at[0], reader->fields.at[1], error);
}

/* Parses the fields from `first` on into reader->links. They may name the arcs in `overflows`, if given. */
static bool read_links(Reader *reader, int first, const Index *overflows, Error *error)
{
    reader->links.count = 0;
    for (int i = first; i < reader->fields.count; i++) {
        int link = overflows ? index_find_text(overflows, reader->fields.at[i]) : -1;
        if (link < 0 && !field_link(reader, reader->fields.at[i], &link, error))
            return false;
        PUSH(reader->links, link);
    }
    return true;
}

bool read_group(Reader *reader, Error *error)
{
    Groups *groups = &reader->stream.plan.groups;
    const char *name = reader->fields.at[0];
    if (index_add_text(&reader->group_index, name, groups->count) != groups->count)
        return fail(error, "the group '%.100s' is declared twice", name);
    if (!read_links(reader, 1, NULL, error))
        return false;
    PUSH(*groups, (Group){.name = text_copy(name), .links = reader->links});
    reader->links = (Ints){0};
    return true;
}

bool read_group_nodes(Reader *reader, Error *error)
{
    int group = index_find_text(&reader->group_index, reader->fields.at[0]), node;
    if (group < 0)
        return fail(error, "no group record declares '%.100s'", reader->fields.at[0]);
    for (int i = 1; i < reader->fields.count; i++) {
        if (!field_node(reader, reader->fields.at[i], &node, error))
            return false;
        PUSH(reader->stream.plan.groups.at[group].nodes, node);
    }
    return true;
}

bool read_install(Reader *reader, Error *error)
{
    char **fields = reader->fields.at;
    Plan *plan = &reader->stream.plan;
    Install install = {0};
    if (!field_link(reader, fields[0], &install.link, error) ||
        !field_capacity(fields[1], &install.capacity, error) ||
        !field_amount(fields[2], "count", &install.count, error))
        return false;
    if (install.count != floor(install.count))
        return fail(error, "the count '%.60s' is not a whole number", fields[2]);
    PUSH(plan->installs, install);
    return field_attributes(reader, 3, &plan->installs.at[plan->installs.count - 1].extra, error);
}

bool read_reserve(Reader *reader, Error *error)
{
    char **fields = reader->fields.at;
    Reserve reserve = {.count = reader->fields.count - 1};
    LinkModel model = reader->stream.network.link_model;
    if (reserve.count != (model == LINKS_BIDIRECTED ? 2 : 1))
        return fail(error, "a reserve record has %s where links are %s",
                    model == LINKS_BIDIRECTED ? "two values" : "one value", link_model_names[model]);
    if (!field_link(reader, fields[0], &reserve.link, error) ||
        !field_amount(fields[1], "reservation", &reserve.forward, error) ||
        (reserve.count == 2 && !field_amount(fields[2], "reservation", &reserve.backward, error)))
        return false;
    PUSH(reader->stream.plan.reserves, reserve);
    return true;
}

/* SOURCE TARGET, in these two fields. */
static bool read_ends(const Reader *reader, char *const *fields, int *source, int *pair, Error *error)
{
    int target;
    if (!field_node(reader, fields[0], source, error) || !field_node(reader, fields[1], &target, error))
        return false;
    *pair = network_find_pair(&reader->stream.network, *source, target);
    return *pair >= 0 || fail(error, "no pair record declares %s to %s", fields[0], fields[1]);
}

bool read_overflow(Reader *reader, Error *error)
{
    char **fields = reader->fields.at;
    const Network *network = &reader->stream.network;
    Plan *plan = &reader->stream.plan;
    if (!text_equal(property_get(&plan->results, "kind"), "volume"))
        return fail(error, "an overflow record belongs after 'result kind volume'");
    const char *fault = text_name_fault(fields[0]);
    if (fault)
        return fail(error, "the id '%.60s' %s", fields[0], fault);
    Overflow overflow = {0};
    int source, position = network->links.count + plan->overflows.count;
    if (!read_ends(reader, fields + 1, &source, &overflow.pair, error) ||
        !field_amount(fields[3], "price", &overflow.price, error) ||
        !field_amount(fields[4], "reservation", &overflow.reserved, error))
        return false;
    if (network_find_link(network, fields[0]) >= 0 ||
        index_add_text(&reader->overflow_index, fields[0], position) != position)
        return fail(error, "the id '%.100s' is taken", fields[0]);
    overflow.id = text_copy(fields[0]);
    PUSH(plan->overflows, overflow);
    return true;
}

static bool read_scope(const Reader *reader, const char *text, int *scope, Error *error)
{
    int named = text_index((const char *const[]){"*", "first", "second", NULL}, text);
    if (named >= 0) {
        *scope = SCOPE_EVERY - named;
        return true;
    }
    /* Where matrices were edited out, the digest tells, and the plan is dropped at the end. */
    if (!number_parse_int(text, scope) || *scope < 1 ||
        (*scope > reader->stream.matrices.count && !reader->digest))
        return fail(error, "the scope '%.60s' is not *, first, second or the position of a matrix", text);
    --*scope;
    return true;
}

/* SOURCE TARGET FRACTION LINK..., from the field `first` on. */
static bool read_path(Reader *reader, Route route, int first, Error *error)
{
    const Network *network = &reader->stream.network;
    char **fields = reader->fields.at + first;
    int source;
    if (!read_scope(reader, reader->fields.at[0], &route.scope, error) ||
        !read_ends(reader, fields, &source, &route.pair, error) ||
        !field_amount(fields[2], "fraction", &route.fraction, error) ||
        !read_links(reader, first + 3, &reader->overflow_index, error))
        return false;
    route.hops = reader->links.count;
    int *links = reader->links.at;
    if (network->pairs.at[route.pair].source != source)
        for (int i = 0, j = route.hops - 1; i < j; i++, j--) {
            int link = links[i];
            links[i] = links[j];
            links[j] = link;
        }
    plan_add_route(&reader->stream.plan, route, links);
    return true;
}

bool read_route(Reader *reader, Error *error)
{
    return read_path(reader, (Route){0}, 1, error);
}

static bool read_failure(const Reader *reader, const char *text, Failure *failure, Error *error)
{
    if (strncmp(text, "link:", 5) == 0) {
        failure->kind = FAILURE_LINK;
        return field_link(reader, text + 5, &failure->index, error);
    }
    if (strncmp(text, "node:", 5) == 0) {
        failure->kind = FAILURE_NODE;
        return field_node(reader, text + 5, &failure->index, error);
    }
    failure->kind = FAILURE_GROUP;
    failure->index = strncmp(text, "group:", 6) == 0 ? index_find_text(&reader->group_index, text + 6) : -1;
    return failure->index >= 0 ||
           fail(error,
                "the failure '%.100s' is neither link:ID, node:NAME nor group:NAME of a declared group",
                text);
}

bool read_reroute(Reader *reader, Error *error)
{
    Route route = {0};
    return read_failure(reader, reader->fields.at[1], &route.failure, error) &&
           read_path(reader, route, 2, error);
}

bool read_excused(Reader *reader, Error *error)
{
    Excused excused;
    int source;
    if (!read_failure(reader, reader->fields.at[0], &excused.failure, error) ||
        !read_ends(reader, reader->fields.at + 1, &source, &excused.pair, error))
        return false;
    PUSH(reader->stream.plan.excused, excused);
    return true;
}
