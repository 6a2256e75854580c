/* nd-branchcut: the cheapest network that carries every matrix. */
#include "base/file.h"
#include "base/message.h"
#include "check/check.h"
#include "design/planning.h"
#include "rules/failures.h"
#include "series/survey.h"

static const char *const routing_words[] = {"static|fixed", "dynamic|variable", "igp", NULL};
enum { ROUTING_WORD_IGP = 2 };

typedef struct {
    DesignRules rules;
    int routing, metrics, capacities, restore, separation, order;
    const char *failures, *hardware, *lp_path;
    Texts without;
    bool force, stats;
} Settings;

typedef struct {
    Stream stream;
    Series series;
    Groups groups;
    Catalogue catalogue;
    OutputFile lp_file;
} Job;

static bool settle_rules(Settings *settings, Error *error)
{
    DesignRules *rules = &settings->rules;
    rules->igp = settings->routing == ROUTING_WORD_IGP;
    rules->routing = rules->igp ? ROUTING_STATIC : (Routing)settings->routing;
    rules->metrics = (DesignMetrics)settings->metrics;
    rules->stats = settings->stats ? stderr : NULL;
    rules->capacities = (CapacityModel)settings->capacities;
    restoration_choose(&rules->restoration, settings->restore);
    rules->separation = (Separation)settings->separation;
    rules->order = (MatrixOrder)settings->order;
    for (int i = 0; i < settings->without.count; i++) {
        int family = text_index(design_cut_families, settings->without.at[i]);
        if (family < 0)
            return fail(error, "--without: '%s' is no family of inequalities (see --help)",
                        settings->without.at[i]);
        rules->left_out |= 1U << family;
    }
    return true;
}

static bool read_job(Job *job, const Tool *tool, Settings *settings, Error *error)
{
    Stream *stream = &job->stream;
    if (!stream_read(stream, tool, error) || !stream_load(stream, &job->series, error))
        return false;
    if (stream->network.links.count == 0)
        return fail(error, "the stream has no links (attach a network with tm-import --network)");
    stream_drop_plan(stream, "a new one is being made");
    settings->rules.restoration.groups = settings->failures ? &job->groups : NULL;
    settings->rules.catalogue = settings->hardware ? &job->catalogue : NULL;
    return (!settings->failures ||
            failures_read(&job->groups, settings->failures, &stream->network, error)) &&
           (!settings->hardware || catalogue_read(&job->catalogue, settings->hardware, &stream->network,
                                                  property_get(&stream->meta, "unit"), error)) &&
           planning_admit(stream, &settings->rules, settings->force, error) &&
           catalogue_offer_links(&job->catalogue, &stream->network, error);
}

static void warn_of_idle_options(const Tool *tool, const Job *job, const DesignRules *rules)
{
    const Network *network = &job->stream.network;
    if (!restoration_has_failures(&rules->restoration)) {
        tool_no_effect(tool, "--allow-cut-off", "without --restore");
        tool_no_effect(tool, "--failure-utilization", "without --restore");
    }
    if (!planning_uses_groups(network, rules))
        tool_no_effect(tool, "--failures", "without --diversification or --restore links");
    if (rules->diversification == 1)
        tool_no_effect(tool, "--diversification", "at 1");
    if (rules->coverage < 1 && design_most_uncovered(rules, job->series.count) == 0)
        tool_no_effect(tool, "--coverage", "on so few matrices: that share needs them all");
    if (rules->igp)
        tool_no_effect(tool, "--no-routes",
                       "with --routing igp, whose plans have metrics in place of routes");
    else
        tool_no_effect(tool, "--metrics", "without --routing igp");
    if (domination_covers(job->stream.claim.domination, planning_model(network, rules)))
        tool_no_effect(tool, "--force", "unless the series was reduced for another routing");
    if (rules->separation == SEPARATION_RECENT)
        tool_no_effect(tool, "--order", "without --separation reset or continue");
    else if (rules->routing == ROUTING_STATIC)
        tool_no_effect(tool, "--order", "without --routing dynamic");
    if (rules->routing == ROUTING_STATIC)
        tool_no_effect(tool, "--separation", "without --routing dynamic");
}

static bool write_model(Job *job, const DesignRules *rules, Error *error)
{
    if (!design_write_lp(&job->stream.network, &job->series, rules, job->lp_file.file, error) ||
        !output_commit(&job->lp_file, error))
        return false;
    note("wrote the compact model to %s", job->lp_file.path);
    return true;
}

/* Takes a copy of the settings, since their rules come to point into the job. */
static void run(const Tool *tool, Settings settings, Error *error)
{
    Job job = {0};
    Stream *stream = &job.stream;
    const DesignRules *rules = &settings.rules;
    DesignReport report;
    bool ok = settle_rules(&settings, error) &&
              (!settings.lp_path || output_open(&job.lp_file, settings.lp_path, error)) &&
              read_job(&job, tool, &settings, error) &&
              (!settings.lp_path || write_model(&job, rules, error));
    if (ok) {
        Limits limits = tool_limits(tool);
        warn_of_idle_options(tool, &job, rules);
        planning_note_costs(&stream->network, rules);
        if (design_most_uncovered(rules, job.series.count) == 0)
            survey_warn_outlier(stream, &job.series, -1);
        ok = planning_run(stream, &job.series, rules, &limits, &report, error);
        series_free(&job.series);
    }
    /* Without routes there is nothing to replay: the search has replayed its own on every matrix. */
    if (ok &&
        ((rules->no_routes && !rules->igp) ||
         check_before_writing(stream, &(Limits){NO_DEADLINE, 0, tool->threads, 1}, error)) &&
        stream_write(stream, tool, error))
        planning_sum_up(stream, &report);
    output_discard(&job.lp_file);
    catalogue_free(&job.catalogue);
    groups_free(&job.groups);
    series_free(&job.series);
    stream_free(stream);
}

int main(int argc, char **argv)
{
    Settings settings = {.restore = -1};
    DesignRules *rules = &settings.rules;
    Option options[] = {
        {"--routing", NULL, "one routing for all matrices, one for each, or equal-cost shortest paths",
         .choice = &settings.routing, .choices = routing_words},
        {"--metrics", NULL, "with --routing igp: choose the metrics, keep the stream's, or count hops",
         .choice = &settings.metrics, .choices = (const char *const[]){"optimize", "given", "hops", NULL}},
        {"--coverage", "P", "carry at least this share of the matrices, and list the others",
         .real = &rules->coverage, .positive = true, .most = 1},
        {"--capacities", NULL, "any number of each module, at most one module a link, or any amount",
         .choice = &settings.capacities, .choices = capacity_model_names},
        {"--unsplittable", NULL, "one path for each pair", .flag = &rules->unsplittable},
        {"--max-utilization", "U", "load no link beyond this share of its capacity",
         .real = &rules->restoration.max_utilization, .positive = true, .most = 1},
        {"--setup-costs", NULL, "pay a link's set-up cost if anything is bought on it",
         .flag = &rules->setup_costs},
        {"--routing-costs", NULL, "pay a link's routing cost for each unit of its greatest load",
         .flag = &rules->routing_costs},
        {"--hardware", "FILE", "equip the nodes from this CSV catalogue", .text = &settings.hardware},
        {"--hops", "N", "at most N links on a path", .integer = &rules->hops, .least = 1},
        {"--diversification", "D", "at most this share of a demand on any link, inner node or group",
         .real = &rules->diversification, .positive = true, .most = 1},
        {"--restore", NULL, "carry the traffic after any one link or group, or any one node, fails",
         .choice = &settings.restore, .choices = restore_choices},
        {"--failures", "FILE", "shared-risk groups, as CSV: group, and link or node",
         .text = &settings.failures},
        {"--failure-utilization", "U", "the limit after a failure (default that of --max-utilization)",
         .real = &rules->restoration.failure_utilization, .positive = true, .most = 1},
        {"--allow-cut-off", NULL, "excuse traffic that a failure cuts off whatever is bought",
         .flag = &rules->restoration.allow_cut_off},
        {"--no-routes", NULL, "leave the routes out of the plan", .flag = &rules->no_routes},
        {"--write-lp", "FILE", "first write the compact model, for another solver", .text = &settings.lp_path,
         .unrecorded = true},
        {"--force", NULL, "design even if the series was reduced for another routing",
         .flag = &settings.force},
        {"--stats", NULL, "print the root bound, and each separator's and heuristic's time and yield",
         .flag = &settings.stats, .unrecorded = true},
        {"--separation", NULL,
         "start each round of metric cuts at the matrices that failed last, at the first, or where the last "
         "round stopped",
         .choice = &settings.separation,
         .choices = (const char *const[]){"recent", "reset", "continue", NULL}},
        {"--order", NULL, "of the matrices, for reset and continue", .choice = &settings.order,
         .choices = (const char *const[]){"size", "random", NULL}},
        {"--cuts", "K", "end a round after K metric cuts (default 3 at the root, then 1)",
         .integer = &rules->cuts_per_round, .least = 1},
        {"--without", "FAMILY",
         "do not search for these inequalities: metric, strengthened, cut-set, partition, band, gub-cover, "
         "mir or gomory; may be repeated",
         .list = &settings.without},
        {0},
    };
    Tool tool = {
        .name = "nd-branchcut",
        .about = "Finds the cheapest capacities that carry every matrix of a stream on its network.\n"
                 "Writes the stream with a plan: what to install, the routes, the cost and a lower bound.\n",
        .example =
            "  tm-import --network backbone.txt week.csv | nd-branchcut --routing dynamic | nd-check\n",
        .options = options,
        .writes_stream = true,
        .solves = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, settings, &error);
    texts_free(&settings.without);
    return tool_finish(&tool, &error);
}
