#include "plugin/file/io/window.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>

/* Windows start at multiples of the stride, which lets the kernel use huge pages, and overlap so
 * that a sample across the boundary is whole. Populating a window costs more than faulting in
 * the pages that are read, so it pays only on another thread. */
enum { STRIDE = 4 << 20, OVERLAP = 64 << 10, SPAN = STRIDE + OVERLAP };

struct dcs_window {
    int fd;
    int64_t offset;
    char *_Atomic start;
    atomic_bool faulted;
    struct sigaction previous;

    /* While the helper runs, the last three are its own. */
    bool read_ahead;
    bool helping;
    pthread_t helper;
    char *spent;
    char *next;
    int64_t next_offset;
};

/* A signal handler has no other way to find it. */
static dcs_window *_Atomic guarded;

static void on_bus_error(int number, siginfo_t *info, void *context)
{
    (void)context;
    dcs_window *window = guarded;
    char *start = window ? window->start : NULL;
    if (start && (uintptr_t)info->si_addr - (uintptr_t)start < SPAN &&
        mmap(start, SPAN, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) == start) {
        window->faulted = true;
        return;
    }
    signal(number, SIG_DFL);
    raise(number);
}

dcs_window *dcs_window_create(int fd, bool read_ahead)
{
    dcs_window *window = calloc(1, sizeof *window);
    dcs_window *none = NULL;
    if (!window || !atomic_compare_exchange_strong(&guarded, &none, window)) {
        free(window);
        return NULL;
    }
    window->fd = fd;
    window->read_ahead = read_ahead;
    sigaction(SIGBUS, &(struct sigaction){.sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO},
              &window->previous);
    return window;
}

static char *map(const dcs_window *window, int64_t offset, int flags)
{
    char *start = mmap(NULL, SPAN, PROT_READ, MAP_SHARED | flags, window->fd, offset);
    return start == MAP_FAILED ? NULL : start;
}

static void unmap(char *start)
{
    if (start)
        munmap(start, SPAN);
}

static void *prepare_next(void *argument)
{
    dcs_window *window = argument;
    unmap(window->spent);
    window->next = map(window, window->next_offset, MAP_POPULATE);
    return NULL;
}

/* The window that the helper has prepared, if it is the one at `offset`. On a busy machine the
 * helper can be late, and waiting for it would cost more than it saves. */
static char *take_next(dcs_window *window, int64_t offset)
{
    if (!window->helping || pthread_tryjoin_np(window->helper, NULL) != 0)
        return NULL;
    window->helping = false;
    if (window->next_offset == offset)
        return window->next;
    unmap(window->next);
    return NULL;
}

/* A window lasts for milliseconds, against which starting a thread for each is nothing. */
static void move_to(dcs_window *window, int64_t offset)
{
    char *start = take_next(window, offset);
    char *spent = atomic_exchange(&window->start, start ? start : map(window, offset, 0));
    window->offset = offset;
    if (window->read_ahead && !window->helping) {
        window->spent = spent;
        window->next_offset = offset + STRIDE;
        window->helping = pthread_create(&window->helper, NULL, prepare_next, window) == 0;
        if (window->helping)
            return;
    }
    unmap(spent);
}

void dcs_window_destroy(dcs_window *window)
{
    if (!window)
        return;
    if (window->helping && pthread_join(window->helper, NULL) == 0)
        unmap(window->next);
    unmap(atomic_exchange(&window->start, NULL));
    sigaction(SIGBUS, &window->previous, NULL);
    guarded = NULL;
    free(window);
}

const void *dcs_window_view(dcs_window *window, int64_t offset, size_t *count)
{
    enum { SLACK = 4096 };
    size_t within = (size_t)(offset % STRIDE);
    if (!window->start || window->offset != offset - (int64_t)within)
        move_to(window, offset - (int64_t)within);
    if (!window->start)
        return NULL;
    if (*count > STRIDE + SLACK - within)
        *count = STRIDE + SLACK - within;
    return window->start + within;
}

bool dcs_window_faulted(const dcs_window *window)
{
    return window->faulted;
}
