/* One self-contained HTML page, with inline SVG and no scripts. Its size is bounded, whatever the input's. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "check/check.h"

/* Each adds a whole page to `page`. A NULL title gets one that says what kind of page it is. */
bool report_series(const Stream *stream, const char *title, Buffer *page, Error *error);

/* For the findings of check_plan, whether or not the plan holds. */
bool report_plan(const Check *check, const char *title, Buffer *page, Error *error);

/* For the table that bh-study writes (study.c). "-" is standard input. */
bool report_study(const char *path, const char *title, Buffer *page, Error *error);

/* For the tables of bh-years (years.c) and bh-backtest (backtest.c). */
bool report_years(const char *path, const char *title, Buffer *page, Error *error);
bool report_backtest(const char *path, const char *title, Buffer *page, Error *error);

#endif
