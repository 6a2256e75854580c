/* Wide CSV: a matrix a row, under a time or label column and one column a pair, headed A>B. */
#include "import/formats.h"

#include "import/labels.h"

/* What may stand between the two names. The arrows come first, and the longer before the shorter. */
static const struct {
    const char *text;
    bool is_arrow, both_ways;
} separators[] = {
    {"<->", true, true},    {"<>", true, true},     {"↔", true, true},   {"-->", true, false},
    {"->", true, false},    {"=>", true, false},    {">", true, false},  {"→", true, false},
    {" to ", false, false}, {"_to_", false, false}, {"_", false, false}, {"-", false, false},
    {"–", false, false},    {"|", false, false},    {":", false, false}, {"/", false, false},
};

enum { ARROWS = -1, NOT_WIDE = -2 };

typedef struct {
    Buffer names[2];
    const char *unit;
    bool both_ways;
} Heading;

/* The length of the separator at `at`, or 0. `kind` is a row of the table, or ARROWS for any arrow. */
static size_t separator_at(const char *at, int kind, bool *both_ways)
{
    for (int i = kind == ARROWS ? 0 : kind; kind == ARROWS ? separators[i].is_arrow : i == kind; i++)
        if (*at == *separators[i].text && strncmp(at, separators[i].text, strlen(separators[i].text)) == 0) {
            *both_ways = separators[i].both_ways;
            return strlen(separators[i].text);
        }
    return 0;
}

/* A name up to the next separator, or one in quotes, within which a quote is doubled. */
static const char *take_name(const char *at, const char *end, int kind, Buffer *name)
{
    bool ignored;
    buffer_clear(name);
    while (at < end && *at == ' ')
        at++;
    if (*at == '"') {
        for (at++; at < end && (*at != '"' || at[1] == '"'); at += 1 + (*at == '"'))
            buffer_add(name, at, 1);
        return at < end ? at + 1 + strspn(at + 1, " ") : NULL;
    }
    const char *start = at;
    while (at < end && !separator_at(at, kind, &ignored))
        at++;
    buffer_add(name, start, (size_t)(at - start));
    while (name->length && name->bytes[name->length - 1] == ' ')
        name->bytes[--name->length] = '\0';
    return at;
}

static bool split_heading(const char *text, int kind, Heading *heading)
{
    size_t length;
    heading->unit = heading_unit(text, &length);
    const char *end = text + length, *at = take_name(text, end, kind, &heading->names[0]);
    size_t separator = at && at < end ? separator_at(at, kind, &heading->both_ways) : 0;
    at = separator ? take_name(at + separator, end, kind, &heading->names[1]) : NULL;
    return at && at >= end && heading->names[0].length && heading->names[1].length;
}

static void heading_free(Heading *heading)
{
    free(heading->names[0].bytes);
    free(heading->names[1].bytes);
}

/* Anything but an arrow must split every heading after the first, and show some node at both ends. */
static bool splits_row(const Table *row, int kind)
{
    Heading heading = {0};
    Index ends[2] = {0};
    bool all = true, any = false, mutual = false;
    for (int c = 0; c < row->cells.count && (kind == ARROWS ? !any : all); c++) {
        bool split = split_heading(row->cells.at[c], kind, &heading);
        any |= split;
        all = split ? !cell_is_number(row->cells.at[c]) : c == 0;
        for (int end = 0; split && end < 2; end++) {
            mutual |= index_find_text(&ends[1 - end], heading.names[end].bytes) >= 0;
            index_add_text(&ends[end], heading.names[end].bytes, 0);
        }
    }
    index_free(&ends[0]);
    index_free(&ends[1]);
    heading_free(&heading);
    return kind == ARROWS ? any : all && mutual && row->cells.count > 2;
}

static int separator_of(const Table *row)
{
    if (splits_row(row, ARROWS))
        return ARROWS;
    for (int i = 0; i < LENGTH(separators); i++)
        if (!separators[i].is_arrow && splits_row(row, i))
            return i;
    return NOT_WIDE;
}

static Fit fit(const Table *row)
{
    return separator_of(row) == NOT_WIDE ? FIT_NONE : FIT_HEADER;
}

enum { UNREAD = SELF - 1 };

static bool declare_pair(Draft *draft, const char *text, const Heading *heading, int *pair, Error *error)
{
    int source, target;
    if (heading->both_ways && draft->options->undirected != 1)
        return draft_fail(draft, error, "the column '%.100s' has no direction: give --demands undirected",
                          text);
    return draft_unit(draft, heading->unit, error) &&
           draft_node(draft, heading->names[0].bytes, &source, error) &&
           draft_node(draft, heading->names[1].bytes, &target, error) &&
           draft_pair(draft, source, target, pair, error);
}

/* Fills `pairs` with each column's pair, SELF or UNREAD. */
static bool read_header(Draft *draft, Table *table, Column *labels, int *pairs, Error *error)
{
    int kind = separator_of(table), first_other = -1;
    if (kind != ARROWS && draft_first(draft, "separator"))
        note("%s: a heading A%sB is read as the traffic from A to B", table->name, separators[kind].text);
    Heading heading = {0};
    bool ok = table_take_header(table, labels, LABEL_COLUMNS, error);
    label_guess_time(table, labels, LABEL_COLUMNS, !split_heading(table->header.at[0], kind, &heading));
    for (int c = 0; ok && c < table->header.count; c++) {
        const char *text = table->header.at[c];
        bool is_label = false;
        for (int i = 0; i < LABEL_COLUMNS; i++)
            is_label |= labels[i].at == c;
        pairs[c] = UNREAD;
        if (!is_label && split_heading(text, kind, &heading))
            ok = declare_pair(draft, text, &heading, &pairs[c], error);
        else if (!is_total(text) && first_other == c - 1 && !draft->stream.network.nodes.count)
            first_other = c;
        if (ok && is_label)
            ok = draft_unit(draft, heading_unit(text, NULL), error);
    }
    heading_free(&heading);
    if (!labeller_has_column(&(Labeller){.columns = labels}))
        labels[LABEL_TEXT].at = first_other;
    return ok;
}

/* A column of numbers that is no pair may be a pair that is mistyped. */
static bool check_unread(Draft *draft, const Table *table, Column *labels, const int *pairs, Error *error)
{
    if (labels[LABEL_TEXT].at >= 0 && !*table->header.at[labels[LABEL_TEXT].at] &&
        !*table_text(table, labels[LABEL_TEXT].at))
        labels[LABEL_TEXT].at = -1;
    for (int c = 0, pairs_seen = 0; c < table->header.count; c++) {
        const char *text = table->header.at[c];
        bool is_read = pairs[c] != UNREAD || (!*text && (!pairs_seen || !*table_text(table, c)));
        pairs_seen += pairs[c] != UNREAD;
        for (int i = 0; i < LABEL_COLUMNS; i++)
            is_read |= labels[i].at == c;
        if (is_read)
            continue;
        if (strchr(text, '>') || (cell_is_number(table_text(table, c)) && !is_total(text) &&
                                  !heading_is(text, "id|index|no|nr|row|unnamed 0|cluster|duration")))
            return fail_at(error, table->name, table->line,
                           "column %d is headed '%.100s', which is no pair like A>B", c + 1, text);
        if (draft_first(draft, text))
            note("%s: the column '%.100s' is no pair, and is left unread", table->name, text);
    }
    return true;
}

static bool read_row(Draft *draft, Table *table, const int *pairs, Labeller *labeller, Error *error)
{
    const char *label;
    if (table->width < table->header.count)
        return table_fail(table, error, "the row has %d %s, but the header has %d", table->width,
                          plural(table->width, "cell", "cells"), table->header.count);
    if (!labeller_read(labeller, draft, table, &label, error))
        return false;
    for (int c = 0; c < table->header.count; c++) {
        double value;
        if (pairs[c] == UNREAD)
            continue;
        if (!draft_cell(draft, table, c, pairs[c], &value, error))
            return false;
        draft_demand(draft, pairs[c], value);
    }
    return draft_matrix(draft, label, error);
}

static bool read_wide(Draft *draft, Table *table, Error *error)
{
    Column labels[LABEL_COLUMNS];
    label_columns(labels);
    Labeller labeller = {.columns = labels};
    Progress progress = progress_start();
    int *pairs = NEW(int, table->cells.count);
    bool ok = read_header(draft, table, labels, pairs, error);
    while (ok && table_next(table, &ok, error)) {
        if (labeller.rows && row_is_total(draft, table))
            continue;
        ok = (labeller.rows || check_unread(draft, table, labels, pairs, error)) &&
             read_row(draft, table, pairs, &labeller, error);
        if (labeller.rows % 1024 == 0)
            progress_show(&progress, "reading, %d matrices so far", labeller.rows);
    }
    ok = ok && (labeller.rows || table_fail(table, error, "there is a header, but no matrix below it"));
    labeller_free(&labeller);
    free(pairs);
    return ok;
}

const Format format_wide = {"wide", .fit = fit, .read_table = read_wide};
