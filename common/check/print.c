/* The findings as text: what was checked, a table of the links, the faults, and the verdict. */
#include "check/tables.h"

#include <limits.h>

#include "base/message.h"
#include "base/number.h"
#include "check/steps.h"

enum { PAGE_WIDTH = 100, ROWS_SHOWN = 10 };

static int characters(const char *text)
{
    int count = 0;
    for (; *text; text++)
        count += (*text & 0xC0) != 0x80;
    return count;
}

/* Adds the words in lines of at most PAGE_WIDTH bytes, where they allow it. */
static void add_paragraph(Buffer *text, const char *words)
{
    for (size_t column = 0; *words; words += strspn(words, " ")) {
        size_t length = strcspn(words, " ");
        bool fits = column + 1 + length <= PAGE_WIDTH;
        buffer_text(text, column == 0 ? "" : fits ? " " : "\n");
        buffer_add(text, words, length);
        column = column && fits ? column + 1 + length : length;
        words += length;
    }
    buffer_text(text, "\n");
}

/* `cells` holds whole rows, with a letter of `sides` for each column: l for flush left, r for flush right. */
static void add_grid(Buffer *text, const Texts *cells, const char *sides)
{
    int columns = (int)strlen(sides), *widths = NEW(int, columns);
    for (int i = 0; i < cells->count; i++)
        if (characters(cells->at[i]) > widths[i % columns])
            widths[i % columns] = characters(cells->at[i]);
    for (int i = 0; i < cells->count; i++) {
        int column = i % columns, space = widths[column] - characters(cells->at[i]);
        bool right = sides[column] == 'r';
        buffer_format(text, "%*s%s%*s  ", right ? space : 0, "", cells->at[i], right ? 0 : space, "");
        if (column < columns - 1)
            continue;
        while (text->bytes[text->length - 1] == ' ')
            text->length--;
        buffer_text(text, "\n");
    }
    free(widths);
}

static void add_link_row(const Check *check, int link, Texts *cells)
{
    const PeakLoad *peak = check_link_peak(check, link);
    double capacity = check->capacity[link];
    bool over = check_exceeds(check, peak->state, peak->utilisation) && check->falls_short;
    PUSH(*cells, text_copy(check->stream->network.links.at[link].id));
    PUSH(*cells, text_copy(lane_phrase(check, peak->lane).text));
    PUSH(*cells, text_copy(isinf(capacity) ? "unlimited" : number_brief(capacity).text));
    PUSH(*cells, text_copy(number_brief(peak->load).text));
    PUSH(*cells, text_copy(isinf(capacity) ? "-" : percent_phrase(peak->utilisation).text));
    PUSH(*cells, peak->load > 0 ? text_format("%d (%s)", peak->matrix + 1, check->labels.at[peak->matrix])
                                : text_copy("-"));
    PUSH(*cells, text_format("%s%s%s",
                             check->reserved ? number_brief(check->reserved[peak->lane]).text
                                             : failure_phrase(check, peak->state).text,
                             over && (check->reserved || peak->state) ? "  " : "", over ? "OVERLOADED" : ""));
}

static void add_links(const Check *check, Buffer *text)
{
    const char *last = check_has_failures(check) ? "failure" : check->reserved ? "reserved" : "";
    const char *heads[] = {"link", "ends", "capacity", "worst load", "use", "matrix", last};
    Texts cells = {0};
    for (int i = 0; i < LENGTH(heads); i++)
        PUSH(cells, text_copy(heads[i]));
    int unused = 0;
    for (int e = 0; e < check->graph.link_count; e++) {
        if (check->capacity[e] > 0 || check_link_peak(check, e)->load > 0)
            add_link_row(check, e, &cells);
        else
            unused++;
    }
    buffer_text(text, "\n");
    add_grid(text, &cells, "llrrrll");
    if (unused)
        buffer_format(text, "%d more %s no capacity and no load.\n", unused,
                      plural(unused, "link has", "links have"));
    texts_free(&cells);
}

static char *cell_words(const FindingCell *cell, ColumnKind kind)
{
    if (kind == COLUMN_TEXT)
        return text_copy(cell->text ? cell->text : "-");
    if (isnan(cell->number))
        return text_copy("-");
    if (kind == COLUMN_SHARE)
        return text_copy(percent_phrase(cell->number).text);
    return text_copy(isinf(cell->number) ? "unlimited" : number_brief(cell->number).text);
}

/* At most `most` rows. An empty table is left out, unless it was asked for. */
static void add_table(const Check *check, FindingsTopic topic, int most, Buffer *text)
{
    FindingsTable table = findings_table(check, topic);
    int width = table.columns.count, rows = table.cells.count / width;
    char *sides = NEW(char, width + 1);
    Texts cells = {0};
    for (int c = 0; c < width; c++) {
        sides[c] = table.columns.at[c].kind == COLUMN_TEXT ? 'l' : 'r';
        PUSH(cells, text_copy(table.columns.at[c].heading));
    }
    for (int i = 0; i < table.cells.count && i / width < most; i++)
        PUSH(cells, cell_words(&table.cells.at[i], table.columns.at[i % width].kind));
    if (rows || most > ROWS_SHOWN) {
        buffer_text(text, "\n");
        add_grid(text, &cells, sides);
    }
    if (rows > most)
        buffer_format(text, "--table %s has all %d.\n", findings_topics[topic], rows);
    texts_free(&cells);
    free(sides);
    findings_table_free(&table);
}

static void add_cost(const Check *check, Buffer *text)
{
    const Properties *results = &check->stream->plan.results;
    const struct {
        const char *name;
        double cost;
    } parts[] = {{"modules", check->parts.modules},
                 {"equipment", check->parts.equipment},
                 {"set-up", check->parts.setup},
                 {"routing", check->parts.routing},
                 {"installed capacity", check->parts.installed}};
    buffer_format(text, "Cost:     %s", number_brief(check->cost).text);
    for (int i = 0, shown = 0;
         i < LENGTH(parts) && check->rules.kind != PLAN_VOLUME && !check->rules.least_congestion; i++)
        if (parts[i].cost > 0 && parts[i].cost < check->cost)
            buffer_format(text, " %s %s for %s", shown++ ? "+" : "=", number_brief(parts[i].cost).text,
                          parts[i].name);
    double bound = property_number(results, "bound", NAN), peak = property_number(results, "peak-cost", NAN);
    if (check_agree(bound, check->cost))
        buffer_text(text, "; optimal by the plan's bound");
    else if (bound < check->cost)
        buffer_format(text, "; the plan's bound is %s, a gap of %.3g%%", number_brief(bound).text,
                      100 * (1 - bound / check->cost));
    buffer_text(text, "\n");
    if (peak >= check->cost && peak > 0)
        buffer_format(text,
                      "Saving:   %.1f%% of the %s that the plan gives for sizing for each pair's peak\n",
                      100 * (1 - check->cost / peak), number_brief(peak).text);
}

static void add_head(const Check *check, Buffer *text)
{
    static const char *const kinds[] = {"capacities", "lightpaths", "reservations"};
    const char *unit = property_get(&check->stream->meta, "unit");
    int count = check->traffic->matrices.count;
    buffer_format(text, "Plan:     %s; ", kinds[check->rules.kind]);
    check_describe_rules(check, text);
    buffer_format(text, "\nTraffic:  %d %s", count, plural(count, "matrix", "matrices"));
    if (check->traffic != check->stream)
        buffer_format(text, " from %s", check->settings.traffic_name);
    buffer_format(text, "%s%s%s\n", unit ? ", in " : "", unit ? unit : "",
                  property_get(&check->traffic->meta, "estimated") ? "; estimated, not measured" : "");
    add_cost(check, text);
}

static void add_verdict(const Check *check, Buffer *text)
{
    int count = check->traffic->matrices.count;
    const char *baseline = check_baseline(check);
    const char *matrices = plural(count, "matrix", "matrices");
    bool undecided = check_is_undecided(check);
    if (check->refuted)
        buffer_format(text, "FAILED: does not carry the %d %s on one routing", count, matrices);
    else if (check->falls_short)
        buffer_format(text, "FAILED: does not carry %s%d of %d %s", check->undecided ? "at least " : "",
                      check->overloaded, count, matrices);
    else if (check->fault_count)
        buffer_format(text, "FAILED: %lld %s", check->fault_count,
                      plural(check->fault_count, "fault", "faults"));
    else if (undecided)
        buffer_format(text, "UNDECIDED: %d of %d %s not settled", check->undecided, count, matrices);
    else
        buffer_format(text, "OK: carries %d of %d %s", check_carried(check), count, matrices);
    bool build = check->buildable && !check->fault_count;
    buffer_format(text, "; cost %s; baseline: %s; %s\n", number_brief(check->cost).text,
                  baseline ? baseline : "the traffic as given",
                  !build      ? "not a plan to build"
                  : undecided ? "not shown to be a plan to build"
                              : "a plan to build");
}

void check_print(const Check *check, FindingsTopic topic, Buffer *text)
{
    add_head(check, text);
    if (check->source != LOADS_UNKNOWN && topic != EVERY_TOPIC) {
        add_table(check, topic, INT_MAX, text);
    } else if (check->source != LOADS_UNKNOWN) {
        add_links(check, text);
        add_table(check, TOPIC_FAILURES, ROWS_SHOWN, text);
        add_table(check, TOPIC_MATRICES, ROWS_SHOWN, text);
    }
    Buffer words = {0};
    check_describe_loads(check, &words);
    buffer_text(text, "\n");
    add_paragraph(text, words.bytes);
    for (int i = 0; i < check->remarks.count; i++) {
        buffer_clear(&words);
        buffer_format(&words, "%s.", check->remarks.at[i]);
        add_paragraph(text, words.bytes);
    }
    buffer_clear(&words);
    check_describe_today(check, &words);
    if (words.length)
        add_paragraph(text, words.bytes);
    free(words.bytes);
    for (int i = 0; i < check->faults.count; i++)
        buffer_format(text, "Fault: %s\n", check->faults.at[i]);
    if (check->fault_count > check->faults.count)
        buffer_format(text, "%lld more faults are not listed.\n", check->fault_count - check->faults.count);
    add_verdict(check, text);
}
