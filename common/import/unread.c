/* Text formats that are not read, so that the message can say what the file is. */
#include "import/formats.h"

#include <ctype.h>
#include <strings.h>

static bool starts(const char *head, const char *text)
{
    return strncasecmp(head, text, strlen(text)) == 0;
}

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

static bool is_dot(const char *head)
{
    while (starts(head, "//"))
        head = next_line(head);
    if (starts(head, "/*") && strstr(head, "*/"))
        head = strstr(head, "*/") + 2;
    head += strspn(head, " \n");
    head += starts(head, "strict ") ? strlen("strict ") : 0;
    head += starts(head, "digraph") ? strlen("di") : 0;
    size_t name = strcspn(head, "{[,;\t\n");
    return starts(head, "graph") && strchr(" {\n\"", head[strlen("graph")]) &&
           head[name + (head[name] == '\n')] == '{';
}

/* Every line is "key:", "key: value" or an item of a list, and some key has its value below it. */
static bool is_yaml(const char *head)
{
    bool nests = false;
    int lines = 0;
    for (; *head && lines < 20; head = next_line(head), lines++) {
        size_t key = strspn(head, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./\"' ");
        bool is_item = starts(head, "- "), is_key = key && head[key] == ':' && strchr(" \n", head[key + 1]);
        if (!is_item && !is_key && !starts(head, "---\n") && !starts(head, "%YAML"))
            return false;
        nests |= is_key && (is_item || head[key + 1] == '\n');
    }
    return nests && lines > 1;
}

/* <Nodes> on a line of its own, above headings parted by tabs. */
static bool is_plan_table(const char *head)
{
    if (*head != '<')
        return false;
    while (isalpha((unsigned char)*++head))
        continue;
    if (!starts(head, ">\n") && !starts(head, ">\t"))
        return false;
    head = next_line(head);
    return isalpha((unsigned char)*head) && head[strcspn(head, "\t<\n")] == '\t';
}

/* Five numbers for each of 12 x 12 pairs. */
static bool is_abilene_x(const char *head)
{
    int numbers = 0;
    for (size_t length; (length = strspn(head, "0123456789.e+-")) && memchr(head, 'e', length); numbers++)
        head += length + strspn(head + length, " ");
    return numbers == 720 && *head == '\n';
}

const char *unread_format(const char *head)
{
    static const char *const openings[][2] = {
        {"<!doctype html", "a web page (HTML), which is not read: was the file itself downloaded?"},
        {"<gexf", "a GEXF graph, which is not read: export it as GraphML"},
        {"<svg", "an SVG drawing, which is not read"},
        {"<kml", "a KML map, which is not read"},
        {"<mxfile", "a draw.io drawing, which is not read"},
        {"<xport", "an export of RRDtool, which is not read: write it as CSV"},
        {"<Workbook>", "a workbook in the XML of Excel 2003, which is not read: save it as .xlsx"},
        {"{\\rtf", "an RTF document, which is not read"},
        {"*vertices", "a Pajek network, which is not read: export it as GraphML or GML"},
        {"%%MatrixMarket",
         "a Matrix Market file, which is not read: write it as rows of source, target and value"},
        {"Topology: (", "a BRITE topology, which is not read: write its edges as CSV"},
        {"version https://git-lfs", "a pointer of Git LFS, and not the data: run git lfs pull"},
    };
    for (int i = 0; i < LENGTH(openings); i++)
        if (starts(head, openings[i][0]))
            return openings[i][1];
    if (is_dot(head))
        return "a Graphviz DOT graph, which is not read: convert it with gv2gml";
    if (is_plan_table(head))
        return "a plan file of Cisco WAE (MATE tables), which is not read: save its circuits and its demands "
               "as a "
               "table each";
    if (is_abilene_x(head))
        return "an X file of the Abilene archive, which is not read: every fifth of a line's 720 numbers is "
               "measured, in 100 bytes in five minutes; write those as a flat matrix";
    return is_yaml(head) ? "YAML, which is not read: convert it to node-link JSON or to CSV" : NULL;
}
