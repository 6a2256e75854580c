/* Each file in turn. */
#include "import/import.h"

#include "import/folder.h"
#include "import/formats.h"
#include "import/labels.h"
#include "import/workbook.h"

/* Whether the first line that is no comment is that of a stream. */
static bool is_stream(const char *bytes, size_t length)
{
    const char *end = bytes + length;
    while (bytes && bytes < end && (*bytes == '#' || *bytes == '\n' || *bytes == '\r')) {
        bytes = memchr(bytes, '\n', (size_t)(end - bytes));
        bytes = bytes ? bytes + 1 : NULL;
    }
    return bytes && end - bytes > 4 && memcmp(bytes, "tms\t", 4) == 0 && bytes[4] >= '0' && bytes[4] <= '9';
}

static bool read_stream(Import *import, Source *source, Error *error)
{
    Stream part = {0};
    int links = import->options->links;
    bool ok = stream_read_source(&part, source, error);
    import_explain(import, source_name(source), "a stream, which names its own unit and link model");
    if (ok && links != AS_IN_FILE && part.network.links.count && (int)part.network.link_model != links) {
        stream_drop_plan(&part, "the link model has changed");
        part.network.link_model = (LinkModel)links;
    }
    ok = ok && (import_add(import, &part, error) || error_locate(error, source_name(source), 0));
    stream_free(&part);
    return ok;
}

static bool read_source(Import *import, Source *source, Error *error)
{
    const char *bytes;
    size_t length;
    if (!source_peek(source, 4096, &bytes, &length, error))
        return false;
    if (is_stream(bytes, length))
        return read_stream(import, source, error);
    if (is_zip_archive(bytes, length))
        return workbook_read(import, source, error);
    Draft draft;
    bool ok = draft_open(&draft, import, source, error) && format_read(&draft, error) &&
              draft_finish(&draft, error);
    draft_close(&draft);
    return ok;
}

static bool read_paths(Import *import, char *const *paths, int count, Error *error)
{
    Texts files = {0};
    Progress progress = progress_start();
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        bool folder = is_folder(paths[i]);
        import->by_time |= folder;
        if (folder)
            ok = folder_list(paths[i], &files, error);
        else
            PUSH(files, text_copy(paths[i]));
    }
    import->files += files.count;
    for (int i = 0; ok && i < files.count; i++) {
        progress_show(&progress, "reading file %d of %d", i + 1, files.count);
        Source *source = source_open(files.at[i], error);
        ok = source && read_source(import, source, error);
        source_close(source);
    }
    texts_free(&files);
    return ok;
}

static bool read_layout(Import *import, Error *error)
{
    char *path = text_copy(import->options->network);
    import->for_layout = true;
    bool ok =
        read_paths(import, &path, 1, error) &&
        (import->layout.network.nodes.count || fail_at(error, path, 0, "the file has no network in it"));
    if (ok && !import->layout.network.links.count)
        warning("%s has no links", path);
    free(path);
    return ok;
}

static bool begin(Import *import, Stream *stream, const ImportOptions *options, Error *error)
{
    *import = (Import){.options = options, .stream = stream, .orders = ANY_ORDER};
    if (options->unit && text_name_fault(options->unit))
        return fail(error, "--unit: the name %s", text_name_fault(options->unit));
    return roles_parse(&options->columns, &import->columns, error);
}

static bool conclude(Import *import, bool ok, Error *error)
{
    ok = ok && labels_settle(import, error) && (!import->options->network || read_layout(import, error)) &&
         import_finish(import, error);
    roles_free(&import->columns);
    stream_free(&import->layout);
    samples_free(&import->samples);
    index_free(&import->said);
    index_free(&import->found_sheets);
    node_ids_free(&import->ids);
    free(import->doubt);
    return ok;
}

bool import_paths(Stream *stream, char *const *paths, int count, const ImportOptions *options, Error *error)
{
    Import import;
    bool ok = begin(&import, stream, options, error) && read_paths(&import, paths, count, error);
    return conclude(&import, ok, error);
}

bool import_source(Stream *stream, Source *source, const ImportOptions *options, Error *error)
{
    Import import;
    bool ok = begin(&import, stream, options, error) && read_source(&import, source, error);
    return conclude(&import, ok, error);
}
