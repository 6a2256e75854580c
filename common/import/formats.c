/* Telling the formats apart. */
#include "import/formats.h"

#include "import/xml.h"

const Format *const import_formats[] = {
    &format_sndlib,    &format_net2plan,       &format_sndlib_xml,
    &format_totem,     &format_totem_topology, &format_graphml,
    &format_json_rows, &format_json,           &format_node_link,
    &format_gml,       &format_repetita,       &format_repetita_demands,
    &format_pyntm,     &format_rocketfuel,     &format_square,
    &format_wide,      &format_long,           &format_links,
    &format_nodes,     &format_flat,           NULL,
};

enum { HEAD_BYTES = 16384, HEAD_LINES = 100 };

const char **import_format_names(void)
{
    const char **names = NEW(const char *, LENGTH(import_formats));
    for (int i = 0; import_formats[i]; i++)
        names[i] = import_formats[i]->name;
    return names;
}

const char *format_told(const Draft *draft)
{
    return draft->import->for_layout ? NULL : draft->options->format;
}

static bool read_head(Input *input, Buffer *head, Error *error)
{
    InputMark mark = input_mark(input);
    const char *line;
    size_t length;
    bool ok = true, blank = true;
    buffer_clear(head);
    for (int lines = 0; lines < HEAD_LINES && head->length < HEAD_BYTES && !input_far_from(input, mark) &&
                        (ok = input_line(input, &line, &length, error)) && line;) {
        line += strspn(line, " \t");
        blank = blank && !*line;
        if (*line && *line != '#') {
            buffer_add(head, line, strnlen(line, HEAD_BYTES));
            buffer_text(head, "\n");
            lines++;
        }
    }
    input_rewind(input, mark);
    return ok && (!blank || fail_at(error, input_name(input), 0,
                                    "empty, with nothing to read (did an earlier tool fail?)"));
}

static const Format *recognise(const Draft *draft, const char *head)
{
    const char *name = format_told(draft);
    for (const Format *const *format = import_formats; *format; format++)
        if ((*format)->read && (name ? strcmp(name, (*format)->name) == 0 : (*format)->recognise(head)))
            return *format;
    return NULL;
}

static bool read_by_head(Draft *draft, Buffer *head, Error *error)
{
    const char *file = input_name(draft->input), *name = format_told(draft);
    const char *unread = name ? NULL : unread_format(head->bytes);
    bool is_xml = false;
    if (!unread && *head->bytes == '<' && !xml_outline(draft->input, head, &is_xml, error))
        return false;
    unread = unread || !is_xml ? unread : unread_format(head->bytes);
    if (unread)
        return fail_at(error, file, 0, "this is %s", unread);
    const Format *format = recognise(draft, head->bytes);
    if (format && draft->import->for_layout && !format->is_network)
        return fail_at(error, file, 0, "this is traffic in the %s format, and no network", format->name);
    if (!format && is_xml)
        return fail_at(
            error, file, 0, "this XML is no %s of SNDlib, TOTEM, GraphML or Net2Plan: its root is %.*s>",
            draft->import->for_layout ? "network" : "file", (int)strcspn(head->bytes, ">"), head->bytes);
    if (!format)
        return format_read_table(draft, name, 0, error);
    draft_explain(draft, "format: %s, %s%s", format->name, name ? "by --format" : "as the file has ",
                  name ? "" : format->sign);
    return format->read(draft, error);
}

bool format_read(Draft *draft, Error *error)
{
    Buffer head = {0};
    draft->import->used[USED_FORMAT] |= !draft->import->for_layout;
    bool ok = read_head(draft->input, &head, error) && read_by_head(draft, &head, error);
    free(head.bytes);
    return ok;
}
