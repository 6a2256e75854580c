/* Partitions of a series into exactly K clusters, none of them empty. */
#ifndef REDUCE_CLUSTER_H
#define REDUCE_CLUSTER_H

#include "base/deadline.h"
#include "stream/series.h"

/* Owns `of`. Release with free(of). */
typedef struct {
    int count;
    int *of; /* by matrix: its cluster, from 0 */
} Clusters;

typedef enum { CLUSTER_CRITAC, CLUSTER_KMEANS } ClusterMethod;

extern const char *const cluster_method_names[]; /* NULL-terminated, by ClusterMethod */

/* Numbers the clusters as they first appear. Fails on too few matrices, or at a deadline with no answer. */
bool clusters_find(const Series *series, int count, ClusterMethod method, const Limits *limits,
                   Clusters *clusters, Error *error);

/* Those in the CLUSTER fields, in the order of their numbers. Fails unless every matrix has one. */
bool clusters_read(const Series *series, Clusters *clusters, Error *error);

/* The caller frees what each of these returns. */
int *cluster_sizes(Clusters clusters, const Series *series);
Series cluster_members(Clusters clusters, const Series *series, int cluster);
Series cluster_heads(Clusters clusters, const Series *series); /* each pair's greatest value */
Series cluster_centroids(Clusters clusters, const Series *series);

/*
 * The methods. Each gives the matrices of a cluster one number below series->count; false if it was stopped.
 */
bool cluster_by_critac(const Series *series, int count, const Limits *limits, int *of);
bool cluster_by_kmeans(const Series *series, int count, const Limits *limits, int *of);

#endif
