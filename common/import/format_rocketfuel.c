/* Rocketfuel's weights.intra: a row of router, router and metric for each direction of a link. */
#include "import/formats.h"

#include "base/number.h"
#include "import/link_model.h"

/* Three words on each line, with names such as "San+Jose,+CA4062" among them, which no CSV file would have.
 */
static bool recognise(const char *head)
{
    bool has_place = false;
    for (const char *end; (end = strchr(head, '\n')); head = end + 1) {
        const char *place = strstr(head, ",+"), *at = head;
        has_place |= place && place < end;
        for (int word = 0; word < 2; word++) {
            at += strcspn(at, " \t\n");
            at += strspn(at, " \t");
        }
        double metric;
        if (!(at = number_scan(at, &metric)) || at + strspn(at, " \t") != end)
            return false;
    }
    return has_place;
}

static bool read_row(Draft *draft, const Texts *words, Error *error)
{
    int a, b;
    double metric;
    if (words->count != 3 || !number_parse(words->at[2], &metric))
        return draft_fail(draft, error, "expected two routers and a metric, parted by spaces");
    if (!draft_node(draft, words->at[0], &a, error) || !draft_node(draft, words->at[1], &b, error))
        return false;
    Link *link = draft_link(draft, NULL, a, b, error);
    if (link)
        property_set_number(&link->extra, "metric", metric);
    return link != NULL;
}

static bool read_weights(Draft *draft, Error *error)
{
    Buffer line = {0};
    Texts words = {0};
    bool ok = true;
    while (ok && (ok = input_words(draft->input, &line, &words, error)) && words.count)
        ok = read_row(draft, &words, error);
    bool is_plain = draft->options->links == AS_IN_FILE && network_is_mirrored(&draft->stream.network);
    draft->ways = is_plain ? WAYS_ROWS : WAYS_ONE;
    if (ok && strstr(input_name(draft->input), "latenc"))
        warning("%s: the latencies are taken as metrics", input_name(draft->input));
    free(line.bytes);
    free(words.at);
    return ok && (draft->stream.network.nodes.count || draft_fail(draft, error, "the file has no link"));
}

const Format format_rocketfuel = {"rocketfuel", true, "rows of two names with commas in them, and a number",
                                  recognise, .read = read_weights};
