/* Adds up the loads of each block and state, by lane, by state and by matrix. */
#include "check/loads.h"

#include "base/pool.h"
#include "base/tolerance.h"
#include "graph/heap.h"

enum { BLOCK_VALUES = 1 << 19, BLOCK_MATRICES = 256 };

/* What one thread has seen. */
typedef struct {
    BlockLoads loads;
    PeakLoad *failed;         /* by lane, over all blocks */
    MatrixFindings *matrices; /* of this block */
    bool *above;              /* by lane, then matrix of this block: above the limit in some failure */
    double *fullest;          /* by matrix of this block, in this state */
    int *fullest_lane;
} WorkerTally;

typedef struct {
    const Check *check;
    const LoadModel *model;
    LoadFindings *findings;
    MatrixBlock block;
    WorkerTally *workers;
    int worker_count;
    Heap *greatest; /* by lane: the loads from the 95th percentile up */
    int greatest_count;
} LoadTally;

LoadFindings load_findings_new(const Check *check)
{
    LoadFindings findings = {.lanes = NEW(LaneFindings, check->graph.lane_count),
                             .states = NEW(StateFindings, check->states.count),
                             .matrices = NEW(MatrixFindings, check->traffic->matrices.count)};
    for (int lane = 0; lane < check->graph.lane_count; lane++)
        findings.lanes[lane].normal.lane = findings.lanes[lane].failed.lane = lane;
    return findings;
}

void load_findings_free(LoadFindings *findings)
{
    free(findings->lanes);
    free(findings->states);
    free(findings->matrices);
    *findings = (LoadFindings){0};
}

/* A value that is not negative, without the last bits that rounding sets. It rises with the value. */
static uint64_t coarse(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (bits + (1U << 11)) >> 12;
}

/* Keeps the fuller of the two, and of equal ones the first. The order of the calls does not matter. */
static void raise_peak(PeakLoad *peak, const PeakLoad *other)
{
    bool higher = other->matrix != peak->matrix ? other->matrix < peak->matrix
                  : other->state != peak->state ? other->state < peak->state
                                                : other->lane < peak->lane;
    if (coarse(other->utilisation) != coarse(peak->utilisation))
        higher = other->utilisation > peak->utilisation;
    else if (coarse(other->load) != coarse(peak->load))
        higher = other->load > peak->load;
    if (higher && other->load > 0)
        *peak = *other;
}

static void worsen_outcome(MatrixFindings *matrix, MatrixOutcome outcome, int state)
{
    if (outcome > matrix->outcome || (outcome == matrix->outcome && state < matrix->state)) {
        matrix->outcome = outcome;
        matrix->state = state;
    }
}

static void keep_first_loss(LostTraffic *first, const LostTraffic *other)
{
    if (other->volume > 0 && (first->volume <= 0 || other->matrix < first->matrix ||
                              (other->matrix == first->matrix && other->state < first->state)))
        *first = *other;
}

void block_loads_lose(BlockLoads *loads, int commodity, int from, int to, const char *cause)
{
    const MatrixBlock *block = loads->block;
    const double *volumes = block->columns + (size_t)commodity * (size_t)block->stride;
    if (failure_state_excuses(&loads->check->states.at[loads->state], commodity))
        return;
    for (int i = from; i < to; i++) {
        if (volumes[i] <= 0)
            continue;
        loads->lost[i] += volumes[i];
        loads->outcome[i] = MATRIX_UNROUTED;
        if (!loads->check->left_out[block->first + i])
            keep_first_loss(&loads->losses[commodity],
                            &(LostTraffic){volumes[i], block->first + i, loads->state, cause});
    }
}

static void tally_normal_lane(LoadTally *tally, int lane, const double *load, double allowed)
{
    LaneFindings *findings = &tally->findings->lanes[lane];
    Heap *greatest = &tally->greatest[lane];
    for (int i = 0; i < tally->block.count; i++) {
        findings->mean += load[i];
        findings->above += load[i] > allowed;
        if (greatest->count == tally->greatest_count && load[i] > greatest->at[0].key)
            heap_pop(greatest);
        if (greatest->count < tally->greatest_count)
            heap_push(greatest, load[i], 0);
    }
}

static void tally_lane(LoadTally *tally, WorkerTally *worker, int lane)
{
    const Check *check = tally->check;
    const MatrixBlock *block = &tally->block;
    int state = worker->loads.state, worst = -1;
    size_t start = (size_t)lane * (size_t)block->stride;
    const double *load = worker->loads.load + start;
    const bool *left_out = check->left_out + block->first;
    double capacity = check->capacity[check->graph.lane_link[lane]], most = 0;
    double allowed = capacity * check_limit(check, state) * (1 + TOLERANCE_CHECK);
    for (int i = 0; i < block->count; i++) {
        if (load[i] <= 0)
            continue;
        if (load[i] > most * (1 + TOLERANCE_ROUNDING) && !left_out[i]) {
            most = load[i];
            worst = i;
        }
        if (load[i] > worker->fullest[i] * capacity || worker->fullest_lane[i] < 0) {
            worker->fullest[i] = utilisation_of(load[i], capacity);
            worker->fullest_lane[i] = lane;
        }
        if (load[i] > allowed && state != NORMAL_STATE)
            worker->above[start + (size_t)i] = true;
    }
    if (state == NORMAL_STATE)
        tally_normal_lane(tally, lane, load, allowed);
    PeakLoad peak = {most, utilisation_of(most, capacity), lane, block->first + worst, state};
    raise_peak(state == NORMAL_STATE ? &tally->findings->lanes[lane].normal : &worker->failed[lane], &peak);
    raise_peak(&tally->findings->states[state].peak, &peak);
}

static void tally_matrices(LoadTally *tally, WorkerTally *worker)
{
    const Check *check = tally->check;
    const MatrixBlock *block = &tally->block;
    BlockLoads *loads = &worker->loads;
    int state = loads->state;
    const Ints *excused = &check->states.at[state].excused;
    StateFindings *findings = &tally->findings->states[state];
    for (int j = 0; j < excused->count; j++)
        add_scaled(loads->lost, 1, block->columns + (size_t)excused->at[j] * (size_t)block->stride,
                   block->count);
    for (int i = 0; i < block->count; i++) {
        MatrixFindings *matrix = &worker->matrices[i];
        int lane = worker->fullest_lane[i];
        if (lane >= 0)
            raise_peak(state == NORMAL_STATE ? &matrix->normal : &matrix->failed,
                       &(PeakLoad){loads->load[(size_t)lane * (size_t)block->stride + (size_t)i],
                                   worker->fullest[i], lane, block->first + i, state});
        if (!tally->model->judges && loads->outcome[i] == MATRIX_CARRIED &&
            check_exceeds(check, state, worker->fullest[i]))
            loads->outcome[i] = MATRIX_OVERLOADED;
        worsen_outcome(matrix, loads->outcome[i], state);
        if (check->left_out[block->first + i])
            continue;
        findings->failing += loads->outcome[i] >= MATRIX_OVERLOADED;
        findings->lost = greater(findings->lost, loads->lost[i]);
        findings->mean_lost += loads->lost[i];
    }
}

static void run_state(LoadTally *tally, int state, int number)
{
    WorkerTally *worker = &tally->workers[number];
    int lanes = tally->check->graph.lane_count, stride = tally->block.stride;
    worker->loads.state = state;
    CLEAR(worker->loads.load, (size_t)lanes * (size_t)stride);
    CLEAR(worker->loads.lost, stride);
    for (int i = 0; i < stride; i++) {
        worker->loads.outcome[i] = MATRIX_CARRIED;
        worker->fullest[i] = 0;
        worker->fullest_lane[i] = -1;
    }
    tally->model->route(tally->model->context, number, &worker->loads);
    for (int lane = 0; lane < lanes; lane++)
        tally_lane(tally, worker, lane);
    tally_matrices(tally, worker);
}

static void run_failure(void *context, int item, int worker)
{
    run_state(context, item + 1, worker);
}

static void merge_block(LoadTally *tally)
{
    const MatrixBlock *block = &tally->block;
    size_t cells = (size_t)tally->check->graph.lane_count * (size_t)block->stride;
    bool *above = tally->workers[0].above;
    for (int w = 0; w < tally->worker_count; w++) {
        WorkerTally *worker = &tally->workers[w];
        for (int i = 0; i < block->count; i++) {
            MatrixFindings *matrix = &tally->findings->matrices[block->first + i];
            raise_peak(&matrix->normal, &worker->matrices[i].normal);
            raise_peak(&matrix->failed, &worker->matrices[i].failed);
            worsen_outcome(matrix, worker->matrices[i].outcome, worker->matrices[i].state);
        }
        CLEAR(worker->matrices, block->stride);
        for (size_t cell = 0; w > 0 && cell < cells; cell++) {
            above[cell] |= worker->above[cell];
            worker->above[cell] = false;
        }
    }
    for (size_t cell = 0; cell < cells; cell++)
        if (above[cell])
            tally->findings->lanes[cell / (size_t)block->stride].failed_above++;
    CLEAR(above, cells);
}

static bool read_block(LoadTally *tally, TrafficCursor *traffic)
{
    MatrixBlock *block = &tally->block;
    size_t width = (size_t)tally->check->demands.count;
    block->first += block->count;
    for (block->count = 0; block->count < block->stride && traffic_next(traffic); block->count++) {
        COPY(block->rows + (size_t)block->count * width, traffic->volumes, width);
        for (size_t k = 0; k < width; k++)
            block->columns[k * (size_t)block->stride + (size_t)block->count] = traffic->volumes[k];
    }
    return block->count > 0;
}

static void tally_init(LoadTally *tally, int workers)
{
    const Check *check = tally->check;
    int lanes = check->graph.lane_count, width = check->demands.count, count = check->traffic->matrices.count;
    int stride = (int)lesser(lesser(BLOCK_MATRICES, count), 1 + BLOCK_VALUES / (1.0 + width + lanes));
    if (tally->model->most_matrices && tally->model->most_matrices < stride)
        stride = tally->model->most_matrices;
    size_t values = (size_t)width * (size_t)stride, cells = (size_t)lanes * (size_t)stride;
    tally->block =
        (MatrixBlock){.stride = stride, .rows = NEW(double, values), .columns = NEW(double, values)};
    tally->worker_count = workers;
    tally->workers = NEW(WorkerTally, workers);
    for (int w = 0; w < workers; w++)
        tally->workers[w] = (WorkerTally){.loads = {.check = check,
                                                    .block = &tally->block,
                                                    .load = NEW(double, cells),
                                                    .lost = NEW(double, stride),
                                                    .outcome = NEW(MatrixOutcome, stride),
                                                    .losses = NEW(LostTraffic, width)},
                                          .failed = NEW(PeakLoad, lanes),
                                          .matrices = NEW(MatrixFindings, stride),
                                          .above = NEW(bool, cells),
                                          .fullest = NEW(double, stride),
                                          .fullest_lane = NEW(int, stride)};
    tally->greatest_count = count / 20 + 1;
    tally->greatest = NEW(Heap, lanes);
    for (int lane = 0; lane < lanes; lane++)
        tally->greatest[lane].at = NEW(HeapEntry, tally->greatest_count);
}

static void tally_finish(LoadTally *tally, LostTraffic *losses)
{
    const Check *check = tally->check;
    LoadFindings *findings = tally->findings;
    int count = check->traffic->matrices.count;
    for (int lane = 0; lane < check->graph.lane_count; lane++) {
        LaneFindings *own = &findings->lanes[lane];
        for (int w = 0; w < tally->worker_count; w++)
            raise_peak(&own->failed, &tally->workers[w].failed[lane]);
        raise_peak(&findings->normal, &own->normal);
        raise_peak(&findings->failed, &own->failed);
        own->mean /= count;
        own->percentile = tally->greatest[lane].at[0].key;
        free(tally->greatest[lane].at);
    }
    for (int s = 0; s < check->states.count; s++)
        findings->states[s].mean_lost /= greater(count - check->left_out_count, 1);
    for (int w = 0; w < tally->worker_count; w++) {
        WorkerTally *worker = &tally->workers[w];
        for (int k = 0; losses && k < check->demands.count; k++)
            keep_first_loss(&losses[k], &worker->loads.losses[k]);
        void *arrays[] = {worker->loads.load,   worker->loads.lost, worker->loads.outcome,
                          worker->loads.losses, worker->failed,     worker->matrices,
                          worker->above,        worker->fullest,    worker->fullest_lane};
        for (int i = 0; i < LENGTH(arrays); i++)
            free(arrays[i]);
    }
    free(tally->workers);
    free(tally->greatest);
    free(tally->block.rows);
    free(tally->block.columns);
}

bool loads_gather(const Check *check, const LoadModel *model, LoadFindings *findings, LostTraffic *losses,
                  Error *error)
{
    LoadFindings earlier = *findings;
    *findings = load_findings_new(check);
    load_findings_free(&earlier);
    LoadTally tally = {.check = check, .model = model, .findings = findings};
    Pool *pool = pool_new(check_has_failures(check) ? model->workers : 1);
    tally_init(&tally, pool_size(pool));
    TrafficCursor traffic = traffic_open(check);
    while (read_block(&tally, &traffic)) {
        if (model->begin)
            model->begin(model->context, &tally.block);
        run_state(&tally, NORMAL_STATE, 0);
        pool_for(pool, check->states.count - 1, run_failure, &tally);
        merge_block(&tally);
    }
    pool_free(pool);
    tally_finish(&tally, losses);
    return traffic_close(&traffic, error);
}
