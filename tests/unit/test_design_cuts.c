/*
 * The debug solution on seeded networks of 8 to 12 nodes, under every rule. A first search, with nothing but
 * plain metric inequalities, finds a design. A second has every separator, and checks each cut, bound, fixing
 * and pruning against that design and against its own incumbents. `test_design_cuts N` tries N seeds a rule.
 */
#include "unit.h"

#include "design/design.h"

#define EFFORT 0.025

/* All of design_cut_families but the first. */
#define ALL_BUT_METRIC (~1U)

static const struct {
    const char *name;
    DesignRules rules;
    bool groups, hardware;
} cases[] = {
    {.name = "modular", .rules = {.routing = ROUTING_DYNAMIC}},
    {.name = "explicit", .rules = {.routing = ROUTING_DYNAMIC, .capacities = CAPACITIES_EXPLICIT}},
    {.name = "static", .rules = {.restoration = {.max_utilization = 0.7}}},
    {.name = "set-up costs", .rules = {.routing = ROUTING_DYNAMIC, .setup_costs = true}},
    {.name = "linear", .rules = {.capacities = CAPACITIES_LINEAR, .setup_costs = true}},
    {.name = "hops", .rules = {.routing = ROUTING_DYNAMIC, .capacities = CAPACITIES_EXPLICIT, .hops = 6}},
    {.name = "diversification",
     .rules = {.diversification = 0.6, .restoration = {.max_utilization = 0.8}},
     .groups = true},
    {.name = "single paths",
     .rules = {.routing = ROUTING_DYNAMIC, .unsplittable = true, .restoration = {.max_utilization = 0.9}}},
    {.name = "static single paths", .rules = {.unsplittable = true, .restoration = {.max_utilization = 0.8}}},
    {.name = "link failures",
     .rules = {.routing = ROUTING_DYNAMIC,
               .restoration = {.links = true, .max_utilization = 0.5, .failure_utilization = 0.9}}},
    {.name = "node failures",
     .rules = {.routing = ROUTING_DYNAMIC,
               .capacities = CAPACITIES_EXPLICIT,
               .restoration = {.nodes = true}}},
    {.name = "cut-off traffic",
     .rules = {.routing = ROUTING_DYNAMIC,
               .restoration = {.links = true, .nodes = true, .allow_cut_off = true}},
     .groups = true},
    {.name = "static restoration", .rules = {.restoration = {.links = true, .failure_utilization = 0.6}}},
    {.name = "routing costs",
     .rules = {.capacities = CAPACITIES_EXPLICIT,
               .routing_costs = true,
               .restoration = {.max_utilization = 0.8}}},
    {.name = "routing costs and failures",
     .rules = {.routing = ROUTING_DYNAMIC, .routing_costs = true, .restoration = {.links = true}}},
    {.name = "hardware",
     .rules = {.routing = ROUTING_DYNAMIC, .capacities = CAPACITIES_EXPLICIT},
     .hardware = true},
};

/* With `spur` the last node hangs on one link, so that failures cut it off. */
static void make_network(Network *network, Random *random, bool two_way, bool spur)
{
    Error error;
    int nodes = 8 + random_below(random, 5) - spur;
    LinkModel model = (LinkModel)random_below(random, 3);
    random_network(network, random, nodes, 3 + random_below(random, 5),
                   two_way && model == LINKS_DIRECTED ? LINKS_UNDIRECTED : model);
    if (spur) {
        int v = network_add_node(network, "spur", &error);
        network_add_link(network, "to-spur", 0, v, &error);
        network_add_pair(network, v, 1, &error);
    }
    for (int e = 0; e < network->links.count; e++) {
        Link *link = &network->links.at[e];
        double length = 2 + random_below(random, 9);
        link_add_module(link, 10, 2 * length, NULL, &error);
        link_add_module(link, 40, 5 * length, NULL, &error);
        link_add_module(link, 400, 14 * length, NULL, &error);
        link->capacity = random_below(random, 6) ? 0 : 7;
        link->setup_cost = random_below(random, 30);
        link->routing_cost = 0.1 * random_below(random, 8);
    }
}

/* Keeps about `pairs` pairs, of very different sizes. */
static Series make_series(Network *network, Random *random, int pairs)
{
    Error error;
    int known = network->pairs.count;
    Pair *all = CLONE(network->pairs.at, known);
    network_clear_pairs(network);
    for (int k = 0; k < known; k++)
        if (k == known - 1 || random_below(random, known) < pairs)
            network_add_pair(network, all[k].source, all[k].target, &error);
    free(all);
    Series series = series_new(1 + random_below(random, 3), network->pairs.count);
    for (int i = 0; i < series.count * series.width; i++)
        series.values[i] = random_below(random, 5) ? 0.2 + 14 * pow(random_real(random), 3) : 0;
    return series;
}

static double plan_number(const Plan *plan, const char *key)
{
    return strtod(property_get(&plan->results, key), NULL);
}

static void check_case(int c, uint64_t seed)
{
    Random random = {seed * 100 + (uint64_t)c};
    DesignRules rules = cases[c].rules;
    Network network = {0};
    make_network(&network, &random,
                 rules.restoration.links || rules.restoration.nodes || rules.hops ||
                     rules.diversification > 0,
                 rules.restoration.allow_cut_off);
    Series series = make_series(&network, &random, rules.unsplittable ? 8 : 10 + random_below(&random, 30));
    int grouped[] = {1, network.links.count - 2};
    Groups groups = {&(Group){"duct", {grouped, 2, 2}, {0}}, 1, 1};
    Item routers[] = {{.name = "small", .cost = 5, .capacity = 100},
                      {.name = "large", .cost = 30, .capacity = 4000}};
    Catalogue catalogue = {.items = {[ITEM_NODE] = {routers, 2, 2}}};
    rules.restoration.groups = cases[c].groups ? &groups : NULL;
    rules.catalogue = cases[c].hardware ? &catalogue : NULL;
    rules.effort = EFFORT;

    Plan known = {0}, plan = {0};
    Error error = {0};
    rules.left_out = ALL_BUT_METRIC;
    bool ok =
        design_solve(&network, &series, &rules, &(Limits){NO_DEADLINE, 0, 1, seed}, NULL, &known, &error);
    rules.left_out = 0;
    rules.debug_solution = &known;
    ok = ok &&
         design_solve(&network, &series, &rules, &(Limits){NO_DEADLINE, 0, 1, seed + 1}, NULL, &plan, &error);
    if (!ok)
        print_error("%s, seed %d: %s\n", cases[c].name, (int)seed, error.message);
    assert_true(ok);
    assert_true(plan_number(&plan, "bound") <= plan_number(&known, "cost") * (1 + 1e-7));
    assert_true(plan_number(&known, "bound") <= plan_number(&plan, "cost") * (1 + 1e-7));
    plan_free(&known);
    plan_free(&plan);
    series_free(&series);
    network_free(&network);
}

static void no_step_excludes_a_known_design(void **state)
{
    for (int seed = 1; seed <= *(const int *)*state; seed++)
        for (int c = 0; c < LENGTH(cases); c++)
            check_case(c, (uint64_t)seed);
}

int main(int argc, char **argv)
{
    int seeds = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 2;
    const struct CMUnitTest tests[] = {cmocka_unit_test_prestate(no_step_excludes_a_known_design, &seeds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
