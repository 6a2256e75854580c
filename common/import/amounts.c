#include "import/amounts.h"

#include <math.h>
#include <strings.h>

#include "base/limits.h"
#include "base/number.h"
#include "series/scale.h"

/* For a file whose cells each have a unit of their own. */
static const char usual_unit[] = "Mbit/s";

/* A name that a stream can carry whole: GB/day, which amounts would have to be scaled for, is just a name. */
static Unit named_unit(const char *name)
{
    Unit unit = name ? unit_read(name) : (Unit){0};
    if (unit.kind == UNIT_PREFIX || (unit.kind != UNIT_NONE && unit.times != 1))
        unit = (Unit){UNIT_OTHER, .times = 1};
    if (unit.kind == UNIT_OTHER)
        memcpy(unit.name, name, strnlen(name, sizeof unit.name - 1));
    return unit;
}

static const char *spelling_of(const char *name, const Unit *unit)
{
    return unit->kind == UNIT_OTHER ? name : unit->name;
}

bool draft_unit(Draft *draft, const char *name, Error *error)
{
    if (!name || !*name)
        return true;
    Unit unit = named_unit(name);
    const char *known = property_get(&draft->stream.meta, "unit"), *fault = text_name_fault(name);
    if (fault)
        return draft_fail(draft, error, "the unit '%.60s' %s", name, fault);
    name = spelling_of(name, &unit);
    if (known && strcmp(known, name) != 0)
        return draft_fail(draft, error, "the file has two units, %s and %s", known, name);
    property_set(&draft->stream.meta, "unit", name);
    draft->unit = unit;
    return true;
}

static bool convert_cell(Draft *draft, const Table *table, const Unit *unit, double *value, Error *error)
{
    if (unit->kind == UNIT_NONE)
        return true;
    if (draft->unit.kind == UNIT_NONE &&
        !draft_unit(draft, table->has_own_unit && unit->kind == UNIT_RATE ? usual_unit : unit->name, error))
        return false;
    if (!unit_converts(unit, &draft->unit))
        return table_fail(table, error, "the file has two units, %s and %s", draft->unit.name, unit->name);
    *value = unit_convert(*value, unit, &draft->unit);
    return *value <= MAX_VALUE || table_fail(table, error, "an amount is above the limit of 1e100");
}

static bool take_missing(Draft *draft, const Table *table, const char *text, int pair, double *value,
                         Error *error)
{
    if (pair == SELF)
        return true;
    if (draft->options->interval && draft->options->empty == EMPTY_REFUSE && !draft_has_volumes(draft)) {
        if (draft_first(draft, "no poll"))
            warning("%s:%zu: a missing value is taken as no poll, and a pair without any in a bin as no "
                    "traffic (see --empty)",
                    table->name, table->line);
        *value = NO_POLL;
        return true;
    }
    draft->has_gap |= draft->options->empty == EMPTY_SKIP;
    return draft->options->empty != EMPTY_REFUSE ||
           table_fail(
               table, error,
               "the value of %s is %s%s%s: --empty zero takes that for no traffic, and --empty skip drops "
               "the matrix",
               pair_text(&draft->stream.network, pair).text, *text ? "'" : "empty", text,
               *text ? "', not a number" : "");
}

bool draft_traffic_cell(Draft *draft, Table *table, int column, int pair, double *value, Error *error)
{
    const char *text = table_text(table, column);
    draft->import->used[USED_EMPTY] = true;
    *value = 0;
    if ((*text < '0' || *text > '9') &&
        (cell_is_missing(text) || (pair == SELF && strcasecmp(text, "x") == 0)))
        return take_missing(draft, table, text, pair, value, error);
    Unit unit;
    if (!table_quantity(table, column, draft->options->unit, value, &unit, error))
        return false;
    if (unit.kind == UNIT_PREFIX)
        return table_fail(table, error, "'%s' could mean %sbit/s or a mere multiple: write the whole unit",
                          unit.name, unit.name);
    if (unit.vague && draft_first(draft, "vague"))
        warning("%s: a small b is taken for bits, so the unit is %s (write B for bytes)", table->name,
                unit.name);
    return convert_cell(draft, table, &unit, value, error);
}

static bool is_unlimited(const char *text)
{
    return *text && strchr("+iIuU∞", *text) && (heading_is(text, "unlimited|inf|infinity|infinite|∞"));
}

bool draft_capacity_cell(Draft *draft, Table *table, int column, double *value, Error *error)
{
    const char *text = table_text(table, column);
    if (cell_is_missing(text))
        return true;
    *value = INFINITY;
    if (is_unlimited(text))
        return true;
    Unit unit;
    if (!table_quantity(table, column, draft->options->unit, value, &unit, error))
        return false;
    unit = unit_of_capacity(unit);
    if (unit.kind == UNIT_VOLUME && !text_equal(named_unit(draft->options->unit).name, unit.name))
        return table_fail(table, error,
                          "a capacity in %s could be in bits or in bytes a second: write %.*sbit/s or %s/s",
                          unit.name, (int)strlen(unit.name) - 1, unit.name, unit.name);
    return convert_cell(draft, table, &unit, value, error);
}

bool draft_amount(const Draft *draft, const char *text, const char *what, double *value, Error *error)
{
    const char *fault = number_parse_amount(text, value);
    return !fault || draft_fail(draft, error, "the %s '%.60s' %s", what, text, fault);
}

bool draft_capacity(const Draft *draft, const char *text, double *value, Error *error)
{
    *value = INFINITY;
    return is_unlimited(text) || draft_amount(draft, text, "capacity", value, error);
}

bool draft_coordinate(const Draft *draft, const char *text, double *value, Error *error)
{
    *value = NAN;
    return !*text || strcasecmp(text, "nan") == 0 || number_parse(text, value) ||
           draft_fail(draft, error, "the coordinate '%.60s' is not a number", text);
}

bool draft_has_volumes(const Draft *draft)
{
    UnitKind kind = draft->unit.kind != UNIT_NONE ? draft->unit.kind : named_unit(draft->options->unit).kind;
    return kind == UNIT_VOLUME || (kind != UNIT_RATE && draft->names_volume);
}

bool amounts_start_samples(Draft *draft, SampleSet *samples, Error *error)
{
    bool are_volumes = draft_has_volumes(draft);
    if (samples->has_unit && are_volumes != samples->are_volumes)
        return draft_fail(draft, error, "volumes and rates cannot be binned together");
    samples->has_unit = true;
    samples->are_volumes = are_volumes;
    if (samples->unit.kind == UNIT_NONE)
        samples->unit = draft->unit;
    return draft->unit.kind == UNIT_NONE || unit_converts(&draft->unit, &samples->unit) ||
           draft_fail(draft, error, "the traffic has two units, %s and %s", samples->unit.name,
                      draft->unit.name);
}

const char *amounts_read_module(Stream *stream, const char *text, double *capacity)
{
    *capacity = INFINITY;
    if (is_unlimited(text))
        return NULL;
    const char *rest = number_scan(text, capacity);
    Unit unit = rest ? unit_of_capacity(unit_read(rest + strspn(rest, " "))) : (Unit){0};
    if (unit.kind != UNIT_RATE || !(*capacity > 0 && *capacity < 1e50))
        return number_parse_amount(text, capacity);
    if (!property_get(&stream->meta, "unit")) {
        if (stream->matrices.count)
            warning("the traffic names no unit, and is taken to be in %s (see --unit)", usual_unit);
        property_set(&stream->meta, "unit", usual_unit);
    }
    Unit wanted = named_unit(property_get(&stream->meta, "unit"));
    *capacity = unit_convert(*capacity * unit.times, &unit, &wanted);
    return wanted.kind == UNIT_RATE ? NULL : "is a rate, and the stream's unit is not";
}

/* Names the unit where the stream has none, and converts where it has another. */
static bool impose_unit(Stream *stream, const char *name, const char *what, Error *error)
{
    const char *own = property_get(&stream->meta, "unit");
    Unit from = named_unit(own), to = named_unit(name);
    name = spelling_of(name, &to);
    if (own && strcmp(own, name) != 0) {
        bool mixes = from.kind + to.kind == UNIT_RATE + UNIT_VOLUME;
        if (!unit_converts(&from, &to) || from.kind == UNIT_OTHER)
            return fail(error, "%s is in %s, which cannot be converted to %s%s", what, own, name,
                        mixes ? ": --interval turns volumes into rates" : "");
        note("%s is converted from %s to %s", what, own, name);
        bool are_volumes = from.kind == UNIT_VOLUME; /* which convert as their rates do */
        property_set(&stream->meta, "unit", are_volumes ? unit_per_second(from).name : from.name);
        if (!scale_to_unit(stream, are_volumes ? unit_per_second(to).name : name, error))
            return false;
    }
    char *copy = text_copy(name); /* it may be the stream's own */
    property_set(&stream->meta, "unit", copy);
    free(copy);
    return true;
}

bool amounts_match(Stream *part, const Stream *whole, Error *error)
{
    const char *unit = property_get(&whole->meta, "unit");
    return !unit || !property_get(&part->meta, "unit") || impose_unit(part, unit, "one of the files", error);
}

static bool has_capacities(const Network *network)
{
    for (int e = 0; e < network->links.count; e++)
        if (network->links.at[e].capacity > 0 || network->links.at[e].modules.count)
            return true;
    return false;
}

static bool impose_given_unit(Import *import, Error *error)
{
    Stream *stream = import->stream;
    const char *given = import->options->unit;
    Unit unit = named_unit(given), own = named_unit(property_get(&stream->meta, "unit"));
    if (!given && own.kind == UNIT_VOLUME && import->traffic_files)
        warning("the traffic is a volume in %s, not a rate: --interval LENGTH divides it by the time that it "
                "covers",
                own.name);
    if (unit.kind == UNIT_VOLUME && import->used[USED_INTERVAL])
        return impose_unit(stream, unit_per_second(unit).name, "the input", error);
    return !given || impose_unit(stream, given, "the input", error);
}

bool amounts_settle(Import *import, Error *error)
{
    Stream *stream = import->stream, *layout = &import->layout;
    if (!impose_given_unit(import, error))
        return false;
    const char *unit = property_get(&stream->meta, "unit"), *own = property_get(&layout->meta, "unit");
    bool has_own = own && has_capacities(&layout->network);
    if (unit)
        import_explain(import, NULL, "the stream's unit: %s, %s", unit,
                       import->options->unit ? "by --unit" : "that of the first file with traffic");
    else
        import_explain(import, NULL, "the stream's unit: %s", has_own ? "that of the network" : "none");
    if (unit && !own && has_capacities(&layout->network) && !import->options->unit)
        note("the network names no unit, and is taken to be in %s like the traffic", unit);
    if (!has_own)
        return true;
    if (unit)
        return impose_unit(layout, unit, "the network", error);
    if (stream->matrices.count)
        warning("the traffic names no unit, and is taken to be in %s like the network (see --unit)", own);
    property_set(&stream->meta, "unit", own);
    return true;
}
