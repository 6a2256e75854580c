/* What goes wrong, and when: the failures, and the matrices that are not carried. */
#include "report/sections.h"

#include "base/message.h"
#include "base/sort.h"
#include "base/vector.h"

/* Failures that are survived, and matrices, are listed only up to these counts. */
enum { HARMLESS_LISTED = 30, MATRICES_LISTED = 30 };

static int pairs_cut_off(const Check *check, int state)
{
    const Ints *cut_off = &check->states.at[state].cut_off;
    int count = 0;
    for (int i = 0; i < cut_off->count; i++)
        count += check->peaks[cut_off->at[i]] > 0;
    return count;
}

static void cells_of_peak(Buffer *page, const Check *check, const PeakLoad *peak)
{
    if (peak->load <= 0) {
        html(page, "<td></td><td></td>");
        return;
    }
    cell_lane(page, check, peak->lane);
    cell_use(page, peak->utilisation, check_exceeds(check, peak->state, peak->utilisation));
}

static void add_failure_row(Buffer *page, const Check *check, int state)
{
    const StateFindings *findings = &check->loads.states[state];
    int cut_off = pairs_cut_off(check, state);
    buffer_text(page, findings->failing ? "<tr class='over'>" : "<tr>");
    cell_failure(page, check, state);
    cells_of_peak(page, check, &findings->peak);
    cell_matrix(page, check, &findings->peak);
    html(page, "<td class='n'>%s</td><td class='n'>%s",
         findings->failing ? figure_text(findings->failing, 1).text : "–",
         findings->lost > 0 ? amount_text(property_get(&check->stream->meta, "unit"), findings->lost).text
                            : "–");
    if (cut_off)
        html(page, "<br><small>%d %s cut off</small>", cut_off, plural(cut_off, "pair", "pairs"));
    html(page, "</td></tr>\n");
}

void section_failures(Buffer *page, const Check *check, const Survey *survey)
{
    if (!check_has_failures(check) || check->source == LOADS_UNKNOWN)
        return;
    Ints order = check_ranked_failures(check);
    int harmful = 0, rows = 0;
    for (int i = 0; i < order.count; i++)
        harmful += check->loads.states[order.at[i]].failing > 0;
    html(page, "<h2>Failures</h2>\n<p class='quiet note'>%s %s tested, one at a time",
         figure_text(order.count, 1).text, plural(order.count, "failure was", "failures were"));
    if (harmful)
        html(page, ", and the plan does not survive %s", figure_text(harmful, 1).text);
    html(page, ". The worst come first. The traffic lost is the most in any matrix: that of a failed node, "
               "and that which has no path.</p>\n");
    html_table(page, "Failure|Fullest link|>Use|In matrix|>Matrices not carried|>Traffic lost");
    for (int i = 0; i < order.count && rows < TABLE_ROWS; i++)
        if (i < HARMLESS_LISTED || check->loads.states[order.at[i]].failing ||
            pairs_cut_off(check, order.at[i])) {
            add_failure_row(page, check, order.at[i]);
            rows++;
        }
    html_table_end(page, 0, "");
    if (rows < order.count)
        html(page,
             "<p class='quiet note'>%s more are no worse; nd-check --table failures lists them all.</p>\n",
             figure_text(order.count - rows, 1).text);
    free(order.at);
    draw_fullest(page, check, survey, true);
}

MatrixMark *matrix_marks(const Check *check)
{
    MatrixMark *marks = NEW(MatrixMark, check->traffic->matrices.count);
    for (int t = 0; t < check->traffic->matrices.count; t++) {
        MatrixOutcome outcome = check->loads.matrices[t].outcome;
        marks[t] = check->left_out[t]            ? MARK_LEFT_OUT
                   : outcome == MATRIX_UNDECIDED ? MARK_UNDECIDED
                   : outcome == MATRIX_CARRIED   ? MARK_NONE
                                                 : MARK_FAILS;
    }
    return marks;
}

static void add_matrix_row(Buffer *page, const Check *check, int matrix)
{
    const MatrixFindings *findings = &check->loads.matrices[matrix];
    const PeakLoad *peak = matrix_peak(check, matrix);
    bool loaded =
        findings->outcome != MATRIX_UNROUTED || check_exceeds(check, peak->state, peak->utilisation);
    html(page, "<tr><td class='n'>%s</td><td>%s</td><td class='whole'>%s</td>",
         figure_text(matrix + 1, 1).text, check->labels.at[matrix],
         check->left_out[matrix]                ? "left out"
         : findings->outcome == MATRIX_UNROUTED ? "has no route"
                                                : matrix_status(check, matrix));
    cells_of_peak(page, check, loaded ? peak : &(PeakLoad){0});
    if (check_has_failures(check))
        cell_failure(page, check, loaded ? peak->state : findings->state);
    html(page, "</tr>\n");
}

/* The matrices that follow each other are one period, so that all that are left out fit on a page. */
static void add_periods(Buffer *page, const Check *check)
{
    int count = check->traffic->matrices.count, periods = 0;
    html(page, "<h3>All that are left out</h3>\n<p class='note'>");
    for (int first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && check->left_out[end] == check->left_out[first];)
            end++;
        if (!check->left_out[first] || periods++ >= TABLE_ROWS)
            continue;
        html(page, "%s<span class='word'>%s", periods > 1 ? "; " : "", check->labels.at[first]);
        if (end - first > 1)
            html(page, " to %s (%d)", check->labels.at[end - 1], end - first);
        html(page, "</span>");
    }
    if (periods > TABLE_ROWS)
        html(page, "; and %d more periods", periods - TABLE_ROWS);
    html(page, ".</p>\n");
}

void section_matrices(Buffer *page, const Check *check)
{
    int count = check->traffic->matrices.count, listed = 0;
    double *keys = NEW(double, count);
    int *order = NEW(int, count);
    for (int t = 0; t < count; t++) {
        keys[t] = matrix_status(check, t) ? matrix_peak(check, t)->utilisation : -1;
        listed += keys[t] >= 0;
    }
    if (listed) {
        sort_descending(keys, count, order);
        html(page, "<h2>Matrices that are %s</h2>\n<p class='quiet note'>%s of %s, or %s.",
             listed == check->left_out_count ? "left out"
             : check->overloaded             ? "not carried"
                                             : "undecided",
             figure_text(listed, 1).text, figure_text(count, 1).text,
             share_text((double)listed / count).text);
        if (check->left_out_count && check->rules.routing == ROUTING_DYNAMIC)
            html(page, " Other routes might load the links less.");
        if (listed > MATRICES_LISTED)
            html(page, " These are the %d worst; nd-check --table matrices lists them all.", MATRICES_LISTED);
        html(page, "</p>\n");
        html_table(page, check_has_failures(check) ? ">Position|Matrix|Status|Fullest link|>Use|Failure"
                                                   : ">Position|Matrix|Status|Fullest link|>Use");
        for (int i = 0; i < listed && i < MATRICES_LISTED; i++)
            add_matrix_row(page, check, order[i]);
        html_table_end(page, 0, "");
    }
    if (check->left_out_count && listed > MATRICES_LISTED)
        add_periods(page, check);
    free(keys);
    free(order);
}
