#include "apps/common/process.h"

#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "plugin/clock.h"
#include "plugin/error.h"

/* Signals and the terminal belong to the process, so their state has to be global. */
static atomic_int stop_asked_ms; /* on the steady clock, wrapped; 0: not yet */
static atomic_bool progress_shown;

#define ERASE_LINE "\r\033[K"
#define ERASE_BELOW "\033[J" /* the table, if it is there, is drawn again under the message */

static bool has_terminal(void)
{
    const char *term = getenv("TERM");
    return isatty(STDERR_FILENO) && !(term && strcmp(term, "dumb") == 0);
}

void say(const char *format, ...)
{
    dcs_error line;
    va_list arguments;
    va_start(arguments, format);
    dcs_error_vset(&line, format, arguments);
    va_end(arguments);
    progress_shown = false;
    if (has_terminal())
        fprintf(stderr, ERASE_LINE "dciscope: %s" ERASE_BELOW "\n", line.text);
    else
        fprintf(stderr, "dciscope: %s\n", line.text);
}

void progress(const char *format, ...)
{
    struct winsize window = {0};
    if (!has_terminal() || ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0)
        return;
    dcs_error line;
    va_list arguments;
    va_start(arguments, format);
    dcs_error_vset(&line, format, arguments);
    va_end(arguments);
    /* A line that wrapped could not be overwritten. */
    fprintf(stderr, ERASE_LINE "%.*s", (window.ws_col ? window.ws_col : 80) - 1, line.text);
    progress_shown = true;
}

void progress_clear(void)
{
    if (atomic_exchange(&progress_shown, false))
        fputs(ERASE_LINE, stderr);
}

/* timeout(1) and systemd send their signal twice in a row, which is not impatience. */
static void on_signal(int number)
{
    enum { WRAP_MS = 1 << 30, PATIENCE_MS = 500 };
    int now = (int)((long long)(dcs_clock_steady() * 1000) % WRAP_MS) | 1;
    int first = 0;
    if (atomic_compare_exchange_strong(&stop_asked_ms, &first, now))
        return;
    if ((now - first + WRAP_MS) % WRAP_MS > PATIENCE_MS) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

void catch_signals(void)
{
    struct sigaction action = {.sa_handler = on_signal};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* nohup */
        sigaction(SIGHUP, &action, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

bool stop_requested(void)
{
    return stop_asked_ms != 0;
}
