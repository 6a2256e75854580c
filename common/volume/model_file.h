/* Writes a problem's compact model in CPLEX LP format, and commits the file. */
#ifndef VOLUME_MODEL_FILE_H
#define VOLUME_MODEL_FILE_H

#include "base/file.h"
#include "volume/volume.h"

/* Fails where a threshold lies inside its pair's range. */
bool write_static_model(OutputFile *output, const VolumeRules *rules, const RobustProblem *problem,
                        Error *error);

/* For dynamic routing of these matrices. */
bool write_dynamic_model(OutputFile *output, const VolumeRules *rules, const Lanes *lanes,
                         const Series *matrices, Error *error);

#endif
