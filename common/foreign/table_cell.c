/* Numbers, amounts and names in cells. A file has one decimal mark, which its own numbers must give away. */
#include "foreign/table.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "base/limits.h"
#include "base/message.h"
#include "base/number.h"
#include "series/rounding.h"

enum { LONGEST_NUMBER = 400 };

static const char digits[] = "0123456789";

/* The length of the first of these texts that stands at `at`, or 0. */
static size_t any_at(const char *at, const char *const *texts)
{
    for (; *texts; texts++)
        if (strncmp(at, *texts, strlen(*texts)) == 0)
            return strlen(*texts);
    return 0;
}

static size_t separator_at(const char *at, DecimalMark mark)
{
    static const char *const neutral[] = {" ", "'", "\u00a0", "\u202f", "\u2009", "’", NULL};
    return *at == (mark == DECIMAL_POINT ? ',' : '.') ? 1 : any_at(at, neutral);
}

/* Skips a currency sign and the space beside it, or the apostrophe that marks a cell as text. */
static const char *skip_ornament(const char *at)
{
    static const char *const signs[] = {"$", "€", "£", "¥", "'", " ", "\u00a0", NULL};
    while (any_at(at, signs))
        at += any_at(at, signs);
    return at;
}

/* Copies the digits before the decimal mark, in groups of three or in the Indian way. NULL if malformed. */
static const char *copy_whole_part(const char *at, DecimalMark mark, char **to)
{
    size_t run = strspn(at, digits);
    bool may_group = run >= 1 && run <= 3 && *at != '0';
    for (int groups = 0;; groups++) {
        memcpy(*to, at, run);
        *to += run;
        at += run;
        size_t separator = separator_at(at, mark), next = separator ? strspn(at + separator, digits) : 0;
        if (!next)
            return groups == 0 || run == 3 ? at : NULL;
        if (!may_group || (next != 3 && (next != 2 || *at != ',')))
            return NULL;
        at += separator;
        run = next;
    }
}

static bool parse_with(const char *text, DecimalMark mark, double *value)
{
    char plain[LONGEST_NUMBER + 1], *to = plain;
    if (strlen(text) > LONGEST_NUMBER)
        return false;
    const char *at = skip_ornament(text);
    size_t minus = any_at(at, (const char *const[]){"-", "−", NULL});
    if (minus)
        *to++ = '-';
    at = copy_whole_part(at + minus + (*at == '+'), mark, &to);
    if (!at)
        return false;
    if (*at == (mark == DECIMAL_POINT ? '.' : ','))
        *to++ = '.', at++;
    size_t rest = strspn(at, "0123456789eE+-");
    memcpy(to, at, rest);
    to[rest] = '\0';
    return !*skip_ornament(at + rest) && number_parse(plain, value);
}

/* What a cell would be under each mark. */
typedef struct {
    bool valid[3];
    double value[3];
} Readings;

static Readings read_both_ways(const char *text)
{
    Readings readings = {0};
    for (DecimalMark mark = DECIMAL_POINT; mark <= DECIMAL_COMMA; mark++)
        readings.valid[mark] = parse_with(text, mark, &readings.value[mark]);
    return readings;
}

static DecimalMark mark_shown(Readings readings)
{
    if (readings.valid[DECIMAL_POINT] == readings.valid[DECIMAL_COMMA])
        return DECIMAL_UNKNOWN;
    return readings.valid[DECIMAL_POINT] ? DECIMAL_POINT : DECIMAL_COMMA;
}

bool cell_is_number(const char *text)
{
    double value;
    return parse_with(text, DECIMAL_POINT, &value) || parse_with(text, DECIMAL_COMMA, &value);
}

/* A cell such as "1.20 Gb/s", taken apart. */
typedef struct {
    char number[LONGEST_NUMBER + 1];
    Unit unit;
} Measure;

/* False unless something like a number has a known unit after it. */
static bool split_unit(const char *text, Measure *measure)
{
    size_t length = 0;
    while (text[length] && (!isalpha((unsigned char)text[length]) || strchr("eE", text[length])))
        length++;
    if (!length || !text[length] || length > LONGEST_NUMBER)
        return false;
    measure->unit = unit_read(text + length);
    snprintf(measure->number, sizeof measure->number, "%.*s", (int)length, text);
    return measure->unit.kind != UNIT_OTHER;
}

bool cell_is_amount(const char *text)
{
    Measure measure;
    return cell_is_number(split_unit(text, &measure) ? measure.number : text);
}

bool cell_is_missing(const char *text)
{
    static const char *const marks[] = {"",     "-",    "–",    "—",   "NA",        "N/A",     "#N/A", "NaN",
                                        "-NaN", "null", "none", "nil", "undefined", "no data", "<NA>", "\\N"};
    for (int i = 0; i < LENGTH(marks); i++)
        if (strcasecmp(text, marks[i]) == 0)
            return true;
    return false;
}

/* An IPv4 address names a node, and says nothing about thousands. */
static bool is_address(const char *text)
{
    int points = 0;
    for (; *text == '.' || (*text >= '0' && *text <= '9'); text++)
        points += *text == '.';
    return !*text && points == 3;
}

static void learn_from_row(Table *table, const Table *row)
{
    for (int c = table->first_number; c < row->cells.count && !table->decimal; c++) {
        table->decimal_line = row->line;
        Measure measure;
        const char *cell = row->cells.at[c];
        if (!is_address(cell))
            table->decimal = mark_shown(read_both_ways(split_unit(cell, &measure) ? measure.number : cell));
    }
}

/*
 * Looks ahead for a number that tells. Between commas, a point is a decimal point until one says otherwise.
 */
static void learn_mark(Table *table, const char *doubtful)
{
    learn_from_row(table, table);
    Preview preview = table_preview(table);
    while (!table->decimal && table_preview_data(&preview))
        learn_from_row(table, &preview.table);
    table_preview_end(&preview);
    if (!table->decimal && (table->delimiter == ',' || table->delimiter == ' ') && strchr(doubtful, '.')) {
        table->decimal = DECIMAL_POINT;
        table->decimal_line = table->line;
    }
}

static bool fail_in_cell(const Table *table, int column, const char *fault, Error *error)
{
    const char *text = table_text(table, column);
    char place[100];
    if (column >= 0 && column < table->header.count && *table->header.at[column])
        snprintf(place, sizeof place, "'%.80s'", table->header.at[column]);
    else
        snprintf(place, sizeof place, "%d", column + 1);
    if (!*text)
        return table_fail(table, error, "the cell in column %s is empty", place);
    return table_fail(table, error, "the value '%.60s' in column %s %s", text, place, fault);
}

static bool fail_on_mark(const Table *table, int column, Readings readings, Error *error)
{
    char fault[300];
    const char *mark = table->decimal == DECIMAL_POINT ? "point" : "comma";
    if (!table->decimal)
        snprintf(fault, sizeof fault, "could be %s or %s: %s",
                 number_exact(readings.value[DECIMAL_POINT]).text,
                 number_exact(readings.value[DECIMAL_COMMA]).text,
                 table->named ? "say which with --decimal point or --decimal comma"
                              : "leave out the thousands separator, or add a fourth decimal");
    else if (table->decimal_line)
        snprintf(fault, sizeof fault, "does not go with the decimal %s of line %zu", mark,
                 table->decimal_line);
    else if (!table->input)
        snprintf(fault, sizeof fault, "is not a number");
    else
        snprintf(fault, sizeof fault, "does not go with --decimal %s", mark);
    return fail_in_cell(table, column, fault, error);
}

static bool read_local_number(Table *table, int column, const char *text, double *value, Error *error)
{
    if (table->decimal && parse_with(text, table->decimal, value))
        return true;
    Readings readings = read_both_ways(text);
    if (!readings.valid[DECIMAL_POINT] && !readings.valid[DECIMAL_COMMA])
        return fail_in_cell(table, column, "is not a number", error);
    *value = readings.value[DECIMAL_POINT];
    if (!mark_shown(readings) && *value == readings.value[DECIMAL_COMMA])
        return true;
    if (!table->decimal) {
        table->decimal = mark_shown(readings);
        table->decimal_line = table->line;
    }
    if (!table->decimal)
        learn_mark(table, text);
    *value = readings.value[table->decimal];
    return readings.valid[table->decimal] || fail_on_mark(table, column, readings, error);
}

static bool read_plain_number(const Table *table, const char *text, double *value)
{
    const char *end = number_scan(text, value);
    return end && !*end && (table->decimal == DECIMAL_POINT || !strchr(text, '.'));
}

bool table_number(Table *table, int column, double *value, Error *error)
{
    const char *text = table_text(table, column);
    if (column >= 0 && column < table->first_number)
        table->first_number = column;
    return read_plain_number(table, text, value) || read_local_number(table, column, text, value, error);
}

static bool check_amount(const Table *table, int column, double *value, Error *error)
{
    if (*value < 0 || *value > MAX_VALUE)
        return fail_in_cell(table, column, *value < 0 ? "is negative" : "is above the limit of 1e100", error);
    *value = fabs(*value); /* of -0 */
    return true;
}

bool table_amount(Table *table, int column, double *value, Error *error)
{
    return table_number(table, column, value, error) && check_amount(table, column, value, error);
}

/* The unit of a cell that has none of its own. */
static Unit shared_unit(Table *table, int column, const char *expected)
{
    const char *cell = table_text(table, table->unit_column);
    if (*cell && !cell_is_number(cell))
        return unit_read(cell);
    Unit *own = column >= 0 && column < table->units.count ? &table->units.at[column] : NULL;
    if (own && own->kind == UNIT_OTHER && !text_equal(own->name, expected)) {
        warning("%s: '%s' over the column '%.60s' is no unit that is known, so the values are taken as they "
                "stand",
                table->name, own->name, table->header.at[column]);
        *own = (Unit){0};
    }
    if (own && own->kind != UNIT_NONE)
        return *own;
    if (table->unit_line)
        note("%s:%zu: the title names the unit, %s", table->name, table->unit_line, table->unit.name);
    table->unit_line = 0;
    return table->unit;
}

static bool read_quantity(Table *table, int column, const char *expected, double *value, Unit *unit,
                          Error *error)
{
    const char *text = table_text(table, column);
    Measure measure;
    bool is_plain = read_plain_number(table, text, value), has_own = !is_plain && split_unit(text, &measure);
    if (column >= 0 && column < table->first_number)
        table->first_number = column;
    if (!is_plain && !read_local_number(table, column, has_own ? measure.number : text, value, error))
        return false;
    *unit = shared_unit(table, column, expected);
    table->has_bare_amount |= !has_own && unit->kind == UNIT_NONE && *value != 0;
    table->has_own_unit |= has_own && unit->kind == UNIT_NONE;
    if (has_own && measure.unit.kind == UNIT_PREFIX && unit->bits > 0 && unit->bits <= 8)
        unit->times *= measure.unit.bits; /* 1.2 M under "bytes" */
    else if (has_own)
        *unit = measure.unit;
    if (unit->kind != UNIT_NONE && unit->times != 1)
        *value = round_off_noise(*value * unit->times);
    unit->times = 1;
    return !table->has_bare_amount || !table->has_own_unit ||
           table_fail(table, error, "some amounts have a unit and some have none: name it in the header");
}

bool table_quantity(Table *table, int column, const char *expected, double *value, Unit *unit, Error *error)
{
    return read_quantity(table, column, expected, value, unit, error) &&
           check_amount(table, column, value, error);
}

bool table_signed_rate(Table *table, int column, const char *unit, double *value, Error *error)
{
    Unit own;
    if (!read_quantity(table, column, unit, value, &own, error))
        return false;
    if (own.kind == UNIT_NONE)
        return true;
    Unit wanted = unit ? unit_read(unit) : table->assumed;
    own = wanted.kind == UNIT_VOLUME ? own : unit_of_capacity(own);
    if (wanted.kind == UNIT_NONE) {
        warning("%s: the stream names no unit, so it is taken to be in %s too (see tm-import --unit)",
                table->name, own.name);
        wanted = table->assumed = own;
    }
    if (!unit_converts(&own, &wanted))
        return table_fail(table, error, "the amounts are in %s, which cannot be converted to the stream's %s",
                          own.name, wanted.name);
    *value = unit_convert(*value, &own, &wanted);
    return true;
}

bool table_rate(Table *table, int column, const char *unit, double *value, Error *error)
{
    return table_signed_rate(table, column, unit, value, error) && check_amount(table, column, value, error);
}

bool table_count(Table *table, int column, int *value, Error *error)
{
    double amount;
    if (!table_amount(table, column, &amount, error))
        return false;
    if (amount != floor(amount) || amount > INT_MAX)
        return fail_in_cell(table, column, amount > INT_MAX ? "is too large" : "is not a whole number",
                            error);
    *value = (int)amount;
    return true;
}

bool table_name(const Table *table, int column, Names *names, const char *kind, int *position, Error *error)
{
    const char *text = table_text(table, column);
    if (!*text)
        return fail_in_cell(table, column, "", error);
    *position = names_match(names, text, kind, error);
    return *position >= 0 || error_locate(error, table->name, table->line);
}
