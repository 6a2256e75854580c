/* nd-branchcut: the cheapest network that carries every matrix. */
#include "base/file.h"
#include "base/message.h"
#include "base/number.h"
#include "check/check.h"
#include "design/planning.h"
#include "rules/failures.h"
#include "series/survey.h"

typedef struct {
    DesignRules rules;
    int routing, capacities, restore, separation, order;
    const char *failures, *hardware, *lp_path;
    Texts without;
    bool force;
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
    rules->routing = (Routing)settings->routing;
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
           (!settings->hardware || (catalogue_read(&job->catalogue, settings->hardware, &stream->network,
                                                   property_get(&stream->meta, "unit"), error) &&
                                    catalogue_offer_links(&job->catalogue, &stream->network, error))) &&
           stream_admit(stream, planning_model(&stream->network, &settings->rules), settings->force, error);
}

static void note_what_is_left_out(const Network *network, const DesignRules *rules)
{
    bool routing_costs = false, setup_costs = false, diversified = rules->diversification > 0;
    for (int e = 0; e < network->links.count; e++) {
        routing_costs |= network->links.at[e].routing_cost > 0;
        setup_costs |= network->links.at[e].setup_cost > 0;
    }
    for (int k = 0; k < network->pairs.count; k++)
        diversified |= network->pairs.at[k].diversification > 0;
    if (routing_costs)
        note("the links' routing costs are left out");
    if (setup_costs && !rules->setup_costs)
        note("the links' set-up costs are left out (--setup-costs counts them)");
    if (rules->restoration.groups && !rules->restoration.links && !diversified)
        warning("--failures has no effect without --diversification or --restore");
}

static void sum_up(const Plan *plan, const DesignReport *report)
{
    const Properties *results = &plan->results;
    double cost = property_number(results, "cost", 0), peak = property_number(results, "peak-cost", 0);
    Buffer text = {0};
    buffer_format(&text, "cost %s, ", number_brief(cost).text);
    if (text_equal(property_get(results, "status"), "optimal"))
        buffer_text(&text, "optimal");
    else
        buffer_format(&text, "bound %s, gap %.3g%%", number_brief(property_number(results, "bound", 0)).text,
                      100 * property_number(results, "gap", 0));
    if (peak > cost)
        buffer_format(&text, "; %.3g%% below the %s of sizing for each pair's peak", 100 * (1 - cost / peak),
                      number_brief(peak).text);
    summary("%s (%ld %s, %ld %s)", text.bytes, report->nodes, plural(report->nodes, "branch", "branches"),
            report->cuts, plural(report->cuts, "cut", "cuts"));
    free(text.bytes);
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
        note_what_is_left_out(&stream->network, rules);
        survey_warn_outlier(stream, &job.series, -1);
        ok = planning_run(stream, &job.series, rules, &limits, &report, error);
        series_free(&job.series);
    }
    if (ok)
        stream_stamp_plan(
            stream, rules->routing,
            domination_covers(stream->claim.domination, planning_model(&stream->network, rules)));
    /* Without routes there is nothing to replay: the search has replayed its own on every matrix. */
    if (ok &&
        (rules->no_routes ||
         check_before_writing(stream, &(Limits){NO_DEADLINE, 0, tool->threads, 1}, error)) &&
        stream_write(stream, tool, error))
        sum_up(&stream->plan, &report);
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
        {"--routing", NULL, "one routing for all matrices, or one for each", .choice = &settings.routing,
         .choices = routing_choices},
        {"--capacities", NULL, "any number of each module, at most one module a link, or any amount",
         .choice = &settings.capacities, .choices = capacity_model_names},
        {"--unsplittable", NULL, "one path for each pair", .flag = &rules->unsplittable},
        {"--max-utilization", "U", "load no link beyond this share of its capacity",
         .real = &rules->restoration.max_utilization, .positive = true, .most = 1},
        {"--setup-costs", NULL, "pay a link's set-up cost if anything is bought on it",
         .flag = &rules->setup_costs},
        {"--hardware", "FILE", "equip the nodes from this CSV catalogue", .text = &settings.hardware},
        {"--hops", "N", "at most N links on a path", .integer = &rules->hops, .least = 1},
        {"--diversification", "D", "at most this share of a demand on any link, inner node or group",
         .real = &rules->diversification, .positive = true, .most = 1},
        {"--restore", NULL, "carry all traffic after any one link or group fails; needs dynamic routing",
         .choice = &settings.restore, .choices = (const char *const[]){"links", NULL}},
        {"--failures", "FILE", "shared-risk groups, as CSV: group, link", .text = &settings.failures},
        {"--no-routes", NULL, "leave the routes out of the plan", .flag = &rules->no_routes},
        {"--write-lp", "FILE", "first write the compact model, for another solver", .text = &settings.lp_path,
         .unrecorded = true},
        {"--force", NULL, "design even if the series was reduced for another routing",
         .flag = &settings.force},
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
