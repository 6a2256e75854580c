/*
 * One stream, as tms(5) defines it. A tool reads it whole, changes what is its job, and writes it, so that
 * everything else passes on and a failure leaves no output. The matrices wait in a Store, not in memory.
 */
#ifndef STREAM_STREAM_H
#define STREAM_STREAM_H

#include "base/tool.h"
#include "stream/claim.h"
#include "stream/network.h"
#include "stream/plan.h"
#include "stream/series.h"
#include "stream/source.h"

/* Empty when zeroed. Owns everything in it. */
typedef struct {
    Properties meta; /* `unit`, `baseline` and unknown keys; the other keys live in `network` and `claim` */
    Claim claim;
    double median_total; /* of the matrices before any reduction; 0 where the matrices themselves tell */
    Texts steps;
    Network network;
    Store matrices;
    Plan plan;
    Texts users_before, users_after; /* whole `x-` lines, from before and after the first matrix */
} Stream;

void stream_free(Stream *stream);

/* ---- Reading (read.c). Each fills a zeroed stream, which the caller frees even after a failure. ---- */

/* The tool's operands as one stream, or standard input where it has none. */
bool stream_read(Stream *stream, const Tool *tool, Error *error);
bool stream_read_file(Stream *stream, const char *path, Error *error);
bool stream_read_source(Stream *stream, Source *source, Error *error);

/* ---- Concatenating (merge.c) ---- */

/* Appends `part` to `whole` by the rules of concatenation, and frees it. An empty whole just becomes it. */
bool stream_append(Stream *whole, Stream *part, Error *error);

/*
 * Gives two streams the same pairs in the same order, matched by node name, and loads the matrices of each.
 * The pairs that only `other` has are added to `stream`. `other_name` is for the message when units,
 * demand models or nodes disagree. `own` may be NULL.
 */
bool stream_align(Stream *stream, const Stream *other, const char *other_name, Series *own, Series *others,
                  Error *error);

/* ---- Writing (write.c) ---- */

/* Adds the tool's step and writes to standard output: gzip, unless --plain or a terminal. */
bool stream_write(Stream *stream, const Tool *tool, Error *error);
bool stream_write_to(const Stream *stream, int descriptor, const char *name, bool compress, Error *error);

/* ---- Matrices (stream.c) ---- */

Cursor stream_cursor(const Stream *stream);

/* Each fails on a stream without matrices. */
bool stream_has_matrices(const Stream *stream, Error *error);
bool stream_load(const Stream *stream, Series *series, Error *error);

/* Takes over `matrices` in place of the stream's own, and drops the plan with a note. */
void stream_replace(Stream *stream, Store *matrices);

/* The same for traffic that owes nothing to the stream's own: its baseline and its claim go too. */
void stream_start_over(Stream *stream, Store *matrices);

/* Drops the plan, if there is one, with a note that ends in `reason`. */
void stream_drop_plan(Stream *stream, const char *reason);

/* Each pair's peak before any reduction: its `peak=`, or else its greatest value. The caller frees *peaks. */
bool stream_peaks(const Stream *stream, double **peaks, Error *error);

/* Forgets the recorded median too. */
void stream_forget_peaks(Stream *stream);

/* The recorded median, or else that of the positive `totals`; of two middle ones, the lower. */
double stream_median_total(const Stream *stream, const double *totals, int count);

/* ---- Guarantees (guarantee.c) ---- */

/* A reducing step: records the peaks, chains the claim, and puts `reduced` in place of the matrices. */
bool stream_reduce(Stream *stream, const Series *reduced, Claim claim, Error *error);

/*
 * A step that makes a new baseline, which `change` describes: "mean week in slots of 1h". Unless the claim
 * provably survives it, an earlier claim becomes approximate and the recorded peaks go.
 */
void stream_rebase(Stream *stream, const char *change, bool claim_survives);

/* Refuses a stream whose claim does not cover the model, and says which step to mend. `force` overrides. */
bool stream_admit(const Stream *stream, RoutingModel model, bool force, Error *error);

/*
 * Sets the results that say what the plan is worth, and warns where it is not a plan to build: `routing`,
 * `baseline`, and `build` (yes or no). `covered` tells whether the stream's claim holds for the design.
 */
void stream_stamp_plan(Stream *stream, Routing routing, bool covered);

#endif
