#include "unit.h"

void check_near(double actual, double expected, double tolerance, const char *file, int line)
{
    if (actual == expected ||
        (isfinite(actual) && isfinite(expected) &&
         fabs(actual - expected) <= tolerance * fmax(1, fmax(fabs(actual), fabs(expected)))))
        return;
    print_error("%.15g is not %.15g\n", actual, expected);
    _fail(file, line);
}

bool stream_from_text(Stream *stream, const char *text, Error *error)
{
    char *tabbed = text_copy(text);
    for (char *space = strchr(tabbed, ' '); space; space = strchr(space, ' '))
        *space = '\t';
    Source *source = source_from_bytes("text", tabbed, strlen(tabbed));
    bool ok = stream_read_source(stream, source, error);
    source_close(source);
    free(tabbed);
    return ok;
}

void random_network(Network *network, Random *random, int nodes, int chords, LinkModel model)
{
    Error error;
    char name[32];
    network->link_model = model;
    for (int v = 0; v < nodes; v++) {
        snprintf(name, sizeof name, "n%d", v + 1);
        network_add_node(network, name, &error);
    }
    for (int e = 0; e < nodes + chords; e++) {
        int a = e < nodes ? e : random_below(random, nodes);
        int b = (a + 1 + (e < nodes ? 0 : random_below(random, nodes - 1))) % nodes;
        snprintf(name, sizeof name, "L%d", e + 1);
        network_add_link(network, name, a, b, &error);
    }
    for (int source = 0; source < nodes; source++)
        for (int target = 0; target < nodes; target++)
            if (source != target)
                network_add_pair(network, source, target, &error);
}
