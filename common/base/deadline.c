#include "base/deadline.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <time.h>

/* timeout(1) signals both a process and its group. Two signals this close are one request. */
enum { SAME_INTERRUPT_MS = 200 };

/* The stop flag: when the first request to stop came, in milliseconds, or 0. */
static atomic_llong interrupted_at;

double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

Deadline deadline_in(double seconds)
{
    return (Deadline){clock_seconds() + seconds};
}

Deadline deadline_share(Deadline deadline, double share)
{
    return isinf(deadline.at) ? deadline : deadline_in(share * deadline_left(deadline));
}

double deadline_left(Deadline deadline)
{
    if (isinf(deadline.at))
        return INFINITY;
    return atomic_load(&interrupted_at) ? 0 : fmax(0, deadline.at - clock_seconds());
}

bool deadline_passed(Deadline deadline)
{
    return deadline_left(deadline) <= 0;
}

static void on_interrupt(int number)
{
    long long now = 1 + (long long)(1000 * clock_seconds());
    long long first = 0;
    if (!atomic_compare_exchange_strong(&interrupted_at, &first, now) && now - first > SAME_INTERRUPT_MS) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

void stop_searches(void)
{
    long long none = 0;
    atomic_compare_exchange_strong(&interrupted_at, &none, 1 + (long long)(1000 * clock_seconds()));
}

void interrupt_catch(void)
{
    atomic_store(&interrupted_at, 0);
    struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART}, old;
    sigemptyset(&action.sa_mask);
    sigaction(SIGUSR1, &action, NULL);
    if (sigaction(SIGINT, NULL, &old) == 0 && old.sa_handler != SIG_IGN)
        sigaction(SIGINT, &action, NULL);
}
