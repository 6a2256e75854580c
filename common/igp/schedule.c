#include "igp/schedule.h"

#include "base/vector.h"

#define GROWTH 4.0

bool schedule_next_round(Schedule *schedule, bool gained)
{
    double now = clock_seconds(), left = deadline_left(schedule->deadline);
    schedule->idle_rounds = gained || schedule->round == 0 ? 0 : schedule->idle_rounds + 1;
    if (left <= 0 || schedule->is_last ||
        (schedule->idle_rounds >= 2 && schedule->length >= schedule->thorough))
        return false;
    double expected = schedule->round ? GROWTH * (now - schedule->started) : 0;
    schedule->spent += schedule->length;
    schedule->length = schedule->round++ ? GROWTH * schedule->length : schedule->first;
    schedule->started = now;
    if ((1 + GROWTH) * expected > left) {
        schedule->length *= greater(2 * left / expected, 1);
        schedule->is_last = true;
    }
    double allowed = schedule->most - schedule->spent;
    if (schedule->most > 0 && (1 + GROWTH) * schedule->length > allowed) {
        schedule->length = allowed;
        schedule->is_last = true;
    }
    return true;
}

Stage schedule_stage(const Schedule *schedule, int stage)
{
    return (Stage){schedule->skipped + (1 - schedule->skipped) * stage / (STAGES - 1.0),
                   schedule->length / STAGES, deadline_share(schedule->deadline, 1.0 / (STAGES - stage))};
}

double stage_value(Stage stage, double first, double last)
{
    return first * pow(last / first, stage.progress);
}
