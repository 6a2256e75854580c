/* The findings as text: what was checked, a table of the links, the faults, and the verdict. */
#include "check/steps.h"

#include "base/message.h"
#include "base/number.h"

enum { COLUMNS = 7, PAGE_WIDTH = 100 };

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

/* `cells` holds whole rows. The three columns of figures are set flush right. */
static void add_table(Buffer *text, const Texts *cells)
{
    int widths[COLUMNS] = {0};
    for (int i = 0; i < cells->count; i++)
        if (characters(cells->at[i]) > widths[i % COLUMNS])
            widths[i % COLUMNS] = characters(cells->at[i]);
    for (int i = 0; i < cells->count; i++) {
        int column = i % COLUMNS, space = widths[column] - characters(cells->at[i]);
        bool figure = column >= 2 && column <= 4;
        buffer_format(text, "%*s%s%*s  ", figure ? space : 0, "", cells->at[i], figure ? 0 : space, "");
        if (column < COLUMNS - 1)
            continue;
        while (text->bytes[text->length - 1] == ' ')
            text->length--;
        buffer_text(text, "\n");
    }
}

static void add_link_row(const Check *check, int link, Texts *cells)
{
    int lane = check_link_lane(check, link);
    const WorstLoad *worst = &check->worst[lane];
    double capacity = check->capacity[link], utilisation = check_utilisation(check, lane);
    const char *label = check->labels[lane];
    bool over = check_exceeds(check, utilisation), failed = label && worst->failure != NO_FAILURE;
    PUSH(*cells, text_copy(check->stream->network.links.at[link].id));
    PUSH(*cells, text_copy(lane_phrase(check, lane).text));
    PUSH(*cells, text_copy(isinf(capacity) ? "unlimited" : number_brief(capacity).text));
    PUSH(*cells, text_copy(number_brief(worst->load).text));
    PUSH(*cells, text_copy(isinf(capacity) ? "-" : percent_phrase(utilisation).text));
    PUSH(*cells, label ? text_format("%d (%s)", worst->matrix + 1, label) : text_copy("-"));
    if (check->reserved)
        PUSH(*cells,
             text_format("%s%s", number_brief(check->reserved[lane]).text, over ? "  OVERLOADED" : ""));
    else
        PUSH(*cells, text_format("%s%s%s", failed ? failure_phrase(check, worst->failure).text : "",
                                 failed && over ? "  " : "", over ? "OVERLOADED" : ""));
}

static void add_links(const Check *check, Buffer *text)
{
    const char *heads[COLUMNS] = {"link",
                                  "ends",
                                  "capacity",
                                  "worst load",
                                  "use",
                                  "matrix",
                                  check->rules.restore ? "failure"
                                  : check->reserved    ? "reserved"
                                                       : ""};
    Texts cells = {0};
    for (int i = 0; i < COLUMNS; i++)
        PUSH(cells, text_copy(heads[i]));
    int unused = 0;
    for (int e = 0; e < check->graph.link_count; e++) {
        if (check->capacity[e] > 0 || check->worst[check_link_lane(check, e)].load > 0)
            add_link_row(check, e, &cells);
        else
            unused++;
    }
    buffer_text(text, "\n");
    add_table(text, &cells);
    if (unused)
        buffer_format(text, "%d more %s no capacity and no load.\n", unused,
                      plural(unused, "link has", "links have"));
    texts_free(&cells);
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
                 {"installed capacity", check->parts.installed}};
    buffer_format(text, "Cost:     %s", number_brief(check->cost).text);
    for (int i = 0, shown = 0; i < LENGTH(parts); i++)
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
    buffer_format(text, "%s%s\n", unit ? ", in " : "", unit ? unit : "");
    add_cost(check, text);
}

static void add_verdict(const Check *check, Buffer *text)
{
    int count = check->traffic->matrices.count;
    const char *baseline = property_get(&check->stream->meta, "baseline");
    const char *matrices = plural(count, "matrix", "matrices");
    if (check->overloaded)
        buffer_format(text, "FAILED: does not carry %s%d of %d %s", check->undecided ? "at least " : "",
                      check->overloaded, count, matrices);
    else if (check->refuted)
        buffer_format(text, "FAILED: does not carry the %d %s on one routing", count, matrices);
    else if (check->fault_count)
        buffer_format(text, "FAILED: %lld %s", check->fault_count,
                      plural(check->fault_count, "fault", "faults"));
    else if (check->undecided)
        buffer_format(text, "UNDECIDED: %d of %d %s not settled", check->undecided, count, matrices);
    else
        buffer_format(text, "OK: carries %d of %d %s", count - check->excused, count, matrices);
    bool build = check->buildable && !check->fault_count;
    buffer_format(text, "; cost %s; baseline: %s; %s\n", number_brief(check->cost).text,
                  baseline ? baseline : "the traffic as given",
                  !build             ? "not a plan to build"
                  : check->undecided ? "not shown to be a plan to build"
                                     : "a plan to build");
}

void check_print(const Check *check, Buffer *text)
{
    add_head(check, text);
    if (check->source != LOADS_UNKNOWN)
        add_links(check, text);
    Buffer words = {0};
    check_describe_loads(check, &words);
    for (int i = 0; i < check->remarks.count; i++)
        buffer_format(&words, " %s.", check->remarks.at[i]);
    buffer_text(text, "\n");
    add_paragraph(text, words.bytes);
    free(words.bytes);
    for (int i = 0; i < check->faults.count; i++)
        buffer_format(text, "Fault: %s\n", check->faults.at[i]);
    if (check->fault_count > check->faults.count)
        buffer_format(text, "%lld more faults are not listed.\n", check->fault_count - check->faults.count);
    add_verdict(check, text);
}
