/* A table with a matrix a row, under a time or label column and one column a pair, headed A>B. */
#include "import/formats.h"

#include "import/amounts.h"
#include "import/labels.h"

enum { NOT_WIDE = PAIR_ARROWS - 1, UNREAD = SELF - 1 };

/* How the headings spell their pairs. All may start and end with words that are no part of a name. */
typedef struct {
    int separator;
    size_t prefix, suffix; /* their lengths */
} PairSpelling;

static bool split_heading(const char *text, PairSpelling spelling, PairHeading *pair)
{
    size_t length = strlen(text);
    if (!spelling.prefix && !spelling.suffix)
        return pair_heading_read(text, spelling.separator, pair);
    if (length <= spelling.prefix + spelling.suffix || !pair_heading_read(text, spelling.separator, pair))
        return false;
    char *inner =
        text_format("%.*s", (int)(length - spelling.prefix - spelling.suffix), text + spelling.prefix);
    const char *unit = pair->unit;
    bool splits = pair_heading_read(inner, spelling.separator, pair);
    pair->unit = unit;
    free(inner);
    return splits;
}

/* What the headings are like under one spelling. */
typedef struct {
    bool any, all;        /* are pairs; the first need not be */
    bool mutual;          /* some node is both a source and a target */
    bool bracketed;       /* some source ends in brackets */
    PairSpelling affixes; /* the words that all the pairs start and end with */
    const char *first;
} HeadingSurvey;

static void narrow_affixes(HeadingSurvey *survey, const char *text)
{
    size_t length = strlen(text), first_length = strlen(survey->first), same = 0;
    PairSpelling *affixes = &survey->affixes;
    while (same < affixes->prefix && text[same] == survey->first[same])
        same++;
    while (same && !strchr(" _:.", text[same - 1]))
        same--;
    affixes->prefix = same;
    if (length < affixes->suffix ||
        strcmp(text + length - affixes->suffix, survey->first + first_length - affixes->suffix) != 0)
        affixes->suffix = 0;
}

/* Of the brackets or the word at the end, with the gap before it. */
static size_t last_word_length(const char *text)
{
    size_t length = strlen(text), start = heading_brackets(text);
    if (start < length)
        return length - start;
    while (start && text[start] != ' ' && text[start] != '_')
        start--;
    return start && !strpbrk(text + start, "=}\">") ? length - start : 0;
}

static HeadingSurvey survey_headings(const Table *row, PairSpelling spelling)
{
    HeadingSurvey survey = {.all = true, .affixes.separator = spelling.separator};
    PairHeading pair = {0};
    Index ends[2] = {0};
    for (int c = 0; c < row->cells.count && (survey.all || spelling.separator == PAIR_ARROWS); c++) {
        const char *text = row->cells.at[c];
        bool splits = split_heading(text, spelling, &pair);
        survey.all &= splits ? spelling.separator == PAIR_ARROWS || !cell_is_number(text) : c == 0;
        if (!splits)
            continue;
        if (!survey.any)
            survey = (HeadingSurvey){true, survey.all,
                                     .affixes = {spelling.separator, strlen(text), last_word_length(text)},
                                     .first = text};
        narrow_affixes(&survey, text);
        survey.bracketed |= heading_brackets(pair.names[0].bytes) < pair.names[0].length;
        for (int end = 0; end < 2; end++) {
            survey.mutual |= index_find_text(&ends[1 - end], pair.names[end].bytes) >= 0;
            index_add_text(&ends[end], pair.names[end].bytes, 0);
        }
    }
    index_free(&ends[0]);
    index_free(&ends[1]);
    pair_heading_free(&pair);
    return survey;
}

/*
 * Words that all headings share are no part of the names if, only without them, some node is at both ends: so
 * Winnipeg (MB) is a node, and the (MB) of A>B (MB), B>A (MB) a unit. True if some node is at both ends.
 */
static bool find_affixes(const Table *row, const HeadingSurvey *plain, PairSpelling *spelling)
{
    PairSpelling shared = plain->affixes;
    const PairSpelling trials[] = {
        {shared.separator, 0, shared.suffix}, {shared.separator, shared.prefix, 0}, shared};
    *spelling = (PairSpelling){shared.separator, 0, 0};
    for (int i = 0; i < LENGTH(trials) && !plain->mutual; i++) {
        HeadingSurvey survey =
            trials[i].prefix || trials[i].suffix ? survey_headings(row, trials[i]) : *plain;
        if (survey.mutual && survey.all == plain->all) {
            *spelling = trials[i];
            return true;
        }
    }
    const char *suffix = plain->first + strlen(plain->first) - shared.suffix;
    bool is_bracketed = heading_brackets(plain->first) < strlen(plain->first);
    UnitKind unit = (is_bracketed ? heading_find_unit(suffix) : unit_read(suffix + (*suffix != '\0'))).kind;
    if (!plain->mutual && !plain->bracketed && (unit == UNIT_VOLUME || unit == UNIT_RATE) &&
        (is_bracketed || strlen(suffix) > strlen(" GB")))
        spelling->suffix = shared.suffix;
    return plain->mutual;
}

/* Anything but an arrow must split every heading after the first, and show some node at both ends. */
static PairSpelling spelling_of(const Table *row, const char **first)
{
    PairSpelling spelling;
    for (int i = PAIR_ARROWS; i == PAIR_ARROWS || pair_separators[i]; i++) {
        HeadingSurvey survey = survey_headings(row, (PairSpelling){i, 0, 0});
        *first = survey.first;
        if (survey.any && (i == PAIR_ARROWS || (survey.all && row->cells.count > 2)) &&
            (find_affixes(row, &survey, &spelling) || i == PAIR_ARROWS))
            return spelling;
    }
    return (PairSpelling){NOT_WIDE, 0, 0};
}

static Fit fit(const Table *row)
{
    const char *first;
    bool is_data = row->cells.count > 1 && cell_is_amount(row->cells.at[row->cells.count - 1]);
    if (is_data || spelling_of(row, &first).separator == NOT_WIDE)
        return FIT_NONE;
    return heading_is(first, "capacity ab|capacity az") ? FIT_NONE : FIT_HEADER;
}

typedef struct {
    Draft *draft;
    Table *table;
    Column labels[LABEL_COLUMNS];
    Labeller labeller;
    int *pairs;     /* by column: its pair, SELF or UNREAD */
    double *values; /* by column */
} WideReader;

static bool declare_pair(WideReader *reader, int column, const PairHeading *heading, Error *error)
{
    Draft *draft = reader->draft;
    const char *text = reader->table->header.at[column];
    int source, target, known = draft->stream.network.pairs.count, *pair = &reader->pairs[column];
    if (heading->both_ways && draft->options->undirected != 1)
        return draft_fail(draft, error, "the column '%.100s' has no direction: give --demands undirected",
                          text);
    if (heading->unit)
        reader->table->units.at[column] = unit_read(heading->unit);
    if (!draft_node(draft, heading->names[0].bytes, &source, error) ||
        !draft_node(draft, heading->names[1].bytes, &target, error) ||
        !draft_pair(draft, source, target, pair, error))
        return false;
    if (*pair != SELF && *pair < known && draft_first(draft, "columns twice"))
        warning("%s: the column '%.100s' has the pair of an earlier one, and they are added",
                reader->table->name, text);
    return true;
}

/* Says how the headings are read, and takes the unit that their shared words name. */
static void take_spelling(WideReader *reader, PairSpelling spelling, const char *first)
{
    Draft *draft = reader->draft;
    Table *table = reader->table;
    if (spelling.separator != PAIR_ARROWS && draft_first(draft, "separator"))
        note("%s: a heading A%sB is read as the traffic from A to B", table->name,
             pair_separators[spelling.separator]);
    if (!spelling.prefix && !spelling.suffix)
        return;
    char *words =
        text_format("%.*s...%s", (int)spelling.prefix, first, first + strlen(first) - spelling.suffix);
    Unit unit = heading_find_unit(words);
    bool is_unit = unit.kind == UNIT_RATE || unit.kind == UNIT_VOLUME;
    if (is_unit)
        table->unit = unit;
    if (draft_first(draft, words))
        (is_unit || !spelling.suffix ? note : warning)(
            "%s: the '%.100s' that all headings share is taken as %s", table->name, words,
            is_unit ? "their unit" : "no unit and no part of a name (put the names in quotes if it is)");
    free(words);
}

static bool read_header(WideReader *reader, Error *error)
{
    Draft *draft = reader->draft;
    Table *table = reader->table;
    Column *labels = reader->labels;
    const char *first;
    PairSpelling spelling = spelling_of(table, &first);
    take_spelling(reader, spelling, first);
    PairHeading heading = {0};
    bool ok = table_take_header(table, labels, LABEL_COLUMNS, error);
    if (!table_is_named(table, &labels[LABEL_TIME]))
        label_guess_time(table, labels, LABEL_COLUMNS,
                         !split_heading(table->header.at[0], spelling, &heading));
    int first_other = -1;
    for (int c = 0; ok && c < table->header.count; c++) {
        const char *text = table->header.at[c];
        bool is_label = column_of(labels, LABEL_COLUMNS, c) >= 0;
        reader->pairs[c] = UNREAD;
        if (!is_label && split_heading(text, spelling, &heading))
            ok = declare_pair(reader, c, &heading, error);
        else if (!is_total(text) && c != table->unit_column && first_other == c - 1 &&
                 !draft->stream.network.nodes.count)
            first_other = c;
        if (is_label && heading_unit(text, NULL))
            table->unit = unit_read(heading_unit(text, NULL));
    }
    pair_heading_free(&heading);
    if (!labeller_has_column(&reader->labeller) && !table_is_named(table, &labels[LABEL_TEXT]))
        labels[LABEL_TEXT].at = first_other;
    return ok;
}

/* A column of numbers that is no pair may be a pair that is mistyped. */
static bool check_unread(WideReader *reader, Error *error)
{
    const Table *table = reader->table;
    Column *label = &reader->labels[LABEL_TEXT];
    if (label->at >= 0 && !*table->header.at[label->at] && !*table_text(table, label->at))
        label->at = -1;
    int pairs_seen = 0;
    for (int c = 0; c < table->header.count; c++) {
        const char *text = table->header.at[c];
        int role = column_of(reader->labels, LABEL_COLUMNS, c);
        if (role >= 0)
            draft_explain(reader->draft, "'%.60s': %.*s", text, column_name_length(&reader->labels[role]),
                          reader->labels[role].names);
        pairs_seen += reader->pairs[c] != UNREAD;
        if (reader->pairs[c] != UNREAD || role >= 0 || c == table->unit_column ||
            (!*text && (!pairs_seen || !*table_text(table, c))))
            continue;
        if (strchr(text, '>') || (cell_is_amount(table_text(table, c)) && !is_total(text) &&
                                  !heading_is(text, "id|index|no|nr|row|unnamed 0|cluster|duration")))
            return table_fail(table, error, "column %d is headed '%.100s', which is no pair like A>B", c + 1,
                              text);
        if (draft_first(reader->draft, text))
            (heading_matters(text) ? warning : note)("%s: the column '%.100s' is no pair, and is left unread",
                                                     table->name, text);
    }
    draft_explain(reader->draft, "%d %s: the traffic of a pair each, by the heading", pairs_seen,
                  plural(pairs_seen, "column", "columns"));
    return true;
}

static bool read_row(WideReader *reader, Error *error)
{
    Draft *draft = reader->draft;
    Table *table = reader->table;
    const char *label;
    if (table->width < table->header.count)
        return table_fail(table, error, "the row has %d %s, but the header has %d", table->width,
                          plural(table->width, "cell", "cells"), table->header.count);
    if (!labeller_read(&reader->labeller, draft, table, &label, error))
        return false;
    for (int c = 0; c < table->header.count; c++) {
        if (reader->pairs[c] == UNREAD)
            continue;
        if (!draft_traffic_cell(draft, table, c, reader->pairs[c], &reader->values[c], error))
            return false;
        draft_demand(draft, reader->pairs[c], reader->values[c]);
    }
    return draft_matrix(draft, label, error);
}

/* The column from which on all are pairs in the draft's own unit, so that table_next_amounts may serve; or
 * -1. */
static int first_plain_column(const WideReader *reader)
{
    const Table *table = reader->table;
    int first = 0;
    while (first < table->header.count && reader->pairs[first] == UNREAD)
        first++;
    for (int c = first; c < table->header.count; c++) {
        const Unit *unit = table->units.at[c].kind == UNIT_NONE ? &table->unit : &table->units.at[c];
        if (reader->pairs[c] == UNREAD ||
            (unit->kind != UNIT_NONE &&
             (unit->times != 1 || strcmp(unit->name, reader->draft->unit.name) != 0)))
            return -1;
    }
    return table->unit_column < 0 && first < table->header.count ? first : -1;
}

static bool take_plain_row(WideReader *reader, int first, Error *error)
{
    Draft *draft = reader->draft;
    int width = reader->table->header.count;
    const char *label;
    reader->table->has_bare_amount = true;
    if (!labeller_read(&reader->labeller, draft, reader->table, &label, error))
        return false;
    if (width - first == draft->values.count) /* each pair has one column, in order */
        return draft_whole_matrix(draft, label, reader->values + first, error);
    for (int c = first; c < width; c++)
        draft_demand(draft, reader->pairs[c], reader->values[c]);
    return draft_matrix(draft, label, error);
}

static bool read_rows(WideReader *reader, Error *error)
{
    Table *table = reader->table;
    bool ok = true;
    if (!table_next(table, &ok, error))
        return ok && table_fail(table, error, "there is a header, but no matrix below it");
    ok = check_unread(reader, error) && read_row(reader, error);
    int first = first_plain_column(reader);
    Progress progress = progress_start();
    for (bool is_plain; ok;) {
        is_plain = first >= 0 && !table->has_own_unit && table_next_amounts(table, first, reader->values);
        if (!is_plain && !table_next(table, &ok, error))
            break;
        if (!row_is_total(reader->draft, table))
            ok = is_plain ? take_plain_row(reader, first, error) : read_row(reader, error);
        if (reader->labeller.rows % 1024 == 0)
            progress_show(&progress, "reading, %d matrices so far", reader->labeller.rows);
    }
    return ok;
}

static bool read_wide(Draft *draft, Table *table, Error *error)
{
    WideReader reader = {draft, table, .pairs = NEW(int, table->cells.count),
                         .values = NEW(double, table->cells.count)};
    label_columns(reader.labels);
    reader.labeller.columns = reader.labels;
    bool ok = read_header(&reader, error) && read_rows(&reader, error);
    labeller_free(&reader.labeller);
    free(reader.pairs);
    free(reader.values);
    return ok;
}

const Format format_wide = {"wide", false, "headings that are pairs", .fit = fit, .read_table = read_wide};
