#include "dominate/panel.h"

Panel panel_new(const Rivals *rivals, int threads)
{
    Panel panel = {pool_new(lp_usable_threads(threads)), NULL};
    panel.judges = NEW(Judge *, pool_size(panel.pool));
    for (int worker = 0; worker < pool_size(panel.pool); worker++)
        panel.judges[worker] = judge_new(rivals);
    return panel;
}

void panel_free(Panel *panel)
{
    for (int worker = 0; worker < pool_size(panel->pool); worker++)
        judge_free(panel->judges[worker]);
    free(panel->judges);
    pool_free(panel->pool);
    *panel = (Panel){0};
}

typedef struct {
    const Panel *panel;
    const Case *cases;
    Question question;
} Sitting;

static void judge_case(void *context, int item, int worker)
{
    const Sitting *sitting = context;
    const Case *one = &sitting->cases[item];
    judge_matrix(sitting->panel->judges[worker], one->matrix, one->among, sitting->question, one->proof);
}

void panel_judge(const Panel *panel, const Case *cases, int count, Question question)
{
    pool_for(panel->pool, count, judge_case, &(Sitting){panel, cases, question});
}
