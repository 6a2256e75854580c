/* What nd-check has found, as CSV or JSON on standard output. */
#ifndef EXPORT_FINDINGS_H
#define EXPORT_FINDINGS_H

#include "check/tables.h"

/* CSV holds one table, by default the links. JSON holds the verdict and its figures, and the table or all. */
bool findings_export(const Check *check, FindingsTopic topic, bool json, Error *error);

#endif
