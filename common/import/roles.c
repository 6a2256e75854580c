#include "import/roles.h"

static const char *const demand_headings[DEMAND_COLUMNS] = {
    [LABEL_DATE] = "date|day|datum|fecha",
    [LABEL_TIME] = (TIME_HEADINGS),
    [LABEL_TEXT] =
        "label|scenario|period|interval|slot|hour|month|week|case|t|~traffic level|~snapshot|~year",
    [LABEL_POSITION] = "matrix|position|tm",
    [DEMAND_SOURCE] = (SOURCE_HEADINGS),
    [DEMAND_TARGET] = (TARGET_HEADINGS),
    [DEMAND_PAIR] = "pair|od pair|od|node pair|relation",
    [DEMAND_VALUE] = "value", /* format_long.c weighs the others */
    [DEMAND_UNIT] = (UNIT_HEADINGS),
    [DEMAND_PART] = "part",
};

static const char *const link_headings[LINK_COLUMNS] = {
    [LINK_SOURCE] = (SOURCE_HEADINGS),
    [LINK_TARGET] = (TARGET_HEADINGS),
    [LINK_CAPACITY] =
        ("capacity|cap|bandwidth|bw|speed|link capacity|link speed|rate|~link bandwidth|"
         "~forward capacity|~capacity forward|~capacity ab|~capacity az|~bitrate|~line rate|"
         "~data rate|~port speed|~if speed|~total capacity|~max bandwidth|~kapazität|~bandbreite"),
    [LINK_PRICE] = "module cost|module price|cost|price|unit price|link cost|monthly cost|monthly price",
    [LINK_ID] = "link|id|link id|name|link name|circuit|circuit id|edge",
    [LINK_INSTALLED] =
        "installed|installed capacity|existing|existing capacity|pre installed capacity|current capacity",
    [LINK_MODULE] = "module|module capacity|module size",
    [LINK_MODULE_NAME] = "module name",
    [LINK_CAPACITY_COST] = "capacity cost|installed cost|pre installed capacity cost",
    [LINK_ROUTING_COST] = "routing cost",
    [LINK_SETUP_COST] = "setup cost|fixed cost",
    [LINK_BOUGHT] = "bought",
    [LINK_METRIC] =
        ("metric|igp metric|igp cost|ospf cost|weight|~igp weight|~igp|~ospf metric|~ospf weight|~ospf|"
         "~isis metric|~isis cost|~isis|~metric ab|~metric az|~forward metric|~link weight"),
    [LINK_METRIC_BACK] = ("metric back|back metric|reverse metric|metric reverse|backward metric|metric ba|"
                          "metric za|reverse weight"),
    [LINK_CAPACITY_BACK] =
        ("reverse capacity|capacity reverse|capacity back|back capacity|backward capacity|"
         "capacity backward|return capacity|rev capacity|capacity rev|capacity ba|capacity za|"
         "reverse bandwidth|bandwidth reverse|reverse bw|reverse speed"),
    [LINK_ONE_WAY] = "directed|is directed|one way|unidirectional|direction|directionality|dir",
    [LINK_TWO_WAY] = "bidirectional|is bidirectional|bidirected|bidir|two way|undirected",
    [LINK_STATUS] =
        ("status|oper status|operational status|oper state|link status|link state|up|is up|active|"
         "is active|in service|~state"),
    [LINK_ADMIN_STATUS] = "admin status|admin state|enabled|is enabled",
    [LINK_DOWN] = "down|is down|disabled|failed|shutdown|inactive",
    [LINK_UNIT] = (UNIT_HEADINGS),
};

static const char *const node_headings[NODE_COLUMNS] = {
    [NODE_NAME] = "node|name|site|router|pop|city|label|id|~node|~site|~router|~host",
    [NODE_X] = "x|longitude|lon|long|lng",
    [NODE_Y] = "y|latitude|lat",
};

static void fill(Column *columns, const char *const *headings, int count, int required)
{
    for (int i = 0; i < count; i++)
        columns[i] = (Column){headings[i], i < required, -1};
}

void label_columns(Column *columns)
{
    fill(columns, demand_headings, LABEL_COLUMNS, 0);
}

void demand_columns(Column *columns)
{
    fill(columns, demand_headings, DEMAND_COLUMNS, 0);
}

void link_columns(Column *columns)
{
    fill(columns, link_headings, LINK_COLUMNS, LINK_TARGET + 1);
}

void node_columns(Column *columns)
{
    fill(columns, node_headings, NODE_COLUMNS, NODE_COLUMNS);
}

int status_is_up(const char *text)
{
    if (heading_is(text, "up|true|yes|y|1|on|ok|active|enabled|live|in service|operational|in use|installed|"
                         "existing|connected|production|current|up up"))
        return 1;
    return heading_is(text,
                      "down|false|no|n|0|off|inactive|disabled|dead|out of service|failed|shutdown|shut|"
                      "admin down|administratively down|lower layer down|up down|down down|offline|"
                      "decommissioned|retired|removed|cancelled|disconnected")
               ? 0
               : -1;
}

static bool is_among(const char *role, const char *const *headings, int count)
{
    for (int i = 0; i < count; i++)
        if (heading_is(role, headings[i]))
            return true;
    return false;
}

/* The role that the text starts with, before an equals sign; or NULL. The caller frees it. */
static char *role_at(const char *text)
{
    size_t length = strcspn(text, "=,");
    char *role = text_format("%.*s", (int)length, text);
    if (heading_is(role, "traffic|demand"))
        text_replace(&role, "value");
    if (text[length] == '=' &&
        (is_among(role, demand_headings, DEMAND_COLUMNS) || is_among(role, link_headings, LINK_COLUMNS) ||
         is_among(role, node_headings, NODE_COLUMNS)))
        return role;
    free(role);
    return NULL;
}

/* A heading may hold commas: it ends only at one before the next NAME=. */
static size_t heading_length(const char *heading)
{
    const char *comma = strchr(heading, ',');
    while (comma && comma[1 + strcspn(comma + 1, "=,")] != '=')
        comma = strchr(comma + 1, ',');
    return comma ? (size_t)(comma - heading) : strlen(heading);
}

bool roles_parse(const Texts *lists, NamedColumns *named, Error *error)
{
    for (int i = 0; i < lists->count; i++)
        for (const char *at = lists->at[i];; at++) {
            char *role = role_at(at);
            if (!role)
                return fail(error,
                            "--columns: '%.*s' is not ROLE=HEADING with a role such as time, label, source, "
                            "target, value, capacity or metric (see tm-import(1))",
                            (int)strcspn(at, ","), at);
            at = strchr(at, '=') + 1;
            size_t length = heading_length(at);
            PUSH(*named, (NamedColumn){role, text_format("%.*s", (int)length, at), false});
            if (!*(at += length))
                break;
        }
    return true;
}

void roles_free(NamedColumns *named)
{
    for (int n = 0; n < named->count; n++) {
        free(named->at[n].role);
        free(named->at[n].heading);
    }
    free(named->at);
}
