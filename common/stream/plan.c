#include "stream/plan.h"

#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"

const char *const failure_kind_names[] = {"none", "link", "group", "node", NULL};

bool plan_exists(const Plan *plan)
{
    return plan->results.count || plan->groups.count || plan->records.count || plan->installs.count ||
           plan->reserves.count || plan->overflows.count || plan->excused.count || plan->routes.count;
}

void plan_add_route(Plan *plan, Route route, const int *links)
{
    route.first = (size_t)plan->route_links.count;
    RESERVE(plan->route_links, plan->route_links.count + route.hops);
    COPY(plan->route_links.at + route.first, links, route.hops);
    plan->route_links.count += route.hops;
    PUSH(plan->routes, route);
}

Record *plan_add_record(Plan *plan, const char *kind, const char *const *fields)
{
    Record record = {.kind = text_copy(kind)};
    for (; *fields; fields++)
        PUSH(record.fields, text_copy(*fields));
    PUSH(plan->records, record);
    return &plan->records.at[plan->records.count - 1];
}

void plan_set_outcome(Plan *plan, double cost, double bound)
{
    bool optimal = bound >= cost * (1 - TOLERANCE_OPTIMAL) || cost <= 0;
    bound = optimal ? cost : greater(bound, 0);
    property_set(&plan->results, "status", optimal ? "optimal" : "feasible");
    property_set_number(&plan->results, "cost", cost);
    property_set_number(&plan->results, "bound", bound);
    property_set_number(&plan->results, "gap", optimal ? 0 : (cost - bound) / cost);
}

const char *plan_link_id(const Plan *plan, const Network *network, int link)
{
    int links = network->links.count;
    return link < links ? network->links.at[link].id : plan->overflows.at[link - links].id;
}

int failure_compare(Failure a, Failure b)
{
    return a.kind != b.kind ? (int)a.kind - (int)b.kind : a.index - b.index;
}

const char *failure_name(Failure failure, const Network *network, const Groups *groups)
{
    switch (failure.kind) {
    case FAILURE_LINK:
        return network->links.at[failure.index].id;
    case FAILURE_GROUP:
        return groups->at[failure.index].name;
    case FAILURE_NODE:
        return network->nodes.at[failure.index].name;
    default:
        return NULL;
    }
}

char *failure_text(Failure failure, const Network *network, const Groups *groups)
{
    const char *name = failure_name(failure, network, groups);
    return name ? text_format("%s:%s", failure_kind_names[failure.kind], name) : NULL;
}

double record_number(const Record *record, int field)
{
    double value = 0;
    number_parse(record->fields.at[field], &value);
    return value;
}

static Ints copy_positions(const Ints *list)
{
    return (Ints){CLONE(list->at, list->count), list->count, list->count};
}

Groups groups_copy(const Groups *groups)
{
    Groups copy = {0};
    for (int g = 0; g < groups->count; g++) {
        const Group *group = &groups->at[g];
        PUSH(copy,
             (Group){text_copy(group->name), copy_positions(&group->links), copy_positions(&group->nodes)});
    }
    return copy;
}

void record_free(Record *record)
{
    free(record->kind);
    texts_free(&record->fields);
    properties_free(&record->extra);
}

void groups_free(Groups *groups)
{
    for (int g = 0; g < groups->count; g++) {
        free(groups->at[g].name);
        free(groups->at[g].links.at);
        free(groups->at[g].nodes.at);
    }
    free(groups->at);
    *groups = (Groups){0};
}

void plan_free(Plan *plan)
{
    properties_free(&plan->results);
    groups_free(&plan->groups);
    for (int i = 0; i < plan->records.count; i++)
        record_free(&plan->records.at[i]);
    for (int i = 0; i < plan->installs.count; i++)
        properties_free(&plan->installs.at[i].extra);
    for (int i = 0; i < plan->overflows.count; i++)
        free(plan->overflows.at[i].id);
    free(plan->overflows.at);
    free(plan->records.at);
    free(plan->installs.at);
    free(plan->reserves.at);
    free(plan->excused.at);
    free(plan->routes.at);
    free(plan->route_links.at);
    *plan = (Plan){0};
}

int plan_excusing_failures(const Plan *plan)
{
    int failures = 0;
    for (int i = 0; i < plan->excused.count; i++)
        failures +=
            i == 0 || failure_compare(plan->excused.at[i].failure, plan->excused.at[i - 1].failure) != 0;
    return failures;
}
