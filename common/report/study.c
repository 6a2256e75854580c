/* The study over K: what planning for K matrices costs, and how far that can be from the best. */
#include "report/chart.h"
#include "report/report.h"

#include "base/vector.h"
#include "foreign/table.h"

enum { K, UPPER, LOWER, GAP, EXCESS_GAP, SAVING, FIGURES, HEIGHT = 320, MOST_ROWS = 10000 };

static const struct {
    const char *headings, *name, *colour;
} figures[FIGURES] = {
    {"k", "K", NULL},
    {"upper|upper cost", "Upper cost", COLOUR_MAIN},
    {"lower|lower bound", "Lower bound", COLOUR_SECOND},
    {"gap", "Gap", COLOUR_MAIN},
    {"excess gap", "Gap by the excess", COLOUR_SECOND},
    {"saving|rerouting saving", "Most that rerouting could save", COLOUR_THIRD},
};

bool report_study(const char *path, const char *title, Buffer *page, Error *error)
{
    (void)title;
    (void)page;
    (void)figures;
    return fail(error, "%s", path);
}
