#include "igp/steering.h"

#include "base/vector.h"

/* Weights stay finite, so that they can be subtracted again. */
#define GREATEST_EXPONENT 600.0

Steering steering_new(const WaypointSpace *space)
{
    int pairs = space->problem->series->width;
    Steering steering = {space, .place = NEW(int, pairs)};
    for (int k = 0; k < pairs; k++)
        steering.place[k] = -1;
    return steering;
}

void steering_free(Steering *steering)
{
    free(steering->place);
    free(steering->steered.at);
    free(steering->fill);
    free(steering->weight);
    free(steering->old_waypoints.at);
    free(steering->old_cells.at);
    free(steering->cell_is_changed);
}

const Waypoints *steering_waypoints(const Steering *steering, int pair)
{
    static const Waypoints none = {0};
    return steering->place[pair] < 0 ? &none : &steering->steered.at[steering->place[pair]].waypoints;
}

void steering_assign(Steering *steering, int pair, const Waypoints *waypoints)
{
    int place = steering->place[pair];
    PairWaypoints entry = {pair, *waypoints};
    if (place >= 0 && waypoints->count) {
        steering->steered.at[place] = entry;
    } else if (waypoints->count) {
        steering->place[pair] = steering->steered.count;
        PUSH(steering->steered, entry);
    } else if (place >= 0) {
        steering->steered.at[place] = steering->steered.at[--steering->steered.count];
        steering->place[steering->steered.at[place].pair] = place;
        steering->place[pair] = -1;
    }
}

/* Adds factor x the pair's traffic to the fills, and notes the cells that change. */
static void shift(Steering *steering, int k, const Waypoints *waypoints, double factor)
{
    const WaypointSpace *space = steering->space;
    for (int s = 0; s < space->states.count; s++) {
        const SegmentState *state = &space->states.at[s];
        const double *volumes = state->volumes + (size_t)k * (size_t)state->width;
        SegmentShares segments[MOST_WAYPOINTS + 1];
        int count = segments_of(state, &space->problem->network->pairs.at[k], waypoints, segments);
        for (int i = 0; i < count; i++) {
            steering->work += 4 + (double)(segments[i].end - segments[i].at) * state->width;
            for (const Term *share = segments[i].at; share < segments[i].end; share++) {
                double unit = factor * share->value * state->scale[share->index];
                for (int c = 0, cell = state->first_cell + share->index * state->width; c < state->width;
                     c++, cell++) {
                    steering->old_cells.at[steering->old_cells.count] =
                        (CellUndo){cell, steering->fill[cell], steering->weight[cell]};
                    steering->old_cells.count += !steering->cell_is_changed[cell];
                    steering->cell_is_changed[cell] = true;
                    steering->fill[cell] += unit * volumes[c];
                }
            }
        }
    }
}

static inline double weight_of(const Steering *steering, int cell)
{
    double exponent = steering->sharpness * (steering->fill[cell] - steering->reference);
    return exponent < LEAST_EXPONENT ? 0 : exp(lesser(exponent, GREATEST_EXPONENT));
}

static void weigh_changes(Steering *steering)
{
    double change = 0;
    for (int i = 0; i < steering->old_cells.count; i++) {
        CellUndo old = steering->old_cells.at[i];
        steering->weight[old.cell] = weight_of(steering, old.cell);
        change += steering->weight[old.cell] - old.weight;
    }
    steering->potential = steering->old_potential + change;
    steering->work += 2.0 * steering->old_cells.count;
}

void steering_weigh(Steering *steering)
{
    int cells = steering->space->cells;
    steering->reference = vector_max(steering->fill, cells);
    for (int cell = 0; cell < cells; cell++)
        steering->weight[cell] = weight_of(steering, cell);
    steering->potential = steering->old_potential = vector_sum(steering->weight, cells);
    steering->work += cells;
}

void steering_measure(Steering *steering, double relative_sharpness)
{
    const WaypointSpace *space = steering->space;
    RESIZE(steering->fill, space->cells);
    RESIZE(steering->weight, space->cells);
    RESIZE(steering->cell_is_changed, space->cells);
    RESERVE(steering->old_cells, space->cells + 1);
    CLEAR(steering->weight, space->cells);
    CLEAR(steering->cell_is_changed, space->cells);
    for (int s = 0; s < space->states.count; s++) {
        const SegmentState *state = &space->states.at[s];
        COPY(steering->fill + state->first_cell, state->fill,
             space->problem->graph->lane_count * state->width);
    }
    for (int i = 0; i < steering->steered.count; i++) {
        shift(steering, steering->steered.at[i].pair, &(Waypoints){0}, -1);
        shift(steering, steering->steered.at[i].pair, &steering->steered.at[i].waypoints, 1);
    }
    steering_keep(steering);
    steering->sharpness = relative_sharpness / greater(vector_max(steering->fill, space->cells), 1e-300);
    steering_weigh(steering);
}

void steering_lift(Steering *steering, int pair)
{
    PairWaypoints old = {pair, *steering_waypoints(steering, pair)};
    PUSH(steering->old_waypoints, old);
    shift(steering, pair, &old.waypoints, -1);
    weigh_changes(steering);
}

void steering_put(Steering *steering, int pair, const Waypoints *waypoints)
{
    shift(steering, pair, waypoints, 1);
    weigh_changes(steering);
    steering_assign(steering, pair, waypoints);
}

void steering_keep(Steering *steering)
{
    for (int i = 0; i < steering->old_cells.count; i++)
        steering->cell_is_changed[steering->old_cells.at[i].cell] = false;
    steering->old_cells.count = steering->old_waypoints.count = 0;
    steering->old_potential = steering->potential;
}

void steering_undo(Steering *steering)
{
    for (int i = 0; i < steering->old_cells.count; i++) {
        CellUndo old = steering->old_cells.at[i];
        steering->fill[old.cell] = old.fill;
        steering->weight[old.cell] = old.weight;
    }
    for (int i = steering->old_waypoints.count - 1; i >= 0; i--)
        steering_assign(steering, steering->old_waypoints.at[i].pair,
                        &steering->old_waypoints.at[i].waypoints);
    steering->potential = steering->old_potential;
    steering_keep(steering);
}

void steering_to_routing(const Steering *steering, IgpRouting *routing)
{
    igp_routing_clear_lists(routing);
    for (int k = 0; k < steering->space->problem->series->width; k++)
        if (steering->place[k] >= 0) {
            const Waypoints *waypoints = steering_waypoints(steering, k);
            igp_routing_add_list(routing, k, 1, waypoints->at, waypoints->count);
        }
}
