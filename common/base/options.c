#include "base/options.h"

#include <math.h>

#include "base/limits.h"
#include "base/number.h"

enum { HELP_INDENT = 28, HELP_WIDTH = 100 };

Option *options_find(Option *const *tables, const char *name, size_t length)
{
    for (; *tables; tables++)
        for (Option *option = *tables; option->name; option++)
            if (strlen(option->name) == length && strncmp(option->name, name, length) == 0)
                return option;
    return NULL;
}

static bool has_spelling(const char *spellings, const char *word)
{
    for (const char *at = spellings; *at;) {
        size_t length = strcspn(at, "|");
        if (strlen(word) == length && strncmp(at, word, length) == 0)
            return true;
        at += length + (at[length] == '|');
    }
    return false;
}

static void add_choice(Buffer *text, const char *spellings)
{
    buffer_add(text, spellings, strcspn(spellings, "|"));
}

static void add_choices(Buffer *text, const Option *option, const char *separator)
{
    for (int i = 0; option->choices[i]; i++) {
        buffer_text(text, i ? separator : "");
        add_choice(text, option->choices[i]);
    }
}

static bool set_choice(Option *option, const char *word, Error *error)
{
    for (int i = 0; option->choices[i]; i++)
        if (has_spelling(option->choices[i], word)) {
            *option->choice = i;
            return true;
        }
    Buffer words = {0};
    add_choices(&words, option, ", ");
    error_set(error, STATUS_BAD, NULL, 0, "%s: '%s' is not one of %s", option->name, word, words.bytes);
    free(words.bytes);
    return false;
}

static bool in_range(const Option *option, double value)
{
    return value >= option->least && value <= (option->most > 0 ? option->most : MAX_VALUE) &&
           (!option->positive || value > 0);
}

static bool set_number(Option *option, const char *word, Error *error)
{
    double real = 0;
    int integer = 0;
    if (number_parse(word, &real) && in_range(option, real) &&
        (option->real || number_parse_int(word, &integer))) {
        if (option->real)
            *option->real = real;
        else
            *option->integer = integer;
        return true;
    }
    bool above_zero = option->positive && option->least <= 0;
    return fail(error, "%s: '%s' is not a %snumber %s %s%s%s", option->name, word,
                option->real ? "" : "whole ", above_zero ? "above" : "of at least",
                number_brief(option->least).text, option->most > 0 ? " and at most " : "",
                option->most > 0 ? number_brief(option->most).text : "");
}

static bool set_value(Option *option, const char *word, Error *error)
{
    if (option->choice)
        return set_choice(option, word, error);
    if (option->real || option->integer)
        return set_number(option, word, error);
    if (!*word)
        return fail(error, "%s needs a value that is not empty", option->name);
    if (option->list)
        PUSH(*option->list, text_copy(word));
    else
        *option->text = word;
    return true;
}

static void record(Buffer *step, const Option *option, const char *value)
{
    if (option->unrecorded)
        return;
    buffer_format(step, " %s", option->name);
    if (value)
        buffer_format(step, strpbrk(value, " <>|&;$*?") ? " '%s'" : " %s", value);
}

bool options_parse(Option *const *tables, int argc, char **argv, int *operand_count, Buffer *step,
                   Error *error)
{
    bool only_operands = false;
    *operand_count = 0;
    for (int i = 1; i < argc; i++) {
        char *word = argv[i];
        if (only_operands || word[0] != '-' || !word[1]) {
            argv[++*operand_count] = word;
            continue;
        }
        if (strcmp(word, "--") == 0) {
            only_operands = true;
            continue;
        }
        size_t length = word[1] == '-' ? strcspn(word, "=") : 2;
        Option *option = options_find(tables, word, length);
        if (!option)
            return fail(error, "unknown option '%s' (see --help)", word);
        const char *value = word[length] ? word + length + (word[length] == '=') : NULL;
        if (option->flag && value)
            return fail(error, "%s takes no value", option->name);
        if (!option->flag && !value && i + 1 == argc)
            return fail(error, "%s needs a value (see --help)", option->name);
        if (!option->flag && !value)
            value = argv[++i];
        if (option->flag)
            *option->flag = true;
        else if (!set_value(option, value, error))
            return false;
        option->given = true;
        record(step, option, value);
    }
    return true;
}

static void add_default(Buffer *text, const Option *option)
{
    double number = option->real ? *option->real : option->integer ? (double)*option->integer : (double)NAN;
    if (in_range(option, number)) {
        buffer_format(text, " (default %s)", number_brief(number).text);
    } else if (option->text && *option->text) {
        buffer_format(text, " (default %s)", *option->text);
    } else if (option->choice && *option->choice >= 0) {
        buffer_text(text, " (default ");
        add_choice(text, option->choices[*option->choice]);
        buffer_text(text, ")");
    }
}

/* Adds the words from HELP_INDENT on, to a line that has `column` characters so far. */
static void add_wrapped(Buffer *help, const char *words, size_t column)
{
    bool fresh = true;
    for (const char *at = words; *at; at += strspn(at, " ")) {
        size_t length = strcspn(at, " ");
        if (fresh ? column + 2 > HELP_INDENT : column + 1 + length > HELP_WIDTH) {
            buffer_text(help, "\n");
            column = 0;
        }
        size_t pad = column < HELP_INDENT ? HELP_INDENT - column : 1;
        buffer_format(help, "%*s%.*s", (int)pad, "", (int)length, at);
        column += pad + length;
        at += length;
        fresh = false;
    }
    buffer_text(help, "\n");
}

void options_describe(const Option *table, Buffer *help)
{
    for (const Option *option = table; option->name; option++) {
        size_t start = help->length;
        buffer_format(help, "  %s%s", option->name, option->flag ? "" : " ");
        if (option->choice)
            add_choices(help, option, "|");
        else if (!option->flag)
            buffer_text(help, option->argument);
        Buffer words = {0};
        buffer_text(&words, option->help);
        add_default(&words, option);
        add_wrapped(help, words.bytes, help->length - start);
        free(words.bytes);
    }
}
