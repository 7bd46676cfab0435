#include "plugin/file/bytes/window.h"

#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

/* A fault maps 64 kB of small pages, or a large one of up to 2 MB. Pages are small if every probe
 * of so many windows in a row faults: a file's first pages can be small while the rest are not. */
enum { PROBES = 4, PROBE_STEP_BYTES = 128 << 10, SLOW_WINDOWS = 3 };

static atomic_bool claimed;
static atomic_bool failed;
static char *_Atomic start;
static atomic_size_t length;
static struct sigaction earlier;
static int slow_windows;

/* On return the faulting instruction runs again: on zeros, or into the earlier handler. */
static void on_bus_error(int signal, siginfo_t *info, void *context)
{
    (void)context;
    bool ours = start && (uintptr_t)info->si_addr - (uintptr_t)start < length;
    if (ours && mmap(start, length, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) !=
                    MAP_FAILED)
        failed = true;
    else
        sigaction(signal, &earlier, NULL);
}

bool dcs_window_claim(void)
{
    if (atomic_exchange(&claimed, true))
        return false;
    failed = false;
    slow_windows = 0;
    sigaction(SIGBUS, &(struct sigaction){.sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO},
              &earlier);
    return true;
}

static void unmap(void)
{
    char *mapped = atomic_exchange(&start, NULL);
    if (mapped)
        munmap(mapped, length);
}

void dcs_window_release(void)
{
    unmap();
    sigaction(SIGBUS, &earlier, NULL);
    claimed = false;
}

static long page_faults(void)
{
    struct rusage usage = {0};
    getrusage(RUSAGE_THREAD, &usage);
    return usage.ru_minflt + usage.ru_majflt;
}

static void probe(const volatile char *mapped, size_t count)
{
    const long before = page_faults();
    for (size_t i = 0; i < PROBES && i * PROBE_STEP_BYTES < count; i++)
        (void)mapped[i * PROBE_STEP_BYTES];
    slow_windows = page_faults() - before >= PROBES ? slow_windows + 1 : 0;
}

bool dcs_window_is_slow(void)
{
    return slow_windows >= SLOW_WINDOWS;
}

const void *dcs_window_map(const dcs_bytes *file, int64_t offset, size_t count)
{
    unmap();
    offset += file->base;
    size_t lead = (size_t)(offset % sysconf(_SC_PAGESIZE));
    char *mapped =
        mmap(NULL, lead + count, PROT_READ, MAP_SHARED, file->fd, offset - (int64_t)lead);
    if (mapped == MAP_FAILED)
        return NULL;
    length = lead + count;
    start = mapped;
    probe(mapped + lead, count);
    return mapped + lead;
}

bool dcs_window_failed(void)
{
    return failed;
}
