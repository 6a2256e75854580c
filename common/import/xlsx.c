/* The archive, and what its sheets share: their list, the strings and the styles. */
#include "import/xlsx_book.h"

#include <ctype.h>
#include <stdio.h>

#include "base/index.h"
#include "base/limits.h"
#include "base/number.h"
#include "import/formats.h"

enum { MOST_STYLES = 1 << 16, MOST_STRINGS = 1 << 24 };

typedef struct {
    Xlsx *book;
    zip_file_t *file;
    size_t unpacked;
} PartSupplier;

static bool fail_too_large(const Xlsx *book, Error *error)
{
    return fail_at(error, book->file, 0,
                   "a part of the workbook unpacks to more than the limit of %d MiB: save the sheet as CSV",
                   MAX_UNPACKED_BYTES >> 20);
}

static bool supply_part(void *context, Buffer *block, size_t wanted, Error *error)
{
    PartSupplier *supplier = context;
    for (zip_int64_t got = 1; got && block->length < wanted;) {
        got =
            zip_fread(supplier->file, buffer_reserve(block, wanted - block->length), wanted - block->length);
        if (got < 0)
            return fail_at(error, supplier->book->file, 0, "the workbook is damaged (%s)",
                           zip_file_strerror(supplier->file));
        block->bytes[block->length += (size_t)got] = '\0';
    }
    supplier->unpacked += block->length;
    return supplier->unpacked <= MAX_UNPACKED_BYTES || fail_too_large(supplier->book, error);
}

bool xlsx_parse(Xlsx *book, const char *part, XmlHandler *on_start, XmlHandler *on_end, void *context,
                Error *error)
{
    zip_stat_t status;
    if (zip_stat(book->zip, part, ZIP_FL_NOCASE, &status) == 0 && status.size > MAX_UNPACKED_BYTES)
        return fail_too_large(book, error);
    PartSupplier supplier = {book, zip_fopen(book->zip, part, ZIP_FL_NOCASE), 0};
    if (!supplier.file)
        return fail_at(error, book->file, 0, "the workbook is damaged (%.100s: %s)", part,
                       zip_strerror(book->zip));
    bool ok = xml_read_from(book->file, supply_part, &supplier, on_start, on_end, context, error);
    zip_fclose(supplier.file);
    return ok;
}

static bool ignore(void *context, const XmlElement *element, Error *error)
{
    (void)context, (void)element, (void)error;
    return true;
}

/* The workbook's references to its other parts. */
typedef struct {
    Xlsx *book;
    Properties sheets; /* by id */
    char *strings, *styles;
} Relations;

static bool take_relation(void *context, const XmlElement *element, Error *error)
{
    Relations *relations = context;
    const char *type = strrchr(xml_attribute(element, "Type"), '/'),
               *target = xml_attribute(element, "Target");
    char *part = *target == '/' ? text_copy(target + 1) : text_format("xl/%s", target);
    if (text_equal(type, "/worksheet"))
        property_set(&relations->sheets, xml_attribute(element, "Id"), part);
    else if (text_equal(type, "/sharedStrings") || text_equal(type, "/styles"))
        text_replace(type[2] == 'h' ? &relations->strings : &relations->styles, part);
    free(part);
    return relations->sheets.count <= MAX_KEYS ||
           fail_at(error, relations->book->file, 0, "more sheets than the limit of %d", MAX_KEYS);
}

static bool take_sheet(void *context, const XmlElement *element, Error *error)
{
    Relations *relations = context;
    Xlsx *book = relations->book;
    const char *part = property_get(&relations->sheets, xml_attribute(element, "id")),
               *state = xml_attribute(element, "state");
    if (xml_is(element, "workbook", "workbookPr"))
        book->from_1904 = heading_is(xml_attribute(element, "date1904"), "1|true");
    if (xml_is(element, "sheets", "sheet") && part)
        PUSH(book->sheets, (XlsxSheet){text_format("%.200s", xml_attribute(element, "name")), text_copy(part),
                                       *state && strcmp(state, "visible") != 0});
    return book->sheets.count <= MAX_KEYS ||
           fail_at(error, book->file, 0, "more sheets than the limit of %d", MAX_KEYS);
}

/* Excel writes a control character as _x000D_. */
void xlsx_add_text(Buffer *text, const XmlElement *element)
{
    if (strcmp(element->name, "t") != 0 || strcmp(element->parent, "rPh") == 0)
        return;
    const char *at = element->raw_text;
    for (const char *escape; (escape = strstr(at, "_x00"));) {
        bool is_control =
            (escape[4] == '0' || escape[4] == '1') && isxdigit((unsigned char)escape[5]) && escape[6] == '_';
        buffer_add(text, at, (size_t)(escape - at));
        buffer_text(text, is_control ? " " : "_");
        at = escape + (is_control ? strlen("_x000D_") : 1);
    }
    buffer_text(text, at);
}

static bool take_string(void *context, const XmlElement *element, Error *error)
{
    Xlsx *book = context;
    xlsx_add_text(&book->strings, element);
    if (xml_is(element, "sst", "si")) {
        buffer_add(&book->strings, "", 1);
        PUSH(book->string_starts, (int)book->strings.length);
    }
    return (book->strings.length <= MAX_RENDERED_BYTES && book->string_starts.count <= MOST_STRINGS) ||
           fail_at(error, book->file, 0, "the workbook has more text than the limit of %d MiB",
                   MAX_RENDERED_BYTES >> 20);
}

static CellStyle style_of_code(const char *code)
{
    CellStyle style = {0};
    bool has_month = false;
    for (const char *c = code; *c && *c != ';'; c++) {
        if (*c == '"' || *c == '[') {
            size_t length = strcspn(c + 1, *c == '"' ? "\"" : "]"), start, end;
            char *literal = text_format("%.*s", (int)length, c + 1);
            Unit unit = unit_find(literal, &start, &end);
            if (*c == '"' && unit.kind != UNIT_NONE && unit.times == 1 && !strstr(code, ", ") &&
                !strstr(code, ",\"") && !strstr(code, ",\\") && !strchr(code, '['))
                snprintf(style.unit, sizeof style.unit, "%.15s",
                         unit.name); /* a comma there would scale it */
            free(literal);
            c += length + (c[1 + length] != '\0');
        } else if (strchr("\\_*", *c)) {
            c += c[1] != '\0';
        } else {
            style.date |= strchr("yYdD", *c) != NULL;
            style.time |= strchr("hHsS", *c) != NULL;
            has_month |= *c == 'm' || *c == 'M';
        }
    }
    style.date |= has_month && !style.time;
    return style;
}

typedef struct {
    Xlsx *book;
    Index ids; /* of the workbook's own formats */
    LIST(CellStyle) own;
} StyleReader;

static bool take_style(void *context, const XmlElement *element, Error *error)
{
    StyleReader *reader = context;
    const char *id = xml_attribute(element, "numFmtId");
    int own = index_find_text(&reader->ids, id), number = 0;
    if (xml_is(element, "numFmts", "numFmt") && own < 0) {
        index_add_text(&reader->ids, id, reader->own.count);
        PUSH(reader->own, style_of_code(xml_attribute(element, "formatCode")));
    } else if (xml_is(element, "cellXfs", "xf")) {
        number_parse_int(id, &number);
        CellStyle built_in = {.date = (number >= 14 && number <= 17) || number == 22 ||
                                      (number >= 27 && number <= 31) || (number >= 50 && number <= 58),
                              .time = (number >= 18 && number <= 22) || (number >= 45 && number <= 47)};
        PUSH(reader->book->styles, own < 0 ? built_in : reader->own.at[own]);
    }
    return (reader->own.count <= MOST_STYLES && reader->book->styles.count <= MOST_STYLES) ||
           fail_at(error, reader->book->file, 0, "more styles than the limit of %d", MOST_STYLES);
}

static bool read_shared_parts(Xlsx *book, Error *error)
{
    Relations relations = {.book = book};
    StyleReader styles = {.book = book};
    PUSH(book->string_starts, 0);
    bool ok = xlsx_parse(book, "xl/_rels/workbook.xml.rels", take_relation, ignore, &relations, error) &&
              xlsx_parse(book, "xl/workbook.xml", take_sheet, ignore, &relations, error) &&
              (book->sheets.count || fail_at(error, book->file, 0, "the workbook has no sheet")) &&
              (!relations.strings || xlsx_parse(book, relations.strings, ignore, take_string, book, error)) &&
              (!relations.styles || xlsx_parse(book, relations.styles, take_style, ignore, &styles, error));
    properties_free(&relations.sheets);
    free(relations.strings);
    free(relations.styles);
    index_free(&styles.ids);
    free(styles.own.at);
    return ok;
}

static bool name_other_archive(const Xlsx *book, Error *error)
{
    static const char *const kinds[][2] = {
        {"content.xml", "an OpenDocument file (.ods), which is not read: save it as .xlsx or CSV"},
        {"xl/workbook.bin", "a binary workbook (.xlsb), which is not read: save it as .xlsx or CSV"},
        {"word/document.xml", "a Word document, which is not read"},
        {"visio/document.xml", "a Visio drawing, which is not read"}};
    const char *first = zip_get_name(book->zip, 0, 0), *ending = first ? strrchr(first, '.') : NULL;
    const char *kind = text_equal(ending, ".npy")
                           ? "a NumPy archive (.npz), which is not read: write it as text with numpy.savetxt"
                       : text_equal(ending, ".pkl")
                           ? "an archive of Python pickles, which is not read: export it as CSV"
                           : "a zip archive, and no workbook: unpack it, and name the folder";
    for (int i = 0; i < LENGTH(kinds); i++)
        kind = zip_name_locate(book->zip, kinds[i][0], 0) >= 0 ? kinds[i][1] : kind;
    return fail_at(error, book->file, 0, "this is %s", kind);
}

static bool open_archive(Xlsx *book, Source *source, Error *error)
{
    const char *bytes;
    for (size_t length = 1; length;) {
        if (!source_read(source, &bytes, &length, error))
            return false;
        buffer_add(&book->packed, bytes, length);
        if (book->packed.length > MAX_PACKED_BYTES)
            return fail_at(
                error, book->file, 0,
                "the zip archive is larger than the limit of %d MiB: unpack it, or save the sheet as CSV",
                MAX_PACKED_BYTES >> 20);
    }
    zip_error_t fault;
    zip_error_init(&fault);
    zip_source_t *packed = zip_source_buffer_create(book->packed.bytes, book->packed.length, 0, &fault);
    book->zip = packed ? zip_open_from_source(packed, ZIP_RDONLY, &fault) : NULL;
    if (!book->zip) {
        zip_source_free(packed);
        error_set(error, STATUS_BAD, book->file, 0,
                  "this is a zip archive or a workbook, but damaged or cut short (%s): save the sheet as CSV",
                  zip_error_strerror(&fault));
    }
    zip_error_fini(&fault);
    return book->zip && (zip_name_locate(book->zip, "xl/workbook.xml", ZIP_FL_NOCASE) >= 0 ||
                         name_other_archive(book, error));
}

Xlsx *xlsx_open(Source *source, Error *error)
{
    Xlsx *book = NEW(Xlsx, 1);
    book->file = source_name(source);
    if (open_archive(book, source, error) && read_shared_parts(book, error))
        return book;
    xlsx_close(book);
    return NULL;
}

void xlsx_close(Xlsx *book)
{
    if (!book)
        return;
    if (book->zip)
        zip_discard(book->zip);
    for (int s = 0; s < book->sheets.count; s++) {
        free(book->sheets.at[s].name);
        free(book->sheets.at[s].part);
    }
    free(book->sheets.at);
    free(book->packed.bytes);
    free(book->strings.bytes);
    free(book->string_starts.at);
    free(book->styles.at);
    free(book);
}

const XlsxSheets *xlsx_sheets(const Xlsx *book)
{
    return &book->sheets;
}
