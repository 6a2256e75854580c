/* Judges on several threads. The answers are the same with any number. */
#ifndef DOMINATE_PANEL_H
#define DOMINATE_PANEL_H

#include "base/pool.h"
#include "dominate/judge.h"

/* Borrows the rivals. The caller's thread may use judges[0]. */
typedef struct {
    Pool *pool;
    Judge **judges; /* by worker */
} Panel;

Panel panel_new(const Rivals *rivals, int threads);
void panel_free(Panel *panel);

/* One test, whose answer goes to `proof`. */
typedef struct {
    const double *matrix;
    Among among;
    Proof *proof;
} Case;

void panel_judge(const Panel *panel, const Case *cases, int count, Question question);

#endif
