/* The machine's clocks, in seconds. */
#ifndef DCS_PLUGIN_CLOCK_H
#define DCS_PLUGIN_CLOCK_H

#include <time.h>

static inline double dcs_clock_read(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static inline double dcs_clock_steady(void)
{
    return dcs_clock_read(CLOCK_MONOTONIC);
}

static inline double dcs_clock_utc(void)
{
    return dcs_clock_read(CLOCK_REALTIME);
}

/* Of the whole process. */
static inline double dcs_clock_cpu(void)
{
    return dcs_clock_read(CLOCK_PROCESS_CPUTIME_ID);
}

/* A signal ends the sleep early. */
static inline void dcs_sleep(double seconds)
{
    if (!(seconds > 0))
        return;
    time_t whole = (time_t)seconds;
    nanosleep(&(struct timespec){whole, (long)((seconds - (double)whole) * 1e9)}, NULL);
}

#endif
