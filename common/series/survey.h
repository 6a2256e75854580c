/* A series at a glance: each matrix's total and time, the step, gaps, spikes, outliers and the busiest hour.
 */
#ifndef SERIES_SURVEY_H
#define SERIES_SURVEY_H

#include "base/number.h"
#include "series/clock.h"
#include "stream/stream.h"

/* A matrix whose total is more than this many times the median is an outlier. */
#define OUTLIER_FACTOR 10.0

/* Intervals missing between two matrices that are neighbours in time. */
typedef struct {
    int before, after; /* their positions */
    int64_t missing;
} Gap;

/* A matrix beside a gap that is far above or below the traffic around it. */
typedef struct {
    int position;
    double ratio; /* of its total to that traffic's; a dip's is below 1 */
} Spike;

/* Owns its arrays. Positions count from 0, in the order of the stream. */
typedef struct {
    int count;
    double *totals; /* of each matrix, in the stream's unit */
    double mean;
    double median; /* of the matrices that have any traffic; the baseline's, where the stream recorded it */
    int smallest, largest;
    Ints outliers; /* their positions, rising */

    /* CLOCK_NONE unless every label is a time of one kind. Then the rest of this group is empty. */
    Clock clock;
    int64_t *times; /* of each matrix, in seconds on that clock */
    int *by_time;   /* the positions, earliest first */
    int64_t step;   /* the commonest time between neighbours, or 0 */
    int repeats;    /* matrices with the time of another */
    LIST(Gap) gaps; /* earliest first; none in a reduced series, which lacks matrices on purpose */
    int64_t missing;
    LIST(Spike) spikes; /* earliest first */

    /* The hour of the greatest mean total, outliers aside. Without finer times it is a single matrix. */
    int busiest;       /* the position of its first matrix, or -1 */
    int busiest_count; /* of its matrices */
    double busiest_mean;

    Buffer labels;
    size_t *label_starts;
} Survey;

/* One pass over the matrices. Free the survey even after a failure. */
bool survey_stream(Survey *survey, const Stream *stream, Error *error);
const char *survey_label(const Survey *survey, int position);
void survey_free(Survey *survey);

/* A part of survey_stream, in spikes.c. It needs the gaps. */
void survey_find_spikes(Survey *survey);

/* The position of the matrix with this rank in time, or in the stream where there are no times. */
int survey_nth(const Survey *survey, int rank);

/* A ratio for people: "3.47", "11082". */
NumberText times_text(double ratio);

/*
 * For design tools: warns if an outlier sets the cost. `series` holds the stream's matrices, and `binding` is
 * the position of one that the design only just carries, or -1 where none is known.
 */
void survey_warn_outlier(const Stream *stream, const Series *series, int binding);

#endif
