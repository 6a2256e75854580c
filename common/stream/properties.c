#include "stream/properties.h"

#include "base/number.h"

static Property *find(const Properties *properties, const char *key)
{
    for (int i = 0; i < properties->count; i++)
        if (strcmp(properties->at[i].key, key) == 0)
            return &properties->at[i];
    return NULL;
}

const char *property_get(const Properties *properties, const char *key)
{
    const Property *property = find(properties, key);
    return property ? property->value : NULL;
}

double property_number(const Properties *properties, const char *key, double fallback)
{
    const char *text = property_get(properties, key);
    double value;
    return text && number_parse(text, &value) ? value : fallback;
}

void property_set(Properties *properties, const char *key, const char *value)
{
    Property *property = find(properties, key);
    if (property && value) {
        text_replace(&property->value, value);
    } else if (property) {
        free(property->key);
        free(property->value);
        COPY(property, property + 1, properties->at + --properties->count - property);
    } else if (value) {
        PUSH(*properties, (Property){text_copy(key), text_copy(value)});
    }
}

void property_set_number(Properties *properties, const char *key, double value)
{
    property_set(properties, key, number_exact(value).text);
}

Properties properties_copy(const Properties *properties)
{
    Properties copy = {0};
    for (int i = 0; i < properties->count; i++)
        PUSH(copy, (Property){text_copy(properties->at[i].key), text_copy(properties->at[i].value)});
    return copy;
}

void properties_free(Properties *properties)
{
    for (int i = 0; i < properties->count; i++) {
        free(properties->at[i].key);
        free(properties->at[i].value);
    }
    free(properties->at);
    *properties = (Properties){0};
}
