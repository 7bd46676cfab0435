#include "tests/radio/stand_ins/transfers.h"

#include <cerrno>
#include <dlfcn.h>
#include <pthread.h>

namespace
{

constexpr double TIMEOUT_S = 0.1;

std::mutex lock;
Transfers current;
std::atomic<const void *> streamingModule{nullptr};

const void *objectOf(const void *address)
{
    Dl_info info = {};
    return dladdr(address, &info) ? info.dli_fbase : nullptr;
}

// An overflow is one transfer more than the queue holds. A module that keeps the newest loses the
// first of them. One that drops them all has taken the first before it looks, and loses the rest.
bool transfer(std::vector<int16_t> &values)
{
    Delivery::Kind kind = current.radio->fill(values.data(), current.samples, TIMEOUT_S);
    if (kind != Delivery::SAMPLES && kind != Delivery::OVERFLOW)
        return false;
    current.deliver(values);
    if (!current.keepsNewest && current.radio->faultIsDue("overflow"))
        kind = current.radio->next(0, 0).kind;
    for (int i = 0; kind == Delivery::OVERFLOW && i < current.queue; i++) {
        if (current.keepsNewest)
            current.radio->fill(values.data(), current.samples, 0);
        current.deliver(values);
    }
    return true;
}

} // namespace

void startTransfers(const Transfers &transfers)
{
    std::lock_guard<std::mutex> guard(lock);
    current = transfers;
    streamingModule = objectOf(transfers.module);
}

void stopTransfers()
{
    std::lock_guard<std::mutex> guard(lock);
    streamingModule = nullptr;
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's names are reserved
int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex, clockid_t clock,
                           const timespec *deadline)
{
    static const auto wait = reinterpret_cast<decltype(&pthread_cond_clockwait)>(
        dlsym(RTLD_NEXT, "pthread_cond_clockwait"));
    const void *module = streamingModule;
    if (!module || objectOf(__builtin_return_address(0)) != module)
        return wait(condition, mutex, clock, deadline);
    pthread_mutex_unlock(mutex);
    bool delivered;
    {
        std::lock_guard<std::mutex> guard(lock);
        std::vector<int16_t> values(2 * current.samples);
        delivered = streamingModule && transfer(values);
    }
    pthread_mutex_lock(mutex);
    return delivered ? 0 : ETIMEDOUT;
}
