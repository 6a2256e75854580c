/* Which sections a page has, and in what order. */
#include "report/report.h"

#include "report/sections.h"

static void add_map(Buffer *page, Map map)
{
    section_map(page, &map);
    free(map.links);
}

static Map map_of_network(const Stream *stream)
{
    const Network *network = &stream->network;
    Map map = {network, NEW(MapLink, network->links.count), "Installed capacity", "",
               property_get(&stream->meta, "unit")};
    for (int e = 0; e < network->links.count; e++)
        map.links[e] = (MapLink){network->links.at[e].capacity, NAN, false, 0};
    return map;
}

/* A stream may be a network alone. */
static bool survey_any(Survey *survey, const Stream *stream, Error *error)
{
    *survey = (Survey){0};
    return !stream->matrices.count || survey_stream(survey, stream, error);
}

bool report_series(const Stream *stream, const char *title, Buffer *page, Error *error)
{
    Survey survey;
    bool ok = survey_any(&survey, stream, error);
    if (ok) {
        html_begin(page, title ? title : survey.count ? "Traffic report" : "Network report");
        if (survey.clock != CLOCK_NONE && survey.count > 1)
            html(page, "<p class='quiet'>From %s to %s</p>\n", survey_label(&survey, survey_nth(&survey, 0)),
                 survey_label(&survey, survey_nth(&survey, survey.count - 1)));
        note_estimate(page, stream);
        section_series_tiles(page, stream, &survey);
        section_traffic(page, stream, &survey, NULL);
        ok = section_pairs(page, stream, &survey, error);
        add_map(page, map_of_network(stream));
        section_steps(page, stream);
        html_end(page);
    }
    survey_free(&survey);
    return ok;
}

bool report_plan(const Check *check, const char *title, Buffer *page, Error *error)
{
    static const char *const titles[] = {"Capacity plan", "Lightpath plan", "Routing plan"};
    Survey survey;
    bool ok = survey_any(&survey, check->traffic, error), volume = check->rules.kind == PLAN_VOLUME;
    bool only_routes = check->rules.forwarding != FORWARD_BY_ROUTES && !check->stream->plan.installs.count;
    if (ok) {
        html_begin(page, title ? title : titles[only_routes ? PLAN_VOLUME : check->rules.kind]);
        section_summary(page, check);
        add_map(page, !volume           ? map_of_loads(check)
                      : check->reserved ? map_of_reservations(check)
                                        : map_of_network(check->stream));
        section_cost(page, check);
        if (volume) {
            section_reservations(page, check);
            section_thresholds(page, check);
        } else {
            section_materials(page, check);
            section_metrics(page, check);
            section_segments(page, check);
            section_failures(page, check, &survey);
            section_today(page, check);
            section_links(page, check, &survey);
        }
        section_matrices(page, check);
        MatrixMark *marks = matrix_marks(check);
        section_traffic(page, check->traffic, &survey, marks);
        free(marks);
        ok = section_pairs(page, check->traffic, &survey, error);
        section_steps(page, check->stream);
        html_end(page);
    }
    survey_free(&survey);
    return ok;
}
