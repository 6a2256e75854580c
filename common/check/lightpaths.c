/* What a lightpath plan adds to a capacity plan: equal lightpaths, and a transceiver at each end of each. */
#include "check/steps.h"

#include "base/number.h"

typedef struct {
    double transmitters, receivers;
} Transceivers;

static void check_offer(Check *check)
{
    const Network *network = &check->stream->network;
    if (network->links.count && network->link_model != LINKS_DIRECTED)
        check_fault(check, "lightpaths are directed, but the links are %s",
                    link_model_names[network->link_model]);
    if (check->rules.buying != BUY_MODULAR)
        check_fault(check, "lightpaths come in whole numbers, but the capacities are not modular");
    double capacity = 0;
    for (int e = 0; e < network->links.count; e++) {
        const Link *link = &network->links.at[e];
        if (link->modules.count != 1 || link->modules.at[0].cost != 2 || link->capacity > 0) {
            check_fault(check,
                        "link %s is no lightpath: it needs one module of cost 2 and no capacity of its own",
                        link->id);
            continue;
        }
        capacity = capacity > 0 ? capacity : link->modules.at[0].capacity;
        if (link->modules.at[0].capacity != capacity)
            check_fault(check, "the lightpaths of link %s differ in capacity from the others", link->id);
    }
}

static Transceivers *listed_transceivers(const Stream *stream)
{
    Transceivers *listed = NEW(Transceivers, stream->network.nodes.count);
    for (int i = 0; i < stream->plan.records.count; i++) {
        const Record *record = &stream->plan.records.at[i];
        Transceivers more;
        if (strcmp(record->kind, "transceivers") != 0 ||
            !number_parse(record->fields.at[1], &more.transmitters) ||
            !number_parse(record->fields.at[2], &more.receivers))
            continue;
        Transceivers *node = &listed[network_find_node(&stream->network, record->fields.at[0])];
        node->transmitters += more.transmitters;
        node->receivers += more.receivers;
    }
    return listed;
}

static void check_transceivers(Check *check, const Transceivers *needed)
{
    const Network *network = &check->stream->network;
    Transceivers *listed = listed_transceivers(check->stream);
    for (int v = 0; v < network->nodes.count; v++)
        if (listed[v].transmitters != needed[v].transmitters || listed[v].receivers != needed[v].receivers)
            check_fault(check,
                        "node %s lists %s transmitters and %s receivers, but its lightpaths need %s and %s",
                        network->nodes.at[v].name, number_brief(listed[v].transmitters).text,
                        number_brief(listed[v].receivers).text, number_brief(needed[v].transmitters).text,
                        number_brief(needed[v].receivers).text);
    free(listed);
}

bool check_lightpaths(Check *check, Error *error)
{
    (void)error;
    const Network *network = &check->stream->network;
    const Plan *plan = &check->stream->plan;
    check_offer(check);
    Transceivers *needed = NEW(Transceivers, network->nodes.count);
    double lightpaths = 0;
    for (int i = 0; i < plan->installs.count; i++) {
        const Install *install = &plan->installs.at[i];
        needed[network->links.at[install->link].a].transmitters += install->count;
        needed[network->links.at[install->link].b].receivers += install->count;
        lightpaths += install->count;
    }
    check_transceivers(check, needed);
    free(needed);
    const char *said = property_get(&plan->results, "lightpaths");
    if (said && property_number(&plan->results, "lightpaths", NAN) != lightpaths)
        check_fault(check, "the plan says that it has %.60s lightpaths, but it installs %s", said,
                    number_brief(lightpaths).text);
    if (property_number(&plan->results, "reconfigurable-bound", 0) > 2 * lightpaths)
        check_fault(check, "the bound for reconfigurable equipment is above the cost");
    return true;
}
