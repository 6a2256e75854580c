#include "check/tables.h"

#include "series/survey.h"

const char *const findings_topics[] = {"links", "failures", "matrices", NULL};

/* A row names its columns as it is written. The first one is written for the headings alone, and dropped. */
typedef struct {
    const Check *check;
    FindingsTable table;
    bool has_headings;
} TableWriter;

static void put(TableWriter *writer, const char *heading, ColumnKind kind, const char *text, double number)
{
    if (writer->has_headings)
        PUSH(writer->table.cells, (FindingCell){text_copy(text), number});
    else
        PUSH(writer->table.columns, (FindingColumn){heading, kind});
}

static void put_text(TableWriter *writer, const char *heading, const char *text)
{
    put(writer, heading, COLUMN_TEXT, text, NAN);
}

static void put_number(TableWriter *writer, const char *heading, double number)
{
    put(writer, heading, COLUMN_NUMBER, NULL, number);
}

static void put_share(TableWriter *writer, const char *heading, double share)
{
    put(writer, heading, COLUMN_SHARE, NULL, share);
}

/* Empty for a lane of -1. */
static void put_lane(TableWriter *writer, int lane)
{
    const Graph *graph = &writer->check->graph;
    const Network *network = &writer->check->stream->network;
    const Link *link = lane < 0 ? NULL : &network->links.at[graph->lane_link[lane]];
    bool forward = link && graph->links[graph->lane_link[lane]].lane == lane;
    put_text(writer, "link", link ? link->id : NULL);
    put_text(writer, "source", link ? network->nodes.at[forward ? link->a : link->b].name : NULL);
    put_text(writer, "target", link ? network->nodes.at[forward ? link->b : link->a].name : NULL);
}

static void put_failure(TableWriter *writer, int state)
{
    const Stream *stream = writer->check->stream;
    char *text =
        failure_text(writer->check->states.at[state].failure, &stream->network, &stream->plan.groups);
    put_text(writer, "failure", text);
    free(text);
}

/* Empty for a matrix of -1. */
static void put_matrix(TableWriter *writer, int matrix)
{
    put_number(writer, "matrix", matrix < 0 ? NAN : matrix + 1.0);
    put_text(writer, "label", matrix < 0 ? NULL : writer->check->labels.at[matrix]);
}

/* `step` is the seconds from one matrix to the next, or NAN. */
static void put_link_row(TableWriter *writer, int lane, double step)
{
    const Check *check = writer->check;
    const LaneFindings *findings = lane < 0 ? &(LaneFindings){0} : &check->loads.lanes[lane];
    const PeakLoad *worst = check_worse(check, &findings->normal, &findings->failed);
    double count = check->traffic->matrices.count;
    put_lane(writer, lane);
    put_number(writer, "capacity", lane < 0 ? 0 : check->capacity[check->graph.lane_link[lane]]);
    if (check->reserved)
        put_number(writer, "reserved", lane < 0 ? 0 : check->reserved[lane]);
    put_number(writer, "mean", findings->mean);
    put_number(writer, "p95", findings->percentile);
    put_number(writer, "peak", findings->normal.load);
    put_share(writer, "peak-utilization", findings->normal.utilisation);
    put_number(writer, "above-limit", findings->above);
    put_share(writer, "share-above-limit", findings->above / count);
    put_number(writer, "seconds-above-limit", findings->above * step);
    put_number(writer, "worst", worst->load);
    put_share(writer, "utilization", worst->utilisation);
    put_matrix(writer, worst->load > 0 ? worst->matrix : -1);
    put_failure(writer, worst->state);
    put_number(writer, "above-limit-after-failure",
               check_has_failures(check) ? (double)findings->failed_above : NAN);
}

/* The matrices of a reduced series stand for no length of time. */
static double seconds_of_matrix(const Check *check)
{
    Survey survey = {0};
    Error why;
    bool timed = check->traffic->claim.relation == RELATION_NONE &&
                 survey_stream(&survey, check->traffic, &why) && survey.step > 0;
    double step = timed ? (double)survey.step : NAN;
    survey_free(&survey);
    return step;
}

static void put_links(TableWriter *writer)
{
    const Check *check = writer->check;
    double step = seconds_of_matrix(check);
    for (int lane = 0; lane < check->graph.lane_count; lane++)
        if (check->capacity[check->graph.lane_link[lane]] > 0 || check->loads.lanes[lane].mean > 0 ||
            check_lane_peak(check, lane)->load > 0)
            put_link_row(writer, lane, step);
}

static void put_failure_row(TableWriter *writer, int state, const StateFindings *findings)
{
    bool loaded = findings->peak.load > 0;
    put_failure(writer, state);
    put_lane(writer, loaded ? findings->peak.lane : -1);
    put_share(writer, "utilization", findings->peak.utilisation);
    put_matrix(writer, loaded ? findings->peak.matrix : -1);
    put_number(writer, "overloaded-matrices", findings->failing);
    put_number(writer, "lost", findings->lost);
    put_number(writer, "mean-lost", findings->mean_lost);
}

static void put_failures(TableWriter *writer)
{
    Ints order = check_ranked_failures(writer->check);
    for (int i = 0; i < order.count; i++)
        put_failure_row(writer, order.at[i], &writer->check->loads.states[order.at[i]]);
    free(order.at);
}

const char *matrix_status(const Check *check, int matrix)
{
    static const char *const names[] = {NULL, "undecided", "overloaded", "unrouted"};
    return check->left_out[matrix] ? "left-out" : names[check->loads.matrices[matrix].outcome];
}

const PeakLoad *matrix_peak(const Check *check, int matrix)
{
    return check_worse(check, &check->loads.matrices[matrix].normal, &check->loads.matrices[matrix].failed);
}

/* Where traffic has no route, the loads of the rest say little. */
static void put_matrix_row(TableWriter *writer, int matrix)
{
    const Check *check = writer->check;
    const MatrixFindings *findings = matrix < 0 ? &(MatrixFindings){0} : &check->loads.matrices[matrix];
    const PeakLoad *peak = check_worse(check, &findings->normal, &findings->failed);
    bool loaded = peak->load > 0 && (findings->outcome != MATRIX_UNROUTED ||
                                     check_exceeds(check, peak->state, peak->utilisation));
    put_matrix(writer, matrix);
    put_text(writer, "status", matrix < 0 ? NULL : matrix_status(check, matrix));
    put_lane(writer, loaded ? peak->lane : -1);
    put_share(writer, "utilization", loaded ? peak->utilisation : NAN);
    put_failure(writer, loaded ? peak->state : findings->state);
}

FindingsTable findings_table(const Check *check, FindingsTopic topic)
{
    TableWriter writer = {.check = check};
    if (topic == TOPIC_LINKS)
        put_link_row(&writer, -1, NAN);
    else if (topic == TOPIC_FAILURES)
        put_failure_row(&writer, NORMAL_STATE, &(StateFindings){0});
    else
        put_matrix_row(&writer, -1);
    writer.has_headings = true;
    if (check->source == LOADS_UNKNOWN)
        return writer.table;
    if (topic == TOPIC_LINKS)
        put_links(&writer);
    if (topic == TOPIC_FAILURES)
        put_failures(&writer);
    for (int t = 0; topic == TOPIC_MATRICES && t < check->traffic->matrices.count; t++)
        if (matrix_status(check, t))
            put_matrix_row(&writer, t);
    return writer.table;
}

void findings_table_free(FindingsTable *table)
{
    for (int i = 0; i < table->cells.count; i++)
        free(table->cells.at[i].text);
    free(table->cells.at);
    free(table->columns.at);
}
