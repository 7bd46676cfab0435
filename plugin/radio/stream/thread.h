/* Starts a helper thread that leaves signals to the program's own threads. */
#ifndef DCS_PLUGIN_RADIO_THREAD_H
#define DCS_PLUGIN_RADIO_THREAD_H

#include <pthread.h>
#include <signal.h>

#include "plugin/error.h"

static inline int dcs_thread_start(pthread_t *thread, const char *name, void *(*body)(void *),
                                   void *context, dcs_error *error)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int failure = pthread_create(thread, NULL, body, context);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (failure)
        return dcs_fail_system(error, failure, "start the thread", name);
    pthread_setname_np(*thread, name);
    return 0;
}

#endif
