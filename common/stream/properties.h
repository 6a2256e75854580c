/* Keys with text values, in the order they came: `meta` and `result` records, and key=value fields. */
#ifndef STREAM_PROPERTIES_H
#define STREAM_PROPERTIES_H

#include "base/text.h"

typedef struct {
    char *key, *value;
} Property;

/* Empty when zeroed. Owns copies of its texts. */
typedef LIST(Property) Properties;

/* NULL where the key is absent. */
const char *property_get(const Properties *properties, const char *key);

/* `fallback` where the key is absent or its value is no number. */
double property_number(const Properties *properties, const char *key, double fallback);

/* A NULL value removes the key. */
void property_set(Properties *properties, const char *key, const char *value);
void property_set_number(Properties *properties, const char *key, double value);

Properties properties_copy(const Properties *properties);
void properties_free(Properties *properties);

#endif
