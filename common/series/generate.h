/* Made-up traffic. A model is one file, gen_NAME.c, and one row in generate.c. */
#ifndef SERIES_GENERATE_H
#define SERIES_GENERATE_H

#include "base/random.h"
#include "stream/stream.h"

typedef enum { MODEL_DAILY, MODEL_SCENARIOS, MODEL_GRAVITY } TrafficModel;

extern const char *const traffic_model_names[]; /* NULL-terminated, by TrafficModel */

/* The most by which a scenario multiplies one demand. */
#define MOST_FACTOR 1.2

/* A negative number leaves the choice to the model. */
typedef struct {
    TrafficModel model;
    int count;
    int step;            /* seconds from one matrix to the next */
    int64_t start;       /* the time of the first */
    double demand;       /* the size of a typical demand */
    double noise;        /* each value is multiplied by a draw from [1 - noise, 1 + noise] */
    double zones;        /* hours between the westernmost node's time and the easternmost's */
    double least_factor; /* of a demand in a scenario */
    uint64_t seed;
} TrafficSettings;

/* Declares every pair of the stream's nodes, and puts new matrices in place of the stream's own. */
bool generate_traffic(Stream *stream, TrafficSettings settings, Error *error);

/* Adds the nodes n1, n2, ... at random places on a continent. */
bool generate_nodes(Network *network, int count, uint64_t seed, Error *error);

/* Adds a ring through nodes that have coordinates, and short chords up to the mean degree, with modules. */
bool generate_links(Network *network, double degree, Error *error);

/* Gives those links their length in kilometres as a metric. */
void generate_metrics(Network *network);

/* ---- For the models ---- */

/* What sets a node's busy hours. */
typedef struct {
    double zone;     /* hours ahead of UTC */
    double business; /* share of its traffic */
} DailyProfile;

typedef struct {
    const Network *network;
    TrafficSettings settings;
    Random random;
    double *base;           /* a pair: at first its peak in the input, then what the model scales */
    DailyProfile *profiles; /* a node */
} Generator;

/* Each *_prepare sets `base`. Each *_fill makes the matrix of one moment, before noise. */
void daily_prepare(Generator *generator);
void daily_fill(Generator *generator, int64_t time, double *values);
void scenarios_prepare(Generator *generator);
void scenarios_fill(Generator *generator, int64_t time, double *values);
void gravity_prepare(Generator *generator);
void gravity_fill(Generator *generator, int64_t time, double *values);

#endif
