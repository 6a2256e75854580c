/* The reservations against the whole polytope. Each proof is a dual bound, added up by plain arithmetic. */
#include "check/volume.h"

#include "base/number.h"
#include "base/pool.h"
#include "base/vector.h"

typedef struct {
    double bound; /* no matrix of the polytope puts more on the lane */
    double load;  /* of a matrix that lies in it, where the bound is above the reservation; otherwise 0 */
} LaneProof;

typedef struct {
    const VolumePlan *plan;
    LaneProof *lanes;
} ReservationProof;

static double lane_load(const VolumePlan *plan, int lane, const double *matrix)
{
    const LaneShares *shares = &plan->shares[lane];
    double load = 0;
    for (int i = 0; i < shares->count; i++)
        load += share_load(plan, &shares->at[i], matrix[shares->at[i].pair]);
    return load;
}

static void check_worst_record(const VolumePlan *plan, const Record *record)
{
    Check *check = plan->check;
    const GraphLink *link =
        &check->graph.links[network_find_link(&check->stream->network, record->fields.at[0])];
    const char *direction = record->fields.at[1];
    bool backward = link->model == LINKS_BIDIRECTED && text_equal(direction, "backward");
    int width = plan->polytope.width, lane = link->lane + backward;
    if (record->fields.count != 3 + width ||
        !(backward || text_equal(direction, link->model == LINKS_UNDIRECTED ? "both" : "forward"))) {
        check_fault(check,
                    "the worst record of link %s lacks a direction of that link, or a value for each pair",
                    record->fields.at[0]);
        return;
    }
    double *matrix = NEW(double, width), stated = record_number(record, 2);
    for (int d = 0; d < width; d++)
        matrix[d] = record_number(record, 3 + d);
    double load = lane_load(plan, lane, matrix);
    Error why;
    /* Where a range is narrow, the last digit of a volume moves a part of it from one set to the other. */
    if (!check_agree(load, stated) && fabs(load - stated) > TOLERANCE_CHECK * plan->reserved[lane])
        check_fault(check, "the worst matrix of link %s puts %s on it, not %s",
                    reservation_phrase(plan, lane).text, number_exact(load).text, number_exact(stated).text);
    else if (!check->settings.quick && !stated_polytope_holds(&plan->polytope, matrix, &why))
        check_fault(check, "the worst matrix of link %s lies outside the polytope: %s",
                    reservation_phrase(plan, lane).text, why.message);
    free(matrix);
}

static bool is_inside_range(const StatedPolytope *polytope, int d, double volume)
{
    return polytope->low[d] < volume && volume < polytope->high[d];
}

/* Narrows the ranges that hold a corner, so that few are left to branch on, and those of unrouted pairs. */
static void narrow_ranges(VolumePlan *plan)
{
    StatedPolytope *polytope = &plan->polytope;
    bool has_corner = false;
    for (int d = 0; d < polytope->width; d++) {
        if ((!plan->routed[d] && polytope->high[d] > 0) || is_inside_range(polytope, d, plan->knee[d]) ||
            is_inside_range(polytope, d, plan->top[d]))
            stated_polytope_narrow(polytope, d);
        has_corner |= plan->knee[d] > polytope->low[d] * (1 + TOLERANCE_LOAD);
        if (!plan->routed[d] && polytope->high[d] > 0)
            check_fault(plan->check, "pair %s has traffic in the polytope, but no route",
                        pair_text(polytope->network, d).text);
    }
    if (has_corner && plan->division == DIVIDE_AT_THRESHOLD && !polytope->is_hull)
        stated_polytope_drop_dominated(polytope);
}

static LoadCurve curve_of(const VolumePlan *plan, LaneShare share)
{
    int d = share.pair;
    double low = plan->polytope.low[d], high = plan->polytope.high[d];
    if (plan->division == DIVIDE_OVER_RANGE && plan->top[d] <= plan->knee[d] && low <= plan->knee[d] &&
        plan->knee[d] < high)
        share.first = share.second =
            greater(share.first, share.second); /* the load jumps: take the higher side */
    double volumes[MOST_CORNERS] = {low, plan->knee[d], plan->top[d], high};
    LoadCurve curve = {.pair = d};
    for (int c = 0; c < MOST_CORNERS; c++) {
        bool is_corner = c == MOST_CORNERS - 1 || (share.first != share.second && volumes[c] < high);
        if (c > 0 && !(is_corner && volumes[c] > curve.volume[curve.count - 1]))
            continue;
        curve.volume[curve.count] = volumes[c];
        curve.load[curve.count++] = share_load(plan, &share, volumes[c]);
    }
    return curve;
}

static void prove_lane(void *context, int lane, int worker)
{
    (void)worker;
    const ReservationProof *proof = context;
    const VolumePlan *plan = proof->plan;
    const StatedPolytope *polytope = &plan->polytope;
    LoadCurves curves = {0};
    for (int i = 0; i < plan->shares[lane].count; i++)
        PUSH(curves, curve_of(plan, plan->shares[lane].at[i]));
    if (!curves.count)
        return;
    double *worst = NEW(double, polytope->width), enough = plan->reserved[lane] * (1 + TOLERANCE_CHECK);
    double bound =
        (polytope->is_hull ? worst_within_hull : worst_within_limits)(polytope, &curves, enough, worst);
    Error why;
    proof->lanes[lane].bound = bound;
    if (bound > enough && stated_polytope_holds(polytope, worst, &why))
        proof->lanes[lane].load = lane_load(plan, lane, worst);
    free(worst);
    free(curves.at);
}

/* What rounding may leave in a bound that is a difference of the lane's traffic. */
static double rounding_of(const VolumePlan *plan, int lane)
{
    double traffic = 0;
    for (int i = 0; plan->polytope.has_negative && i < plan->shares[lane].count; i++) {
        const LaneShare *share = &plan->shares[lane].at[i];
        traffic += greater(share->first, share->second) * plan->polytope.high[share->pair];
    }
    return TOLERANCE_ROUNDING * traffic;
}

void prove_reservations(VolumePlan *plan)
{
    Check *check = plan->check;
    const Plan *records = &check->stream->plan;
    long long faults = check->fault_count;
    narrow_ranges(plan);
    ReservationProof proof = {plan, NEW(LaneProof, plan->graph.lane_count)};
    Pool *pool = pool_new(lp_usable_threads(check->settings.limits.threads));
    pool_for(pool, plan->graph.lane_count, prove_lane, &proof);
    pool_free(pool);
    for (int lane = 0; lane < plan->graph.lane_count; lane++) {
        const LaneProof *own = &proof.lanes[lane];
        if (!exceeds_reservation(plan, lane, own->bound - rounding_of(plan, lane)))
            continue;
        if (exceeds_reservation(plan, lane, own->load))
            check_fault(check, "a matrix of the polytope puts %s on %s, which reserves %s",
                        number_exact(own->load).text, reservation_phrase(plan, lane).text,
                        number_exact(plan->reserved[lane]).text);
        else
            check_fault(
                check,
                "the reservation of %s on %s cannot be proven safe: the polytope may put up to %s there",
                number_exact(plan->reserved[lane]).text, reservation_phrase(plan, lane).text,
                number_exact(own->bound).text);
    }
    free(proof.lanes);
    plan->proven = check->fault_count == faults;
    if (plan->proven)
        PUSH(check->remarks, text_copy("No matrix of the whole polytope exceeds a reservation"));
    for (int i = 0; i < records->records.count; i++)
        if (strcmp(records->records.at[i].kind, "worst") == 0)
            check_worst_record(plan, &records->records.at[i]);
}
