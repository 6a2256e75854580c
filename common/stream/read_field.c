/* Single fields of a record. */
#include "stream/reader.h"

#include "base/limits.h"
#include "base/number.h"

bool field_node(const Reader *reader, const char *text, int *node, Error *error)
{
    *node = network_find_node(&reader->stream.network, text);
    return *node >= 0 || fail(error, "no node record declares '%.100s'", text);
}

bool field_link(const Reader *reader, const char *text, int *link, Error *error)
{
    *link = network_find_link(&reader->stream.network, text);
    return *link >= 0 || fail(error, "no link record declares '%.100s'", text);
}

bool field_amount(const char *text, const char *what, double *value, Error *error)
{
    const char *fault = number_parse_amount(text, value);
    return !fault || fail(error, "the %s '%.60s' %s", what, text, fault);
}

bool field_capacity(const char *text, double *value, Error *error)
{
    *value = INFINITY;
    return strcmp(text, "unlimited") == 0 || field_amount(text, "capacity", value, error);
}

bool field_count(const char *text, const char *what, int *value, Error *error)
{
    return (number_parse_int(text, value) && *value >= 1) ||
           fail(error, "the %s '%.60s' is not a whole number from 1", what, text);
}

bool field_settle(Properties *properties, const char *key, const char *value, Error *error)
{
    const char *earlier = property_get(properties, key);
    if (earlier && strcmp(earlier, value) != 0)
        return fail(error, "%.100s is both '%.100s' and '%.100s'", key, earlier, value);
    if (properties->count == MAX_KEYS)
        return fail(error, "more keys than the limit of %d", MAX_KEYS);
    property_set(properties, key, value);
    return true;
}

bool field_attributes(const Reader *reader, int first, Properties *attributes, Error *error)
{
    for (int i = first; i < reader->fields.count; i++) {
        char *field = reader->fields.at[i], *equals = strchr(field, '=');
        if (!equals || equals == field)
            return fail(error, "the field '%.60s' is not key=value", field);
        *equals = '\0';
        if (!field_settle(attributes, field, equals + 1, error))
            return false;
    }
    return true;
}
