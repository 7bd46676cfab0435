/* The command's dealings with its user: exit status, messages and Ctrl-C. */
#ifndef DCS_APPS_COMMON_PROCESS_H
#define DCS_APPS_COMMON_PROCESS_H

#include <stdbool.h>

enum {
    STATUS_DONE = 0,
    STATUS_FAILED = 1,    /* while running */
    STATUS_BAD_INPUT = 2, /* bad usage or unreadable input */
    STATUS_NO_CELL = 3,
    STATUS_TOO_NARROW = 4 /* a cell was found, but the sample rate does not cover it */
};

/* A line on standard error, after "dciscope: ". It replaces the progress line, and control
 * characters in it are made harmless. Any thread may call it. */
__attribute__((format(printf, 1, 2))) void say(const char *format, ...);

/* Says why, and yields the exit status. */
#define fail_with(status, ...) (say(__VA_ARGS__), (status))

/* A line that the next one overwrites, shown only if standard error is a terminal. */
__attribute__((format(printf, 1, 2))) void progress(const char *format, ...);
void progress_clear(void);

/* From now on SIGINT, SIGTERM and SIGHUP only ask for a stop, and interrupt system calls; a later
 * one ends the process. A closed pipe or a file size limit gives an error instead of a signal. */
void catch_signals(void);
bool stop_requested(void);

#endif
