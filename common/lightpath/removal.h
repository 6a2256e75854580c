/*
 * The published design for one matrix (Pavon-Marino et al., "Virtual topology design and flow routing in
 * optical networks under multi-hour traffic demand", section 4.4). Every pair starts on lightpaths of its
 * own. The least loaded lightpath goes if the spare capacity of the others takes its traffic, and the first
 * that cannot go ends the method.
 */
#ifndef LIGHTPATH_REMOVAL_H
#define LIGHTPATH_REMOVAL_H

#include "base/deadline.h"
#include "lightpath/mesh.h"
#include "routing/paths.h"

/* `volumes` are by commodity of `demands`. Sets `lightpaths`, by lane, and fills the empty `routing`. */
void removal_design(const Mesh *mesh, const Demands *demands, const double *volumes, bool unsplittable,
                    Deadline deadline, double *lightpaths, Paths *routing);

#endif
