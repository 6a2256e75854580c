#include "lightpath/relaxation_state.h"

#include "base/tolerance.h"
#include "base/vector.h"

/* Rounds after which an unused row or path is dropped. */
enum { ROW_PATIENCE = 1, PATH_PATIENCE = 6 };

/*
 * What a lightpath too few costs in a row. Anything above the 1 of buying it will do, and a low one spares
 * the simplex many pivots. Where y has an upper limit it takes more.
 */
#define LOW_PENALTY 1.01
#define HIGH_PENALTY 5

/* Operations in about a second. */
#define WORK_A_SECOND 3e9

/* The length of a lane without a price, which makes the paths with few hops win. */
#define HOP 1e-9

static void add_path(StaticRelaxation *relaxation, int pair, const int *arcs, int hops, ColumnState state)
{
    paths_push(&relaxation->paths, pair, 0, arcs, hops);
    PUSH(relaxation->path_states, (PathState){state, 0});
}

StaticRelaxation *relaxation_new(const Mesh *mesh, double effort, Deadline deadline)
{
    const Series *series = &mesh->series;
    StaticRelaxation *relaxation = NEW(StaticRelaxation, 1);
    *relaxation = (StaticRelaxation){.mesh = mesh,
                                     .deadline = deadline,
                                     .most_work = effort * WORK_A_SECOND,
                                     .by_pair = NEW(double, (size_t)series->count *(size_t)series->width),
                                     .cut_sets = cuts_new(mesh),
                                     .lane_rows = NEW(Ints, mesh->lanes),
                                     .y = NEW(double, mesh->lanes),
                                     .least = NEW(double, mesh->lanes),
                                     .most = NEW(double, mesh->lanes),
                                     .y_state = NEW(ColumnState, mesh->lanes),
                                     .lp.group_count = series->width,
                                     .share = NEW(double, mesh->lanes * series->width),
                                     .shortest = shortest_new(&mesh->graph)};
    vector_fill(relaxation->most, INFINITY, mesh->lanes);
    for (int d = 0; d < series->width; d++) {
        int lane = mesh_lane(mesh, mesh->demands.commodities[d].source, mesh->demands.commodities[d].target);
        add_path(relaxation, d, &lane, 1, KEY);
        relaxation->paths.list.at[d].fraction = relaxation->share[lane * series->width + d] = 1;
        for (int t = 0; t < series->count; t++)
            relaxation->by_pair[(size_t)d * (size_t)series->count + (size_t)t] = series_row(series, t)[d];
    }
    separate_loads(relaxation, 0);
    return relaxation;
}

static void row_free(RelaxationRow *row)
{
    free(row->lanes.at);
    free(row->weight);
}

void relaxation_free(StaticRelaxation *relaxation)
{
    for (int r = 0; r < relaxation->rows.count; r++)
        row_free(&relaxation->rows.at[r]);
    for (int lane = 0; lane < relaxation->mesh->lanes; lane++)
        free(relaxation->lane_rows[lane].at);
    void *arrays[] = {relaxation->by_pair,        relaxation->rows.at, relaxation->lane_rows,
                      relaxation->path_states.at, relaxation->y,       relaxation->least,
                      relaxation->most,           relaxation->y_state, relaxation->share};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    cuts_free(&relaxation->cut_sets);
    paths_free(&relaxation->paths);
    gub_free(&relaxation->lp);
    shortest_free(&relaxation->shortest);
    free(relaxation);
}

static void drop_idle(StaticRelaxation *relaxation)
{
    int kept = 0;
    for (int r = 0; r < relaxation->rows.count; r++)
        if (relaxation->rows.at[r].idle > ROW_PATIENCE)
            row_free(&relaxation->rows.at[r]);
        else
            relaxation->rows.at[kept++] = relaxation->rows.at[r];
    relaxation->rows.count = kept;
    Paths *paths = &relaxation->paths;
    kept = paths->arcs.count = 0;
    for (int i = 0; i < paths->list.count; i++) {
        Path path = paths->list.at[i];
        if (relaxation->path_states.at[i].idle > PATH_PATIENCE)
            continue;
        memmove(paths->arcs.at + paths->arcs.count, path_arcs(paths, &path), (size_t)path.hops * sizeof(int));
        path.first = paths->arcs.count;
        paths->arcs.count += path.hops;
        relaxation->path_states.at[kept] = relaxation->path_states.at[i];
        paths->list.at[kept++] = path;
    }
    paths->list.count = relaxation->path_states.count = kept;
}

static void add_column(StaticRelaxation *relaxation, int position)
{
    GubLp *lp = &relaxation->lp;
    const Path *path = &relaxation->paths.list.at[position];
    int first = lp->terms.count;
    for (int h = 0; h < path->hops; h++) {
        const Ints *rows = &relaxation->lane_rows[path_arcs(&relaxation->paths, path)[h]];
        for (int i = 0; i < rows->count; i++) {
            const double *weight = relaxation->rows.at[rows->at[i]].weight;
            if (weight && weight[path->commodity] > 0)
                PUSH(lp->terms, (Term){rows->at[i], weight[path->commodity]});
        }
    }
    PUSH(lp->columns, (GubColumn){path->commodity, first, lp->terms.count - first,
                                  relaxation->path_states.at[position].state, 0, INFINITY, 0});
}

/* The LP's y counts from `least`. */
static void build_lp(StaticRelaxation *relaxation)
{
    GubLp *lp = &relaxation->lp;
    int lanes = relaxation->mesh->lanes;
    drop_idle(relaxation);
    lp->rows.count = lp->columns.count = lp->terms.count = 0;
    lp->same_basis = false;
    for (int lane = 0; lane < lanes; lane++)
        relaxation->lane_rows[lane].count = 0;
    for (int r = 0; r < relaxation->rows.count; r++) {
        const RelaxationRow *row = &relaxation->rows.at[r];
        double limit = row->limit, penalty = LOW_PENALTY;
        for (int i = 0; i < row->lanes.count; i++) {
            PUSH(relaxation->lane_rows[row->lanes.at[i]], r);
            limit += relaxation->least[row->lanes.at[i]];
            penalty = isinf(relaxation->most[row->lanes.at[i]]) ? penalty : HIGH_PENALTY;
        }
        PUSH(lp->rows, (GubRow){.limit = limit, .penalty = penalty, .binding = row->binding});
    }
    for (int lane = 0; lane < lanes; lane++) {
        const Ints *rows = &relaxation->lane_rows[lane];
        PUSH(lp->columns, (GubColumn){NO_GROUP, lp->terms.count, rows->count, relaxation->y_state[lane], 1,
                                      relaxation->most[lane] - relaxation->least[lane], 0});
        for (int i = 0; i < rows->count; i++)
            PUSH(lp->terms, (Term){rows->at[i], -1});
    }
    for (int i = 0; i < relaxation->paths.list.count; i++)
        add_column(relaxation, i);
}

static void read_lp(StaticRelaxation *relaxation)
{
    const GubLp *lp = &relaxation->lp;
    int lanes = relaxation->mesh->lanes, width = relaxation->mesh->series.width;
    relaxation->objective = 0;
    for (int r = 0; r < lp->rows.count; r++) {
        RelaxationRow *row = &relaxation->rows.at[r];
        row->price = lp->rows.at[r].price;
        row->binding = lp->rows.at[r].binding;
        relaxation->objective += lp->rows.at[r].penalty * greater(lp->rows.at[r].excess, 0);
    }
    for (int lane = 0; lane < lanes; lane++) {
        relaxation->y[lane] = relaxation->least[lane] + lp->columns.at[lane].value;
        relaxation->y_state[lane] = lp->columns.at[lane].state;
        relaxation->objective += relaxation->y[lane];
    }
    CLEAR(relaxation->share, lanes * width);
    for (int i = 0; i < relaxation->paths.list.count; i++) {
        Path *path = &relaxation->paths.list.at[i];
        relaxation->path_states.at[i].state = lp->columns.at[lanes + i].state;
        path->fraction = lp->columns.at[lanes + i].value;
        for (int h = 0; h < path->hops; h++)
            relaxation->share[path_arcs(&relaxation->paths, path)[h] * width + path->commodity] +=
                path->fraction;
    }
}

static void age(StaticRelaxation *relaxation)
{
    for (int r = 0; r < relaxation->rows.count; r++) {
        RelaxationRow *row = &relaxation->rows.at[r];
        row->idle = row->binding || row->price > 0 ? 0 : row->idle + 1;
    }
    for (int i = 0; i < relaxation->path_states.count; i++) {
        PathState *path = &relaxation->path_states.at[i];
        path->idle = path->state >= BASIC ? 0 : path->idle + 1;
    }
}

/*
 * Adds each pair's cheapest path if that would lower the objective, and returns how many. Raises the bound to
 * the Lagrangian one of these dual values, which holds while y has no limits.
 */
static int price_paths(StaticRelaxation *relaxation)
{
    const Mesh *mesh = relaxation->mesh;
    int width = mesh->series.width, lanes = mesh->lanes, had = relaxation->paths.list.count,
        *arcs = NEW(int, mesh->nodes);
    double *price = NEW(double, lanes *width), *worth = NEW(double, lanes), *length = NEW(double, lanes),
           *paid = NEW(double, width), bound = 0;
    for (const RelaxationRow *row = relaxation->rows.at; row < relaxation->rows.at + relaxation->rows.count;
         row++) {
        bound -= row->price * row->limit;
        for (int i = 0; row->price > 0 && i < row->lanes.count; i++) {
            worth[row->lanes.at[i]] += row->price;
            if (row->weight)
                vector_add(price + row->lanes.at[i] * width, row->price, row->weight, width);
        }
    }
    for (int i = 0; i < had; i++) {
        const Path *path = &relaxation->paths.list.at[i];
        for (int h = 0; relaxation->path_states.at[i].state == KEY && h < path->hops; h++)
            paid[path->commodity] += price[path_arcs(&relaxation->paths, path)[h] * width + path->commodity];
    }
    for (int d = 0; d < width; d++) {
        const Commodity *pair = &mesh->demands.commodities[d];
        for (int lane = 0; lane < lanes; lane++)
            length[lane] = relaxation->most[lane] > 0 ? price[lane * width + d] + HOP : INFINITY;
        int hops;
        double least =
            shortest_path(&relaxation->shortest, length, pair->source, pair->target, pair->hops, arcs, &hops);
        bound += least - HOP * mesh->nodes;
        if (least < paid[d] - TOLERANCE_INTEGER)
            add_path(relaxation, d, arcs, hops, AT_ZERO);
    }
    relaxation->work += 20.0 * lanes * width;
    if (!relaxation->is_limited)
        relaxation->bound = greater(relaxation->bound, bound / greater(1, vector_max(worth, lanes)));
    void *arrays[] = {arcs, price, worth, length, paid};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    return relaxation->paths.list.count - had;
}

static bool is_spent(const StaticRelaxation *relaxation)
{
    return relaxation->work + relaxation->lp.work > relaxation->most_work ||
           deadline_passed(relaxation->deadline);
}

bool relaxation_solve(StaticRelaxation *relaxation, int rounds, double violation)
{
    for (int added = 1; rounds > 0 && added > 0; rounds--) {
        if (is_spent(relaxation))
            return false;
        build_lp(relaxation);
        if (gub_solve(&relaxation->lp, relaxation->deadline) != LP_OPTIMAL)
            return false;
        read_lp(relaxation);
        age(relaxation);
        added = price_paths(relaxation);
        added += separate_loads(relaxation, violation);
        added += separate_cut_sets(relaxation);
        added += separate_residual_capacity(relaxation);
    }
    return true;
}

void relaxation_limit(StaticRelaxation *relaxation, int lane, double least, double most)
{
    relaxation->least[lane] = least;
    relaxation->most[lane] = most;
    relaxation->is_limited = true;
    if (relaxation->y_state[lane] == AT_UPPER && (isinf(most) || most == least))
        relaxation->y_state[lane] = AT_ZERO;
}

double relaxation_bound(const StaticRelaxation *relaxation)
{
    return relaxation->bound;
}

double relaxation_objective(const StaticRelaxation *relaxation)
{
    return relaxation->objective;
}

const double *relaxation_lightpaths(const StaticRelaxation *relaxation)
{
    return relaxation->y;
}

void relaxation_routing(const StaticRelaxation *relaxation, Paths *routing)
{
    const Paths *paths = &relaxation->paths;
    for (const Path *path = paths->list.at; path < paths->list.at + paths->list.count; path++)
        if (path->fraction > TOLERANCE_LOAD)
            paths_append(routing, paths, path, 1);
}
