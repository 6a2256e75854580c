/* A plan that answers for only a share of the matrices, and lists the others. */
#include "check/steps.h"

#include "base/message.h"
#include "base/number.h"
#include "base/tolerance.h"

static int allowance_of(double coverage, int count)
{
    return count - (int)ceil(coverage * count * (1 - TOLERANCE_ROUNDING));
}

int coverage_allowance(const Check *check)
{
    return check->traffic == check->stream
               ? 0
               : allowance_of(check->rules.coverage, check->traffic->matrices.count);
}

/* Marks the matrices that are listed, and returns how many. */
static int read_uncovered(Check *check, bool *listed)
{
    const Plan *plan = &check->stream->plan;
    int count = 0;
    for (int i = 0; i < plan->records.count; i++) {
        const Record *record = &plan->records.at[i];
        if (strcmp(record->kind, "uncovered") != 0)
            continue;
        double position = record_number(record, 0);
        if (position < 1 || position > check->stream->matrices.count || position != floor(position)) {
            check_fault(check, "the plan leaves out matrix %.60s, but has no such matrix",
                        record->fields.at[0]);
        } else if (listed[(int)position - 1]) {
            check_fault(check, "the plan leaves out matrix %.60s twice", record->fields.at[0]);
        } else {
            listed[(int)position - 1] = true;
            count++;
        }
    }
    return count;
}

bool check_uncovered(Check *check, Error *error)
{
    (void)error;
    int matrices = check->stream->matrices.count;
    double coverage = check->rules.coverage;
    bool *listed = NEW(bool, matrices);
    int count = read_uncovered(check, listed);
    if (count > allowance_of(coverage, matrices))
        check_fault(check, "the plan leaves out %d of %d %s, but a coverage of %s allows %d", count, matrices,
                    plural(matrices, "matrix", "matrices"), number_brief(coverage).text,
                    allowance_of(coverage, matrices));
    if (count && check->stream->claim.relation != RELATION_NONE)
        check_fault(check,
                    "the plan leaves out matrices of a reduced series, each of which may stand for many");
    if (coverage < 1 && check->traffic != check->stream && check->traffic->claim.relation != RELATION_NONE)
        PUSH(check->remarks, text_copy("A share of a reduced series says nothing of the share of the whole"));
    if (check->traffic == check->stream) {
        COPY(check->left_out, listed, matrices);
        check->left_out_count = count;
    }
    free(listed);
    return true;
}
