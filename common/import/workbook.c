#include "import/workbook.h"

#include "base/number.h"
#include "import/formats.h"
#include "import/xlsx.h"

typedef struct {
    Import *import;
    Xlsx *book;
    const char *file;
    Ints chosen;
} Workbook;

bool is_zip_archive(const char *bytes, size_t length)
{
    return length >= 4 && memcmp(bytes, "PK\3\4", 4) == 0;
}

/* With `format`, only finds that out; it stays NULL for a sheet in none. `is_empty` goes with it. */
static bool open_sheet(Workbook *workbook, int sheet, const Format **format, bool *is_empty, Error *error)
{
    const char *title = xlsx_sheets(workbook->book)->at[sheet].name;
    Buffer text = {0};
    bool ok = xlsx_render(workbook->book, sheet, format != NULL, &text, error);
    char *name = text_format("%s[%s]", workbook->file, title);
    Source *source = source_from_bytes(name, text.bytes, ok ? text.length : 0);
    bool blank = !text.bytes[strspn(text.bytes, "\t\n")];
    free(text.bytes);
    free(name);
    Draft draft = {workbook->import, workbook->import->options,
                   .input = ok ? input_open(source, "UTF-8", error) : NULL};
    ok = draft.input != NULL;
    if (ok && format) {
        *format = format_of_table(&draft, '\t');
        *is_empty = blank;
    } else if (ok) {
        draft.sheet = workbook->chosen.count > 1 && workbook->import->options->sheets.count ? title : NULL;
        ok = (!blank || fail_at(error, source_name(source), 0, "the sheet is empty")) &&
             format_read_table(&draft, format_told(&draft), '\t', error) && draft_finish(&draft, error);
    }
    draft_close(&draft);
    source_close(source);
    return ok;
}

static bool fail_to_choose(const Workbook *workbook, const char *cause, Error *error)
{
    const XlsxSheets *sheets = xlsx_sheets(workbook->book);
    Buffer list = {0};
    buffer_clear(&list);
    for (int s = 0; s < sheets->count && list.length < 1000; s++)
        buffer_format(&list, "%s'%.60s'", s ? ", " : "", sheets->at[s].name);
    error_set(error, STATUS_BAD, workbook->file, 0, "%s: choose with --sheet, once or more, from %s", cause,
              list.bytes);
    free(list.bytes);
    return false;
}

/* With two workbooks, a name need be in only one of them. */
static bool choose_by_option(Workbook *workbook, Error *error)
{
    const XlsxSheets *sheets = xlsx_sheets(workbook->book);
    Import *import = workbook->import;
    const Texts *wanted = &import->options->sheets;
    Names names = {0};
    for (int s = 0; s < sheets->count; s++)
        names_add(&names, sheets->at[s].name);
    for (int i = 0, position; i < wanted->count; i++) {
        int sheet = names_find(&names, wanted->at[i]);
        if (sheet < 0 && number_parse_int(wanted->at[i], &position) && position >= 1 &&
            position <= sheets->count)
            sheet = position - 1;
        if (sheet >= 0) {
            PUSH(workbook->chosen, sheet);
            index_add_text(&import->found_sheets, wanted->at[i], 0);
        }
    }
    names_free(&names);
    bool is_only = !import->for_layout && !import->options->network && import->files == 1;
    return workbook->chosen.count == wanted->count || !is_only ||
           fail_to_choose(workbook, "there is no sheet of that name", error);
}

/* --sheet may name the traffic in the very workbook that is also the --network. */
static bool drop_traffic(Workbook *workbook, Error *error)
{
    int kept = 0;
    for (int i = 0; i < workbook->chosen.count; i++) {
        const Format *format = NULL;
        bool is_empty;
        if (!open_sheet(workbook, workbook->chosen.at[i], &format, &is_empty, error))
            return false;
        if (!format || format->is_network)
            workbook->chosen.at[kept++] = workbook->chosen.at[i];
    }
    workbook->chosen.count = kept;
    return true;
}

/* Sheets of nodes, of links and of traffic complement each other. Two of one kind may be alternatives. */
static bool choose_by_content(Workbook *workbook, Error *error)
{
    const XlsxSheets *sheets = xlsx_sheets(workbook->book);
    int holders[3] = {-1, -1, -1};
    Ints unknown = {0};
    bool ok = true;
    for (int s = 0; ok && s < sheets->count; s++) {
        const Format *format = NULL;
        bool is_empty = false;
        ok = sheets->at[s].hidden || open_sheet(workbook, s, &format, &is_empty, error);
        int kind = format == &format_nodes ? 0 : format == &format_links ? 1 : 2;
        if (!ok || is_empty || (format && !format->is_network && workbook->import->for_layout))
            continue;
        if (format && holders[kind] >= 0) {
            char *cause = text_format("both '%.60s' and '%.60s' hold %s", sheets->at[holders[kind]].name,
                                      sheets->at[s].name, kind == 2 ? "traffic" : format->name);
            ok = fail_to_choose(workbook, cause, error);
            free(cause);
        } else if (format) {
            PUSH(workbook->chosen, holders[kind] = s);
        } else {
            PUSH(unknown, s);
        }
    }
    if (ok && !workbook->chosen.count && unknown.count == 1) /* its own message says what is wrong */
        PUSH(workbook->chosen, unknown.at[--unknown.count]);
    ok = ok && (workbook->chosen.count ||
                fail_to_choose(workbook, "no sheet has a table that is recognised", error));
    for (int i = 0; ok && i < unknown.count; i++)
        warning("%s: the sheet '%.60s' is %s, and is left unread (see --sheet)", workbook->file,
                sheets->at[unknown.at[i]].name,
                sheets->at[unknown.at[i]].hidden ? "hidden" : "in no format that is recognised");
    free(unknown.at);
    return ok;
}

bool workbook_read(Import *import, Source *source, Error *error)
{
    Workbook workbook = {import, xlsx_open(source, error), .file = source_name(source)};
    import->used[USED_SHEETS] = true;
    import->used[USED_FORMAT] |= !import->for_layout;
    bool ok = workbook.book && choose_by_option(&workbook, error) &&
              (!import->for_layout || drop_traffic(&workbook, error)) &&
              (workbook.chosen.count || choose_by_content(&workbook, error));
    for (int i = 0; ok && i < workbook.chosen.count; i++)
        ok = open_sheet(&workbook, workbook.chosen.at[i], NULL, NULL, error);
    xlsx_close(workbook.book);
    free(workbook.chosen.at);
    return ok;
}
