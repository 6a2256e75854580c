/* The workbook reader behind an archive that is always sound: the input is its XML parts, parted by form
 * feeds. */
#include "fuzz.h"

#include <zlib.h>

#include "import/import.h"

static const char relations[] = "<Relationships><Relationship Id='1' Type='/worksheet' Target='1.xml'/>"
                                "<Relationship Id='2' Type='/worksheet' Target='2.xml'/>"
                                "<Relationship Id='3' Type='/sharedStrings' Target='strings.xml'/>"
                                "<Relationship Id='4' Type='/styles' Target='styles.xml'/></Relationships>";

static void put(Buffer *out, size_t value, int bytes)
{
    for (int i = 0; i < bytes; i++)
        buffer_add(out, &(unsigned char){(unsigned char)(value >> 8 * i)}, 1);
}

/* What a member's two headers share. It is stored without compression. */
static void put_member_header(Buffer *out, const char *name, const char *bytes, size_t length)
{
    put(out, 20, 4);
    put(out, 0, 6);
    put(out, crc32(0, (const Bytef *)bytes, (uInt)length), 4);
    put(out, length, 4);
    put(out, length, 4);
    put(out, strlen(name), 4);
}

static void put_member(Buffer *archive, Buffer *directory, const char *name, const char *bytes, size_t length)
{
    buffer_add(directory, "PK\1\2\24\0", 6);
    put_member_header(directory, name, bytes, length);
    put(directory, 0, 6);
    put(directory, 0, 4);
    put(directory, archive->length, 4);
    buffer_text(directory, name);
    buffer_text(archive, "PK\3\4");
    put_member_header(archive, name, bytes, length);
    buffer_text(archive, name);
    buffer_add(archive, bytes, length);
}

static Buffer make_archive(const char *parts)
{
    static const char *const names[] = {"xl/workbook.xml", "xl/strings.xml", "xl/styles.xml", "xl/1.xml",
                                        "xl/2.xml"};
    Buffer archive = {0}, directory = {0};
    put_member(&archive, &directory, "xl/_rels/workbook.xml.rels", relations, strlen(relations));
    for (int i = 0; i < LENGTH(names); i++) {
        size_t length = strcspn(parts, "\f");
        put_member(&archive, &directory, names[i], parts, length);
        parts += length + (parts[length] != '\0');
    }
    size_t start = archive.length;
    buffer_add(&archive, directory.bytes, directory.length);
    buffer_add(&archive, "PK\5\6\0\0\0\0", 8);
    put(&archive, 1 + LENGTH(names), 2);
    put(&archive, 1 + LENGTH(names), 2);
    put(&archive, directory.length, 4);
    put(&archive, start, 6);
    free(directory.bytes);
    return archive;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    char *parts = fuzz_text(bytes, length);
    Buffer archive = make_archive(parts);
    ImportOptions options = {.links = AS_IN_FILE, .undirected = AS_IN_FILE, .empty = (int)(length % 3)};
    Source *source = source_from_bytes("input", archive.bytes, archive.length);
    Stream stream = {0};
    Error error = {0};
    if (import_source(&stream, source, &options, &error))
        require_round_trip(&stream);
    else
        require(error.status == STATUS_BAD && *error.message);
    stream_free(&stream);
    source_close(source);
    free(archive.bytes);
    free(parts);
    return 0;
}
