#include "base/memory_watch.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "base/deadline.h"
#include "base/limits.h"
#include "base/message.h"

/* Of the memory that is free at the start. The rest is for ending the search, and for writing the plan. */
#define SEARCH_SHARE 0.7

enum { WATCH_PERIOD_MS = 10, WATCH_STACK_BYTES = 1 << 18 };

/* In bytes: of the address space, of its writable part, and of what is resident. */
typedef struct {
    double mapped, data, resident;
} MemorySizes;

/* Reads the numbers at the start of a small file, and returns how many. It allocates nothing. */
static int read_numbers(const char *path, double *numbers, int most)
{
    char text[256], *at = text, *end;
    int descriptor = open(path, O_RDONLY), count = 0;
    if (descriptor < 0)
        return 0;
    ssize_t length = read(descriptor, text, sizeof text - 1);
    close(descriptor);
    text[length > 0 ? length : 0] = '\0';
    for (; count < most; count++, at = end) {
        double number = strtod(at, &end);
        if (end == at)
            break;
        numbers[count] = number;
    }
    return count;
}

static double resource_limit(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? (double)limit.rlim_cur
                                                                               : INFINITY;
}

static MemorySizes memory_limits(void)
{
    double group = INFINITY, machine = INFINITY;
    if (!read_numbers("/sys/fs/cgroup/memory.max", &group, 1))
        read_numbers("/sys/fs/cgroup/memory/memory.limit_in_bytes", &group, 1);
#ifdef _SC_PHYS_PAGES
    if (sysconf(_SC_PHYS_PAGES) > 0)
        machine = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
#endif
    return (MemorySizes){resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA), fmin(group, machine)};
}

/* Where the system has no /proc, the greatest resident size so far stands for all three. */
static MemorySizes memory_in_use(void)
{
    enum { MAPPED, RESIDENT, DATA = 5, FIELDS };
    double pages[FIELDS], page = (double)sysconf(_SC_PAGESIZE);
    if (read_numbers("/proc/self/statm", pages, FIELDS) == FIELDS)
        return (MemorySizes){pages[MAPPED] * page, pages[DATA] * page, pages[RESIDENT] * page};
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    double peak = (double)usage.ru_maxrss;
#else
    double peak = 1024 * (double)usage.ru_maxrss;
#endif
    return (MemorySizes){peak, peak, peak};
}

static double free_bytes(MemorySizes limit)
{
    MemorySizes used = memory_in_use();
    return fmin(fmin(limit.mapped - used.mapped, limit.data - used.data), limit.resident - used.resident);
}

bool memory_has_room(double bytes)
{
    return bytes < SEARCH_SHARE * free_bytes(memory_limits());
}

static void *watch(void *unused)
{
    MemorySizes limit = memory_limits();
    double margin = (1 - SEARCH_SHARE) * free_bytes(limit);
    do
        nanosleep(&(struct timespec){.tv_nsec = WATCH_PERIOD_MS * 1000000L}, NULL);
    while (free_bytes(limit) >= margin);
    warning("memory is running out, so the search ends here (%.0f MB are in use)",
            memory_in_use().data / 1e6);
    stop_searches();
    return unused;
}

static void start_thread(void)
{
#ifdef M_ARENA_MAX
    /* glibc reserves 64 MB of address space for each thread's heap, which a small limit cannot spare. */
    double heaps = resource_limit(RLIMIT_AS) / 1e9;
    if (heaps < MAX_THREADS)
        mallopt(M_ARENA_MAX, 1 + (int)heaps);
#endif
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, WATCH_STACK_BYTES);
    pthread_create(&thread, &attributes, watch, NULL); /* without it, a search only goes unwatched */
    pthread_attr_destroy(&attributes);
}

void memory_watch_start(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_thread);
}
