#include "volume/model_file.h"

#include "base/number.h"
#include "lp/lpfile.h"
#include "volume/dynamic.h"

static bool write_model(OutputFile *output, const VolumeRules *rules, const Lanes *lanes, VolumeModel compact,
                        ModelUnits units, Error *error)
{
    FILE *file = output->file;
    lpfile_comment(file, "%s routing for the %s polytope, by %s. Everything counts from 0.",
                   scheme_names[rules->scheme], polytope_names[rules->polytope],
                   objective_names[rules->objective]);
    lpfile_comment(
        file, "r0_L: the reservation of lane L. xF_A: the share of flow F on arc A. z0_0: the congestion.");
    lpfile_comment(file,
                   "dR_L and pD_L: dual values of facet R and of pair D's range, for lane L's worst matrix.");
    lpfile_comment(file, "Reservations count in units of %s of the stream's; the objective is unscaled.",
                   number_exact(units.volume).text);
    for (int lane = 0; lane < lanes->graph.lane_count; lane++)
        lpfile_comment(file, "lane %d: %s", lane, lane_text(lanes, lane).text);
    program_write(&compact.model, file);
    volume_model_free(&compact);
    return output_commit(output, error);
}

bool write_static_model(OutputFile *output, const VolumeRules *rules, const RobustProblem *problem,
                        Error *error)
{
    const Polytope *polytope = problem->polytope;
    for (int d = 0; d < polytope->width; d++)
        if (has_inner_knee(problem, d))
            return fail(
                error,
                "--write-lp has no compact model for the threshold of pair %s, which lies inside its range",
                pair_text(polytope->network, d).text);
    ModelUnits units = file_units(polytope->high, polytope->width);
    return write_model(output, rules, problem->lanes, volume_model_build(problem, units, NULL, NULL, NULL),
                       units, error);
}

bool write_dynamic_model(OutputFile *output, const VolumeRules *rules, const Lanes *lanes,
                         const Series *matrices, Error *error)
{
    double *peaks = series_envelope(matrices);
    ModelUnits units = file_units(peaks, matrices->width);
    free(peaks);
    return write_model(output, rules, lanes, joint_build(lanes, matrices, rules->objective, units), units,
                       error);
}
