/* nd-stage: limits a design to a part of what a later plan buys. */
#include "base/message.h"
#include "base/number.h"
#include "years/stage.h"

static bool check_settings(const char *offer, const char *restate, Error *error)
{
    return !offer != !restate || fail(error, "give either --offer or --restate (see --help)");
}

static void run(const Tool *tool, const char *offer, const char *restate, Error *error)
{
    Stream stream = {0}, later = {0};
    int offered = 0;
    bool ok =
        check_settings(offer, restate, error) && stream_read(&stream, tool, error) &&
        stream_read_file(&later, offer ? offer : restate, error) &&
        (offer ? stage_offer(&stream, &later, &offered, error) : stage_restate(&stream, &later, error)) &&
        stream_write(&stream, tool, error);
    if (ok && offer)
        summary("%d %s of the later purchases on offer", offered, plural(offered, "part", "parts"));
    else if (ok)
        summary("cost %s, of the later plan's %s",
                number_brief(property_number(&stream.plan.results, "cost", 0)).text,
                number_brief(property_number(&later.plan.results, "cost", 0)).text);
    stream_free(&stream);
    stream_free(&later);
}

int main(int argc, char **argv)
{
    const char *offer = NULL, *restate = NULL;
    Option options[] = {
        {"--offer", "LATER", "before the design: offer only the parts of what this plan buys",
         .text = &offer},
        {"--restate", "LATER", "after it: restate the parts in this plan's modules and equipment",
         .text = &restate},
        {0},
    };
    Tool tool = {
        .name = "nd-stage",
        .about =
            "Limits a design to a part of what a later plan buys, so that nothing bought early is wasted.\n",
        .example = "  nd-stage --offer later.tms week.tms | nd-branchcut --capacities explicit |\n"
                   "      nd-stage --restate later.tms | nd-check\n",
        .options = options,
        .writes_stream = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, offer, restate, &error);
    return tool_finish(&tool, &error);
}
