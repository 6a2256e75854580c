#include "import/json.h"

#include "base/limits.h"

/* Text that goes to Jansson at once. */
typedef struct {
    Buffer text;
    size_t line; /* on which it starts */
    int values;
} JsonPiece;

typedef struct {
    Input *input;
    JsonHandler *handler;
    void *context;
    Error *error;
    JsonPiece rest, element;
    Buffer key;
    int depth, list_depth; /* the latter is that within the list whose elements are cut out, or 0 */
    bool has_ended, after_comma;
} JsonSplitter;

#define refuse(splitter, ...)                                                                                \
    fail_at((splitter)->error, input_name((splitter)->input), input_line_number((splitter)->input),          \
            __VA_ARGS__)

static bool hand_over(JsonSplitter *splitter, JsonPiece *piece, const char *key)
{
    json_error_t fault = {0};
    json_t *value = json_loadb(piece->text.bytes, piece->text.length,
                               JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES, &fault);
    if (!value && !*fault.text)
        return fail(splitter->error, "out of memory");
    if (!value)
        return fail_at(splitter->error, input_name(splitter->input),
                       piece->line + (size_t)(fault.line > 1 ? fault.line - 1 : 0),
                       "the JSON is not well formed (%s)", fault.text);
    input_blame_line(splitter->input, piece->line);
    bool ok = splitter->handler(splitter->context, key, value, splitter->error);
    input_blame_line(splitter->input, 0);
    json_decref(value);
    buffer_clear(&piece->text);
    piece->values = 0;
    return ok;
}

static bool add(JsonSplitter *splitter, const char *bytes, size_t length)
{
    JsonPiece *piece = splitter->list_depth ? &splitter->element : &splitter->rest;
    if (!piece->text.length)
        piece->line = input_line_number(splitter->input);
    buffer_add(&piece->text, bytes, length);
    piece->values += *bytes == ','                    ? 1
                     : *bytes == '[' || *bytes == '{' ? 4
                                                      : 0; /* by the memory that they take */
    return (piece->text.length <= MAX_LINE_BYTES && piece->values <= MAX_JSON_VALUES) ||
           refuse(splitter, "a JSON value is larger than the limit of %d MiB, or of %d values",
                  MAX_LINE_BYTES >> 20, MAX_JSON_VALUES);
}

/* At a comma or the closing bracket of the list that is being cut up. */
static bool end_element(JsonSplitter *splitter, char sign)
{
    bool has_element = splitter->element.text.length > 0;
    if (!has_element && (sign == ',' || splitter->after_comma))
        return refuse(splitter, "the JSON is not well formed (a value is missing before '%c')", sign);
    splitter->after_comma = sign == ',';
    if (sign != ',')
        splitter->list_depth = 0;
    return !has_element || hand_over(splitter, &splitter->element, splitter->key.bytes);
}

static bool take_sign(JsonSplitter *splitter, const char *at)
{
    bool opens = *at == '[' || *at == '{';
    if (opens && splitter->depth == MAX_NESTING)
        return refuse(splitter, "the JSON is nested deeper than the limit of %d", MAX_NESTING);
    if (!opens && splitter->list_depth && splitter->list_depth == splitter->depth) {
        if (!end_element(splitter, *at))
            return false;
        if (*at == ',')
            return true;
    }
    bool ok = add(splitter, at, 1);
    splitter->depth += opens - (*at == ']' || *at == '}');
    splitter->has_ended = splitter->depth <= 0;
    if (*at == '[' && !splitter->list_depth && splitter->depth <= 2)
        splitter->list_depth = splitter->depth;
    return ok;
}

/* A string, or a word such as a number. Returns its end, or NULL. */
static const char *take_token(JsonSplitter *splitter, const char *at)
{
    static const char *const words[][2] = {{"NaN", "null"}, {"Infinity", "\"unlimited\""}};
    size_t length = *at == '"' || *at == ':' ? 1 : strcspn(at, " \t\":,[]{}");
    if (*at == '"') {
        while (at[length += strcspn(at + length, "\"\\")] == '\\')
            length += at[length + 1] ? 2 : 1;
        if (splitter->depth == 1 && !splitter->list_depth) {
            buffer_clear(&splitter->key);
            buffer_add(&splitter->key, at + 1, length - 1);
        }
        length += at[length] == '"';
    }
    for (int i = 0; i < LENGTH(words); i++)
        if (length == strlen(words[i][0]) && strncmp(at, words[i][0], length) == 0)
            return add(splitter, words[i][1], strlen(words[i][1])) ? at + length : NULL;
    return add(splitter, at, length) && (at[length] != ' ' || add(splitter, " ", 1)) ? at + length : NULL;
}

static bool split_line(JsonSplitter *splitter, const char *at)
{
    while (at && *(at += strspn(at, " \t"))) {
        if (splitter->has_ended)
            return refuse(splitter, *at == '{'
                                        ? "this is JSON Lines, which is not read: make it one list with jq -s"
                                        : "the JSON is not well formed (there is text after its end)");
        at = strchr(",[]{}", *at) ? (take_sign(splitter, at) ? at + 1 : NULL) : take_token(splitter, at);
    }
    if (splitter->rest.text.length) /* so that Jansson counts the file's lines */
        buffer_text(&splitter->rest.text, "\n");
    return at && (!splitter->element.text.length || add(splitter, "\n", 1)) &&
           (splitter->rest.text.length <= 4 * (size_t)MAX_LINE_BYTES ||
            refuse(splitter, "the JSON has too many lines"));
}

bool json_read(Input *input, JsonHandler *handler, void *context, Error *error)
{
    JsonSplitter splitter = {.input = input, .handler = handler, .context = context, .error = error};
    buffer_clear(&splitter.key);
    const char *line;
    size_t length;
    bool ok = true;
    while (ok && (ok = input_line(input, &line, &length, error)) && line)
        ok = split_line(&splitter, line);
    ok = ok && (splitter.has_ended || refuse(&splitter, "the JSON is cut short")) &&
         hand_over(&splitter, &splitter.rest, NULL);
    free(splitter.rest.text.bytes);
    free(splitter.element.text.bytes);
    free(splitter.key.bytes);
    return ok;
}

const char *json_scalar(const json_t *value, Buffer *buffer)
{
    if (!json_is_number(value))
        return json_is_string(value)  ? json_string_value(value)
               : json_is_true(value)  ? "true"
               : json_is_false(value) ? "false"
                                      : "";
    double number = json_number_value(value);
    buffer_clear(buffer);
    if (number > -1e15 && number < 1e15 && number == (double)(long long)number) /* an id has no exponent */
        buffer_format(buffer, "%lld", (long long)number);
    else
        buffer_number(buffer, number);
    return buffer->bytes;
}
