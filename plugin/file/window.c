#include "plugin/file/window.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>

/* Windows start at multiples of the stride, which lets the kernel use huge pages, and overlap so
 * that a sample across the boundary is whole. Populating them in advance measured slower. */
enum { STRIDE = 4 << 20, OVERLAP = 64 << 10, SPAN = STRIDE + OVERLAP };

struct dcs_window {
    int fd;
    int64_t offset;
    char *_Atomic start;
    atomic_bool faulted;
    struct sigaction previous;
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

dcs_window *dcs_window_create(int fd)
{
    dcs_window *window = calloc(1, sizeof *window);
    dcs_window *none = NULL;
    if (!window || !atomic_compare_exchange_strong(&guarded, &none, window)) {
        free(window);
        return NULL;
    }
    window->fd = fd;
    sigaction(SIGBUS, &(struct sigaction){.sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO},
              &window->previous);
    return window;
}

static void unmap(dcs_window *window)
{
    char *start = atomic_exchange(&window->start, NULL);
    if (start)
        munmap(start, SPAN);
}

void dcs_window_destroy(dcs_window *window)
{
    if (!window)
        return;
    unmap(window);
    sigaction(SIGBUS, &window->previous, NULL);
    guarded = NULL;
    free(window);
}

const void *dcs_window_view(dcs_window *window, int64_t offset, size_t *count)
{
    enum { SLACK = 4096 };
    size_t within = (size_t)(offset % STRIDE);
    if (!window->start || window->offset != offset - (int64_t)within) {
        unmap(window);
        window->offset = offset - (int64_t)within;
        char *start = mmap(NULL, SPAN, PROT_READ, MAP_SHARED, window->fd, window->offset);
        if (start == MAP_FAILED)
            return NULL;
        window->start = start;
    }
    if (*count > STRIDE + SLACK - within)
        *count = STRIDE + SLACK - within;
    return window->start + within;
}

bool dcs_window_faulted(const dcs_window *window)
{
    return window->faulted;
}
